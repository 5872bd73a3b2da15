"""A need in a report, and what a closing leaves open, from the screens."""

from playwright.sync_api import expect

from tests.kit.browsing import go, press, save, shown, tap
from tests.kit.running.served import Served


def test_the_eoc_answers_a_need_and_hands_on_what_a_closed_post_left(devices, tmp_path):
    with Served(tmp_path / "city") as city:
        centre = city.open(name="應變中心", level="eoc")
        post, other = city.open(name="松江"), city.open(name="大安")
        office = devices.open(centre, "eoc", "/inbox", name="方○誠")
        planning = devices.open(post, "planning", "/reports")
        press(shown(planning), "發布通報")
        save(planning, approver="王○明", support="夜間照明")
        expect(shown(planning)).to_contain_text("已送達，未讀")

        tap(shown(office), "我來處理")
        expect(shown(planning)).to_contain_text("方○誠 處理中")
        tap(shown(office), "回覆結果")
        save(office, outcome="已支援", details="工務局 2 台")
        expect(shown(planning)).to_contain_text("工務局 2 台")
        tap(shown(planning), "知道了")
        expect(shown(office)).to_contain_text("結果：已讀 林○華")

        need = post.do("need.set", group="engineering", work="清運", resource="挖土機", need=2)
        post.do("request.approve", entry=post.do("request.raise", entry=need), refer=True)
        expect(go(planning, "records")).to_contain_text("R1 挖土機 2")
        post.do("incident.close", despite="anything")
        tap(shown(office).locator(".leftovers"), "轉給他處")
        office.locator(".editor").get_by_role("button", name="大安").click()
        save(office)
        expect(shown(office).locator(".leftovers .card")).to_have_count(0)
        expect(shown(devices.open(other, "planning", "/supply"))).to_contain_text("原松江")
