"""Sums a station's own records into the ledger that it sends, and stores one at the EOC."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain

from forms.city.teams import Leg, Tracked
from forms.city.totals import Source, StationSubtotal, Subtotal
from forms.incident import Level
from forms.quick.reports import Quick
from state.city.letters import digest
from state.decision import Decision
from state.entry import Entry
from state.incident import Incident, derived
from state.quick.figures import RETURNS, Share, area_shares, brought_by, from_cases, returned_shares
from state.quick.rows import SOURCE_OF, own_rows
from state.registers import LEDGERS, PROFILE, STATIONS, TEAMS, UNITS


def _by_district(source: Source, shares: Iterable[Share]) -> list[Subtotal]:
    sums: dict[str, Counter[str]] = defaultdict(Counter)
    for share in shares:
        sums[share.district][share.figure] += share.amount
    return [Subtotal(source=source, district=key, figures=dict(each)) for key, each in sums.items()]


def _case_sums(incident: Incident) -> Iterator[Share]:
    for figure in (*from_cases(incident, Quick.A1A), *from_cases(incident, Quick.A3A)):
        yield figure.shares[0]._replace(amount=figure.value or 0)


def _is_counted_elsewhere(base: Incident, team: Entry[Tracked]) -> bool:
    """Says whether a base's team has checked in at a post, or last did so at another base."""
    stays = [each.record.station_id for each in team.versions() if each.record.leg is Leg.ARRIVED]
    others = (base.entry(STATIONS, id) for id in stays if id != base.id)
    at_a_post = any(not each or each.record.level is not Level.STAGING_BASE for each in others)
    return at_a_post or stays[:1] not in ([], [base.id])


def _passed_through(incident: Incident) -> set[str]:
    """Returns those of a base's units whose turnout another station counts."""
    teams = incident.entries(TEAMS) if incident.level is Level.STAGING_BASE else ()
    return {team.record.unit_id for team in teams if _is_counted_elsewhere(incident, team)}


@derived
def _forces(incident: Incident) -> list[Subtotal]:
    district, elsewhere = incident.the(PROFILE).where, _passed_through(incident)
    units = (each for each in incident.entries(UNITS) if each.id not in elsewhere)
    return _by_district(Source.FORCES, chain(*(brought_by(each, district) for each in units)))


@derived
def own_subtotals(incident: Incident) -> list[Subtotal]:
    """Returns all that an incident counts besides its toll, with its cases summed by district."""
    returned = chain(*(returned_shares(incident, table) for table in RETURNS))
    return [
        *_by_district(Source.CASES, _case_sums(incident)),
        *_by_district(Source.AREAS, area_shares(incident)),
        *_forces(incident),
        *_by_district(Source.RETURN, returned),
        *chain(*(own_rows(incident, table) for table in SOURCE_OF)),
    ]


@derived
def ledger_of(incident: Incident) -> tuple[str, tuple[Subtotal, ...]]:
    """Returns a digest of a station's ledger, and the ledger, as this reader may see it."""
    ledger = tuple(map(incident.shown, own_subtotals(incident)))
    return digest(*(each.model_dump_json() for each in ledger)), ledger


def store_ledger(decision: Decision, station_id: str, ledger: Iterable[Subtotal]) -> None:
    """Replaces a station's ledger. Each line is an entry, so the event holds only what changed."""
    lines = {
        digest(station_id, each.source.value, each.entry_id or each.district): each
        for each in ledger
    }
    for entry in decision.incident.entries(LEDGERS):
        if entry.record.station_id == station_id and entry.id not in lines:
            decision.save_record(LEDGERS, entry.id, entry.record, struck=True)
    for entry_id, each in lines.items():
        line, before = (
            StationSubtotal(**vars(each), station_id=station_id),
            decision.latest(LEDGERS, entry_id),
        )
        if line != before:
            decision.save_record(LEDGERS, entry_id, line)
