"""Works out a station's `Detail`, and stores the one that reaches the EOC."""

from collections.abc import Iterator
from itertools import count, takewhile

from forms.city.details import (
    BlockCount,
    Breach,
    Detail,
    RollCount,
    SearchCount,
    SiteCount,
    TriageCount,
    UnitCount,
)
from forms.city.stations import Standing
from forms.gauges.gauges import GaugeLevel
from forms.people.building import SearchState
from forms.scene.casualties import Triage
from state.city.bulletins.masking import masked_label, masked_prose
from state.decision import Decision
from state.features.check_in import on_scene
from state.features.sites import site_names
from state.gauges.status import in_use, in_words
from state.incident import Incident, derived
from state.people.accounts import site_lines, whole
from state.people.elevation import Storey, elevations
from state.people.triage import Queue, triaged, waiting
from state.registers import (
    BRIEFING,
    HAZARDS,
    PLAN,
    PROFILE,
    STATION_BLOCKS,
    STATION_DETAILS,
    TIMES,
    R,
)
from state.roles import Role

# A detail travels every 2 s, so each text and each list has a limit. Reports hold the whole texts.
LONGEST_TEXT, MOST_ROWS, MOST_FLOORS = 500, 30, 150
_PROSE = ("structure", "situation", "progress", "problems", "objectives")


def _brief(text: str) -> str:
    return text[:LONGEST_TEXT] + "…" * (len(text) > LONGEST_TEXT)


def _sites(incident: Incident) -> list[SiteCount]:
    """Returns each site's figures, those with the most people still to find first."""
    lines = (each for each in site_lines(incident) if not each.total)
    found = (
        SiteCount(
            name=each.name.zh if each.id else "",
            toll=each.account.toll,
            unaccounted=each.account.unaccounted,
            inside=each.inside,
        )
        for each in lines
    )
    return sorted(found, key=lambda each: (not each.name, -each.unaccounted))


def _search_count(*storeys: Storey) -> SearchCount:
    def total(*names: str) -> int:
        return sum(each.sums[name] for each in storeys for name in names)

    return SearchCount(
        listed=total("listed"),
        unaccounted=total("unaccounted"),
        sought=total("sought"),
        flats=total(*SearchState),
        cleared=total(SearchState.CLEARED),
        searching=total(SearchState.SEARCHING),
    )


def _every_block(incident: Incident) -> Iterator[BlockCount]:
    names = site_names(incident)
    for site_id, elevation in elevations(incident).items():
        for tower in elevation.towers:
            floors = ((at, _search_count(each)) for at, each in tower.storeys.items())
            open_floors = (each for each in floors if each[1].unaccounted or each[1].searching)
            yield BlockCount(
                site=names.get(site_id, ""),
                name=incident.masked(tower.name),
                whole=_search_count(*tower.storeys.values()),
                floors=tuple(sorted(open_floors, reverse=True)),
            )


@derived
def _blocks(incident: Incident) -> tuple[list[BlockCount], int]:
    """Returns the blocks that are sent, and how many more there are.

    Those with the most people to find are kept, and get their floors while there is room for them.
    """
    blocks, room = list(_every_block(incident)), MOST_FLOORS
    kept = {}
    for at, each in sorted(enumerate(blocks), key=lambda e: -e[1].whole.unaccounted)[:MOST_ROWS]:
        kept[at] = each if len(each.floors) <= room else each.model_copy(update={"floors": ()})
        room -= len(kept[at].floors)
    return [kept[at] for at in sorted(kept)], len(blocks) - len(kept)


def _roll(incident: Incident) -> RollCount | None:
    account = whole(incident)
    if account.known.people is None and not account.listed:
        return None
    return RollCount(
        known=account.known.people,
        listed=account.listed.total(),
        accounted=account.accounted,
        unaccounted=account.unaccounted,
        unconfirmed=account.unconfirmed,
    )


def _triage(incident: Incident) -> Iterator[TriageCount]:
    colours, queues = triaged(incident), waiting(incident)
    for each in (each for each in Triage if colours[each]):
        yield TriageCount(
            colour=each.value, triaged=colours[each], waiting=queues.get(each, Queue()).people
        )


