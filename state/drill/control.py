"""The commands that load a scenario, set its pace, answer its injects and score it."""

from collections.abc import Mapping, Sequence
from typing import Any

from forms.drill import JUDGED, Answer, Inject, Pace, Scenario, Score, Scoring
from forms.expected_responses import RESPONSES
from forms.fields import Problem, Text
from forms.fields.text import excerpt
from state.command import COMMANDS, command
from state.decision import Decision
from state.drill.timeline import Released, clock_of, released
from state.incident import Incident
from state.refusal import Conflict, NotFound
from state.registers import ANSWERS, INJECTS, ONLY, PACES, PROFILE, SCENARIO, SCORES
from state.roles import STAFF, Role

__all__ = ["Released", "clock_of", "released"]  # Programs import these from here.

CONTROL = frozenset({Role.CONTROLLER})


def require_known_response(inject: Inject) -> None:
    if inject.expects and not (inject.expects in RESPONSES or inject.expects in COMMANDS):
        name = excerpt(inject.expects)
        raise Problem(f"沒有「{name}」這種指令", f'there is no command "{name}"', "expects")


def require_scenario(decision: Decision) -> None:
    if not decision.incident.count(SCENARIO):
        raise Conflict("請先載入腳本", "load a scenario first")


def require_replaceable(incident: Incident) -> None:
    if not incident.the(PROFILE).drill:
        raise Conflict(
            "這是正式事件，不能演練。請另開一個演練事件",
            "this incident is real. Open another as a drill",
        )
    if incident.count(PACES):
        raise Conflict("演練已經開始，不能換腳本", "the drill has begun, so its scenario stays")


def checked_scenario(values: Mapping[str, Any]) -> Scenario:
    """Returns the scenario that some values make, or raises a Problem that names a row.

    If they do not say how it is scored, it has the official sheets only if an inject names one.
    """
    injects: Sequence[Inject] = values.get("injects", ())
    for index, inject in enumerate(injects):
        try:
            require_known_response(inject)
        except Problem as problem:
            place = Text(f"狀況第 {index + 1} 列", f"Injects, row {index + 1}")
            raise problem.inside(f"injects.{index}", place) from None
    on_sheets = any("sheet" in each.model_fields_set for each in injects)
    scenario = Scenario(**{"scoring": Scoring.EMIS if on_sheets else Scoring.INJECTS, **values})
    scenario.check()
    return scenario


@command("drill.load", "drill.loaded", Text("載入腳本", "Load a scenario"), CONTROL, Scenario)
def load_scenario(decision: Decision) -> None:
    require_replaceable(decision.incident)
    given = {name: each for name, each in decision.values.items() if decision.typed.get(name)}
    scenario = checked_scenario(given | {"load_id": decision.command_id})
    for entry in decision.incident.entries(INJECTS):
        decision.save_record(INJECTS, entry.id, entry.record, struck=True)
    decision.save_record(SCENARIO, ONLY, scenario)


def _set_pace(decision: Decision, pace: Pace) -> bool:
    """Records a change of pace and returns True, or returns False if the drill is over.

    The change takes effect when it arrives and not when it was saved, because an inject that
    trainees have seen cannot be taken back.
    """
    require_scenario(decision)
    over = clock_of(decision.incident, decision.now).ended
    if not over:
        decision.save_record(
            PACES, decision.command_id, pace.model_copy(update={"at": decision.now})
        )
    return not over


@command("drill.pace", "drill.paced", Text("演練速度", "Set the pace"), CONTROL, Pace)
def set_pace(decision: Decision) -> None:
    speed = decision.given(Pace).speed
    if not (speed or decision.incident.count(PACES)):
        raise Conflict("演練還沒開始", "the drill has not begun")
    if not _set_pace(decision, decision.given(Pace)):
        raise Conflict("演練已經結束", "the drill is over")
    decision.note(
        *(
            (f"演練進行，{speed} 倍速", f"The drill runs at {speed}×")
            if speed
            else ("演練暫停", "The drill is paused")
        )
    )


@command("drill.end", "drill.ended", Text("結束演練", "End the drill"), CONTROL)
def end_drill(decision: Decision) -> None:
    if _set_pace(decision, Pace(speed=0, ends=True)):
        decision.note("演練結束", "The drill is over")


@command("inject.answer", "inject.answered", Text("回報處置", "Answer"), STAFF, Answer)
def answer_inject(decision: Decision) -> None:
    answer = decision.given(Answer)
    if not (answer.inject_id or "inject" in decision.values):
        raise Problem("狀況：必須填寫", "Inject: is required", "inject")
    # An answer may have waited in an outbox while its inject was withdrawn, and it is still kept.
    out = released(decision.incident, decision.now, withdrawn=True)
    found = next((each for each in out if each.is_named_by(answer)), None)
    if found is None:
        raise NotFound("還沒有發布這個狀況", "no such inject has been released", "inject")
    named = {"inject": found.number, "inject_id": found.id}
    decision.save_record(ANSWERS, decision.command_id, answer.model_copy(update=named))
    title = found.inject.title
    decision.note(f"處置「{title}」：{answer.text}", f'Answer to "{title}": {answer.text}')


@command("drill.score", "drill.scored", Text("評分", "Score"), CONTROL, Score)
def give_score(decision: Decision) -> None:
    score = decision.given(Score)
    if score.item not in JUDGED:
        raise NotFound("沒有這個評分項目", "there is no such item to judge", "item")
    if score.points > (most := JUDGED[score.item].most):
        raise Problem(f"得分：最多 {most} 分", f"Points: at most {most}", "points")
    decision.save_record(SCORES, score.item, score)
