from datetime import UTC, datetime

from playwright.sync_api import expect

from forms.fields.times import clock, day_and_clock
from tests.kit.browsing import add_row, field, fill, go, live, log, press, save, shown, submit
from tests.kit.running.served import eventually


def test_offline_a_lead_works_on_and_it_all_arrives_in_order(devices, incident, relay):
    incident.do("assignment.add", group="engineering", work="支撐")
    lead = devices.open(incident, "lead", group="engineering", port=relay.port)
    relay.silent = True
    expect(lead.locator("#stale")).to_contain_text("可以繼續輸入")

    log(lead, "第一則")
    press(shown(lead), "開始")
    expect(shown(lead).locator(".task[data-unsent]")).to_have_count(1)
    press(go(lead, "forms/6"), "＋ 提出需求")
    save(lead, work="支撐", resource="吊車", need=2)
    press(go(lead, ""), "完成")
    log(lead, "第二則")
    press(lead, "◔ 5 筆待送")
    expect(lead.locator("#tray li.waiting")).to_have_count(5)
    assert len(incident.events()) == 2

    relay.silent = False
    expect(lead.locator("#tray li.saved")).to_have_count(5, timeout=60_000)
    assert [row["text"] for row in incident.form(9)["rows"][2:]] == [
        "第一則",
        "任務執行中：支撐",
        "工程處置組請求 吊車 2（支撐）",
        "提出請求 R1 吊車 2（支撐）",
        "任務已完成：支撐",
        "第二則",
    ]


def test_what_is_waiting_survives_a_reload_and_a_closed_tab(devices, incident):
    tablet = devices.open(incident, "planning")
    context, url = tablet.context, tablet.url
    context.route("**/commands", lambda route: route.abort())
    log(tablet, "甲")
    tablet.reload()
    expect(tablet.locator("#outbox-button")).to_have_text("◔ 1 筆待送")
    tablet.close()
    context.unroute("**/commands")
    context.new_page().goto(url)
    assert eventually(incident.typed_lines) == ["甲"]


def test_a_routers_own_page_is_not_taken_for_an_acknowledgement(devices, incident):
    tablet = devices.open(incident, "planning")
    tablet.route("**/commands", lambda route: route.fulfill(status=200, body="{}"))
    with tablet.expect_response("**/commands"):
        log(tablet, "甲")
    with tablet.expect_request("**/commands"):
        expect(shown(tablet).locator(".line-box output")).to_contain_text("等待送出")
    tablet.unroute("**/commands")
    expect(shown(tablet).locator(".line-box output")).to_contain_text("已儲存")


def test_a_refusal_names_the_field_and_keeps_the_text(devices, incident):
    desk = devices.open(incident, "check_in")
    press(shown(desk), "＋ 單位報到")
    fill(desk, name="消防局", people="大約十幾", leader="張○豪")
    submit(desk)
    expect(desk.locator("#editor .problem")).to_contain_text("人員總數：「大約十幾」不是")
    expect(field(desk, "people")).to_be_focused()
    expect(field(desk, "people")).to_have_value("大約十幾")
    save(desk, people="1,200")
    expect(shown(desk).locator("[data-total=people]")).to_have_text("1,200")
    expect(desk.locator("#outbox-button")).to_have_text("✓ 都已儲存")


def test_an_entry_refused_long_after_holds_up_no_other_and_can_be_fixed(devices, incident):
    desk = devices.open(incident, "check_in")
    desk.route("**/commands", lambda route: route.abort())
    press(shown(desk), "＋ 單位報到")
    save(desk, name="消防局", people=8, arrived_at="2575")
    log(desk, "後來的")
    desk.unroute("**/commands")
    press(desk, "✕ 1 筆未儲存")
    assert incident.typed_lines() == ["後來的"]
    press(desk.locator("#tray"), "修正")
    expect(field(desk, "arrived_at")).to_have_value("2575")
    save(desk, arrived_at="")
    expect(shown(desk).locator("[data-total=people]")).to_have_text("8")


