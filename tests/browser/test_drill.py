"""Writing and running a drill from the screen."""

from playwright.sync_api import expect

from tests.kit.browsing import downloaded, go, press, save, shown, tap, wind_on
from tests.kit.reading import pdf_text
from tests.kit.tent import taipei


def test_a_drill_is_written_on_the_screen_and_run_to_a_fair_score(devices, post):
    post.do("incident.set", drill=True)
    control, planning = devices.open(post, "controller", "/drill"), devices.open(post, "planning")
    press(shown(control), "＋ 空白腳本")
    save(control, name="圍牆倒塌演練", minutes=60)
    for inject in (
        {"title": "支援單位抵達", "minute": 0, "expects": "單位報到", "within": 5},
        {"title": "油料不足", "minute": 10, "to": "後勤組", "within": 5},
        {"title": "應變中心開設", "minute": 11, "expects": "登記開設層級"},
        {"title": "餘震", "minute": 12, "expects": "發出警報"},
    ):
        press(shown(control), "＋ 新增狀況")
        save(control, **inject)
    coming = shown(control).locator("[data-spot=coming]")
    for number in (3, 4):
        tap(coming.locator(f'[data-spot="{number}"]'), "保留")
    expect(coming.get_by_text("保留中")).to_have_count(2)
    press(shown(control), "▶ 1×")

    banner = planning.locator(".inject-banner")
    expect(banner).to_contain_text("支援單位抵達")
    press(banner, "回報處置")
    save(planning, text="知道了")
    desk = go(planning, "forms/8")
    expect(banner).to_contain_text("只有文字回報")
    expect(banner).to_be_in_viewport(ratio=1)
    press(desk, "＋ 單位報到")
    save(planning, name="中山分隊", people=12)
    expect(banner).to_have_count(0)
    wind_on(post, taipei(20, 8, 50), planning, control)
    injects = go(planning, "drill")
    press(injects.locator('[data-spot="2"]'), "回報處置")
    save(planning, text="向中油調度")
    expect(injects).to_contain_text("逾時回應")
    expect(injects).not_to_contain_text("應變中心開設")
    press(coming.locator('[data-spot="3"]'), "立即發布")
    press(control.locator(".question-box"), "確定")
    expect(injects).to_contain_text("應變中心開設")
    press(go(planning, "quick"), "＋ 登記開設層級")
    save(planning, level="二級開設")

    tap(shown(control), "結束演練")
    press(control.locator(".question-box"), "確定")
    expect(shown(control)).to_contain_text("已結束")
    press(shown(control), "評分")
    save(control, points=65)
    # Two of the three released injects were answered in time, which earns 20 of 30 points. The
    # aftershock was held to the end, and nothing asked for a quick report.
    expect(shown(control).locator("[data-spot=overall]")).to_contain_text("85 / 100")


def test_a_spreadsheet_is_imported_and_run_to_the_official_score(devices, post, tmp_path):
    post.do("incident.set", drill=True)
    table = tmp_path / "豪雨.csv"
    table.write_text(
        "時間,狀況,處置單位,預期處置\n09:00,二級開設,,登記開設層級\n09:30,地下室淹水,水利處,\n",
        "cp950",
    )
    control = devices.open(post, "controller", "/drill")
    planning, lead = devices.open(post, "planning"), devices.open(post, "lead", group="engineering")
    press(shown(control), "匯入檔案…")
    importer = control.locator("#importer")
    importer.locator("[type=file]").set_input_files(table)
    expect(importer.get_by_role("button", name="匯入 2 列")).to_be_disabled()
    importer.get_by_role("combobox", name="「水利處」").select_option(label="工程處置組")
    expect(importer.get_by_role("cell", name="工程處置組、計畫組、指揮官")).to_be_in_viewport()
    press(importer, "匯入 2 列")
    press(shown(control), "腳本設定")
    save(control, minutes=60, scoring="內政部 EMIS 評分表")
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
