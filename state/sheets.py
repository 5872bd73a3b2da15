"""Each form as plain data, for the API."""

from collections import Counter
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from forms.catalogue import BY_PERIOD, TITLES
from forms.check_in import Sector, Strength, Unit, strength
from forms.cycle import Period
from forms.fields import Record
from forms.fields.kinds import Json
from forms.organisation import CHARTERS
from forms.supply.resources import Kind
from state import registers
from state.entry import Entry, Stamp
from state.features import assignments, check_in, hazards, log, needs, organisation
from state.features.signatures import sign_off
from state.incident import Incident
from state.scene.boards import deployment
from state.scene.toll import tally


def sheet(incident: Incident, form: int, period: Period) -> Json:
    """Returns a form as plain data.

    Forms 5 to 7 are those of `period`, for which the caller passes the incident as it was then.
    """
    signing = sign_off(incident, form)
    signed = signing.signed
    return {
        "form": form,
        "title": TITLES[form]._asdict(),
        "seq": incident.seq,
        "incident": {"id": incident.id, **dict(incident.the(registers.PROFILE))},
        "period": asdict(period) if form in BY_PERIOD else None,
        "filled": _stamp(signing.filled) if signing.filled else None,
        "signed": _row(signed, changed_since=signing.changed_since) if signed else None,
        "rows": [],
        "totals": {},
    } | _SHEETS[form](incident, period)


def filled_forms(incident: Incident) -> list[int]:
    """Returns those of forms 1 to 8 that hold more than every incident is opened with."""
    opening = (registers.PROFILE, registers.TIMES, registers.LINES)
    used = (e for e in registers.REGISTERS.values() if e not in opening and incident.count(e))
    # The casualty register is on no form, but form 1 counts it.
    counted = [1] if incident.count(registers.CASUALTIES) else []
    return sorted({*counted, *(form for each in used for form in each.forms)})


def _stamp(stamp: Stamp) -> Json:
    return {"by": stamp.actor.name, "role": stamp.actor.role, "at": stamp.recorded_at}


def _row(entry: Entry[Any], **more: object) -> Json:
    return {"id": entry.id, **dict(entry.record), **more, "filled": _stamp(entry.stamp)}


def _strength(total: Strength) -> Json:
    return {
        "units": total.units,
        "people": total.people,
        "vehicles": total.vehicles,
        "boats": total.boats,
        "by_kind": {kind.value: total.by_kind[kind] for kind in Kind},
    }


def _mobilised(incident: Incident) -> Json:
    mobilised = check_in.mobilised(incident)
    sectors = {sector.value: _strength(mobilised.of(sector)) for sector in Sector}
    return _strength(mobilised.total) | sectors | {"ever": _strength(mobilised.ever)}


def _toll(incident: Incident) -> Json:
    toll = tally(incident).toll
    return {**dict(toll), "not_contacted": toll.not_contacted}


def _parts(incident: Incident, *parts: registers.Register[Any]) -> dict[str, Record]:
    return {part.name: incident.the(part) for part in parts}


def _line(line: Entry[Any]) -> Json:
    first = line.first
    earlier = [_row(each) | {"reason": each.stamp.reason} for each in line.versions()][1:]
    return _row(
        line,
        number=int(line.id),
        by=first.stamp.actor.name,
        recorded_at=first.stamp.recorded_at,
        late=log.is_late(line),
        struck=line.struck,
        reason=line.stamp.reason,
        earlier=earlier,
    )


def _briefing(incident: Incident, period: Period) -> Json:
    return _parts(incident, registers.TIMES, registers.WEATHER, registers.BRIEFING) | {
        "rows": [_line(line) for line in log.key_events(incident)],
        "totals": _toll(incident) | _mobilised(incident),
    }


def _assessment(incident: Incident, period: Period) -> Json:
    parts = (registers.TIMES, registers.WEATHER, registers.ASSESSMENT, registers.PLAN)
    return _parts(incident, *parts) | {
        "progress": incident.the(registers.BRIEFING).progress,
        "hazards": incident.the(registers.HAZARDS).hazards,
        "map": deployment(incident),
        "experts": [_row(entry) for entry in incident.entries(registers.EXPERTS)],
        "requests": [_row(each, request=each.record.request) for each in needs.requests(incident)],
        "rows": list(map(_unit, check_in.outside_units(incident))),
        "totals": _toll(incident),
    }


def _sites(incident: Incident, period: Period) -> Json:
    sites = incident.entries(registers.SITES)
    totals = {
        "sites": len(sites),
        "households": sum(site.record.households or 0 for site in sites),
        "people": sum(site.record.people or 0 for site in sites),
    }
    return {"rows": [_row(site) for site in sites], "totals": totals}


def _hazards(incident: Incident, period: Period) -> Json:
    risks = hazards.demanded(incident)
    return {
        "rows": [{**dict(risk), "complete": risk.complete} for risk in risks],
        "totals": {"hazards": len(risks), "assessed": sum(risk.complete for risk in risks)},
        "remarks": incident.the(registers.HAZARD_REMARKS).remarks,
    }


def _organisation(incident: Incident, period: Period) -> Json:
    boxes, plan = organisation.chart(incident), incident.the(registers.RADIO_PLAN)
    expected = {each.seat: each.expected_at for each in incident.records(registers.ORDERS)}
    rows = [
        {**dict(box.holder), "group": CHARTERS[seat].group, "presence": box.presence}
        | {"channel": plan.channel_of(CHARTERS[seat].group), "expected_at": expected.get(seat)}
        for seat, box in boxes.items()
    ]
    totals = Counter(box.presence.value for box in boxes.values())
    return {"rows": rows, "totals": totals, "radio_plan": plan}


def _needs(incident: Incident, period: Period) -> Json:
    rows = [_row(each, request=each.record.request) for each in incident.entries(registers.NEEDS)]
    totals = needs.resource_totals(incident)
    return {
        "rows": rows,
        "totals": {
            each.resource: {"need": each.need, "have": each.have, "request": each.request}
            for each in totals
        },
        "overclaimed": [asdict(each) for each in totals if each.overclaimed],
    }


def _assignments(incident: Incident, period: Period) -> Json:
    tasks = assignments.of_period(incident, period)
    statuses = Counter(task.record.status.value for task in tasks)
    return {"rows": [_row(task) for task in tasks], "totals": statuses}


def _unit(entry: Entry[Unit]) -> Json:
    unit = entry.record
    return _row(entry, on_scene=unit.on_scene, ever=_strength(strength([unit.mobilised])))


def _check_in(incident: Incident, period: Period) -> Json:
    units = incident.entries(registers.UNITS)
    return {
        "rows": list(map(_unit, units)),
        "totals": _mobilised(incident),
        "waiting": [_row(entry) for entry in check_in.waiting(incident)],
    }


def _log(incident: Incident, period: Period) -> Json:
    lines = incident.entries(registers.LINES, struck=True)
    return {"rows": [_line(line) for line in lines], "totals": {"lines": len(lines)}}


_SHEETS: dict[int, Callable[[Incident, Period], Json]] = {
    1: _briefing,
    2: _assessment,
    3: _sites,
    4: _hazards,
    5: _organisation,
    6: _needs,
    7: _assignments,
    8: _check_in,
    9: _log,
}