def test_a_clash_shows_both_values_and_the_person_chooses_for_each(devices, incident):
    tablet = devices.open(incident, "planning")
    shown(tablet).locator(".figure.dead").click()
    fill(tablet, dead=2, missing=7, injured=30)
    incident.do(
        "toll.set", token=incident.served.token("commander", name="王○明"), dead=3, missing=6
    )
    submit(tablet)
    press(tablet, "保留 王○明 的：3")
    press(tablet, "改用我的：7")
    for name, figure in (("injured", "30"), ("dead", "3"), ("missing", "7")):
        expect(shown(tablet).locator(f"[data-figure={name}]")).to_have_text(figure)


def test_a_device_that_cannot_store_an_entry_says_so_and_keeps_it_on_screen(devices, incident):
    full = "Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError') }"
    desk = devices.open(incident, "check_in", script=full)
    press(shown(desk), "＋ 單位報到")
    fill(desk, name="消防局")
    submit(desk)
    expect(field(desk, "name")).to_have_value("消防局")
    expect(desk.locator(".question-box")).to_contain_text("尚未送出")
    press(desk, "確定")


def test_a_revoked_device_is_cut_off_and_its_entry_goes_once_it_joins_again(devices, incident):
    lead = devices.open(incident, "lead", group="logistics", name="吳○慧")
    planning = devices.open(incident, "planning", "/devices")
    row = shown(planning).locator("tr", has_text="吳○慧")
    expect(row).to_contain_text("連線中")
    press(row, "撤銷")
    press(planning, "確定")
    expect(row).to_have_count(0)
    expect(lead.locator("#stale")).to_contain_text("已被撤銷")
    incident.do("plan.set", objectives="撤銷之後的目標")
    log(lead, "撤銷後寫的")

    press(shown(planning), "後勤組組長")
    code = planning.locator("#lookup-dialog .code").inner_text()
    assert ("撤銷之後的目標" in lead.content(), incident.typed_lines()) == (False, [])
    lead.get_by_role("link", name="重新加入").click()
    lead.fill("[name=code]", code)
    lead.fill("[name=name]", "周○美")
    press(lead, "加入")
    lead.goto(planning.url.removesuffix("/devices"))
    expect(go(live(lead), "forms/9").locator("#log-latest")).to_contain_text("撤銷後寫的吳○慧")


def refused_check_in(desk, **values):
    press(shown(desk), "＋ 單位報到")
    fill(desk, **values)
    submit(desk)
    expect(desk.locator("#editor .problem")).to_be_visible()


def test_fixing_a_refused_entry_and_a_draft_leave_each_other_alone(devices, incident):
    desk = devices.open(incident, "check_in")
    refused_check_in(desk, name="甲", people="很多")
    fill(desk, people=8)
    press(desk.locator("#editor"), "關閉")
    press(shown(desk), "＋ 單位報到")
    expect(field(desk, "name")).to_have_value("")
    fill(desk, name="乙")
    press(desk.locator("#editor"), "關閉")

    press(desk, "✕ 1 筆未儲存")
    press(desk.locator("#tray"), "修正")
    save(desk)
    expect(shown(desk).locator("[data-total=people]")).to_have_text("8")
    press(shown(desk), "＋ 單位報到")
    expect(field(desk, "name")).to_have_value("乙")


def test_a_time_typed_while_fixing_an_old_entry_is_read_from_now(devices, incident):
    desk = devices.open(incident, "check_in")
    # As if it had been saved two hours ago.
    desk.evaluate("() => { window.real = post.clock.now; post.clock.now = () => real() - 7.2e6 }")
    refused_check_in(desk, name="甲", arrived_at="2575")
    desk.evaluate("() => { post.clock.now = real }")
    now = datetime.now(UTC)
    save(desk, arrived_at=clock(now))
    expect(shown(desk).locator("td.time")).to_have_text(day_and_clock(now))


