"""Works out which injects have been released, and how long each waited for its response.

Nothing sends an inject. It counts as released once the drill's clock has passed its minute, unless
it is held, or from the moment at which the controller released it by hand.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from forms.drill import Answer, DrillClock, Inject, Scoring, ScriptedInject
from forms.expected_responses import OTHER_WAYS, RESPONSES, WRITTEN_ANSWER
from forms.fields import Text
from state.command import COMMANDS
from state.entry import Entry, Stamp
from state.incident import Incident, derived
from state.registers import (
    ANSWERS,
    INJECTS,
    ONLY,
    PACES,
    QUICK_REPORTS,
    REQUESTS,
    SCENARIO,
)


@dataclass(frozen=True)
class Released:
    number: int
    inject: ScriptedInject
    at: datetime
    answers: tuple[Entry[Answer], ...]
    took: timedelta | None  # drill running time until the first response that counts, if any
    overdue: bool = False
    id: str = ""
    done: bool = False  # Staff did what the inject expects before it was over.
    written: bool = False  # It got a written answer before it was over.
    over: bool = False  # The drill has ended, and no response to this inject counts any more.

    def allows(self, span: timedelta) -> bool:
        return span <= timedelta(minutes=self.inject.within)

    @property
    def on_time(self) -> bool:
        return self.took is not None and self.allows(self.took)

    @property
    def waiting(self) -> bool:
        return self.took is None and not (self.over or self.inject.withdrawn)

    @property
    def only_written(self) -> bool:
        """Says whether it expects an action, and got a written answer without that action."""
        return self.written and bool(self.inject.expects) and not self.done

    def is_named_by(self, answer: Answer) -> bool:
        return answer.inject_id == self.id if answer.inject_id else answer.inject == self.number


def clock_of(incident: Incident, now: datetime) -> DrillClock:
    return DrillClock(incident.records(PACES), incident.the(SCENARIO).minutes, now)


@derived
def script(incident: Incident) -> dict[str, ScriptedInject]:
    """Returns every inject by its id, in the order of their minutes, with nothing masked.

    They are the scenario's rows as it was loaded, overlaid with the register of injects, which
    holds those that have been added, changed or removed since.
    """
    scenario = incident.unveiled(SCENARIO).get(ONLY)
    if scenario is None:
        return {}
    loaded = {
        f"{scenario.load_id}:{number}": ScriptedInject(**vars(each), number=number)
        for number, each in enumerate(scenario.injects, 1)
    }
    changed = {each.id for each in incident.entries(INJECTS, struck=True)}
    injects = {id: each for id, each in loaded.items() if id not in changed}
    injects |= incident.unveiled(INJECTS)

    def place(id: str) -> tuple[bool, int, int]:
        inject = injects[id]
        return inject.minute is None, inject.minute or 0, inject.number

    return {id: injects[id] for id in sorted(injects, key=place)}


def release_time(inject: ScriptedInject, clock: DrillClock) -> datetime | None:
    """Returns when an inject was released, or None if it has not been."""
    if inject.released_at or inject.held or inject.minute is None:
        return inject.released_at
    at = clock.reached(inject.minute)
    return at if at and at <= (clock.ended or at) else None


def response_name(inject: Inject) -> Text:
    command = COMMANDS.get(inject.expects)
    return RESPONSES.get(inject.expects, command.title if command else WRITTEN_ANSWER)


def needs_actions(incident: Incident) -> bool:
    """Says whether an inject that expects an action is answered by that action alone.

    A written answer also counts on the official sheets, and in a scenario that was stored before
    format 4, which keeps the score that it had.
    """
    scenario = incident.the(SCENARIO)
    return scenario.scoring is Scoring.INJECTS and bool(scenario.load_id)


def limits_outlast_the_end(incident: Incident) -> bool:
    """The end of a drill does not shorten a time limit, except in one stored before format 4."""
    return bool(incident.the(SCENARIO).load_id)


def released(incident: Incident, now: datetime, *, withdrawn: bool = False) -> list[Released]:
    """Returns the injects that have been released, in order, each with its response time.

    A response is the doing of what the inject expects, or a written answer where that is enough.
    Injects that were taken back are included only with `withdrawn`.
    """
    clock, answers, out = clock_of(incident, now), incident.entries(ANSWERS), []
    strict = needs_actions(incident)

    def took(one: Released, at: datetime) -> timedelta | None:
        """Returns how long a response at this time took, or None if it does not count."""
        span = clock.running(one.at, at)
        in_time = one.allows(span) and limits_outlast_the_end(incident)
        return span if at <= (clock.ended or now) or in_time else None

    for id, inject in script(incident).items():
        at = release_time(inject, clock)
        if at and (withdrawn or not inject.withdrawn):
            one = Released(inject.number, _shown(incident, inject), at, (), None, id=id)
            own = tuple(each for each in answers if one.is_named_by(each.record))
            first = took(one, own[0].stamp.recorded_at) if own else None
            counted = None if strict and inject.expects else first
            over = took(one, now) is None
            out.append(
                replace(one, answers=own, took=counted, written=first is not None, over=over)
            )
    out.sort(key=lambda each: each.at)
    for expected in {each.inject.expects for each in out}:
        for stamp in _uses(incident, expected):
            if stamp.recorded_at <= now:
                _credit(out, expected, took, stamp.recorded_at)
    return [
        replace(each, overdue=each.took is None and not each.allows(clock.running(each.at, now)))
        for each in out
    ]


def is_in_play(incident: Incident, now: datetime) -> bool:
    """Says whether trainees are still at work, and so must not read the expected responses.

    They are until the controller ends the drill, or its minutes have run out and no inject waits.
    """
    clock = clock_of(incident, now)
    if not clock.ended:
        return True
    return not clock.stopped and any(each.waiting for each in released(incident, now))


def _shown(incident: Incident, inject: ScriptedInject) -> ScriptedInject:
    words = {name: incident.masked(getattr(inject, name)) for name in ("title", "text", "notes")}
    return inject.model_copy(update=words)


def _uses(incident: Incident, expected: str) -> list[Stamp]:
    """Returns each time that staff did what an inject expects, by whichever command."""
    type, _, table = expected.partition(":")
    if type not in COMMANDS:
        return []
    if table:
        issued = incident.entries(QUICK_REPORTS)
        return [each.first.stamp for each in issued if each.record.table == table]
    # A scenario that was stored before format 4 keeps the score that it had then.
    others = OTHER_WAYS.get(type, ()) if incident.the(SCENARIO).load_id else ()
    stamps = [stamp for each in (type, *others) for stamp in incident.stamps(COMMANDS[each].event)]
    together = incident.stamps(COMMANDS["need.request"].event)
    if type == "need.set":
        stamps += together
    elif type == "request.raise":
        raised = {each.first.seq for each in incident.entries(REQUESTS)}
        stamps += [each for each in together if each.seq in raised]
    return sorted(stamps, key=lambda each: each.seq)


def _credit(
    out: list[Released],
    expected: str,
    timed: Callable[[Released, datetime], timedelta | None],
    at: datetime,
) -> None:
    """Counts one use of a command as the response to one waiting inject, updating `out` in place.

    An inject whose time limit has not passed is preferred. If none is waiting, the use goes to one
    whose written answer has counted already, and leaves its response time as it is.
    """
    undone = [
        (index, each, took)
        for index, each in enumerate(out)
        if each.inject.expects == expected and each.at <= at
        if not (each.done or each.inject.withdrawn) and (took := timed(each, at)) is not None
    ]
    waiting = [
        (not each.allows(took), index, took)
        for index, each, took in undone
        if each.took is None or took < each.took
    ]
    if waiting:
        _, index, took = min(waiting)
        out[index] = replace(out[index], took=took, done=True)
    elif undone:
        index, answered, _ = undone[0]
        out[index] = replace(answered, done=True)
