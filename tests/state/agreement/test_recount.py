"""After random work, each figure is the same wherever it is shown, and equals a recount."""

import io
import json
import re
from random import Random

import pytest
from python_calamine import CalamineWorkbook

from forms.briefing import Toll
from state.city.standing import standing_of
from state.registers import MEETINGS
from tests.kit.recount import Shift
from tests.kit.site import Site
from tests.kit.tent import Tent

STEPS, BETWEEN_CHECKS = 100, 20


def number(text):
    digits = re.sub(r"\D", "", str(text or ""))
    return int(digits) if digits else 0 if text == 0 else None


def on_screen(watcher, attribute, name, required=True):
    """The values of every element with this data attribute, on a screen that only had pushes."""
    pattern = rf'"data-{attribute}": "{name}"[^{{}}]*}}, "?([^"\]]*)'
    found = re.findall(pattern, json.dumps(watcher.read(), ensure_ascii=False))
    assert found or not required, name
    return [number(each) for each in found]


def in_words(words, pattern):
    found = re.search(pattern, words)
    return number(found[1]) if found else None


def sheet_rows(site, path, name=None):
    book = CalamineWorkbook.from_filelike(io.BytesIO(site.file(path)))
    _title, heads, *rows = book.get_sheet_by_name(name or book.sheet_names[0]).to_python()
    rows = [[None if cell == "" else cell for cell in row] for row in rows]
    return [dict(zip(heads, row, strict=False)) for row in rows]


def check_toll(shift, site, screens, papers):
    tent, expected, (wall, desk) = shift.tent, shift.figures(), screens
    api = [
        site.get(f"{site.api}/{path}").json["totals"]
        for path in ("forms/1", "forms/2", "casualties")
    ]
    exported = [[*sheet_rows(site, f"forms/{form}.xlsx", "人數統計"), {}][0] for form in (1, 2)]
    in_quick = {
        "dead": tent.quick("a1a", "Dead"),
        "missing": tent.quick("a1a", "Missing"),
        "injured": tent.quick("a1a", "Injured"),
        "trapped": ((tent.quick("a3a", "Trapped") or 0) - shift.trapped_in_cases()) or None,
        "evacuated": tent.quick("a4a", "Evacuated"),
        "sheltered": tent.quick("a5a", "People now"),
    }
    for name, count in expected.items():
        label = Toll.label(name).zh
        printed = "受困統計：合計" if name == "trapped" else label
        shown = {
            # The wall leaves out a figure that nobody has reported.
            "wall": on_screen(wall, "figure", name, required=count is not None),
            "desk": on_screen(desk, "figure", name),
            "API": [each[name] for each in api],
            "spreadsheets": [each.get(label) for each in exported],
            "quick report": [in_quick[name]],
            "the EOC's copy": [getattr(standing_of(tent.incident, tent.clock()).toll, name)],
            "form 1": [
                in_words(tent.printed(1), rf"[一二三]、(?=..統計)[^\n]*?{printed} ([\d,]+) 人")
            ],
            "papers": [
                in_words(each, rf"\n人數[|：][^\n]*?{label} ([\d,]+) 人") for each in papers
            ],
        }
        assert shown == {place: [count] * len(values) for place, values in shown.items()}, name
    for table, heading, name in (
        ("a4a", "實際撤離人數", "evacuated"),
        ("a5a", "目前收容人數 合計", "sheltered"),
    ):
        rows = sheet_rows(site, f"lists/{table}.xlsx")
        assert rows[0].get(heading) == expected[name]
        assert sum(row.get(heading) or 0 for row in rows[1:]) == (expected[name] or 0)


def check_strength(shift, site, screens, papers):
    tent, here, ever = shift.tent, shift.strength("here"), shift.strength("came")
    for totals in (site.get(f"{site.api}/forms/{form}").json["totals"] for form in (1, 8)):
        assert (totals["people"], totals["vehicles"]) == here
        assert (totals["ever"]["people"], totals["ever"]["vehicles"]) == ever
    exported = {row["類別"]: row for row in sheet_rows(site, "forms/8.xlsx", "動員能量")}
    assert (exported["在場合計"]["人力"], exported["在場合計"]["消防車"]) == here
    assert (exported["合計出動"]["人力"], exported["合計出動"]["消防車"]) == ever
    assert (tent.quick("a3a", "People in all") or 0, tent.quick("a3a", "Vehicles") or 0) == ever
    assert (
        f"在場 {here[0]} 人，各式車輛 {here[1]} 輛、船艇 0 艘；合計出動 {ever[0]} 人"
        in tent.printed(1)
    )
    people = {
        *(each for screen in screens for each in on_screen(screen, "total", "people")),
        *(in_words(each, r"在場 \d+ 單位，([\d,]+) 人") or 0 for each in papers),
        in_words(tent.printed(8), r"在場合計 \d+ 單位\|([\d,]+)") or 0,
        standing_of(tent.incident, tent.clock()).people,
    }
    assert people == {here[0]}
    inside = {
        # The wall has no panel for crews until the first is entered.
        *on_screen(screens[0], "total", "inside", required=bool(shift.inside())),
        *on_screen(screens[1], "total", "inside"),
        site.get(f"{site.api}/crews").json["totals"]["people"],
        in_words(papers[-1], r"熱區內人員：(\d+) 人"),
        standing_of(tent.incident, tent.clock()).inside,
    }
    assert inside == {shift.inside()}


@pytest.mark.parametrize("seed", range(4))
def test_every_figure_agrees_everywhere_and_with_a_recount(tmp_path, seed):
    tent = Tent(tmp_path, place="中山區示範路")
    site, shift = Site(tent), Shift(tent, Random(seed))
    screens = [site.watch("wall", "/wall"), site.watch("planning", lang="en")]
    tent.do("handover.offer", seat="commander", name="楊○成")
    for step in range(1, STEPS + 1):
        shift.step()
        site.push()
        if step % BETWEEN_CHECKS == 0:
            tent.do("report.issue", approver="王○明")
            tent.do("meeting.call")
            meeting = tent.incident.entries(MEETINGS)[-1]
            tent.do("meeting.end", **meeting.record.named)
            site.push()
            papers = [
                tent.paper("report"),
                tent.paper("minutes", meeting.id),
                tent.paper("handover", 1),
            ]
            check_toll(shift, site, screens, papers)
            check_strength(shift, site, screens, papers)
    assert {type for type, *_ in shift.sent} >= {"toll.set", "unit.edit", "unit.leave", "crew.add"}
    assert Site(tent, tent.another_worker()).watch("wall", "/wall").read() == screens[0].read()