def test_a_refused_acceptance_is_put_right_in_the_other_language_and_counts_from_then(
    devices, incident
):
    incident.do("handover.offer", seat="commander", name="楊○成")
    tab = devices.open(incident, "commander", "/handover", name="楊○成")
    press(shown(tab), "閱讀並接任")
    press(tab.locator("#lookup-dialog"), "確認接任")
    offer = incident.events()[-1]["command_id"]
    incident.do("handover.edit", entry=offer, remarks="注意餘震")
    tab.evaluate("() => { const real = post.clock.now; post.clock.now = () => real() - 6e4 }")
    submit(tab)
    expect(tab.locator("#editor .problem")).to_contain_text("交代事項之後有修改")

    tab.evaluate("post.act({lang: 'en'})")
    press(tab, "✕ 1 not saved")
    expect(tab.locator("#tray .problem")).to_contain_text("the remarks have changed since")
    press(tab.locator("#tray"), "Fix")
    expect(tab.locator("#editor [type=submit]")).to_have_text("Accept")
    save(tab)
    eventually(lambda: incident.events()[-1]["type"] == "handover.accepted")


def test_a_resource_typed_into_a_new_row_counts_as_one_until_its_count_is_typed(devices, incident):
    desk = devices.open(incident, "check_in")
    press(shown(desk), "＋ 單位報到")
    add_row(desk, "resources", name="救護車")
    add_row(desk, "resources", count=3)
    desk.locator(".editor .row [data-field=name] input").last.fill("消防車")
    add_row(desk, "resources", name="打錯")
    desk.locator(".editor .row [data-field=name] input").last.fill("")
    add_row(desk, "resources", name="貨車５輛")
    fill(desk, name="消防局")
    submit(desk)
    expect(desk.locator("#editor .problem")).to_contain_text("第 4 列")
    desk.locator(".editor .row [data-field=name] input").last.fill("貨車")
    save(desk)
    expect(shown(desk).locator("[data-total=vehicles]")).to_have_text("5")


def test_a_second_request_for_the_same_thing_does_not_overwrite_the_first(devices, incident):
    incident.do(
        "need.set",
        group="engineering",
        work="支撐",
        resource="吊車",
        need=1,
        have=1,
        special="50 噸",
    )
    lead = devices.open(incident, "lead", group="engineering")
    press(shown(lead), "＋ 提出需求")
    fill(lead, work="支撐", resource="吊車", need=1, special="25 噸")
    submit(lead)
    expect(lead.locator("#editor .refusal")).to_contain_text("50 噸改用我的：25 噸")
    expect(lead.locator("#editor .refusal")).to_contain_text("1改用我的：0")


def test_an_abandoned_figure_is_offered_back_and_not_sent_with_the_next(devices, incident):
    tablet = devices.open(incident, "planning")
    shown(tablet).locator(".figure.injured").click()
    fill(tablet, injured=99)
    tablet.keyboard.press("Escape")
    shown(tablet).locator(".figure.rescued").click()
    expect(tablet.get_by_role("button", name="帶回上次未送出的：受傷 99")).to_be_visible()
    save(tablet, rescued=6)
    expect(shown(tablet).locator("[data-figure=rescued]")).to_have_text("6")
    assert incident.form(1)["totals"]["injured"] is None


def test_a_withheld_figure_and_the_text_beside_it_both_stay_in_the_draft(devices, incident):
    incident.do("need.set", group="engineering", work="支撐", resource="吊車", need=1)
    lead = devices.open(incident, "lead", group="engineering")
    for typed in ({"need": 7, "special": "200 噸"}, {"leader": "李○宏"}, {}):
        press(shown(lead), "修改")
        fill(lead, **typed)
        if typed:
            press(lead.locator("#editor"), "關閉")
    press(lead, "帶回上次未送出的：需求 7")
    save(lead)
    (row,) = eventually(lambda: [row for row in incident.form(6)["rows"] if row["leader"]])
    assert (row["need"], row["special"], row["leader"]) == (7, "200 噸", "李○宏")
