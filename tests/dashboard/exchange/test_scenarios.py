"""A drill's scenario in a spreadsheet: as planners keep it, and as it is downloaded."""

import csv
import io
import json
import random
import subprocess
import sys
from datetime import time, timedelta

import pytest
from openpyxl import Workbook, load_workbook

from dashboard.exchange.documents.ods import to_ods
from dashboard.exchange.documents.xlsx import to_xlsx
from dashboard.exchange.scenarios import BUILT_IN, read_scenario
from forms.drill import Inject, Outline, Scoring
from forms.expected_responses import RESPONSES
from forms.fields import Problem
from forms.organisation import Group
from forms.staff.paper import Paper
from forms.tables.result import Choices
from state.drill.timeline import script
from state.drill.workbook import scenario_sheets
from state.registers import SCENARIO
from tests.kit.running.served import ROOT
from tests.kit.site import Site
from tests.kit.tent import Tent, actor, taipei

NOW = taipei(20, 9)
PLANNERS = [
    ["115 年度震災兵棋推演狀況發布表"],
    ["承辦：王○明"],
    [],
    ["項次", "發布時間", "地點", "狀況內容", "處置單位", "預期處置作為", "時限", "備註"],
    ["第一階段：初期應變"],
    [
        1,
        "09:15",
        "演練路",
        "圍牆倒塌。1 名路人受傷，請派員。",
        "工務局",
        "通報災情",
        "10分鐘內",
        "",
    ],
    [
        2,
        "同上",
        "",
        "里長要求撤離住戶",
        "人道服務組、後勤組",
        "1.清點人數\n2.開設收容所",
        "",
        "看名冊",
    ],
    [3, "10:05～10:20", "", "油料不足", "各組", "", "", ""],
    [4, "視情況", "", "餘震", "緊急服務", "發出警報", 3, ""],
    [5],
]


def as_csv(rows, encoding="utf-8"):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(rows):
    book, file = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def read(data, **answers):
    return read_scenario(data, NOW, Choices(answers=answers))


def timed(times, write=as_xlsx, **answers):
    return read(write([["時間", "狀況"], *([each, "停電"] for each in times)]), **answers)[0]


def minutes(reading):
    return [row.record.minute for row in reading.rows]


@pytest.mark.parametrize(
    "data",
    [as_xlsx(PLANNERS), as_csv(PLANNERS), as_csv(PLANNERS, "cp950")],
    ids=["xlsx", "utf-8", "big5"],
)
def test_a_planners_own_table_is_read(data):
    reading, outline = read(data)
    assert [row.record for row in reading.rows] == [
        Inject(
            title="圍牆倒塌",
            minute=0,
            text="圍牆倒塌。1 名路人受傷，請派員。\n地點：演練路",
            to="engineering",
            expects="case.report",
            within=10,
        ),
        Inject(
            title="里長要求撤離住戶",
            minute=0,
            to="humanitarian",
            notes="1.清點人數\n2.開設收容所\n看名冊",
        ),
        Inject(title="油料不足", minute=50),
        Inject(
            title="餘震",
            to="emergency_services",
            expects="alarm.raise",
            within=3,
            held=True,
        ),
    ]
    assert outline == Outline(name=PLANNERS[0][0], minutes=65, scoring="injects")
    assert [note[:3] for note in reading.notes] == [
        ("warning", 5, None),
        ("warning", 7, "to"),
        ("warning", 7, "expects"),
    ]


