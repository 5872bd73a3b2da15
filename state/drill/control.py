"""Runs a drill's scenario.

Nothing sends an inject: it counts as released once the drill's clock has passed its minute.
"""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from forms.drill import JUDGED, Answer, DrillClock, Inject, Pace, Scenario, Score
from forms.fields import Problem, Text
from forms.fields.text import excerpt
from state.command import COMMANDS, command
from state.decision import Decision
from state.entry import Entry, Stamp
from state.incident import Incident
from state.refusal import Conflict, NotFound
from state.registers import ANSWERS, ONLY, PACES, PROFILE, REQUESTS, SCENARIO, SCORES
from state.roles import STAFF, Role

CONTROL = frozenset({Role.CONTROLLER})


@dataclass(frozen=True)
class Released:
    number: int
    inject: Inject
    at: datetime
    answers: tuple[Entry[Answer], ...]
    took: timedelta | None  # drill running time until the first response, if any
    overdue: bool = False

    def allows(self, span: timedelta) -> bool:
        return span <= timedelta(minutes=self.inject.within)

    @property
    def on_time(self) -> bool:
        return self.took is not None and self.allows(self.took)


def clock_of(incident: Incident, now: datetime) -> DrillClock:
    return DrillClock(incident.records(PACES), incident.the(SCENARIO).minutes, now)


def released(incident: Incident, now: datetime) -> list[Released]:
    """Returns the injects that have been released, in order, each with its response time.

    A response is either an answer to the inject or a use of the command that the inject expects.
    """
    clock, answers, out = clock_of(incident, now), incident.entries(ANSWERS), []
    for number, inject in enumerate(incident.the(SCENARIO).injects, 1):
        at = clock.reached(inject.minute)
        if at and at <= (clock.ended or at):
            own = tuple(each for each in answers if each.record.inject == number)
            in_play = own and own[0].stamp.recorded_at <= (clock.ended or now)
            took = clock.running(at, own[0].stamp.recorded_at) if in_play else None
            out.append(Released(number, inject, at, own, took))
    out.sort(key=lambda each: each.at)
    for expected in {each.inject.expects for each in out} & COMMANDS.keys():
        for stamp in _uses(incident, expected):
            if stamp.recorded_at <= (clock.ended or now):
                _credit(out, expected, clock, stamp.recorded_at)
    return [
        replace(each, overdue=each.took is None and not each.allows(clock.running(each.at, now)))
        for each in out
    ]


def _uses(incident: Incident, type: str) -> list[Stamp]:
    """Returns the uses of a command, counting those of `need.request` that did the same work."""
    stamps = incident.stamps(COMMANDS[type].event)
    together = incident.stamps(COMMANDS["need.request"].event)
    if type == "need.set":
        stamps += together
    elif type == "request.raise":
        raised = {each.first.seq for each in incident.entries(REQUESTS)}
        stamps += [each for each in together if each.seq in raised]
    return sorted(stamps, key=lambda each: each.seq)


def _credit(out: list[Released], command: str, clock: DrillClock, at: datetime) -> None:
    """Counts one use of a command as the response to one waiting inject, updating `out` in place.

    An inject whose time limit has not passed is preferred.
    """
    waiting = [
        (not each.allows(took), index, took)
        for index, each in enumerate(out)
        if each.inject.expects == command and each.at <= at
        for took in [clock.running(each.at, at)]
        if each.took is None or took < each.took
    ]
    if waiting:
        _, index, took = min(waiting)
        out[index] = replace(out[index], took=took)


@command("drill.load", "drill.loaded", Text("載入腳本", "Load a scenario"), CONTROL, Scenario)
def load_scenario(decision: Decision) -> None:
    if not decision.incident.the(PROFILE).drill:
        raise Conflict(
            "這是正式事件，不能演練。請另開一個演練事件",
            "this incident is real. Open another as a drill",
        )
    if decision.incident.count(PACES):
        raise Conflict("演練已經開始，不能換腳本", "the drill has begun, so its scenario stays")
    scenario = decision.given(Scenario)
    for index, inject in enumerate(scenario.injects):
        if inject.expects and inject.expects not in COMMANDS:
            name = excerpt(inject.expects)
            raise Problem(
                f"狀況第 {index + 1} 列：沒有「{name}」這種指令",
                f'Injects, row {index + 1}: there is no command "{name}"',
                f"injects.{index}.expects",
            )
    decision.save_record(SCENARIO, ONLY, scenario)


def _set_pace(decision: Decision, pace: Pace) -> bool:
    """Records a change of pace and returns True, or returns False if the drill is over.

    The change takes effect when it arrives and not when it was saved, because an inject that
    trainees have seen cannot be taken back.
    """
    if not decision.incident.count(SCENARIO):
        raise Conflict("請先載入腳本", "load a scenario first")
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
    out = {each.number: each.inject for each in released(decision.incident, decision.now)}
    if answer.inject not in out:
        raise NotFound("還沒有發布這個狀況", "no such inject has been released", "inject")
    decision.save_record(ANSWERS, decision.command_id, answer)
    title = out[answer.inject].title
    decision.note(f"處置「{title}」：{answer.text}", f'Answer to "{title}": {answer.text}')


@command("drill.score", "drill.scored", Text("評分", "Score"), CONTROL, Score)
def give_score(decision: Decision) -> None:
    score = decision.given(Score)
    if score.item not in JUDGED:
        raise NotFound("沒有這個評分項目", "there is no such item to judge", "item")
    if score.points > (most := JUDGED[score.item].most):
        raise Problem(f"得分：最多 {most} 分", f"Points: at most {most}", "points")
    decision.save_record(SCORES, score.item, score)
