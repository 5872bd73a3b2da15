"""Writing a scenario and steering it, and a score that counts only what it asked for."""

import pytest

from dashboard.exchange.scenarios import BUILT_IN, TEMPLATES, scenario_of
from forms.expected_responses import OTHER_WAYS, RESPONSES
from forms.fields import Problem
from state.command import COMMANDS
from state.drill.scores import overall, score_sheets, unasked_reports
from state.drill.timeline import released, script
from state.event import Change, Event
from state.refusal import Conflict, NotFound
from state.registers import SCENARIO
from tests.kit.tent import PLANNING, Tent, actor, taipei

CONTROLLER = actor("controller")
THREE = [
    {"minute": 0, "title": "圍牆倒塌", "expects": "通報災情"},
    {"minute": 10, "title": "支援抵達", "expects": "Check in", "within": 5},
    {"minute": 20, "title": "油料不足"},
]
COVER = {"reviewer": "何○儀", "approver": "王○明"}


class Drill(Tent):
    def control(self, type, **data):
        return self.do(type, CONTROLLER, **data)

    def run(self, minutes, speed=1):
        self.control("drill.pace", speed=speed)
        self.clock.advance(minutes=minutes)

    def id_of(self, title):
        return next(id for id, each in script(self.incident).items() if each.title == title)

    def out(self):
        return {each.inject.title: each for each in released(self.incident, self.clock())}

    def score(self):
        return overall(score_sheets(self.incident, self.clock()))


@pytest.fixture
def drill(tmp_path):
    tent = Drill(tmp_path, drill=True)
    tent.control("drill.load", name="三則", minutes=60, injects=THREE)
    return tent


def test_answers_stay_with_their_injects_when_others_are_added_moved_and_removed(drill):
    drill.run(11)
    drill.do("inject.answer", inject_id=drill.id_of("支援抵達"), text="已引導")
    drill.control("inject.remove", entry=drill.id_of("油料不足"))
    added = drill.control("inject.add", title="停電", minute=30)
    drill.control("inject.edit", entry=added, minute=5, at_once=True)
    drill.control("inject.edit", entry=drill.id_of("支援抵達"), title="國軍抵達")
    with pytest.raises(NotFound):
        drill.do("inject.answer", inject=3, text="給已刪除的狀況")
    drill.do("inject.answer", inject=4, text="啟動發電機")
    assert [
        (each.number, title, each.at, [one.record.text for one in each.answers])
        for title, each in drill.out().items()
    ] == [
        (1, "圍牆倒塌", taipei(20, 8, 30), []),
        (2, "國軍抵達", taipei(20, 8, 40), ["已引導"]),
        (4, "停電", taipei(20, 8, 41), ["啟動發電機"]),
    ]


def test_a_held_inject_waits_and_its_time_limit_runs_from_its_release(drill):
    held = drill.id_of("支援抵達")
    drill.control("inject.hold", entry=held)
    with pytest.raises(Conflict, match="not begun"):
        drill.control("inject.release", entry=held)
    drill.run(25)
    assert list(drill.out()) == ["圍牆倒塌", "油料不足"]
    assert drill.asked("inject.resume", CONTROLLER, entry=held) == [{"at_once": True}]
    drill.control("inject.release", entry=held)
    drill.clock.advance(minutes=4)
    drill.control("inject.release", entry=held)  # A second tap does not start the limit again.
    drill.check_in("甲隊")
    late = drill.out()["支援抵達"]
    assert (late.at, late.took.seconds, late.on_time) == (taipei(20, 8, 55), 240, True)


def test_what_trainees_have_seen_cannot_be_held_or_moved(drill):
    drill.run(1)
    seen = drill.id_of("圍牆倒塌")
    for type, data in [("hold", {}), ("edit", {"minute": 30}), ("edit", {"held": True})]:
        with pytest.raises(Conflict, match="has been released"):
            drill.control(f"inject.{type}", entry=seen, **data)


def test_a_minute_that_has_passed_or_is_beyond_the_end_raises_a_question(drill):
    drill.run(12)
    ask = {"by": CONTROLLER, "title": "停電"}
    assert drill.asked("inject.add", minute=3, **ask) == [{"at_once": True}, {"held": True}]
    assert drill.asked("inject.add", minute=70, **ask) == [{"lengthen": True}]
    with pytest.raises(Problem, match="Minute: is required"):
        drill.do("inject.add", **ask)
    far = drill.do("inject.add", minute=70, lengthen=True, **ask)
    assert drill.incident.the(SCENARIO).minutes == 85
    with pytest.raises(Problem, match="reaches minute 70"):
        drill.control("drill.set", minutes=70)
    for entry in (far, drill.id_of("油料不足")):
        drill.control("inject.remove", entry=entry)
    drill.control("drill.set", minutes=15)
    drill.clock.advance(minutes=3)
    for type, data in [
        ("drill.set", {"minutes": 60}),
        ("inject.add", {"title": "遲", "held": True}),
    ]:
        with pytest.raises(Conflict, match="is over"):
            drill.control(type, **data)


