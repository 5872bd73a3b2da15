"""The toll that every form shows, from the reported totals and the casualty register."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from math import ceil, log2

from forms.briefing import Correction, Reported, Toll
from forms.fields import Text
from forms.fields.text import joined
from forms.scene import doubts as doubting
from forms.scene import toll as rules
from forms.scene.casualties import Casualty, Status, Triage, hospital_key, hospital_name
from forms.scene.doubts import Doubt, Question, Rank
from forms.scene.persons import Listing, Person
from state.entry import Entry
from state.fold.collection import Collection
from state.incident import Incident, anonymous, derived
from state.people.hospitals import hospital_meant
from state.registers import CASUALTIES, TOLL
from state.scene.evacuees import COUNTED_IN, forget_shelters, headcounts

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
    forget_shelters()


def _in_order(listings: Iterable[Listing]) -> tuple[Listing, ...]:
    principal, *duplicates = listings
    return principal, *sorted(duplicates, key=lambda each: (each.listed[1], each.id))


def grouped(listings: Iterable[Listing]) -> list[Person]:
    by_id = {listing.id: listing for listing in listings}
    groups: dict[str, list[Listing]] = defaultdict(list)
    for listing in by_id.values():
        if listing.casualty.merged_into_id in by_id:
            groups[listing.casualty.merged_into_id].append(listing)
        else:
            groups[listing.id].insert(0, listing)
    return [_person(_in_order(group)) for group in groups.values()]


def _merged_into(entry: Entry[Casualty]) -> list[str]:
    return [entry.record.merged_into_id] if entry.record.merged_into_id else []


def _people_in(
    incident: Incident, versions: Sequence[Entry[Casualty]]
) -> Iterator[tuple[str, Person | None]]:
    listings = incident.collection(CASUALTIES)
    duplicates, affected = listings.groups(_merged_into), dict[str, None]()
    for each in versions:
        principals = (id for one in (each, each.previous) if one for id in _merged_into(one))
        affected |= dict.fromkeys((each.id, *principals, *duplicates[each.id]))
    for id in affected:
        entry = listings.items.get(id)
        if entry is None or entry.record.merged_into_id in listings.items:
            yield id, None
        else:
            yield id, _person(_in_order(map(listing_of, (entry, *duplicates[id].values()))))


def census(incident: Incident) -> Collection[Person]:
    """Returns everybody on the register, for counting and grouping at the cost of what changed.

    Nothing is withheld from these people, so only a reader who is cleared may be shown one.
    """
    return incident.collection_of(CASUALTIES, _people_in)


def _counted_in(
    incident: Incident, versions: Sequence[Entry[Casualty]]
) -> Iterator[tuple[str, Person | None]]:
    for id, person in _people_in(incident, versions):
        yield id, person if person and person.may_bear_on_the_toll else None


def counted(incident: Incident) -> Collection[Person]:
    """Returns the part of the `census` from which the toll is worked out.

    A new report of totals has everybody in it counted again, so the rest of the roll is left out.
    """
    return incident.collection_of(CASUALTIES, _counted_in)


@derived
def people(incident: Incident) -> list[Person]:
    """Lists everybody as this reader may see them. A screen must use `census`, which is quicker."""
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


@anonymous
def _every_report(incident: Incident) -> list[tuple[str, rules.Report]]:
    """Returns every report of a figure, with the figure's name, in the order of recording."""
    entry = incident.entry(TOLL)
    versions = list(entry.versions()) if entry else []
    told = (each for version in reversed(versions) for each in _reports_in(version))
    return [each for each in told if not incident.horizon or each[1].when <= incident.horizon]


@anonymous
def reports(incident: Incident) -> dict[str, rules.Report]:
    standing: dict[str, rules.Report] = {}
    for name, report in _every_report(incident):
        if name not in standing or report.replaces(standing[name]):
            standing[name] = report
    return standing


def _sums(incident: Incident, standing: rules.Reports) -> Counter[rules.Share]:
    return counted(incident).counts(rules.shares, rules.stated(standing))


@anonymous
def tally(incident: Incident) -> rules.Tally:
    told = reports(incident)
    return rules.tally_of(_sums(incident, told), told, None, headcounts(incident))


@anonymous
def unlisted_evacuees(incident: Incident) -> Counter[str]:
    """Returns how many of the evacuated and the sheltered are in no register.

    These agree with `tally`, but are not worked out again when a casualty changes.
    """
    told = {name: each for name, each in reports(incident).items() if name in COUNTED_IN}
    return rules.tally_of(Counter(), told, None, headcounts(incident)).unlisted


def toll(incident: Incident) -> Toll:
    return tally(incident).toll


def _standing(incident: Incident) -> doubting.Standing:
    return doubting.standing(reports(incident), tally(incident).unlisted)


