"""Which of a function's responsibilities have been seen to, by the data or by somebody's tick."""

from collections.abc import Callable
from enum import StrEnum
from typing import Any

from forms.catalogue import signature_id
from forms.fields import Text
from forms.organisation import Group, Seat
from forms.responsibilities import RESPONSIBILITIES, Tick
from forms.scene.areas import MarkKind
from forms.scene.map import RouteKind
from state import registers as r
from state.command import command
from state.decision import Decision
from state.features.absences import unnotified
from state.features.hazards import demanded
from state.incident import Incident
from state.people.triage import triaged
from state.refusal import NotFound
from state.registers import R, Register
from state.roles import SECTIONS
from state.scene.toll import toll
from state.staff.meetings import held

Evidence = Callable[[Incident], object]


def _any(register: Register[R], test: Callable[[R], Any] = lambda record: True) -> Evidence:
    return lambda incident: any(
        not each.struck and test(each.record) for each in incident.newest(register)
    )


def _either(*evidence: Evidence) -> Evidence:
    return lambda incident: any(each(incident) for each in evidence)


def _task_of(seat: Seat) -> Evidence:
    return _any(r.ASSIGNMENTS, lambda task: task.function is seat)


def _marked(kind: MarkKind) -> Evidence:
    return _any(r.MARKS, lambda mark: mark.kind is kind)


def _hazards_assessed(incident: Incident) -> bool:
    risks = demanded(incident)
    return bool(risks) and all(each.complete for each in risks)


def _toll_reported(incident: Incident) -> bool:
    figures = toll(incident)
    return any(each is not None for each in (figures.trapped, figures.injured, figures.dead))


# What shows that a responsibility has been seen to. One that the data cannot tell from another,
# such as one of two tasks for the same function, is left out and has to be ticked by hand.
EVIDENCE: dict[str, Evidence] = {
    "place": _either(_any(r.PROFILE, lambda each: each.position), _any(r.ZONES), _any(r.MARKS)),
    "notify": lambda incident: not unnotified(incident),
    "radio": lambda incident: incident.the(r.RADIO_PLAN).channels(),
    "briefing": lambda incident: incident.entry(r.SIGNATURES, signature_id(1)),
    "report": _any(r.REPORTS),
    "check_in": _any(r.UNITS),
    "safety": _either(
        _hazards_assessed, lambda incident: incident.entry(r.SIGNATURES, signature_id(4))
    ),
    "action_plan": lambda incident: incident.the(r.PLAN).objectives,
    "meeting": held,
    "tasks": _any(r.ASSIGNMENTS),
    "resources": _any(r.COMMITMENTS),
    "experts": _any(r.EXPERTS),
    "press_area": _marked(MarkKind.MEDIA),
    "toll": _toll_reported,
    "rescue": _task_of(Seat.FIRE_RESCUE),
    "crews": _any(r.CREWS),
    "rescue_needs": _any(r.NEEDS, lambda need: need.group is Group.EMERGENCY_SERVICES),
    "cordon": _any(r.ROUTES, lambda route: route.kind is RouteKind.CORDON),
    "troops": _task_of(Seat.MILITARY),
    "obstacles": _task_of(Seat.REPAIR),
    "waste": _task_of(Seat.SANITATION),
    "haulage": _task_of(Seat.TRANSPORT),
    "detours": _any(r.ROUTES, lambda route: route.kind is RouteKind.DETOUR),
    "mains": _task_of(Seat.UTILITIES),
    "triage": lambda incident: any(triaged(incident).values()),
    "hospital": _either(_any(r.TRIPS), lambda incident: toll(incident).hospitalised),
    "volunteers": _any(r.VOLUNTEERS),
    "evacuate": lambda incident: toll(incident).evacuated,
    "shelters": _any(r.SHELTERS),
    "rest": _either(_marked(MarkKind.CREW_REST), _marked(MarkKind.REST)),
    "roster": _any(r.DUTIES),
}


class Progress(StrEnum):
    OPEN = "open"
    TICKED = "ticked"  # by hand
    EVIDENT = "evident"  # from the incident's data


def _tick_id(seat: Seat, key: str) -> str:
    return f"{seat}:{key}"


def progress(incident: Incident, seat: Seat) -> dict[str, Progress]:
    """Returns how each of a function's responsibilities stands, by its key."""

    def of(key: str) -> Progress:
        if key in EVIDENCE and EVIDENCE[key](incident):
            return Progress.EVIDENT
        entry = incident.entry(r.TICKS, _tick_id(seat, key))
        return Progress.TICKED if entry and entry.record.done else Progress.OPEN

    return {each.key: of(each.key) for each in RESPONSIBILITIES[seat]}


@command("responsibility.tick", "responsibility.ticked", Text("勾選職責", "Tick"), SECTIONS, Tick)
def tick(decision: Decision) -> None:
    given = decision.given(Tick)
    if not (what := given.called()):
        raise NotFound(
            "職責：這個功能沒有這一項", "Responsibility: the function has no such item", "item"
        )
    decision.save_record(r.TICKS, _tick_id(given.seat, given.item), given)
    if decision.changes:
        who = given.seat.label
        zh, en = ("已處理", "seen to") if given.done else ("改回未處理", "open again")
        decision.note(f"{who.zh}{zh}：{what.zh}", f"{who.en}, {en}: {what.en}")
