"""The toll that every form shows, from the reported totals and the casualty register."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from forms.briefing import Correction, Reported, Toll
from forms.fields import Text
from forms.fields.text import joined
from forms.scene import toll as rules
from forms.scene.casualties import Casualty, Status, Triage, hospital_key, hospital_name
from forms.scene.doubts import Doubt
from forms.scene.doubts import doubts as find_doubts
from forms.scene.persons import Listing, Person
from state.entry import Entry
from state.incident import Incident, derived
from state.registers import CASUALTIES, TOLL
from state.scene.evacuees import headcounts

MOST_SAMPLES = 40


@lru_cache(maxsize=8192)
def listing_of(entry: Entry[Casualty]) -> Listing:
    first = entry.first.stamp
    merged_in = entry.setter_of("merged_into_id").stamp.seq if entry.record.merged_into_id else 0
    return Listing(entry.id, entry.record, (first.happened_at, first.seq), merged_in)


_person = lru_cache(maxsize=8192)(Person)


def forget_people() -> None:
    listing_of.cache_clear()
    _person.cache_clear()
    _reports_in.cache_clear()


def grouped(listings: Iterable[Listing]) -> list[Person]:
    by_id = {listing.id: listing for listing in listings}
    groups: dict[str, list[Listing]] = defaultdict(list)
    for listing in by_id.values():
        if listing.casualty.merged_into_id in by_id:
            groups[listing.casualty.merged_into_id].append(listing)
        else:
            groups[listing.id].insert(0, listing)
    return [_person(tuple(group)) for group in groups.values()]


@derived
def people(incident: Incident) -> list[Person]:
    return grouped(map(listing_of, incident.entries(CASUALTIES)))


@lru_cache(maxsize=8192)
def _reports_in(version: Entry[Reported]) -> list[tuple[str, rules.Report]]:
    record, stamp, found = version.record, version.stamp, []
    before = version.previous.record if version.previous else Toll()
    for name in Toll.declared():
        seq, change = record.reports.get(name, (0, 0))
        # Format 1 did not store `reports`, so any change to a figure counts as a report too.
        if seq == stamp.seq or getattr(record, name) != getattr(before, name):
            when = (stamp.happened_at, stamp.seq)
            found.append((name, rules.Report(getattr(record, name), when, change)))
        elif record.late_in == stamp.seq and name in record.late:
            when = (stamp.happened_at, stamp.seq)
            found.append((name, rules.Report(record.late[name], when, late=True)))
    return found


@derived
def _every_report(incident: Incident) -> list[tuple[str, rules.Report]]:
    """Returns every report of a figure, with the figure's name, in the order of recording."""
    entry = incident.entry(TOLL)
    versions = list(entry.versions()) if entry else []
    told = (each for version in reversed(versions) for each in _reports_in(version))
    return [each for each in told if not incident.horizon or each[1].when <= incident.horizon]


@derived
def reports(incident: Incident) -> dict[str, rules.Report]:
    standing: dict[str, rules.Report] = {}
    for name, report in _every_report(incident):
        if name not in standing or report.replaces(standing[name]):
            standing[name] = report
    return standing


@derived
def tally(incident: Incident) -> rules.Tally:
    return rules.tally(people(incident), reports(incident), None, headcounts(incident))


def toll(incident: Incident) -> Toll:
    return tally(incident).toll


@derived
def doubts(incident: Incident) -> dict[str, Doubt]:
    return {each.person_id: each for each in find_doubts(people(incident), reports(incident))}


@derived
def understated(incident: Incident) -> dict[str, int]:
    short, told = rules.understated(people(incident), reports(incident)), reports(incident)
    for name, headcount in headcounts(incident).items():
        report = told.get(name)
        then = report and headcount.at(report.when[0])
        if (
            report
            and report.total is not None
            and report.total < min(then or 0, headcount.at(None) or 0)
        ):
            short[name] = report.total
    return short


@derived
def over_time(incident: Incident) -> list[tuple[datetime, Toll]]:
    """Returns the toll at each moment when it changed, sampled evenly if there are many."""
    listed, told = people(incident), _every_report(incident)
    moments = {report.when[0] for _, report in told}
    moments |= {step.when[0] for person in listed for step in person.steps}
    counted = headcounts(incident)
    moments |= {when[0] for each in counted.values() for when, _ in each.totals}
    ordered = sorted(moments)
    samples = ordered[: -1 : len(ordered) // MOST_SAMPLES + 1]
    ahead = sorted(told, key=lambda each: each[1].when[0], reverse=True)
    series, standing = [], dict[str, rules.Report]()
    for at in samples:
        while ahead and ahead[-1][1].when[0] <= at:
            name, report = ahead.pop()
            known = standing.get(name, report)
            if report.late or known.late or report.when[1] >= known.when[1]:
                standing[name] = report
        series.append((at, rules.tally(listed, standing, at, counted).toll))
    return series + [(at, toll(incident)) for at in ordered[-1:]]


@dataclass(frozen=True)
class Load:
    hospital: Text | None  # None if the hospital is not known
    by_triage: Counter[Triage | None]  # living patients only
    dead: int


@derived
def hospital_loads(incident: Incident) -> list[Load]:
    """Returns each hospital's patients, the hospital with the most living patients first.

    The living add up to form 1's hospitalised (送醫). Those who were reported but are not in the
    register are counted under an unknown hospital, which comes last.
    """
    taken: dict[str, list[Person]] = defaultdict(list)
    for person in people(incident):
        if person.hospital is not None:
            taken[hospital_key(person.hospital)].append(person)
    unlisted = tally(incident).unlisted["hospitalised"]
    if unlisted:
        taken.setdefault("", [])
    loads = []
    for key, patients in taken.items():
        living = Counter(each.triage for each in patients if each.status is Status.HOSPITAL)
        dead = len(patients) - living.total()
        living[None] += 0 if key else unlisted
        name = hospital_name(patients[0].hospital or "") if key else None
        loads.append(Load(name, +living, dead))
    return sorted(loads, key=lambda load: (load.hospital is None, -load.by_triage.total()))


def difference(before: Toll, after: Toll) -> Text:
    steps = []
    for name in Toll.declared():
        old, new, label = before.show(name, "zh"), after.show(name, "zh"), Toll.label(name)
        if old != new:
            step = f"{old} → {new or '—'}" if old else new
            steps.append(Text(f"{label.zh} {step}", f"{label.en.lower()} {step}"))
    return joined(steps)


def corrected(corrections: Sequence[Correction]) -> Text:
    """Words corrections that share one reason as a sentence, without its full stop."""

    def one(each: Correction) -> Text:
        label = Toll.label(each.figure)
        if each.now is None:
            return Text(
                f"{label.zh} {each.was:,} 人撤回", f"{label.en.lower()} {each.was:,} is withdrawn"
            )
        return Text(
            f"{label.zh}由 {each.was:,} 人更正為 {each.now:,} 人",
            f"{label.en.lower()} is {each.now:,}, not {each.was:,}",
        )

    said, first = joined(map(one, corrections)), corrections[0]
    if not first.reason:
        return said
    return Text(f"{said.zh}（{first.reason}）", f"{said.en} ({first.english or first.reason})")
