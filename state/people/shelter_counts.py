"""Keeps each shelter's counts in step with the people whom the roll places there."""

from collections.abc import Iterator

from forms.assessment import Sex
from forms.fields.times import earlier
from forms.quick.registers import Housed, Shelter
from forms.scene.casualties import NOT_IN_A_SHELTER
from forms.scene.persons import Person
from state.decision import Decision
from state.incident import Incident
from state.registers import CASUALTIES, SHELTERS
from state.scene.listings import person_of
from state.scene.toll import census

_LEFT = "left"
_TYPED = ("unsplit", "men", "women")


def _kind(person: Person) -> str:
    return {Sex.MALE: "men", Sex.FEMALE: "women"}.get(person.fact("sex"), "unsplit")


def _housed_as(person: Person) -> Iterator[tuple[str, str]]:
    if stay := person.stay:
        gone = stay.left_shelter_at or person.status in NOT_IN_A_SHELTER
        yield stay.shelter_id, _LEFT if gone else _kind(person)


def _may_move_somebody(decision: Decision) -> bool:
    """Says whether a command has changed anybody who is housed, or who was before it."""
    incident = decision.incident
    for (kind, id), record in decision.written.items():
        if kind == CASUALTIES.name:
            if record is None or record.shelter_id or record.merged_into_id:
                return True
            entry = incident.entry(CASUALTIES, id)
            if entry and not entry.struck and person_of(incident, entry).stay:
                return True
    return False


def _moves(decision: Decision, after: Incident) -> Iterator[tuple[str, str, int]]:
    """Yields the shelter, the kind of person and 1 or -1, for each arrival and departure.

    Somebody who is housed for the first time is left out, because a typed count may well include
    them. So is a merge, which moves nobody.
    """
    everybody = census(decision.incident).items, census(after).items
    for id in (id for kind, id in decision.written if kind == CASUALTIES.name):
        old, new = (each.get(id) for each in everybody)
        if not (old and new and old.stay and new.stay) or len(old.listings) != len(new.listings):
            continue
        (origin, was), (destination, now) = next(_housed_as(old)), next(_housed_as(new))
        if origin != destination or (was == _LEFT) != (now == _LEFT):
            yield from [(origin, was, -1)] * (was != _LEFT)
            yield from [(destination, now, 1)] * (now != _LEFT)


def _counted_since(decision: Decision, shelter_id: str) -> bool:
    """Says whether somebody has counted a shelter since the move that a late command reports."""
    entry = decision.incident.entry(SHELTERS, shelter_id)
    stamps = (entry.setter_of(name).stamp for name in _TYPED) if entry else ()
    return not decision.live and any(
        each.type.startswith(("shelter.", "import.")) and earlier(decision.at, each.happened_at)
        for each in stamps
    )


def _with_one_more(shelter: Shelter, kind: str) -> dict[str, int | None]:
    name = "unsplit" if getattr(shelter, kind) is None else kind
    counts = {name: getattr(shelter, name) + 1}
    if ever := getattr(shelter, f"{name}_ever"):
        counts[f"{name}_ever"] = max(ever, counts[name])
    elif name != "unsplit":
        counts[f"{name}_ever"] = None  # A typed 0 would now be below the present count.
    return counts


def _with_one_fewer(shelter: Shelter, kind: str) -> dict[str, int | None]:
    """Returns a shelter's typed counts after a departure, without guessing anybody's sex.

    Somebody of unknown sex may have been counted as a man or as a woman. One fewer of each is then
    certain to be there, and the rest are counted as "sex not known".
    """
    if kind != "unsplit" and (
        name := next((e for e in (kind, "unsplit") if getattr(shelter, e)), "")
    ):
        return {name: getattr(shelter, name) - 1}
    sure = {name: count - 1 for name in ("men", "women") if (count := getattr(shelter, name))}
    return sure | {"unsplit": max(shelter.unsplit + len(sure) - 1, 0)}


def _move_typed_count(decision: Decision, shelter_id: str, kind: str, by: int) -> None:
    shelter = decision.latest(SHELTERS, shelter_id)
    if shelter and shelter.counted and not _counted_since(decision, shelter_id):
        counts = (_with_one_more if by > 0 else _with_one_fewer)(shelter, kind)
        decision.set_fields_of_any_group(SHELTERS, shelter_id, **counts)


def add_to_typed_count(decision: Decision, shelter_id: str, people: list[Person]) -> None:
    for person in people:
        _move_typed_count(decision, shelter_id, _kind(person), 1)


def _recount(decision: Decision, listing_id: str) -> None:
    """Stores on each shelter how many the roll places there, so that its history holds them too."""
    first = next(id for kind, id in decision.written if kind == CASUALTIES.name)
    shelters = decision.all_latest(SHELTERS) if listing_id == first else {}
    if shelters and _may_move_somebody(decision):
        after = decision.incident.trial(decision.changes, decision.stamp())
        counts = census(after).counts(_housed_as)
        for move in list(_moves(decision, after)):
            _move_typed_count(decision, *move)
        for id, shelter in shelters.items():
            housed = Housed(*(counts[id, name] for name in Housed._fields))
            if housed != shelter.housed:
                decision.set_fields_of_any_group(SHELTERS, id, housed=housed)


FOLLOWERS = ((CASUALTIES, _recount),)
