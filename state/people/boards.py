"""The roll, the building and the transport board as plain data, for the API."""

from forms.fields.kinds import Json
from forms.people.building import SearchState
from forms.scene.casualties import Casualty, Status
from forms.scene.persons import TRANSPORTED, Person
from state.features.sites import site_names, site_rule
from state.incident import Incident
from state.people import accounts
from state.people.admissions import is_admitted, unreconciled
from state.people.elevation import Cell, elevations
from state.people.matches import matches
from state.people.shelters import visitors
from state.people.transport import fleet, receiving
from state.people.triage import waiting
from state.people.whereabouts import linked_names, whereabouts
from state.roles import Clearance
from state.scene.toll import people


def person_row(incident: Incident, person: Person) -> Json:
    names = linked_names(incident)
    return {name: person.fact(name) for name in Casualty.declared()} | {
        "id": person.id,
        "tag": person.tag or None,
        "site_id": person.site(site_rule(incident)) or None,
        "status": person.status,
        "triage": person.triage,
        "hospital": names.get(person.taken.hospital_id, person.hospital)
        if person.taken
        else person.hospital,
        "admitted": is_admitted(person),
        "whereabouts": whereabouts(person, names).zh,
        "steps": person.steps if person.heard_of else [],
        "sources": [each.casualty.source for each in person.listings if each.casualty.source],
        "duplicates": [each.id for each in person.listings[1:]],
    }


def _totals(account: accounts.Account) -> Json:
    return {
        "listed": account.listed.total(),
        **{each.value: account.listed[each] for each in Status},
        "known_total": account.known.people,
        "accounted": account.accounted,
        "unaccounted": account.unaccounted,
    }


def site_rows(incident: Incident) -> list[Json]:
    return [
        {"id": id or None, "name": site_names(incident).get(id), "toll": each.toll}
        | {"roll": _totals(each)}
        for id, each in accounts.by_site(incident).items()
    ]


def roll(incident: Incident) -> Json:
    cleared = incident.clearance is Clearance.CARE
    return {
        "seq": incident.seq,
        "totals": _totals(accounts.whole(incident)) | {"visiting": visitors(incident).total()},
        "sites": site_rows(incident),
        "rows": [person_row(incident, each) for each in people(incident)] if cleared else [],
        "matches": [each.ids for each in matches(incident)] if cleared else [],
    }


def waiting_counts(incident: Incident) -> Json:
    return {colour.value: each.people for colour, each in waiting(incident).items()}


def _flat(incident: Incident, cell: Cell) -> Json:
    search = cell.search and incident.shown(cell.search)
    return {
        "block": incident.masked(cell.flat.block),
        "floor": cell.flat.floor,
        "flat": incident.masked(cell.flat.flat),
        **{name: getattr(cell, name) for name in ("listed", "unaccounted", "sought", "state")},
        **{
            name: search and getattr(search, name)
            for name in ("level", "crew_id", "searcher", "at")
        },
    }


def building(incident: Incident) -> Json:
    sites = [
        {
            "id": id or None,
            "name": site_names(incident).get(id),
            "totals": {name: each.count(name) for name in (*SearchState, "unaccounted")},
            "flats": [_flat(incident, cell) for cell in each.cells()],
        }
        for id, each in elevations(incident).items()
    ]
    return {"sites": sites}


def transport(incident: Incident) -> Json:
    ambulances = [
        {
            "id": each.ambulance.id,
            "name": each.ambulance.record.name,
            "trips": each.trips,
            "away": each.away and {"id": each.away.id, **dict(each.away.trip)},
        }
        for each in fleet(incident)
    ]
    hospitals = [
        {
            "id": each.entry and each.entry.id,
            "name": each.name.zh,
            "capacity": {colour: each.capacity(colour) for colour in TRANSPORTED},
            "sent": {colour: each.sent[colour] for colour in TRANSPORTED},
            "over": each.over,
        }
        for each in receiving(incident)
    ]
    cleared = incident.clearance is Clearance.CARE
    return {
        "waiting": waiting_counts(incident),
        "ambulances": ambulances,
        "hospitals": hospitals,
        "unreconciled": [each._asdict() for each in unreconciled(incident)] if cleared else [],
    }
