import pytest

from dashboard.exchange.scenarios import scenario_of
from forms.fields import Problem
from state.drill.control import released
from state.drill.scores import overall, score_sheets, total
from state.refusal import Conflict, NotFound
from tests.kit.site import Site
from tests.kit.tent import Tent, actor, taipei

CONTROLLER = actor("controller")
SCRIPT = """
name = "餘震"
minutes = 120
injects = [
  {minute = 0, title = "開設", expects = "activation.add", sheet = 2},
  {minute = 20, title = "圍牆倒塌", expects = "case.report", within = 5},
  {minute = 60, title = "油料不足", within = 5},
]
"""


@pytest.fixture
def drill(tmp_path):
    tent = Tent(tmp_path, drill=True)
    tent.do("drill.load", CONTROLLER, **scenario_of(SCRIPT.encode("utf-8-sig")))
    return tent


def out(tent):
    return list(released(tent.incident, tent.clock()))


def pace(tent, speed, minutes):
    tent.do("drill.pace", CONTROLLER, speed=speed)
    tent.clock.advance(minutes=minutes)


def test_injects_come_at_the_drills_speed_and_a_pause_stops_them_and_their_limits(drill):
    pace(drill, 10, 3)
    pace(drill, 0, 60)
    assert [(each.at, each.overdue) for each in out(drill)] == [
        (taipei(20, 8, 30), False),
        (taipei(20, 8, 32), False),
    ]
    with pytest.raises(NotFound):
        drill.do("inject.answer", inject=3, text="未卜先知")
    pace(drill, 1, 30)
    assert [(each.at, each.overdue) for each in out(drill)][1:] == [
        (taipei(20, 8, 32), True),
        (taipei(20, 10, 3), False),
    ]


def test_trainees_are_not_shown_what_is_to_come(drill):
    pace(drill, 1, 1)
    site = Site(drill)
    assert [
        "油料不足" in str(site.watch(role).read()) for role in ("controller", "planning", "eoc")
    ] == [True, False, False]


def test_the_score_sheets_mark_times_from_the_log_and_weigh_70_to_30(drill):
    pace(drill, 1, 10)
    drill.do("activation.add", level="two")
    drill.clock.advance(minutes=12)
    for line in ("fire", "police", "civil"):
        drill.do("case.report", type="fallen_wall", place="演練路", line=line)
    drill.do("activation.add", level="one")
    drill.do("quick.issue", table="a1a", reviewer="何○儀", approver="王○明")
    drill.do("form.sign", form=1)
    drill.clock.advance(minutes=48)
    drill.do("inject.answer", inject=3, text="向中油調度")
    drill.do("drill.end", CONTROLLER)
    drill.clock.advance(minutes=1)
    drill.do("activation.add", level="stood_down")
    drill.do("quick.issue", table="a2a", reviewer="何○儀", approver="王○明")
    assert overall(score_sheets(drill.incident, drill.clock())) is None
    with pytest.raises(Problem, match="at most 5"):
        drill.do("drill.score", CONTROLLER, item="1.3", points=6)
    for item, points in {"1.1": 5, "1.3": 3, "1.10": 3, "2.2": 70, "3.1": 10, "3.3": 50}.items():
        drill.do("drill.score", CONTROLLER, item=item, points=points)
    sheets = score_sheets(drill.incident, drill.clock())
    assert [sum(each.most for each in marks) for marks in sheets.values()] == [100] * 3
    # 5 + (2 + 5 + 2) + (5 + 3) + (2 + 3); 20 + 70; 10 + half of 20 + 50.
    assert (list(map(total, sheets.values())), overall(sheets)) == ([27, 90, 70], 39.9)
    review = drill.paper("review")
    held = (
        "開設後 22 分鐘",
        "圍牆倒塌|12/20 08:50|5 分鐘|2 分鐘",
        "10 分鐘（逾時）|林○華: 向中油調度",
        "未召開",
        "總成績|39.9",
    )
    assert [each for each in held if each not in review] == []


def test_a_drill_and_a_real_incident_never_become_one_another(drill, tmp_path):
    with pytest.raises(Conflict, match="cannot become real"):
        drill.do("incident.set", drill=False)
    with pytest.raises(Conflict, match="is real"):
        Tent(tmp_path / "real").do("drill.load", CONTROLLER, **scenario_of(SCRIPT.encode()))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("minute = 60", "minute = 600", "row 3: the drill is over"),
        ("case.report", "case.repot", 'row 2: there is no command "case.repot"'),
        ("within = 5", "withn = 5", 'row 2: there is no field "withn"'),
        ('"餘震"', '"餘震', "line 2"),
    ],
)
def test_a_wrong_scenario_says_where(drill, old, new, cause):
    with pytest.raises(Problem, match=cause):
        drill.do("drill.load", CONTROLLER, **scenario_of(SCRIPT.replace(old, new).encode()))


def test_a_command_goes_to_the_inject_that_is_still_waiting_for_it(drill):
    twice = [{"minute": each, "title": "報到", "expects": "unit.check_in"} for each in (0, 30)]
    drill.do("drill.load", CONTROLLER, name="報到", minutes=60, scoring="emis", injects=twice)
    pace(drill, 1, 1)
    drill.do("inject.answer", inject=1, text="已口頭回報")
    drill.clock.advance(minutes=30)
    drill.check_in("甲隊")
    assert [each.on_time for each in out(drill)] == [True, True]


@pytest.mark.parametrize(("only_list", "credited"), [(False, [True, True]), (True, [True, False])])
def test_a_need_with_its_request_answers_an_inject_that_expects_either(
    tmp_path, only_list, credited
):
    tent = Tent(tmp_path, drill=True)
    expected = ("need.set", "request.raise")
    injects = [{"minute": 0, "title": "缺怪手", "expects": each} for each in expected]
    tent.do("drill.load", CONTROLLER, name="缺機具", minutes=60, injects=injects)
    pace(tent, 1, 2)
    row = {"group": "engineering", "work": "清運", "resource": "怪手", "need": 2}
    tent.do("need.request", **row, only_list=only_list)
    assert [each.on_time for each in out(tent)] == credited
