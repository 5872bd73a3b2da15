"""The app on https, in a browser that trusts the post's own authority."""

import shutil
import sys

import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import Error, expect

from state.roles import Role
from tests.kit.browsing import HOST, field, fill, go, go_under, live, log, press, save, shown, tap
from tests.kit.people import all_saved
from tests.kit.running.relay import Relay
from tests.kit.running.served import ROOT, Served, eventually
from tests.kit.trusting import join, kept, stale


def test_a_tablet_reloads_with_no_server_is_reopened_and_delivers_20_entries_once(
    secure, tablet_of
):
    incident, tablet = secure.open(), tablet_of(secure)
    tab = join(tablet.start(), secure, Role.PLANNING)
    incident.do("unit.check_in", name="</script>特搜隊", people=7)
    incident.do("toll.set", trapped=9)
    kept(tab, incident)

    secure.kill()
    tab.reload()
    expect(stale(tab).locator("#stale")).to_contain_text("不是最新狀況。已過 0 分")
    expect(shown(tab).locator("[data-figure=trapped]")).to_have_text("9")
    lines = [f"離線第 {number} 筆" for number in range(1, 19)]
    for line in lines[:10]:
        log(tab, line)
    expect(go(tab, "forms/8")).to_contain_text("</script>特搜隊")
    press(shown(tab), "＋ 單位報到")
    save(tab, name="工務局", people=12)
    tablet.close()

    tab = tablet.start()
    tab.goto(f"https://{HOST}:{secure.port}/")  # The home screen's icon opens this address.
    for line in lines[10:]:
        log(stale(tab), line)
    shown(tab).locator(".figure.dead").click()
    save(tab, dead=2)
    expect(tab.locator("#outbox-button")).to_contain_text("20 筆待送")
    tablet.close()

    before = secure.output
    secure.start()
    tab = tablet.start()
    tab.goto(f"https://{HOST}:{secure.port}/")
    all_saved(live(tab))
    assert "Traceback" not in before
    assert incident.typed_lines() == lines
    assert incident.form(8)["totals"]["people"] == 19
    assert [each["actor"]["name"] for each in incident.events()[3:]] == ["林○華"] * 20
    expect(shown(tab).locator("[data-figure=dead]")).to_have_text("2")


def test_a_kept_screen_tells_its_true_age_on_a_silent_link_and_goes_live_again(secure, tablet_of):
    incident, link = secure.open(), Relay(secure.port)
    incident.do("crew.add", unit="特搜隊", people=4, minutes=30)
    tab = kept(join(tablet_of(secure).start(), secure, Role.COMMANDER, link.port), incident)
    link.silent = True
    tab.context.add_init_script("{const now = Date.now; Date.now = () => now() + 20 * 60000;}")
    tab.reload()
    expect(stale(tab).locator("#stale")).to_contain_text("已過 20 分")
    expect(shown(tab).locator(".crews [data-until]")).to_contain_text("0:09:")
    incident.do("toll.set", dead=1)
    link.silent = False
    expect(shown(live(tab)).locator("[data-figure=dead]")).to_have_text("1")
    link.close()


def test_a_new_release_takes_over_from_a_kept_page_and_its_queued_entries(tmp_path, tablet_of):
    release = tmp_path / "release"
    for name in ("assets", "callbacks", "dashboard", "forms", "layouts", "state"):
        shutil.copytree(ROOT / name, release / name)
    command = (sys.executable, shutil.copy(ROOT / "app.py", release))
    with Served(tmp_path / "post", "--https", command=command) as served:
        incident = served.open()
        tab = kept(join(tablet_of(served).start(), served, Role.PLANNING), incident)
        served.kill()
        tab.reload()
        log(stale(tab), "舊版輸入的")
        (release / "assets/scripts/new.js").write_text("document.documentElement.id = 'new';")
        worker = release / "assets/worker/service-worker.js"
        worker.write_text(worker.read_text() + "// The next release.")
        served.start()

        tab.wait_for_selector("html#new")
        all_saved(live(tab))
        assert incident.typed_lines() == ["舊版輸入的"]
        kept(tab, incident)
        served.kill()
        tab.reload()
        expect(shown(stale(tab))).to_contain_text("舊版輸入的")
        assert tab.get_attribute("html", "id") == "new"
        files = "caches.open('kept-program').then(async e => (await e.keys()).map(e => e.url))"
        assert len([e for e in tab.evaluate(files) if "/bundles/" in e and e.endswith(".js")]) == 1


def test_the_steps_lead_a_tablet_to_trust_and_visitors_stay_on_plain_http(
    secure, tablet_of, devices
):
    incident, tablet = secure.open(), tablet_of()
    plain, tab = f"http://{HOST}:{secure.port}", tablet.start()
    with pytest.raises(Error, match="CERT_AUTHORITY_INVALID"):
        tab.goto(plain.replace("http", "https"))
    tab = tablet.context.new_page()
    tab.goto(f"{plain}/trust")
    expect(tab.get_by_text("這台裝置尚未信任")).to_be_visible()
    tab.click("summary:text('Android')")
    with tab.expect_download() as download:
        tab.locator("details[open] a").last.click()
    download.value.save_as(tablet.folder / "downloaded.crt")
    tablet.close()
    tablet.trust(tablet.folder / "downloaded.crt")

    tab = tablet.start()
    tab.goto(f"{plain}/trust")
    expect(tab.get_by_text("這台裝置已信任指揮所")).to_be_visible()
    tab.goto(f"{plain}/join")
    tab.wait_for_url(f"https://{HOST}:{secure.port}/join")
    join(tab, secure, Role.CHECK_IN)
    manifest = tablet.context.new_cdp_session(tab).send("Page.getAppManifest")
    assert (manifest["errors"], '"standalone"' in manifest["data"]) == ([], True)
    press(shown(tab), "自助報到 QR")
    url = tab.get_attribute("[data-arrival-url]", "data-arrival-url")
    assert url.startswith(f"{plain}/arrive/")

    phone = devices.blank()
    phone.goto(url)
    fill(phone, name="民間搜救隊", people=5)
    phone.click(".editor [type=submit]")
    eventually(lambda: incident.events()[-1]["type"].startswith("arrival."))


