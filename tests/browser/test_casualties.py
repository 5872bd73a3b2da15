from playwright.sync_api import expect

from tests.kit.browsing import go, press, save, shown
from tests.kit.ground import photo
from tests.kit.people import expect_figures


def test_the_register_takes_over_from_bulk_counts_and_the_wall_learns_no_name(devices, incident):
    incident.do("toll.set", missing=5, trapped=9, rescued=0, injured=0)
    incident.do("wall.show", board="casualties")
    wall = devices.open(incident, "wall", "/wall")
    medic = devices.open(incident, "lead", "/casualties", group="humanitarian")
    police = devices.open(incident, "lead", "/casualties", group="emergency_services", lang="en")
    press(shown(police), "＋ List a person")
    save(police, status="Missing", name="沈小美", foreign="Foreign national")
    press(shown(medic), "＋ 登記傷亡或失蹤")
    save(medic, tag="A012", status="現場救治", triage="紅")
    patient = medic.locator(".persons > li", has_text="A012")
    press(medic.locator(".questions .aside", has_text="A012"), "原算在受困")
    expect_figures(wall, missing=5, trapped=8, rescued=1, injured=1)
    press(patient, "送醫")
    press(medic.locator(".editor"), "馬偕醫院")
    save(medic)
    expect(wall.locator("tr", has_text="馬偕醫院").locator(".triage.red")).to_have_text("1")

    police.fill(".register input", "小美")
    press(police.locator(".persons"), "Edit")
    press(police.locator(".editor"), "Merge")
    with police.expect_request("**/commands") as merging:
        save(police, into="a12")
    assert merging.value.post_data_json["saw"]  # a restore could give the tag to another
    expect(patient).to_contain_text("外籍，待家屬服務")
    expect_figures(wall, missing=4, trapped=8, injured=1, hospitalised=1)
    press(patient.locator("> .actions"), "修改")
    medic.locator(".editor .row").last.get_by_label("移除這一列").click()
    save(medic, reason="還沒上車")
    expect_figures(wall, injured=1, missing=4)
    expect(wall.locator(".legendtext").first).to_have_text("受困 8")
    expect(wall.locator("tr", has_text="馬偕醫院")).to_have_count(0)

    incident.do("log.add", text="沈小美的家屬到場")
    incident.do("wall.show")
    expect(wall.locator(".log-panel")).to_contain_text("○○○的家屬到場")
    assert [each for each in ("沈小美", "A012") if each in wall.content()] == []


def attach(tab, scope, data, label="附加照片"):
    with tab.expect_file_chooser() as chooser:
        press(scope, label)
    chooser.value.set_files({"name": "a.jpg", "mimeType": "image/jpeg", "buffer": data})


def test_photos_attach_to_a_line_a_site_and_a_hazard_and_wait_out_a_lost_link(
    devices, incident, relay
):
    incident.do("site.add", place="A 棟")
    incident.do("hazards.set", hazards=["collapse"])
    tablet = devices.open(incident, "lead", "/forms/3", group="engineering", port=relay.port)
    desk = devices.open(incident, "planning", "/forms/3", lang="en")
    attach(tablet, shown(tablet), photo())
    expect(shown(desk).locator(".thumbnails img")).to_have_js_property("naturalWidth", 60)
    attach(desk, go(desk, "forms/4"), photo(colour="green"), "Attach a photo")
    go(tablet, "forms/4").locator(".thumbnails button").click()
    expect(tablet.locator("#photo img")).to_have_js_property("naturalHeight", 40)
    press(tablet.locator("#photo"), "關閉")

    relay.silent = True
    attach(tablet, go(tablet, "forms/9").locator(".log li").first, photo((30, 90)))
    expect(tablet.locator("#outbox-button")).to_have_text("◔ 1 筆待送")
    tablet.goto("about:blank")
    relay.silent = False
    tablet.go_back()
    go(desk, "forms/9").locator(".thumbnails button").click()
    expect(desk.locator("#photo img")).to_have_js_property("naturalHeight", 90)
    press(desk.locator("#photo"), "Remove photo")
    save(desk)
    expect(shown(desk).locator(".thumbnails")).to_have_count(0)

    for data in (b"not a picture", bytes(21 << 20)):
        attach(desk, shown(desk).locator(".log li").first, data, "Attach a photo")
    expect(desk.locator("#outbox-button")).to_have_text("✕ 2 not saved")
    desk.click("#outbox-button")
    expect(desk.locator("#tray .problem")).to_have_text(
        ["Picture: at most 20 MB", "Picture: this is not a JPEG, PNG or WebP image"]
    )
