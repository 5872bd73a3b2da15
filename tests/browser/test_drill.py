"""Running a drill from the screen."""

from playwright.sync_api import expect

from tests.kit.browsing import downloaded, go, press, save, shown, tap, wind_on
from tests.kit.reading import pdf_text
from tests.kit.tent import taipei


def test_a_drill_runs_from_its_first_inject_to_its_score_sheet(devices, post, tmp_path):
    post.do("incident.set", drill=True)
    script = tmp_path / "script.toml"
    script.write_text(
        'name = "豪雨"\nminutes = 60\n'
        '[[injects]]\nminute = 0\ntitle = "二級開設"\nexpects = "activation.add"\n'
        '[[injects]]\nminute = 30\ntitle = "地下室淹水"\nto = "engineering"\n',
        "utf-8",
    )
    control = devices.open(post, "controller", "/drill")
    planning, lead = devices.open(post, "planning"), devices.open(post, "lead", group="engineering")
    with control.expect_file_chooser() as chooser:
        press(shown(control), "載入腳本檔…")
    chooser.value.set_files(script)
    press(shown(control), "▶ 5×")

    expect(shown(planning)).to_contain_text("演練狀況：二級開設")
    press(go(planning, "quick"), "＋ 登記開設層級")
    save(planning, level="二級開設")
    expect(shown(control).locator('[data-spot="1"]')).to_contain_text("已回應")
    expect(shown(lead)).not_to_contain_text("地下室淹水")
    wind_on(post, taipei(20, 8, 38), planning, lead, control)
    shown(lead).get_by_role("button", name="演練狀況：地下室淹水").click()
    press(shown(lead).locator('[data-spot="2"]'), "回報處置")
    save(lead, text="派抽水機 2 台")
    floods = go(lead, "quick").locator("[data-spot=a8a]")
    press(floods, "＋ 新增淹水")
    save(lead, district="中山區", place="A 棟地下室", depth="0.4", trapped=3)
    table = shown(planning).locator("[data-spot=a8a]")
    expect(table).to_contain_text("共 1 案")
    press(table, "發布速報")
    save(planning, reviewer="何○儀", approver="王○明")
    expect(table).to_contain_text("A8a 第 1 報（初報）")

    tap(shown(control), "結束演練")
    press(control.locator(".question-box"), "確定")
    expect(shown(control)).to_contain_text("已結束")
    marks = shown(control).get_by_role("button", name="評分", exact=True)
    for index, points in enumerate((5, 4, 10, 60)):
        marks.nth(index).click()
        save(control, points=points)
    # Type 1 is 5 + 2 + 5 + 4, and type 3 is 10 + 20 + 60.
    expect(shown(control).locator("[data-spot=overall]")).to_contain_text("38.2 / 100")
    review = pdf_text(downloaded(control, lambda: press(shown(control), "PDF")))
    assert ("總成績38.2" in review, "派抽水機2台" in review, review.startswith("演練DRILL")) == (
        True,
    ) * 3
