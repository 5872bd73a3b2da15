"""Works out from the crews' histories who was inside when and where, and who needs a rest."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from forms.crews.safety import WORKING_DAY, Safety
from forms.fields import Text
from forms.fields.times import span_in_words
from forms.scene.crews import Crew
from state.entry import Entry
from state.event import UNDONE
from state.features.clock import RESET, moved_back
from state.features.sites import site_rule
from state.incident import Incident, derived
from state.registers import CREWS, MEMBERS, SAFETY


class Span(NamedTuple):
    began: datetime
    ended: datetime | None

    def holds(self, moment: datetime) -> bool:
        return self.began <= moment and (self.ended is None or moment < self.ended)


@dataclass(frozen=True, eq=False)
class Stay:
    """One time inside of one crew."""

    crew_id: str
    span: Span
    # These are the crew as it was from each moment on. The last has its final members and times.
    states: tuple[tuple[datetime, Crew], ...]

    @property
    def crew(self) -> Crew:
        return self.states[-1][1]

    def crew_at(self, moment: datetime) -> Crew:
        """Returns the crew with only those changes that had happened by a moment.

        A report that arrived late is stored on top of newer ones, which it must not bring forward.
        """
        crew = self.states[0][1]
        people, came_out = crew.people, crew.came_out
        for (_, before), (since, after) in pairwise(e for e in self.states if e[1].inside):
            if since <= moment:
                changed = {name: each for name, each in after if each != getattr(before, name)}
                crew = crew.model_copy(update=changed)
                people += after.people - before.people
                came_out += after.came_out - before.came_out
        people = max(people, 1)
        came_out = min(max(came_out, 0), people - 1)
        return crew.model_copy(update={"people": people, "came_out": came_out})

    def members(self) -> Iterator[tuple[str, Span]]:
        """Yields the id of each named member with a span that they spent inside."""
        began, ended = self.span
        for stay in self.crew.earlier_stays:
            yield stay.member_id, Span(stay.in_at, stay.out_at)
        for each in self.crew.members:
            yield each.member_id, Span(each.in_at or began, each.out_at or ended)


def _without_mistaken_entries(entry: Entry[Crew]) -> Iterator[Entry[Crew]]:
    """Yields a crew's versions, newest first, without those of a stay whose In was undone."""
    undone: Entry[Crew] | None = None
    for version in entry.versions():
        if undone and version.record.entered_at != undone.record.entered_at:
            continue
        undone = version if version.event_type == UNDONE else None
        yield version


@lru_cache(maxsize=2048)
def _stays_of(entry: Entry[Crew]) -> tuple[Stay, ...]:
    """Splits a crew's history into stays.

    A new time of entry begins a stay if the crew was out. Otherwise it corrects the present one.
    """
    stays: list[Stay] = []
    for version in reversed(list(_without_mistaken_entries(entry))):
        crew, last = version.record, stays[-1] if stays else None
        if crew.entered_at is None:
            continue
        if version.stamp.type == RESET and last:
            stays = [_earlier(each, last.span.began - crew.entered_at) for each in stays]
            continue
        at = version.stamp.happened_at
        span = Span(
            crew.entered_at, crew.out_at or (max(at, crew.entered_at) if version.struck else None)
        )
        if last is None or (last.span.ended and _is_another(last.span, span)):
            stays.append(Stay(entry.id, span, ((span.began, crew),)))
        elif last.span.ended and span.ended:
            # Whoever joins a crew that is outside was not part of its last stay. Nor does a second
            # report that the crew is out make that stay longer.
            corrected = version.stamp.type == "crew.edited" and _retimed(version)
            stays[-1] = Stay(entry.id, span if corrected else last.span, last.states)
        else:
            stays[-1] = Stay(entry.id, span, (*last.states, (at, crew)))
    return tuple(stays[:1] + [_after(last, each) for last, each in pairwise(stays)])


def _earlier(stay: Stay, by: timedelta) -> Stay:
    """Moves a stay back with the post's time, so that it still comes before those that follow."""
    began, ended = stay.span
    states = ((at - by, crew.model_copy(update=moved_back(crew, by))) for at, crew in stay.states)
    return Stay(stay.crew_id, Span(began - by, ended and ended - by), tuple(states))


def _after(last: Stay, stay: Stay) -> Stay:
    """Trims a stay that a late report began before the last one ended, so none is counted twice."""
    began, ended = stay.span
    began = max(began, last.span.ended or began)
    return replace(stay, span=Span(began, ended and max(ended, began)))