def test_a_new_scenario_leaves_nothing_of_the_old_one(drill):
    old = drill.id_of("支援抵達")
    drill.control("inject.edit", entry=old, text="舊的")
    drill.control("inject.add", title="舊的", minute=1)
    drill.control("drill.load", name="新的", minutes=30)
    with pytest.raises(NotFound):
        drill.control("inject.edit", entry=old, text="晚到的修改")
    drill.control("inject.add", title="第一則", minute=0)
    assert [(each.number, each.title) for each in script(drill.incident).values()] == [
        (1, "第一則")
    ]


def test_two_controllers_who_change_the_same_words_are_asked(drill):
    entry = drill.id_of("油料不足")
    drill.control("inject.edit", entry=entry, text="剩 2 小時", seen={"text": ""})
    with pytest.raises(Conflict, match="Choose which to keep"):
        drill.control("inject.edit", entry=entry, text="剩 1 小時", seen={"text": ""})


def test_the_score_counts_only_the_injects_that_stand(drill):
    drill.control("inject.add", title="發錯了", minute=1)
    drill.control("inject.add", title="沒用到", held=True)
    drill.run(2)
    drill.do("case.report", type="fallen_wall", place="演練路")
    drill.control("inject.remove", entry=drill.id_of("發錯了"))
    drill.do("inject.answer", inject=4, text="在撤回前寫好的")
    drill.clock.advance(minutes=19)
    drill.check_in("甲隊")  # This comes 11 minutes after an inject that allows 5.
    drill.do("inject.answer", inject=3, text="向中油調度")
    drill.control("drill.end")
    assert drill.score() is None
    drill.control("drill.score", item="3.3", points=63)
    assert drill.score() == 83  # two thirds of 30, and 63
    review = drill.paper("review")
    said = (
        "總成績|83",
        "計分的狀況：3 則",
        "撤回而不計：1 則",
        "未發布而不計：1 則",
        "在撤回前寫好的",
    )
    assert [each for each in said if each not in review] == []
    assert "A1a" not in review


def test_a_scenario_stored_before_there_was_a_choice_keeps_its_score_until_it_is_changed(tmp_path):
    tent = Drill(tmp_path, drill=True)
    row = {"title": "圍牆倒塌", "minute": 0, "text": "", "to": None, "within": 15}
    old = {"name": "舊", "minutes": 60, "injects": [row | {"expects": "case.report", "sheet": 3}]}
    now, seq = tent.clock(), tent.incident.seq
    event = Event(
        format=3,
        seq=seq + 1,
        type="drill.loaded",
        command_id="old",
        actor=PLANNING,
        recorded_at=now,
        happened_at=now,
        changes=(Change(kind="scenario", entry="-", values=old),),
        previous_hash=tent.post.log.head(tent.id).hash,
    )
    stored = tent.post.log.stored(tent.id, 0, 1)[0]._replace(body=event.model_dump_json())
    assert tent.post.log.extend(tent.id, seq, [(event, stored)])
    tent.run(1)
    tent.do("inject.answer", inject=1, text="已派員")
    tent.control("drill.end")
    for item, points in {"1.1": 5, "3.1": 10, "3.3": 60}.items():
        tent.control("drill.score", item=item, points=points)
    assert tent.score() == 30.5  # 70% of 5, and 30% of 10 + 20 + 60
    assert "速報 A1a、A2a、A3a、A4a、A5a、A7a、A8a，但沒有狀況" in tent.paper("review")
    tent.control("drill.set", scoring="injects")
    assert (tent.score(), tent.lines()[-1]) == (90, "演練計分方式改為：只計腳本的狀況")


def test_a_quick_report_answers_only_the_inject_that_names_its_table(drill):
    drill.control("inject.add", title="撤離表", minute=0, expects="發布速報 A4a")
    drill.run(1)
    drill.do("quick.issue", table="a1a", **COVER)
    assert not drill.out()["撤離表"].on_time
    drill.do("quick.issue", table="a4a", **COVER)
    assert drill.out()["撤離表"].on_time


def test_any_of_the_screens_ways_of_doing_a_thing_is_the_response(drill):
    drill.control("inject.add", title="劃區", minute=0, expects="劃定警戒區")
    drill.run(1)
    drill.do("zone.rings", centre="25.05, 121.53", hot=30, warm=60, cold=90)
    assert drill.out()["劃區"].on_time
    listed = {each.partition(":")[0] for each in RESPONSES}.union(*OTHER_WAYS.values())
    assert listed - COMMANDS.keys() == set()


@pytest.mark.parametrize("file", [BUILT_IN, *TEMPLATES.values()], ids=lambda each: each.stem)
def test_a_ready_made_scenario_asks_for_all_that_it_scores(drill, file):
    drill.control("drill.load", **scenario_of(file.read_bytes()))
    assert unasked_reports(drill.incident) is None
    assert {each.expects for each in script(drill.incident).values()} <= {"", *RESPONSES}


@pytest.mark.parametrize(("minutes", "on_time"), [(4, True), (6, False)])
def test_a_fast_drill_that_runs_out_does_not_shorten_a_time_limit(drill, minutes, on_time):
    drill.run(minutes, speed=60)  # The drill is over after one minute.
    drill.check_in("示範消防隊")
    drill.do("inject.answer", inject=3, text="已加油")
    out = drill.out()
    assert (out["支援抵達"].on_time, out["油料不足"].on_time) == (on_time, True)
