"""Imports, damage cases, quick reports and a drill, from the screen."""

from playwright.sync_api import expect

from tests.kit.browsing import PHONE, downloaded, go, press, save, shown, tap, wind_on
from tests.kit.reading import pdf_text
from tests.kit.tables import emic_cases
from tests.kit.tent import taipei


def test_pasted_cells_are_previewed_remapped_and_imported(devices, incident):
    desk = devices.open(incident, "check_in", "/forms/8", lang="en")
    press(shown(desk), "Import…")
    dialog = desk.locator("#importer")
    dialog.locator("textarea").fill(
        "單位\t幾位\t報到時間\n<b>甲隊\t１２人\t01/02/2026 08:00\n乙隊\t很多\t"
    )
    dialog.get_by_label("is the month or the day first?").last.select_option("Day first")
    expect(dialog).to_contain_text("115/02/01 08:00")
    dialog.get_by_label("幾位").select_option("People")
    expect(dialog.locator(".problems")).to_contain_text(
        'Row 3: People: "很多" is not an exact count'
    )
    expect(dialog.get_by_role("button", name="Import 1 rows")).to_be_disabled()
    dialog.get_by_label("Leave out the 1 rows with errors").check()
    press(dialog, "Import 1 rows")
    expect(shown(desk)).to_contain_text("<b>甲隊")
    assert incident.form(8)["totals"]["people"] == 12


def test_an_uploaded_file_of_cases_is_clustered_charted_and_searched(devices, incident):
    tablet = devices.open(incident, "planning", "/damage")
    page = shown(tablet)
    press(page.locator("[data-spot=cases]"), "匯入…")
    file = {"name": "cases.json", "mimeType": "application/json", "buffer": emic_cases(300)}
    tablet.set_input_files("#importer input[type=file]", file)
    press(tablet.locator("#importer"), "匯入 300 列")
    expect(tablet.locator("#importer")).to_have_count(0)
    page.locator(".chart").first.scroll_into_view_if_needed()
    expect(page.locator(".chart").first).to_contain_text("路樹災情  60")
    page.locator(".map-window").scroll_into_view_if_needed()
    expect(page.locator(".dot").first).to_be_attached()
    waiting = int(page.locator("[data-layer=open]").inner_text().split()[-1])
    counts = [int(each.strip("⚑") or 1) for each in page.locator(".dot.open").all_inner_texts()]
    assert (len(counts) < waiting, waiting - 4 <= sum(counts) <= waiting) == (True, True)
    page.locator(".finder input").fill("示範路 217 號")
    press(page.locator(".finder"), "搜尋")
    found = tablet.locator("#lookup-dialog")
    press(found.locator("li").first, "處理")
    save(tablet, status="誤報")
    expect(found.locator("li").first).to_contain_text("誤報")


def test_a_phone_reports_damage_with_only_its_facts_and_a_second_line_verifies_it(
    devices, incident
):
    phones = [
        devices.open(incident, "lead", "/damage", group="emergency_services", size=PHONE, lang=lang)
        for lang in ("zh", "en")
    ]
    for phone, names in zip(
        phones, (("路樹災情", "路樹傾倒", "消防"), ("Trees", "Fallen tree", "Police")), strict=True
    ):
        shown(phone).locator("summary", has_text=names[0]).click()
        press(shown(phone), names[1])
        expect(phone.locator(".editor [data-field=fallen]")).to_be_visible()
        expect(phone.locator(".editor [data-field=depth]")).to_have_count(0)
        expect(phone.locator(".editor [data-field=signs] input")).to_have_count(7)
        save(phone, place="中山區演練路 9 號", fallen=2, line=names[2])
    planning = devices.open(incident, "planning", "/damage")
    expect(shown(planning)).to_contain_text("全倒 2 株")
    press(shown(planning), "併入原案")
    expect(shown(phones[1])).to_contain_text("Verified Fire · Police")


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
