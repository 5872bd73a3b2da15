"""The elevation on paper, and the documents that carry it. `walk_up` lists who is where."""

import pytest

from state.papers.catalogue import document
from state.papers.people.building import building_sections
from state.papers.writer import Writer
from state.registers import CREWS
from state.roles import Role
from tests.kit.residents import NAMES, estate, resident, walk_up


def bands(tent, role=Role.PLANNING):
    sections = building_sections(Writer(tent.incident.seen_by(role), tent.clock(), "zh"))
    return [table for each in sections for table in each.tables if table.is_an_elevation]


def signs(band):
    """Returns the first line of each cell, without the space that follows the last block."""
    return [[cell.text.partition("\n")[0] for cell in row[:-1]] for row in band.rows]


def test_a_small_building_is_drawn_with_who_searched_each_flat(tent):
    walk_up(tent)
    (band,) = bands(tent)
    assert signs(band) == [
        ["", "1", "2"],
        ["5F", "★2 ▶", ""],
        ["4F", "", "1 ✓快"],
        ["3F", "✓全", ""],
        ["2F", "", ""],
        ["1F", "", ""],
    ]
    sought, doubtful, cleared = band.rows[1][1], band.rows[2][2], band.rows[3][1]
    assert (sought.style, doubtful.style, cleared.style) == ("sought", "flat", "cleared")
    assert cleared.text == "✓全\n中山分隊 全面搜索 12/20 08:30"


def test_a_crew_that_came_out_without_a_result_has_a_sign_of_its_own(tent):
    walk_up(tent)
    tent.do("crew.exit", entry=tent.incident.entries(CREWS)[0].id)
    assert signs(bands(tent)[0])[1] == ["5F", "★2 ‖", ""]


def test_nine_blocks_are_drawn_in_two_bands_with_a_list_of_who_is_searching(tent):
    estate(tent)
    first, second = bands(tent)
    titles = [[cell.text[0] for cell in each.rows[0] if cell.text] for each in (first, second)]
    assert titles == [list("ABCDE"), list("FGHI")]
    assert [row[0].text for row in first.rows[2:]] == [*(f"{n}F" for n in range(17, 0, -1)), "B1"]
    assert first.widths[1] == second.widths[1] > 8
    assert first.rows[-1][1].across == 4
    searching = (
        "A 棟 6F-1、2、3、4；D 棟 6F-1、2、3、4；G 棟 6F-1、2、3、4|特搜隊 搜索中 12/20 08:30"
    )
    assert searching in tent.paper("draft")
    cleared = "特搜隊 全面搜索"
    assert (cleared in tent.paper("draft"), cleared in tent.paper("roll")) == (False, True)


def test_flats_of_one_name_line_up_when_a_list_names_only_some(tent):
    for name, floor, flat in (("王○明", 2, "之1"), ("李○華", 2, "3"), ("陳○安", 1, "3")):
        resident(tent, name, floor, flat)
    assert signs(bands(tent)[0]) == [["", "1", "3"], ["2F", "1", "1"], ["1F", "", "1"]]


def test_a_hotels_rooms_are_each_named_in_their_own_cell(tent):
    for room in ("201", "202", "301", "302", "401"):
        resident(tent, f"旅○{room}", int(room[0]), room)
    captions = [[cell.caption for cell in row[1:3]] for row in bands(tent)[0].rows[:3]]
    assert captions == [["401", ""], ["301", "302"], ["201", "202"]]


def test_a_floor_too_wide_for_a_page_is_cut_evenly_and_every_row_fills_its_table(tent):
    tent.do("block.add", floors=2, basements=1, flats="30")
    resident(tent, "王○明", 3, "16")
    drawn = bands(tent)
    assert [signs(each)[0][1:] for each in drawn] == [
        [str(n) for n in range(start, start + 15)] for start in (1, 16)
    ]
    assert all(sum(c.across for c in row) == len(e.widths) for e in drawn for row in e.rows)


def test_a_name_typed_as_a_block_flat_or_searcher_does_not_reach_the_eoc(tent):
    resident(tent, "王○明", 2, "王○明", block="王○明")
    where = {"block": "王○明", "floor": 2, "flat": "王○明"}
    tent.do("flat.search", state="searching", searcher="王○明 0912345678", **where)
    tent.do("known_total.set", people=3, source="王○明 0912345678")
    tent.do("casualty.add", tag="A1", status="hospital", hospital="王○明診所")
    w = Writer(tent.incident.seen_by(Role.EOC), tent.clock(), "zh")
    papers = repr([document(w, name, "") for name in ("draft", "roll", "transport")])
    assert ("王○明" in papers, "0912345678" in papers) == (False, False)
    assert repr(bands(tent)).count("王○明") == 3


@pytest.mark.parametrize("name", ["handover", "report", "plan"])
def test_the_handover_report_and_plan_have_the_building_and_the_counts_and_no_names(tent, name):
    walk_up(tent)
    tent.do("handover.force", seat="deputy", name="楊○成", cause="失聯")
    tent.do("report.issue", approver="游○堃")
    paper = tent.paper(name, 1)
    assert (
        "應有 10 人；已確認下落 5 人，尚未確認 5 人。名冊上失聯 1 人，不計入失蹤。"
        "返家取物中 1 人。\n等候後送 1 人（黃 1）。"
    ) in paper
    assert "尚未確認 3 人 · 研判在內 2 人 · 已搜索 2／10 戶 · 搜索中 1 戶" in paper
    assert "5F|★2 ▶" in paper
    assert [each for each in NAMES if each in paper] == []


def test_an_issued_building_stays_as_it_was_after_a_restart(tent):
    walk_up(tent)
    tent.do("report.issue", approver="游○堃")
    issued = tent.paper("report", 1, "en")
    tent.do("flat.search", floor=5, flat="1", state="cleared")
    tent.post = tent.another_worker()
    assert tent.paper("report", 1, "en") == issued
    assert "Known total 10; accounted for 5, not accounted for 5." in issued


def test_people_who_are_only_counted_are_said_to_be_beyond_the_list(tent):
    resident(tent, "王○明", 2, "1")
    tent.do("toll.set", trapped=4)
    assert "名冊 1 人，另 4 人只有人數；已確認下落 0 人，尚未確認最多 5 人。" in tent.paper("draft")


def test_an_incident_with_casualties_and_one_site_but_no_roll_prints_none_of_this(tent):
    tent.do("site.add", place="中山路 1 號")
    tent.do("casualty.add", tag="C1", status="trapped")
    tent.do("casualty.add", tag="C2", status="hospital", hospital="馬偕", triage="red")
    tent.do("crew.add", unit="特搜隊", people=4)
    tent.do("assignment.add", group="engineering", work="架設支撐")
    tent.do("hazards.set", hazards=["collapse"])
    tent.do("handover.force", seat="deputy", name="楊○成", cause="失聯")
    papers = tent.paper("draft") + tent.paper("handover", 1) + tent.paper("plan")
    unused = (
        "已確認下落",
        "等候後送",
        "已搜索",
        "各災點",
        "全部災點",
        "INSARAG",
        "熱區內人員：4　",
    )
    assert [each for each in (*unused, "\n災點：") if each in papers] == []
