"""test_recipes.py runs these in a copy of the project to which it has applied the recipes."""

import json

import pytest

from layouts.kit.viewer import Viewer
from layouts.pages.settings import settings
from state.roles import Role
from tests.kit.reading import odf_content, pdf_text


def on_screen(site, role="planning"):
    return json.dumps(site.watch(role).read(), ensure_ascii=False)


def test_the_new_field_reaches_the_editor_the_board_the_paper_and_the_export(site, tent):
    editor = settings(Viewer(Role.PLANNING, None, "zh"), tent.clock())["commands"]["unit.check_in"]
    assert "plate" in {each["name"] for each in editor["fields"]} - set(editor["folded"])
    tent.check_in("消防局", plate="KA-12")
    assert '{"data-label": "車號"}, "KA-12"' in on_screen(site)
    files = [pdf_text(site.file("forms/8.pdf"))]
    files += [odf_content(site.file(f"forms/8.{each}")) for each in ("odt", "ods")]
    assert [("車號" in each, "KA-12" in each) for each in files] == [(True, True)] * 3


def test_the_new_register_is_added_to_edited_printed_exported_and_struck_out(site, tent):
    radio = tent.do("radio.add", number="R-7", holder="王○明", phone="0912345678")
    assert tent.asked("radio.add", number="r7") == [{"separate": True}]
    tent.do("radio.edit", entry=radio, holder="林○華")
    assert site.get(f"/incidents/{tent.id}/radios").status_code == 200
    assert "radios" in site.call("page", "path", None).text
    files = [pdf_text(site.file("documents/radios.pdf")), on_screen(site)]
    files += [odf_content(site.file(each)) for each in ("documents/radios.odt", "lists/radios.ods")]
    assert [("R-7" in each, "0912345678" in each) for each in files] == [(True, True)] * 4
    assert "0912345678" not in odf_content(site.file("lists/radios.ods", "eoc"))
    assert (
        "王○明"
        in site.call("lookup-result", "lookup", {"kind": "radios", "entry": radio}).json.__repr__()
    )
    tent.do("radio.strike", entry=radio)
    assert "R-7" not in odf_content(site.file("lists/radios.ods"))


def test_the_new_command_changes_its_entry_and_writes_its_line(tent):
    tent.do("radio.return", entry=tent.do("radio.add", number="R-7", holder="王○明"))
    assert tent.lines()[-1] == "無線電 R-7 已繳回"


@pytest.mark.parametrize(("lang", "total"), [("zh", "合計"), ("en", "Total")])
def test_the_new_printed_form_has_its_rows_and_its_total(site, tent, lang, total):
    tent.check_in("消防局", 30)
    tent.check_in("警察局", 12)
    words = pdf_text(site.file(f"documents/meals.pdf?lang={lang}"))
    assert [each in words for each in ("消防局", "90", total, "126")] == [True] * 4
