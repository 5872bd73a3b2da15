import json

import pytest
from playwright.sync_api import expect

from tests.kit.browsing import PHONE, TABLET, downloaded, press, shown, submit
from tests.kit.ground import at
from tests.kit.map_files import MY_MAP, kml, link
from tests.kit.touching import ready

WORDS = {
    "zh": ("匯入／匯出…", "選擇檔案…", "所有的線", "放上地圖", "復原匯入", "已存在 4"),
    "en": (
        *("Import, export…", "Choose a file…", "All lines", "Put on the map", "Undo the import"),
        "Already here 4",
    ),
}


def choose(tab, data, lang="zh"):
    press(shown(tab), WORDS[lang][0])
    with tab.expect_file_chooser() as chooser:
        press(tab.locator("#map-files"), WORDS[lang][1])
    chooser.value.set_files({"name": "搜救.kml", "mimeType": "text/xml", "buffer": data})
    return tab.locator("#importer")


@pytest.mark.parametrize(("lang", "size"), [("zh", TABLET), ("en", PHONE)])
def test_a_lead_previews_a_file_puts_it_on_the_map_and_undoes_that(devices, incident, lang, size):
    files, _, all_lines, go, undo, known = WORDS[lang]
    tab = ready(devices.open(incident, "lead", "/map", group="engineering", lang=lang, size=size))
    dialog = choose(tab, MY_MAP, lang)
    expect(dialog).to_contain_text("水源 <b>A&B</b>")
    expect(dialog.locator(".left_out .remark")).to_have_count(2)
    dialog.get_by_label(all_lines).select_option("cordon")
    expect(dialog.locator(".undecided")).to_have_count(1)
    expect(dialog.get_by_role("button", name=go)).to_be_disabled()
    assert dialog.evaluate("node => node.scrollWidth <= node.clientWidth")
    dialog.get_by_label("熱區", exact=True).select_option("warm")
    press(dialog, go)
    expect(shown(tab).locator("path.shape.warm")).to_have_count(1)
    expect(shown(tab).locator("path.shape.cordon")).to_have_count(2)

    expect(choose(tab, MY_MAP, lang).locator("footer")).to_contain_text(known)
    expect(dialog.get_by_role("button", name=go)).to_be_disabled()
    dialog.locator(".close").click()

    press(shown(tab), files)
    press(tab.locator("#map-files"), undo)
    submit(tab)
    expect(shown(tab).locator("path.shape")).to_have_count(0)


def test_a_refused_file_says_why_and_a_lost_answer_can_be_tried_again(devices, incident):
    tab = ready(devices.open(incident, "planning", "/map"))
    dialog = choose(tab, kml(link("elsewhere.kml")))
    expect(dialog.get_by_role("alert")).to_contain_text("只是網路連結")
    dialog.locator(".close").click()

    choose(tab, MY_MAP).get_by_label("所有的線").select_option("none")
    expect(dialog.locator(".undecided")).to_have_count(1)
    tab.route("**/map/imports?*", lambda route: route.abort(), times=1)
    dialog.get_by_label("熱區", exact=True).select_option("cold")
    expect(dialog.get_by_role("alert")).to_contain_text("沒有收到回應")
    press(dialog, "再試一次")
    press(dialog, "放上地圖")
    expect(shown(tab).locator("path.shape.cold")).to_have_count(1)


def test_the_eoc_can_export_the_map_but_not_import_one(devices, incident):
    incident.do("mark.add", kind="post", position=at(0, 0))
    tab = ready(devices.open(incident, "eoc", "/map"))
    press(shown(tab), "匯出…")
    dialog = tab.locator("#map-files")
    expect(dialog).not_to_contain_text("選擇檔案")
    assert b"<Placemark>" in downloaded(tab, lambda: press(dialog, "KML"))
    features = json.loads(downloaded(tab, lambda: press(dialog, "GeoJSON")))["features"]
    assert [each["properties"]["name"] for each in features] == ["前進指揮所"]
