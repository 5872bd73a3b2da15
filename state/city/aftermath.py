"""Lets the EOC record what became of the people who were in danger when a station withdrew.

Nobody is left at that station to correct its figures, so the EOC's account takes their place.
"""

from forms.briefing import Toll
from forms.city.stations import Standing
from forms.city.totals import Aftermath, RecordedAftermath
from forms.fields import Text
from forms.incident import Level
from state.city.strength import closing_id
from state.command import command
from state.decision import Decision, Target
from state.incident import Incident, derived
from state.refusal import Conflict
from state.registers import AFTERMATHS, STATIONS
from state.roles import COMMAND_STAFF
from state.scene.toll import difference


def aftermath_of(incident: Incident, station_id: str) -> RecordedAftermath | None:
    """Returns the EOC's account of a station, unless the station has reported otherwise since."""
    entry, station = incident.entry(AFTERMATHS, station_id), incident.entry(STATIONS, station_id)
    if not (entry and station and station.record.withdrawn):
        return None
    basis = (closing_id(incident, station_id), station.record.toll)
    return entry.record if (entry.record.closing_id, entry.record.reported) == basis else None


def _with(standing: Standing, aftermath: Aftermath | None) -> Standing:
    if aftermath is None:
        return standing
    figures = aftermath.model_dump(include=set(Toll.declared()), exclude_none=True)
    toll = standing.toll.model_copy(update=figures)
    if not toll.consistent:
        toll = toll.model_copy(update={"contacted": toll.trapped})
    over = {"inside": 0, "alarm": False, "alarms": ()} if aftermath.rescuers_safe else {}
    return standing.model_copy(update={"toll": toll} | over)


@derived
def standings(incident: Incident) -> list[Standing]:
    """Returns each station's summary, with what the EOC has learnt since any withdrew."""
    return [_with(e, aftermath_of(incident, e.station_id)) for e in incident.records(STATIONS)]


@command(
    "aftermath.set",
    "aftermath.recorded",
    Text("登記後續", "Record what followed"),
    COMMAND_STAFF,
    Target,
    Aftermath,
    eoc_too=True,
)
def record_aftermath(decision: Decision) -> None:
    """Replaces a withdrawn station's figures. A figure that is left blank stays as it reported."""
    incident, entry = decision.incident, decision.target(STATIONS)
    station, given = entry.record, decision.given(Aftermath)
    if incident.level is not Level.EOC or not station.withdrawn:
        raise Conflict(
            "這一處還在運作，請它自己更新人數",
            "that station is still at work, so it must update its own figures",
            "entry",
        )
    before = _with(station, aftermath_of(incident, entry.id))
    recorded = RecordedAftermath(
        **vars(given), closing_id=closing_id(incident, entry.id), reported=station.toll
    )
    decision.save_record(AFTERMATHS, entry.id, recorded)
    moved = difference(before.toll, _with(station, given).toll)
    safe = Aftermath.label("rescuers_safe") if given.rescuers_safe else Text("", "")
    zh, en = (
        glue.join(filter(None, pair)) for glue, *pair in zip(("；", "; "), moved, safe, strict=True)
    )
    decision.note(
        f"{station.name}撤除後：{zh or '人數不變'}（{given.account}）",
        f"{station.name}, since it withdrew: {en or 'no figure changes'} ({given.account})",
        key=True,
    )
