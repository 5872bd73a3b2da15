"""The map, the crews and the casualties as plain data, for the API."""

from datetime import datetime
from typing import Any

from forms.catalogue import Board
from forms.fields.coordinates import twd97
from forms.fields.kinds import Json
from state.crews.roll_calls import unanswered
from state.crews.stays import inside_at, member_names
from state.entry import Entry
from state.features.sites import site_of
from state.gauges.board import gauge_board
from state.incident import Incident
from state.people import boards as people
from state.registers import CREWS, ROUTES, SITE_PLANS, ZONES, Register
from state.roles import Clearance
from state.scene import toll
from state.scene.crews import inside
from state.scene.map import placed
from state.scene.standing_alarms import ordered_at, roll_calls, sounding


def board(incident: Incident, name: Board, now: datetime) -> Json:
    if name is Board.MAP:
        return {"seq": incident.seq} | deployment(incident)
    if name is Board.GAUGES:
        return {"seq": incident.seq} | gauge_board(incident, now)
    others = {
        Board.CASUALTIES: _casualties,
        Board.BUILDING: people.building,
        Board.TRANSPORT: people.transport,
    }
    content = _crews(incident, now) if name is Board.CREWS else others[name](incident)
    return {"seq": incident.seq} | content


def _row(entry: Entry[Any], **more: object) -> Json:
    return {"id": entry.id, **dict(entry.record), **more}


def deployment(incident: Incident) -> Json:
    marks = [
        _row(
            each.entry,
            name=each.name.zh,
            twd97=twd97(each.entry.record.position),
            zone=each.zone,
            warning=each.warning and each.warning._asdict(),
        )
        for each in placed(incident)
    ]
    registers: tuple[Register[Any], ...] = (ZONES, ROUTES, SITE_PLANS)
    drawn = {each.name: list(map(_row, incident.entries(each))) for each in registers}
    return drawn | {"marks": marks}


def _crews(incident: Incident, now: datetime) -> Json:
    owed = unanswered(incident, now)
    rows = [
        _row(
            entry,
            site_id=site_of(incident, entry),
            inside=crew.inside,
            due=crew.due if crew.inside else None,
            overdue=crew.overdue(now),
            unanswered_since=owed[entry.id].since if entry.id in owed else None,
        )
        for entry in incident.entries(CREWS)
        for crew in [entry.record]
    ]
    totals = {
        "crews": len(inside(incident)),
        "people": sum(row["inside"] for row in rows),
        "overdue": sum(row["overdue"] for row in rows),
    }
    alarms = {
        id: _row(
            roll.alarm,
            ordered_at=ordered_at(roll.alarm),
            devices=[_row(call, reach=call.record.reach) for call in roll.calls],
            silent_crews=[
                crew.id
                for crew in roll.crews
                if (roll.silent(crew.record) if roll.alarm.record.covers("") else crew.id in owed)
            ],
        )
        for id, roll in roll_calls(incident).items()
    }
    order = sounding(incident)
    return {
        "rows": rows,
        "totals": totals,
        "alarm": alarms[order.id] if order else None,
        "alarms": list(alarms.values()),
    }


def inside_then(incident: Incident, moment: datetime) -> Json:
    """Returns the crews that were inside at a moment, with their places and members then."""
    names = member_names(incident)
    rows = [
        {"id": stay.crew_id, "entered_at": stay.span.began, "out_at": stay.span.ended}
        | {name: getattr(crew, name) for name in ("unit", "name", "site_id", "task")}
        | {"inside": crew.inside or crew.people}
        | {"members": [{"member_id": id, "name": names[id]} for id in ids if names[id]]}
        for stay, crew, ids in inside_at(incident, moment)
    ]
    return {"at": moment, "rows": rows, "totals": {"people": sum(row["inside"] for row in rows)}}


def _casualties(incident: Incident) -> Json:
    tally, cleared = toll.tally(incident), incident.clearance is Clearance.CARE
    hospitals = [
        {
            "hospital": load.hospital and load.hospital.zh,
            "people": load.by_triage.total(),
            "by_triage": {colour or "unknown": count for colour, count in load.by_triage.items()},
            "dead": load.dead,
        }
        for load in toll.hospital_loads(incident)
    ]
    listed = [each for each in toll.people(incident) if each.is_a_casualty] if cleared else []
    return {
        "rows": [people.person_row(incident, each) for each in listed],
        "waiting": people.waiting_counts(incident),
        "sites": people.site_rows(incident),
        "totals": tally.toll,
        "listed": tally.listed,
        "unlisted": tally.unlisted,
        "hospitals": hospitals,
    }