def test_an_english_msel_is_read():
    rows = [
        ["Event #", "Inject Time", "Title", "Description", "From", "To", "Expected Action"],
        [1, "H+1:30", "Gas leak", "A smell of gas.", "SimCell", "Engineering", "Draw a zone"],
    ]
    assert [row.record for row in read(as_csv(rows))[0].rows] == [
        Inject(
            title="Gas leak",
            minute=90,
            text="A smell of gas.",
            to="engineering",
            expects="zone.add",
        )
    ]


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ([0, 15.0, "90"], [0, 15, 90]),
        (["T", "Ｔ＋１５", "T+1:30", "+100 min", "T+2h"], [0, 15, 90, 100, 120]),
        (["第5分鐘", "十五分", "1小時30分"], [5, 15, 90]),
        (["00:15", "0:30:00", "01:10"], [15, 30, 70]),
        ([time(0, 15), timedelta(minutes=70)], [15, 70]),
        ([time(9, 15), time(9, 5), time(13)], [10, 0, 235]),
        (["0915", "1000", "9時45分", "10點半"], [0, 45, 30, 75]),
        (["上午 11:50", "中午12:10", "下午 01:10:00", "1:20 PM"], [0, 20, 80, 90]),
        (["23:50", "00:10"], [0, 20]),
        (["09:00", "T+20", "09:30 (T+30)", None], [0, 20, 30, 30]),
        (
            [taipei(20, 23).replace(tzinfo=None), "115/12/21 0100", "2026-12-21 01:30"],
            [0, 120, 150],
        ),
    ],
)
def test_times_are_read_as_minutes_of_the_drill(times, expected):
    reading = timed(times)
    assert (minutes(reading), reading.unanswered) == (expected, [])


def test_a_date_in_its_own_column_runs_down_to_the_next():
    rows = [
        ["日期", "時間", "狀況"],
        ["D日", "09:00", "甲"],
        ["", "10:00", "乙"],
        ["D+1", "09:30", "丙"],
    ]
    assert minutes(read(as_csv(rows))[0]) == [0, 60, 1470]


@pytest.mark.parametrize(
    ("times", "key", "asked", "answers"),
    [
        (["09:15", "09:40"], "start", False, {"09:15": [0, 25], "09:00": [15, 40]}),
        (["01:15", "02:00"], "start", True, {"01:15": [0, 45], "elapsed": [75, 120]}),
        ([915, 1000], "numbers", True, {"clock": [0, 45], "minutes": [915, 1000]}),
    ],
)
def test_times_that_can_mean_two_things_are_put_to_the_controller(times, key, asked, answers):
    assert [each.key for each in timed(times).unanswered] == [key] * asked
    assert {each: minutes(timed(times, **{key: each})) for each in answers} == answers


def test_an_unknown_group_is_asked_about():
    data = as_csv([["時間", "狀況", "對象"], [0, "停電", "台電"]])
    assert [each.key for each in read(data)[0].unanswered] == ["to:台電"]
    assert read(data, **{"to:台電": "engineering"})[0].rows[0].record.to is Group.ENGINEERING


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (["稍後", "乙"], 'Time: "稍後" cannot be read'),
        (["T-30", "乙"], 'Time: "T-30" cannot be read'),
        ([-5, "乙"], 'Time: "-5" cannot be read'),
        ([0.385, "乙"], 'Time: "0.385" cannot be read'),
        (["1:10", "乙"], "For the afternoon, write 13:10"),
        (["T+20000", "乙"], "at most 10,000 minutes"),
        (["12:00", ""], "Title: is required"),
        (["12:00", "#REF!"], "Title: the formula gives #REF!"),
        (["12:00", "乙", "儘速"], 'Minutes allowed: "儘速" is not a number of minutes'),
        (["12:00", "乙" * 1001], "Text: at most 1000 characters"),
    ],
)
def test_a_problem_names_its_row_and_its_cause(row, cause):
    reading, _ = read(as_csv([["標題列"], ["時間", "狀況", "時限"], ["11:50", "甲"], row]))
    (note,) = reading.notes
    assert (note.level, note.row, cause in note.message.en, minutes(reading)) == (
        "error",
        4,
        True,
        [0],
    )


def _random_inject(chance):
    def text(most, alphabet="倒塌a 1，,\"'=+-<&#許功蓋😀"):
        return "".join(chance.choices(alphabet, k=chance.randint(0, most))).strip()

    minute = chance.choice([None, 0, 915, chance.randrange(2000)])
    return Inject(
        title=text(100) or "-",
        minute=minute,
        text="\n".join(filter(None, (text(40), text(40)))),
        to=chance.choice([None, *Group]),
        expects=chance.choice(["", "form.sign", *RESPONSES]),
        within=chance.randint(1, 1440),
        held=minute is None or chance.random() < 0.3,
        notes=text(20),
        sheet=chance.choice([2, 3]),
    )