def _breaches(incident: Incident) -> list[Breach]:
    found = (
        Breach(
            name=each.title,
            stop=judged.level is GaugeLevel.STOP,
            reading=in_words(each.gauge, judged),
            at=judged.sample.at,
            fell_back=each.fell_back is not None,
            work_stopped=each.stopped,
        )
        for each in in_use(incident)
        if (judged := each.breach or each.latest) and judged.level is not GaugeLevel.NORMAL
    )
    return sorted(found, key=lambda each: not each.stop)


@derived
def _detail(incident: Incident) -> Detail:
    profile, briefing = incident.the(PROFILE), incident.the(BRIEFING)
    sites, breaches, (blocks, more_blocks) = (
        _sites(incident),
        _breaches(incident),
        _blocks(incident),
    )
    units = sorted(on_scene(incident), key=lambda each: -(each.people or 0))
    omitted = {"blocks": more_blocks} | {
        name: len(rows) - MOST_ROWS
        for name, rows in (("sites", sites), ("breaches", breaches), ("units", units))
    }
    return Detail(
        place=profile.place,
        category=profile.category,
        onset_at=incident.the(TIMES).onset_at,
        structure=briefing.structure,
        situation=briefing.situation,
        progress=briefing.progress,
        problems=briefing.problems,
        objectives=incident.the(PLAN).objectives,
        hazards=tuple(each.label for each in incident.the(HAZARDS).hazards),
        sites=tuple(sites[:MOST_ROWS]),
        blocks=tuple(blocks),
        roll=_roll(incident),
        triage=tuple(_triage(incident)),
        breaches=tuple(breaches[:MOST_ROWS]),
        units=tuple(
            UnitCount(name=each.name, people=each.people or 0) for each in units[:MOST_ROWS]
        ),
        omitted=tuple((name, rest) for name, rest in omitted.items() if rest > 0),
    )


def detail_of(station: Incident) -> Detail:
    """Returns a station's detail as it may be sent. `station` must have nothing withheld."""
    detail = _detail(station.seen_by(Role.EOC))

    def masked(record: R, *names: str) -> R:
        labels = {name: masked_label(station, getattr(record, name)) for name in names}
        return record.model_copy(update=labels)

    texts = {name: _brief(masked_prose(station, getattr(detail, name))) for name in _PROSE}
    lists = {
        "sites": tuple(masked(each, "name") for each in detail.sites),
        "blocks": tuple(masked(each, "site", "name") for each in detail.blocks),
        "breaches": tuple(masked(each, "name") for each in detail.breaches),
    }
    return masked(detail, "place", "category").model_copy(update=texts | lists)


def _stored_blocks(incident: Incident, station_id: str) -> list[BlockCount]:
    entries = (incident.entry(STATION_BLOCKS, f"{station_id}:{at}") for at in count())
    return [each.record for each in takewhile(lambda e: e and not e.struck, entries) if each]


def store_detail(decision: Decision, standing: Standing) -> Standing:
    """Stores the detail of a summary that has reached the EOC, and returns the rest of the summary.

    An event holds only the fields that changed. The detail and each of its blocks are therefore
    entries of their own, so that finding one resident does not store a whole station again.
    """
    id, detail = standing.station_id, standing.detail
    before, blocks = _stored_blocks(decision.incident, id), detail.blocks if detail else ()
    if detail:
        rest = detail.model_copy(update={"blocks": ()})
        if rest != decision.latest(STATION_DETAILS, id):
            decision.save_record(STATION_DETAILS, id, rest)
    elif stale := decision.latest(STATION_DETAILS, id):
        # The station has gone back to an older version, and its last detail would look current.
        decision.save_record(STATION_DETAILS, id, stale, struck=True)
    for at, block in enumerate(blocks):
        if [block] != before[at : at + 1]:
            decision.save_record(STATION_BLOCKS, f"{id}:{at}", block)
    for at in range(len(blocks), len(before)):
        decision.save_record(STATION_BLOCKS, f"{id}:{at}", before[at], struck=True)
    return standing.model_copy(update={"detail": None})


def stored_detail(incident: Incident, station_id: str) -> Detail | None:
    """Returns the detail that the EOC holds of a station, or None if the station sends none."""
    entry = incident.entry(STATION_DETAILS, station_id)
    if entry is None or entry.struck:
        return None
    return entry.record.model_copy(update={"blocks": tuple(_stored_blocks(incident, station_id))})