@anonymous
def questions(incident: Incident) -> dict[Question, tuple[Rank, ...]]:
    """Returns each open question about the toll, with the ranks of the people whom it is about."""
    everybody, standing = counted(incident), _standing(incident)
    if not any(has_unlisted for _, _, has_unlisted in standing):
        return {}
    asked = everybody.groups(doubting.askings, standing)
    return doubting.questions(
        {asking: asked[asking].values() for asking in asked.keys()},  # noqa: SIM118 (not a dict)
        lambda name: everybody.groups(doubting.places, standing)[name].values(),
        standing,
    )


@derived
def doubts(incident: Incident) -> dict[str, Doubt]:
    by_id, standing = {each.id: each for each in people(incident)}, _standing(incident)
    asked = ((rank, each) for each, ranks in questions(incident).items() for rank in ranks)
    return {id: doubting.doubt_in(each, by_id[id], standing) for (_, id), each in sorted(asked)}


@anonymous
def understated(incident: Incident) -> dict[str, int]:
    told = reports(incident)
    short = rules.understated_of(_sums(incident, told), told)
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


def _moments(person: Person) -> list[float]:
    return [step.when[0].timestamp() for step in person.steps] if person.is_a_casualty else []


def _sampled(ordered: list[float]) -> list[float]:
    """Returns all the timestamps but the last or, if there are many, the last of each equal span.

    The spans are fixed on the clock, so a new moment leaves nearly all the samples as they were.
    """
    if len(ordered) <= MOST_SAMPLES:
        return ordered[:-1]
    first, last = ordered[0], ordered[-1]
    span = 2 ** ceil(log2(max((last - first) / (MOST_SAMPLES - 2), 1)))
    ends = range(int(first // span + 1) * span, int(last) + 1, span)
    latest = (bisect_left(ordered, end) - 1 for end in ends)
    return [ordered[each] for each in dict.fromkeys((0, *latest))]


@anonymous
def over_time(incident: Incident) -> list[tuple[datetime, Toll]]:
    """Returns the toll at each moment when it changed, sampled evenly if there are many."""
    told, heads, everybody = _every_report(incident), headcounts(incident), counted(incident)
    reported = (report.when[0].timestamp() for _, report in told)
    ordered = sorted(
        {*everybody.counts(_moments), *reported}.union(*(each.seconds for each in heads.values()))
    )
    ahead = sorted(told, key=lambda each: each[1].when[0], reverse=True)
    series, standing = [], dict[str, rules.Report]()
    # A write seldom changes the past, so each sample is kept with all that it was worked out from.
    kept, samples = incident.common.get(over_time, {}), {}
    for seconds in _sampled(ordered):
        at = datetime.fromtimestamp(seconds, UTC)
        while ahead and ahead[-1][1].when[0] <= at:
            name, report = ahead.pop()
            known = standing.get(name, report)
            if report.late or known.late or report.when[1] >= known.when[1]:
                standing[name] = report
        sums = everybody.counts(rules.shares, rules.stated(standing), at)
        basis = dict(sums), standing.copy(), heads
        sample = kept.get(seconds)
        if sample is None or sample[0] != basis:
            sample = basis, (at, rules.tally_of(sums, standing, at, heads).toll)
        samples[seconds] = sample
        series.append(sample[1])
    incident.common[over_time] = samples
    return series + [(datetime.fromtimestamp(each, UTC), toll(incident)) for each in ordered[-1:]]


@dataclass(frozen=True)
class Load:
    hospital: Text | None  # None if the hospital is not known
    by_triage: Counter[Triage | None]  # living patients only
    dead: int
    hospital_id: str = ""  # blank if the hospital is only a name on somebody's steps


def _in_hospital(person: Person) -> Iterator[tuple[str, str, bool, Triage | None]]:
    if person.hospital is not None:
        hospital_id = person.taken.hospital_id if person.taken else ""
        yield hospital_id, person.hospital, person.status is Status.HOSPITAL, person.triage


@derived
def hospital_loads(incident: Incident) -> list[Load]:
    """Returns each hospital's patients, the hospital with the most living patients first.

    The living add up to form 1's hospitalised (送醫). Those who were reported but are not in the
    register are counted under an unknown hospital, which comes last.
    """
    living: dict[str, Counter[Triage | None]] = defaultdict(Counter)
    dead, names = Counter[str](), dict[str, tuple[Text | None, str]]()
    counts = counted(incident).counts(_in_hospital)
    for (id, typed, alive, triage), count in sorted(counts.items(), key=lambda e: e[0][1]):
        known = hospital_meant(incident, id, typed)
        key = known.id if known else hospital_key(typed)
        name = hospital_name(known.record.name if known else incident.masked(typed))
        names.setdefault(key, (name if key else None, known.id if known else ""))
        living[key][triage] += count * alive
        dead[key] += count * (not alive)
    if unlisted := tally(incident).unlisted["hospitalised"]:
        names[""] = (None, "")
        living[""][None] += unlisted
    loads = (Load(name, +living[key], dead[key], id) for key, (name, id) in names.items())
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
