"""Finds the subtotals that may count the same people or damage, and applies the rulings on them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from math import hypot

from forms.city.totals import CASUALTY_FIGURES, Settlement, Source, Subtotal
from forms.fields.coordinates import Point
from forms.scene.geometry import Plane
from state.city.subtotals import Owned, subtotals
from state.incident import Incident, derived
from state.registers import SETTLEMENTS

# Two places that are further apart than this are taken to be different scenes. It is our choice.
SAME_SCENE_METRES = 300
# Two stations do not both count these, unless they stand at the same scene.
_OF_ITS_OWN_SCENE = (Source.SCENE, Source.FORCES, Source.EVACUATION)
# These sources are sums of many entries, so one that counts another may still lack some of it.
SUMS = (Source.CASES, Source.AREAS, Source.RETURN)


@dataclass(frozen=True)
class Overlap:
    """A subtotal that may be counted elsewhere too, and how it is counted now.

    A return is compared with the other subtotals of its district. It is taken to include them until
    an officer says otherwise. Any other subtotal is added until an officer says otherwise.
    """

    subject: Owned
    candidates: tuple[Owned, ...]
    within_id: str  # for a return that includes the rest of its district, its own id
    settled: bool


def _topics(subtotal: Subtotal) -> set[str]:
    """Returns what a subtotal counts some of. All kinds of casualty are one topic."""
    counted = (name for name, count in subtotal.figures.items() if count)
    return {"casualties" if name in CASUALTY_FIGURES else name for name in counted}


@lru_cache(maxsize=65536)
def _are_near(one: Point, other: Point) -> bool:
    return hypot(*Plane(one).metres(other)) <= SAME_SCENE_METRES


def _may_be_the_same(later: Owned, earlier: Owned) -> bool:
    one, other = later.subtotal, earlier.subtotal
    if one.source is Source.SCENE and not later.station_id:
        return True  # a toll that was typed at the EOC may be about any scene
    if one.position and other.position:
        return _are_near(one.position, other.position)
    if one.source in _OF_ITS_OWN_SCENE and later.station_id and earlier.station_id:
        return False
    return one.district == other.district or not (one.district and other.district)


def _distinct(found: Iterable[Owned]) -> tuple[Owned, ...]:
    return tuple({each.id: each for each in found}.values())


def _has_lapsed(ruling: Settlement, subject: Owned, host: Owned) -> bool:
    """Says whether a subtotal has grown or moved, so that its host may no longer count it."""
    now, held = subject.subtotal, host.subtotal.figures
    if now.source is Source.CASE and sum(now.figures.values()) > sum(ruling.figures.values()):
        return True
    if (now.district, now.position) != (ruling.district, ruling.position):
        elsewhere = now.district not in ("", ruling.district, host.subtotal.district)
        if elsewhere or not _may_be_the_same(subject, host):
            return True
    # A sum gives way to a larger figure within it. Any other host would hide that figure.
    return host.subtotal.source not in SUMS and any(
        count > max(ruling.figures.get(name, 0), held.get(name, count))
        for name, count in now.figures.items()
    )


def _ruled(
    incident: Incident, subject: Owned, candidates: tuple[Owned, ...], hosts: Mapping[str, Owned]
) -> Overlap | None:
    """Returns a subtotal's overlap with the ruling that still holds, or None if it has none."""
    entry = incident.entry(SETTLEMENTS, subject.id)
    ruling = entry.record if entry and not entry.struck else Settlement()
    if host := hosts.get(ruling.within_id):
        if not _has_lapsed(ruling, subject, host):
            return Overlap(subject, candidates, host.id, settled=True)
        candidates = _distinct((*candidates, host))
    if not candidates:
        return None
    settled = not ruling.within_id and {each.id for each in candidates} <= {*ruling.compared_ids}
    return Overlap(subject, candidates, "", settled)


def _of_a_return(incident: Incident, subject: Owned, others: list[Owned]) -> Overlap | None:
    topics, district = _topics(subject.subtotal), subject.subtotal.district
    candidates = tuple(
        each
        for each in others
        if each.subtotal.district == district and topics & _topics(each.subtotal)
    )
    found = _ruled(incident, subject, candidates, {subject.id: subject})
    ruled = incident.entry(SETTLEMENTS, subject.id)
    # A return that was ruled apart stays so when it is asked about again, or the total would drop.
    if found is None or (ruled and not ruled.struck):
        return found
    return Overlap(subject, candidates, subject.id, settled=False)


@derived
def overlaps(incident: Incident) -> dict[str, Overlap]:
    """Returns each overlap, settled or not, by the id of its subtotal."""
    returns = [each for each in subtotals(incident) if each.subtotal.source is Source.RETURN]
    others = subtotals(incident)[len(returns) :]
    found: list[Overlap | None] = []
    # The subtotals that have been passed so far, by topic and then by station.
    earlier: dict[str, dict[str, list[Owned]]] = defaultdict(lambda: defaultdict(list))
    passed, returned = dict[str, Owned](), {each.id: each for each in returns}
    for each in others:
        topics = sorted(_topics(each.subtotal))
        candidates = [
            other
            for topic in topics
            for station_id, kept in earlier[topic].items()
            if station_id != each.station_id
            for other in kept
            if _may_be_the_same(each, other)
        ]
        hosts = passed
        if not each.subtotal.district:
            # It may belong to any district, and so to that district's return.
            candidates += [one for one in returns if _topics(one.subtotal).intersection(topics)]
            hosts = passed | returned
        found.append(_ruled(incident, each, _distinct(candidates), hosts))
        passed[each.id] = each
        # Only other stations' forces follow a station's, and those never overlap it.
        for topic in () if each.station_id and each.subtotal.source is Source.FORCES else topics:
            earlier[topic][each.station_id].append(each)
    found += (_of_a_return(incident, each, others) for each in returns)
    return {each.subject.id: each for each in found if each}


def unsettled(incident: Incident) -> list[Overlap]:
    """Returns the overlaps that nobody has ruled on, those about casualties first."""
    waiting = (each for each in overlaps(incident).values() if not each.settled)
    return sorted(waiting, key=lambda each: "casualties" not in _topics(each.subject.subtotal))