@pytest.mark.parametrize("seed", range(24))
def test_any_scenario_comes_back_unchanged_from_its_spreadsheet(seed):
    chance, lang = random.Random(seed), ("zh", "en")[seed % 2]
    injects = [_random_inject(chance) for _ in range(chance.randint(1, 12))]
    outline = Outline(name=f"{seed}", minutes=2000 + seed, scoring=chance.choice(list(Scoring)))
    sheets, paper = scenario_sheets(outline, injects, lang), Paper("表", lang, "事件", True, "", ())
    for write in (to_xlsx, to_ods):
        reading, stated = read(write(paper, sheets))
        assert ([row.record for row in reading.rows], stated) == (injects, outline)
        assert reading.unanswered == []
    reading, _ = read(as_csv([sheets[0].heads, *sheets[0].rows]))
    assert [row.record for row in reading.rows] == injects


@pytest.mark.parametrize("seed", range(10))
def test_no_row_of_a_garbled_table_vanishes_in_silence(seed):
    chance = random.Random(seed)
    pieces = [
        "T",
        "+",
        "-",
        ":",
        "0",
        "9",
        "15",
        "²",
        "時",
        "分",
        "下午",
        "115/2/30 ",
        "12/20",
        "第",
        "天",
    ]
    rows = [
        ["".join(chance.choices(pieces, k=chance.randint(0, 4))) for _ in range(3)] + ["停電"]
        for _ in range(150)
    ]
    rows = [
        [day * (chance.random() < 0.2), when, span * (chance.random() < 0.2), title]
        for day, when, span, title in rows
    ]
    reading, _ = read(as_csv([["日期", "時間", "時限", "狀況"], *rows]))
    refused = [note.row for note in reading.notes if note.level == "error"]
    assert sorted([*refused, *(row.number for row in reading.rows)]) == list(range(2, 152))


def test_a_file_that_is_not_a_scenario_says_so():
    (note,) = read(as_csv([["單位", "人數"], ["甲隊", 3]]))[0].notes
    assert note.message.en == 'no column is "Time". The headings are: 單位, 人數'
    with pytest.raises(Problem, match="row 2: there is no command"):
        read(BUILT_IN.read_bytes().replace(b"case.report", b"case.repot"))


def test_the_read_command_prints_a_scenario(tmp_path):
    (file := tmp_path / "msel.csv").write_bytes(as_csv(PLANNERS, "cp950"))
    command = [sys.executable, ROOT / "app.py", "read", "scenario", file]
    printed = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert [(each["row"], each["minute"]) for each in printed["rows"]] == [
        (6, 0),
        (7, 0),
        (8, 50),
        (9, None),
    ]


def test_a_file_is_previewed_before_it_replaces_the_scenario_and_downloads_whole(tmp_path):
    site = Site(tent := Tent(tmp_path, drill=True))

    def take(data, **asked):
        return site.take("scenario", data, "controller", **asked)

    def injects():
        return [each.typed() for each in script(tent.incident).values()]

    assert take(BUILT_IN.read_bytes(), apply=True).json["counts"] == {"added": 7, "dropped": 0}
    table = load_workbook(io.BytesIO(site.file("scenario.xlsx?blank=1", "controller")))
    table.active.append(["T+5", "來電", "請回電 0912-345-678", "後勤組", "提出需求"])
    table.active.append(["稍後", "停電"])
    table.save(filled := io.BytesIO())
    preview = take(filled.getvalue()).json
    assert (preview["counts"], preview["refused"]) == ({"added": 1, "dropped": 7}, 1)
    assert take(filled.getvalue(), apply=True).json["error"]["message"].startswith("Row 4: Time")
    assert len(injects()) == 7
    twice = [take(filled.getvalue(), id="a", apply=True, skip_errors=True).json for _ in range(2)]
    assert twice[0]["seq"] == twice[1]["seq"] == tent.incident.seq

    tent.do("inject.add", actor("controller"), title="餘震", held=True)
    tent.do("drill.set", actor("controller"), name="改過", scoring="emis")
    before = injects()
    assert before[0]["text"] == "請回電 0912-345-678"
    assert take(site.file("scenario.ods", "controller"), apply=True).status_code == 200
    scenario = tent.incident.the(SCENARIO)
    assert (injects(), scenario.name, scenario.scoring) == (before, "改過", "emis")
    tent.do("drill.pace", actor("controller"), speed=1)
    assert take(BUILT_IN.read_bytes()).status_code == 409
