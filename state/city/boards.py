"""Requests, teams, stations, bulletins and alerts as plain data, for the API."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from forms.fields.kinds import Json
from forms.incident import Level
from state.city.alerts import alerts
from state.city.bulletins.acknowledging import unacknowledged
from state.city.bulletins.filing import received_at
from state.city.details import stored_detail
from state.city.leftovers import leftovers
from state.city.overlaps import overlaps
from state.city.replies import unread_replies
from state.city.standing import city_toll, stations
from state.city.totals import city_total
from state.entry import Entry
from state.incident import Incident
from state.registers import BULLETINS, INSTRUCTIONS, MESSAGES, RECEIVED, SUPPORT, TEAMS
from state.supply.board import followed, unrequested
from state.supply.sources import sources_for


def _rows(entries: list[Entry[Any]]) -> list[Json]:
    return [{"id": each.id, **dict(each.record)} for each in entries]


def _requests(incident: Incident, now: datetime) -> Json:
    rows = [
        {
            "id": id,
            **dict(each.entry.record),
            "open": each.state.open,
            "commitments": _rows(list(each.commitments)),
            "sources": [
                {
                    "id": one.id,
                    "mode": one.mode,
                    "provider": one.provider,
                    "available": one.available,
                }
                for one in (sources_for(incident, each.entry.record) if each.state.open else ())
            ],
        }
        for id, each in followed(incident).items()
    ]
    short = [
        {"id": each.id, "resource": each.record.resource, "count": count}
        for each, count in unrequested(incident)
    ]
    return {"rows": rows, "unrequested": short}


def _stations(incident: Incident, now: datetime) -> Json:
    told = ("live", "heard_at", "waiting", "open_requests")
    return {
        "rows": [
            dict(each.standing)
            | each.headcount._asdict()
            | {name: getattr(each, name) for name in told}
            | {"detail": stored_detail(incident, each.standing.station_id)}
            for each in stations(incident)
        ],
        "totals": city_toll(incident),
        "papers": _rows(incident.entries(RECEIVED)),
        "instructions": _rows(incident.entries(INSTRUCTIONS)),
        "support": _rows(incident.entries(SUPPORT)),
        "replies": [each._asdict() for each in unread_replies(incident).values()],
        "leftovers": [
            each._asdict() | {"text": each.text.zh} for each in leftovers(incident).values()
        ],
    }


def _bulletins(incident: Incident, now: datetime) -> Json:
    at_the_eoc = incident.level is Level.EOC
    rows = [
        {
            "id": each.id,
            **dict(each.record),
            "received_at": received_at(each) if at_the_eoc else None,
            "late": at_the_eoc and each.record.is_late(received_at(each)),
        }
        for each in incident.entries(BULLETINS)
    ]
    return {"rows": rows, "unacknowledged": [each.id for each in unacknowledged(incident)]}


def _totals(incident: Incident, now: datetime) -> Json:
    total = city_total(incident)
    districts = [
        {
            "district": each.name,
            "figures": {name: each.figure(name) for name in each.counted},
            "subtotals": [
                {
                    "id": one.id,
                    "station_id": one.station_id,
                    **one.subtotal.model_dump(include={"source", "entry_id", "name", "figures"}),
                    "left_out": [
                        name for name in one.subtotal.figures if not each.counts(one, name)
                    ],
                }
                for one in each.subtotals
            ],
        }
        for each in total.districts
    ]
    found = [
        {
            "subtotal": id,
            "candidates": [one.id for one in each.candidates],
            "within": each.within_id,
            "settled": each.settled,
        }
        for id, each in overlaps(incident).items()
    ]
    return {"totals": total.toll, "rows": districts, "overlaps": found}


def _alerts(incident: Incident, now: datetime) -> Json:
    rows = [
        {
            "identifier": each.alert.alert_id,
            "headline": each.alert.called().zh,
            "status": each.alert.status,
            "state": each.life,
            "real": each.alert.status == "Actual",
        }
        for each in alerts(incident, now)
    ]
    return {"rows": rows}


BOARDS: dict[str, Callable[[Incident, datetime], Json]] = {
    "requests": _requests,
    "messages": lambda incident, now: {"rows": _rows(incident.entries(MESSAGES))},
    "teams": lambda incident, now: {"rows": _rows(incident.entries(TEAMS))},
    "stations": _stations,
    "bulletins": _bulletins,
    "totals": _totals,
    "alerts": _alerts,
}
