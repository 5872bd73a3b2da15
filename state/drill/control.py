"""Running a scenario. An inject is out once the drill's clock has passed it: nothing sends it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from forms.drill import JUDGED, Answer, DrillClock, Inject, Pace, Scenario, Score
from forms.fields import Problem, Text
from forms.fields.text import excerpt
from state.command import COMMANDS, command
from state.decision import Decision
from state.entry import Entry
from state.incident import Incident
from state.refusal import Conflict, NotFound
from state.registers import ANSWERS, ONLY, PACES, PROFILE, SCENARIO, SCORES
from state.roles import STAFF, Role

CONTROL = frozenset({Role.CONTROLLER})


@dataclass(frozen=True)
class Released:
    number: int
    inject: Inject
    at: datetime
    answers: tuple[Entry[Answer], ...]
    took: timedelta | None  # until the first response
    overdue: bool

    @property
    def on_time(self) -> bool:
        return self.took is not None and self.took <= timedelta(minutes=self.inject.within)


def clock_of(incident: Incident, now: datetime) -> DrillClock:
    return DrillClock(incident.records(PACES), incident.the(SCENARIO).minutes, now)


def released(incident: Incident, now: datetime) -> Iterator[Released]:
    """A response is an answer, or the command that the inject expects. Each serves one inject."""
    clock, answers, used = clock_of(incident, now), incident.entries(ANSWERS), set()
    for number, inject in sorted(
        enumerate(incident.the(SCENARIO).injects, 1), key=lambda pair: pair[1].minute
    ):
        at = clock.reached(inject.minute)
        if at is None or (clock.ended and at > clock.ended):
            return
        own = tuple(each for each in answers if each.record.inject == number)
        times = [each.stamp.recorded_at for each in own]
        if expected := COMMANDS.get(inject.expects):
            stamps = incident.stamps(expected.event)
            if done := next(
                (each for each in stamps if each.recorded_at >= at and each.seq not in used), None
            ):
                used.add(done.seq)
                times.append(done.recorded_at)
        took = clock.running(at, min(times)) if times else None
        late = not times and clock.running(at, now) > timedelta(minutes=inject.within)
        yield Released(number, inject, at, own, took, late)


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
    decision.write(SCENARIO, ONLY, scenario)


def _set_pace(decision: Decision, pace: Pace) -> bool:
    """From when it arrives: an inject that trainees have seen cannot be taken back."""
    if not decision.incident.count(SCENARIO):
        raise Conflict("請先載入腳本", "load a scenario first")
    over = clock_of(decision.incident, decision.now).ended
    if not over:
        decision.write(PACES, decision.command_id, pace.model_copy(update={"at": decision.now}))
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
    decision.write(ANSWERS, decision.command_id, answer)
    title = out[answer.inject].title
    decision.note(f"處置「{title}」：{answer.text}", f'Answer to "{title}": {answer.text}')


@command("drill.score", "drill.scored", Text("評分", "Score"), CONTROL, Score)
def give_score(decision: Decision) -> None:
    score = decision.given(Score)
    if score.item not in JUDGED:
        raise NotFound("沒有這個評分項目", "there is no such item to judge", "item")
    if score.points > (most := JUDGED[score.item].most):
        raise Problem(f"得分：最多 {most} 分", f"Points: at most {most}", "points")
    decision.write(SCORES, score.item, score)