def _is_another(last: Span, span: Span) -> bool:
    assert last.ended
    return span.began != last.began and (span.ended is None or span.began >= last.ended)


def _retimed(version: Entry[Crew]) -> bool:
    before = (version.previous or version).record
    return (before.entered_at, before.out_at) != (version.record.entered_at, version.record.out_at)


@derived
def stays(incident: Incident) -> list[Stay]:
    """Returns every stay of every crew, removed crews included, in the order of going in."""
    found = (stay for each in incident.entries(CREWS, struck=True) for stay in _stays_of(each))
    return sorted(found, key=lambda each: each.span.began)


@derived
def member_names(incident: Incident) -> dict[str, str]:
    return {each.id: each.record.name for each in incident.entries(MEMBERS, struck=True)}


class Inside(NamedTuple):
    stay: Stay
    crew: Crew  # as it was at the moment that was asked about, with its site, task and head count
    member_ids: list[str]


def inside_at(incident: Incident, moment: datetime) -> list[Inside]:
    def as_it_was(stay: Stay) -> Inside:
        crew, entry = stay.crew_at(moment), incident.entry(CREWS, stay.crew_id)
        assert entry
        site_id = site_rule(incident).site_of(crew.site_id, entry.first.seq)
        ids = [id for id, span in stay.members() if span.holds(moment)]
        return Inside(stay, crew.model_copy(update={"site_id": site_id}), ids)

    return [as_it_was(each) for each in stays(incident) if each.span.holds(moment)]


@derived
def _spans(incident: Incident) -> dict[str, list[Span]]:
    """Returns the times inside of each member, by their ids."""
    found = defaultdict(list)
    for stay in stays(incident):
        for id, span in stay.members():
            found[id].append(span)
    return dict(found)


def spans_of(incident: Incident, id: str) -> list[Span]:
    if crew := incident.entry(CREWS, id):  # One crew's stays are found without reading the others.
        return sorted((each.span for each in _stays_of(crew)), key=lambda each: each.began)
    return _spans(incident).get(id, [])


def last_came_out(incident: Incident, id: str) -> datetime | None:
    return max((each.ended for each in spans_of(incident, id) if each.ended), default=None)


class Workload(NamedTuple):
    """How much a crew or a member has worked, in whole minutes."""

    stays: int
    total: int
    lately: int  # within the last `WORKING_DAY`
    last: int  # the length of their last stay
    rested: int | None  # None while they are inside, or if they have never been

    def warning(self, safety: Safety) -> Text | None:
        """Says why they should not go in yet. A short stay needs only as long a rest."""
        if self.lately >= safety.most_minutes:
            worked = span_in_words(timedelta(minutes=self.lately))
            return Text(f"12 小時內已作業 {worked.zh}", f"{worked.en} inside in 12 h")
        needed = min(safety.rest_minutes, self.last)
        if self.rested is not None and self.rested < needed:
            left = needed - self.rested
            return Text(f"還需休息 {left} 分", f"{left} more min of rest")
        return None


def _minutes(spans: Iterable[timedelta]) -> int:
    return sum((max(each, timedelta()) for each in spans), timedelta()) // timedelta(minutes=1)


def workload(incident: Incident, id: str, now: datetime) -> Workload:
    """Adds up the time inside of the crew or the member that has an id."""
    spans = spans_of(incident, id)
    if not spans:
        return Workload(0, 0, 0, 0, None)
    closed = sorted(((began, ended or now) for began, ended in spans), key=lambda each: each[1])
    began, ended = closed[-1]
    return Workload(
        stays=len(spans),
        total=_minutes(end - start for start, end in closed),
        lately=_minutes(end - max(start, now - WORKING_DAY) for start, end in closed),
        last=_minutes([ended - began]),
        rested=_minutes([now - ended]) if all(each.ended for each in spans) else None,
    )


def tiredness(incident: Incident, entry: Entry[Crew], now: datetime) -> Text | None:
    """Says why a crew should not go in yet, naming the member if it is not all of them."""
    crew, safety = entry.record, incident.the(SAFETY)
    if len(crew.members) < crew.people and (
        own := workload(incident, entry.id, now).warning(safety)
    ):
        return own
    warnings = {e: workload(incident, e.member_id, now).warning(safety) for e in crew.members}
    tired = [(each.name, warning) for each, warning in warnings.items() if warning]
    if not tired or len(tired) == len(warnings):
        return tired[0][1] if tired else None
    names, warning = [name for name, _ in tired], tired[0][1]
    return Text(f"{'、'.join(names)}：{warning.zh}", f"{', '.join(names)}: {warning.en}")