LOCKS = """{
  window.locks = [];
  navigator.wakeLock.request = async () => locks[locks.push(new EventTarget()) - 1];
}"""


def test_the_screen_is_kept_awake_again_after_each_sleep_and_the_menu_tells(
    secure, tablet_of, devices
):
    incident, tab = secure.open(), tablet_of(secure).start()
    tab.context.add_init_script(LOCKS)
    press(kept(join(tab, secure, Role.CHECK_IN), incident), "選單")
    said = tab.locator(".readiness li:visible")
    expect(said).to_have_text(["✓ 螢幕會保持開啟", "✓ 離線時也能重新開啟"])
    tab.evaluate("locks[0].dispatchEvent(new Event('release'))")
    expect(said.first).to_contain_text("可能休眠")
    tab.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    expect(said.first).to_contain_text("保持開啟")
    assert tab.evaluate("locks.length") == 2

    plain = devices.open(incident, "planning", "/transport", lang="en")
    expect(plain.get_by_label("Scan with the camera")).to_be_hidden()
    press(plain, "Menu")
    expect(plain.locator(".readiness li:visible")).to_contain_text(["may sleep", "Do not reload"])


def test_an_ipad_whose_lock_has_no_effect_is_told_that_it_may_sleep(secure, tablet_of):
    incident, tab = secure.open(), tablet_of(secure).start()
    tab.context.add_init_script(LOCKS + "navigator.standalone = true; delete window.Iterator;")
    press(kept(join(tab, secure, Role.CHECK_IN), incident), "選單")
    assert tab.evaluate("locks.length") == 1
    expect(tab.locator(".readiness li:visible").first).to_contain_text("可能休眠")


def film_of(code, path):
    """Writes a video that Chromium can use as its camera."""
    barcode = zxingcpp.create_barcode(code, zxingcpp.BarcodeFormat.Code128).to_image(scale=3)
    frame = Image.new("L", (640, 480), 235)
    frame.paste(Image.fromarray(barcode), (100, 150))
    grey = b"\x80" * (640 * 480 // 2)
    path.write_bytes(b"YUV4MPEG2 W640 H480 F5:1 Ip A1:1 C420\nFRAME\n" + frame.tobytes() + grey)
    return path


def test_the_camera_reads_a_tag_and_the_devices_position_places_a_pin(secure, tablet_of, tmp_path):
    film = film_of("A-0417", tmp_path / "tag.y4m")
    camera = ("--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream")
    incident = secure.open()
    tablet = tablet_of(secure, *camera, f"--use-file-for-fake-video-capture={film}")
    tab = join(tablet.start(), secure, Role.PLANNING)
    press(go_under(tab, "transport"), "用相機掃描")
    expect(tab.locator(".next-tag b")).to_have_text("A-0417")
    tab.click("[data-colour=red]")
    all_saved(tab)
    assert [each["tag"] for each in incident.get("casualties")["rows"]] == ["A-0417"]

    tablet.context.grant_permissions(["geolocation"])
    here = {"latitude": 25.08469, "longitude": 121.54765}
    tablet.context.set_geolocation(here | {"accuracy": 1500})
    press(go(tab, "map"), "＋ 放置…")
    press(tab.locator("#palette"), "出入管制點")
    press(tab, "我的位置")
    expect(tab.locator(".question-box")).to_contain_text("誤差達 1500 公尺，沒有採用")
    press(tab, "確定")
    tablet.context.set_geolocation(here | {"accuracy": 8})
    press(tab, "我的位置")
    expect(tab.locator(".map-bar:visible")).to_contain_text("25.08469")
    tap(tab, "完成")
    all_saved(tab)
    assert "25.08469" in str(incident.events()[-1]["changes"])

    go(tab, "forms/3").get_by_role("button", name="新增災點").click()
    fill(tab, place="東側")
    tab.locator(".editor").get_by_role("button", name="我的位置").first.click()
    expect(field(tab, "place")).to_have_value("東側 (25.084690, 121.547650)")


def test_the_operator_chooses_the_address_that_a_qr_code_carries(devices, tmp_path):
    program = (
        f"import sys; sys.path.insert(0, {str(ROOT)!r})\n"
        "from dashboard import launch; launch._patch()\n"
        "from dashboard.network import addresses as a\n"
        "a.adapter_addresses = lambda: [a.Address('10.0.0.7', 'Wi-Fi'),"
        "a.Address('10.9.9.9', 'USB')]\n"
        "launch.main()"
    )
    with Served(tmp_path, "--lan", "--https", command=(sys.executable, "-c", program)) as served:
        served.open()
        laptop = devices.blank()
        laptop.goto(served.link)
        press(go(live(laptop), "devices"), "報到處")
        card = laptop.locator(".invitation")
        expect(card).to_contain_text(f"https://10.0.0.7:{served.port}/join")
        card.get_by_text("改用另一個位址").click()
        press(card, "10.9.9.9 · USB")
        expect(card).to_contain_text(f"https://10.9.9.9:{served.port}/join")
        expect(card).to_contain_text(f"http://10.9.9.9:{served.port}/trust")
