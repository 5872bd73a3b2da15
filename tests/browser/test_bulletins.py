"""A station's distress call on the EOC's screens, and the EOC's answer on the station's."""

from playwright.sync_api import expect

from tests.kit.browsing import go, press, shown
from tests.kit.running.served import Served


def test_a_distress_call_stays_on_the_eocs_screens_until_it_is_acknowledged(devices, tmp_path):
    with Served(tmp_path) as served:
        centre, post = served.open(name="應變中心", level="eoc"), served.open(name="甲指揮所")
        desk, wall = devices.open(centre, "eoc", "/supply"), devices.open(centre, "wall", "/wall")
        commander = devices.open(post, "commander")
        desk.evaluate("() => { window.chimes = 0; post.sound.chime = () => window.chimes++; }")
        post.do("toll.set", trapped=15)
        post.do("toll.set", trapped=7)
        post.do("alarm.raise", kind="stop_work", message="餘震")
        post.do("alarm.raise", kind="mayday", message="<b>樓板</b>塌陷")

        for tab in (desk, wall):
            rows = tab.locator(".bulletin-banner")
            expect(rows).to_contain_text(["MAYDAY 求救（<b>樓板</b>塌陷）", "全面停工（餘震）"])
            expect(rows).to_have_count(2)
        assert desk.evaluate("window.chimes") > 0
        answer = commander.locator(".mayday-banner .eoc-answer")
        expect(answer).to_have_text("已送達，應變中心尚未確認")

        desk.locator(".bulletin-banner .about").first.click()
        expect(shown(desk).locator("h2").first).to_contain_text("甲指揮所! MAYDAY 求救、停工")
        press(desk.locator(".bulletin-banner").first, "確認")
        expect(answer).to_contain_text("已確認")
        expect(wall.locator(".bulletin-banner").first).to_contain_text("全面停工")

        press(go(desk, "bulletins"), "全部確認")
        desk.locator("dialog[open] button.primary").click()
        expect(wall.locator(".bulletin-banner")).to_have_count(0)
        assert "Traceback" not in served.output
