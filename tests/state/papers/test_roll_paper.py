"""The roll and the transport record. `walk_up` lists who is where."""

import pytest

from forms.organisation import Group
from state.papers.catalogue import document, every_document
from state.papers.people import roll
from state.papers.writer import Writer
from state.roles import Role
from tests.kit.residents import NAMES, resident, two_sites, walk_up
from tests.kit.tent import words_of

PERSONAL = (*NAMES, "趙○文", "孫○強", "林○傑", "周○宏", "0900000072", "行動不便", "左腿骨折")
PERSONAL += ("802", "第二殯儀館", "R1", "Y1")


def rows(tent, name, lang="zh"):
    return tent.paper(name, lang=lang).splitlines()


def names_in(lines):
    return [each.split("|")[2] for each in lines if each.startswith(("□|", "✓|")) and "○" in each]


def test_the_roll_is_reconciled_against_the_known_total(tent):
    walk_up(tent)
    # One each is safe, away and dead, and two are hurt. Of the other 5 of 10, three are listed.
    assert (
        "應有人數|已確認下落|尚未確認\n10|5|5\n依據：管委會名冊\n名冊人數 8|"
        "平安 1\n不在現場 1\n救出或受傷 2\n死亡 1|失蹤或受困 2\n名冊上失聯 1\n沒有姓名 2"
    ) in tent.paper("roll")


def test_the_check_list_has_an_empty_box_for_each_person_who_is_not_accounted_for(tent):
    walk_up(tent)
    lines = rows(tent, "roll")
    assert "8 人，尚未確認 3 人" in lines
    assert [each for each in lines if each.startswith("□")] == [
        "□|4F-2|李○華|女 72|0900000072|管委會|失聯|行動不便",
        "□|5F-1|王○明|||管委會|研判在內|12/20 08:30 據鄰居趙○文",
        "□|5F-1|王○芳|||管委會|研判在內|12/20 08:30 據鄰居趙○文",
    ]
    assert "安置於示範旅館 802" in next(each for each in lines if each.startswith("✓|3F-1|陳○安"))


def test_people_are_listed_by_site_block_floor_and_flat_with_the_unplaced_last(tent):
    east, west = two_sites(tent)
    resident(tent, "己○六", 1, "1", site_id=west)
    resident(tent, "戊○五", None, "", site_id=east)
    resident(tent, "丁○四", 1, "1", block="B", site_id=east)
    resident(tent, "丙○三", 10, "10", block="A棟", site_id=east)
    resident(tent, "乙○二", 10, "2", block="A", site_id=east)
    resident(tent, "甲○一", 9, "1", block="A", site_id=east)
    resident(tent, "庚○七", 1, "1")
    lines = rows(tent, "roll")
    assert names_in(lines) == ["甲○一", "乙○二", "丙○三", "丁○四", "戊○五", "己○六", "庚○七"]
    assert {"東棟大樓 · A棟 · 3 人，尚未確認 3 人", "未分災點 · 1 人，尚未確認 1 人"} <= {*lines}


def test_two_listings_of_one_person_make_one_line_with_both_sources(tent):
    first = resident(tent, "王○明", 3, "1")
    tent.do("casualty.merge", entry=resident(tent, "王○明", 3, "1", source="registry"), into=first)
    assert "□|3F-1|王○明|||管委會、戶政|失聯|" in rows(tent, "roll")
    assert names_in(rows(tent, "roll")) == ["王○明"]


def test_visits_home_and_the_dead_have_pages_of_their_own(tent):
    ids = walk_up(tent)
    tent.clock.advance(minutes=25)
    assert "陳○安|3F-1|12/20 08:30|12/20 08:50|尚未撤出（逾時）|孫○強" in rows(tent, "roll")
    tent.do("casualty.end_visit", person_ids=[ids[3]])
    assert "陳○安|3F-1|12/20 08:30|12/20 08:50|12/20 08:55|孫○強" in rows(tent, "roll")
    paper = tent.paper("roll")
    assert "林○雄|2F-1||第二殯儀館|12/20 08:30\n長子|12/20 08:30\n林○傑（長子）" in paper
    assert paper.count("林○傑") == 1


def test_a_roll_too_long_to_print_keeps_its_counts_and_says_where_the_names_are(tent, monkeypatch):
    walk_up(tent)
    monkeypatch.setattr(roll, "MOST_NAMED", 7)
    paper = tent.paper("roll")
    assert ("10|5|5" in paper, "XLSX" in paper, "王○明" in paper) == (True, True, False)


def test_the_transport_record_sets_what_was_sent_against_capacity(tent):
    walk_up(tent)
    paper = tent.paper("transport")
    for expected in (
        "紅|黃|綠\n0|1|0\n|最久的自 08:30 起|",
        "馬偕醫院|1 / 0\n超收 1|0 / 4|0 / ?|1|0200000119",
        "中山91|1|08:30 往馬偕醫院，尚未返回",
        "12/20 08:30|中山91|馬偕醫院|1（紅 1）|",
        "R1|紅|張○美\n2F-2|||12/20 08:30 送醫|中山91|馬偕醫院\n！不在院方名單上",
        "||周○宏||—|左腿骨折||馬偕醫院|",
    ):
        assert expected in paper


def test_patients_wait_in_order_of_colour_and_then_of_time(tent):
    for tag, colour in (("A1", "green"), ("A2", "yellow"), ("A9", "red"), ("A3", "red")):
        tent.do("casualty.triage", tag=tag, triage=colour)
        tent.clock.advance(minutes=1)
    tags = [each[:2] for each in rows(tent, "transport", "en") if "Waiting since" in each]
    assert tags == ["A9", "A3", "A2", "A1"]


@pytest.mark.parametrize("lang", ["zh", "en"])
@pytest.mark.parametrize(
    ("role", "group", "cleared"),
    [
        ("lead", "humanitarian", True),
        ("lead", "engineering", False),
        ("check_in", None, False),
        ("eoc", None, False),
        ("controller", None, False),
    ],
)
def test_only_the_care_roles_are_given_anything_personal(tent, role, group, cleared, lang):
    walk_up(tent)
    w = Writer(tent.incident.seen_by(Role(role), group and Group(group)), tent.clock(), lang)
    papers = [document(w, name, "") for name in ("roll", "transport")]
    assert [each for each in PERSONAL if each in repr(papers)] == [*PERSONAL] * cleared
    assert "10|5|5" in words_of(papers[0])
    assert "0|1|0" in words_of(papers[1])


def test_an_archive_has_these_documents_only_if_the_incident_used_them(tent):
    def archived():
        names = {name for name, _ in every_document(Writer(tent.incident, tent.clock(), "zh"))}
        return names & {"roll", "transport"}

    tent.do("casualty.add", tag="C1", status="trapped")
    assert archived() == set()
    walk_up(tent)
    assert archived() == {"roll", "transport"}
