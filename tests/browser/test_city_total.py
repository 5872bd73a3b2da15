"""The city's total, its overlaps and the mayor's summary, from the screens."""

from playwright.sync_api import expect

from tests.kit.browsing import downloaded, go, press, save, shown, tap
from tests.kit.reading import pdf_text
from tests.kit.running.served import Served


def test_an_officer_settles_an_overlap_and_every_screen_follows(devices, tmp_path):
    with Served(tmp_path) as served:
        centre, post = served.open(name="應變中心", level="eoc"), served.open(name="松江")
        post.do("toll.set", dead=4)
        centre.do("case.report", type="collapse", place="大安區示範路", dead=2)
        desk, wall = devices.open(centre, "eoc"), devices.open(centre, "wall", "/wall", lang="en")

        def expect_dead(count):
            for screen in (shown(desk), wall):
                expect(screen.locator('[data-figure="dead"]').first).to_have_text(str(count))

        expect_dead(6)
        expect(wall.locator(".figure.dead")).to_contain_text("posts 4cases 2")
        expect(wall.locator(".districts-panel")).to_contain_text("Unsettled overlaps")
        press(shown(desk), "△ 合計中有 1 項可能重複，尚未確認")
        press(shown(desk), "指定行政區")
        save(desk, district="大安區")
        tap(shown(desk), "已計入這項")
        expect(shown(desk).locator("tr.subtotal", has_text="示範路")).to_contain_text("(2)")
        expect(wall.locator(".districts-panel tbody")).to_have_text("Da'an 4———")
        expect(go(desk, "quick").locator('[data-spot="a1a"] tr', has_text="總計")).to_have_text(
            "總計41"
        )
        post.do("shelter.add", name="示範國小", district="大安區", men=30)
        centre.do("shelter.add", name="示範國中", district="北投區", men=5)
        expect(go(desk, "shelters").locator(".head-count")).to_have_text("共 35 人")
        expect(shown(desk)).to_contain_text("松江 · 收容所 示範國小")
        page = go(desk, "")
        expect_dead(4)
        press(page, "市長摘要")
        expect(desk.locator(".chat-text")).to_contain_text("・大安區 死亡 4、收容安置 30")
        printed = downloaded(desk, lambda: press(desk.locator("#lookup-dialog"), "PDF"))
        assert "全市災情摘要" in pdf_text(printed)
