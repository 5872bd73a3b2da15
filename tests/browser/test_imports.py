"""Importing tables from the screen."""

from playwright.sync_api import expect

from tests.kit.browsing import press, save, shown
from tests.kit.tables import emic_cases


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


def test_a_warning_about_an_unread_column_goes_when_its_field_is_chosen(devices, incident):
    desk = devices.open(incident, "check_in", "/forms/8")
    press(shown(desk), "匯入…")
    dialog = desk.locator("#importer")
    dialog.locator("textarea").fill(
        "支援隊伍名稱\t義消\t市話\t分機\t手機\n甲隊\t12\t02-27000001\t123\t0912000333"
    )
    expect(dialog.locator(".problems")).to_contain_text("「義消」欄看起來是")
    expect(dialog).to_contain_text("02-27000001#123 / 0912000333")
    dialog.get_by_label("義消").select_option("人員總數")
    expect(dialog.locator(".problems")).to_have_count(0)
    press(dialog, "匯入 1 列")
    expect(shown(desk)).to_contain_text("甲隊")
    assert incident.form(8)["totals"]["people"] == 12


def test_columns_that_were_chosen_once_are_offered_again_and_can_be_changed(devices, incident):
    incident.take("units", "子欄,丑欄,寅欄\n甲隊,1,2".encode(), columns={0: "name", 1: "people"})
    desk = devices.open(incident, "check_in", "/forms/8")
    press(shown(desk), "匯入…")
    dialog = desk.locator("#importer")
    dialog.locator("textarea").fill("子欄\t丑欄\t寅欄\n乙隊\t10\t20")
    expect(dialog.locator(".problems")).to_contain_text("沿用上次")
    expect(dialog.get_by_label("丑欄")).to_have_value("people")
    dialog.get_by_label("寅欄").select_option("people")
    expect(dialog.get_by_label("丑欄")).to_have_value("")
    press(dialog, "匯入 1 列")
    expect(shown(desk)).to_contain_text("乙隊")
    assert incident.form(8)["totals"]["people"] == 21


def test_a_pasted_list_of_residents_is_asked_about_once_and_doubles_nobody(devices, incident):
    tablet = devices.open(incident, "planning", "/roll")
    dialog, pasted = tablet.locator("#importer"), "A棟5樓之2\t王○明、林○美\nA棟3樓\t李○華"
    press(shown(tablet), "匯入…")
    dialog.locator("textarea").fill(pasted)
    expect(dialog.get_by_role("button", name="匯入 3 列")).to_be_disabled()
    dialog.get_by_label("這份名單是誰提供的？").last.select_option("管委會")
    press(dialog, "匯入 3 列")
    expect(dialog).to_have_count(0)
    press(shown(tablet), "匯入…")
    dialog.locator("textarea").fill(pasted)
    expect(dialog).to_contain_text("這像是已匯入的「管委會」")
    expect(dialog.locator("footer")).to_contain_text("新增 0")
    expect(dialog.get_by_role("button", name="匯入 3 列")).to_be_enabled()
