"""Sending a team from one station to another, so that it is counted in one place at a time."""

from collections import Counter
from datetime import datetime, timedelta
from typing import Annotated, Any

from forms.check_in import Unit
from forms.city.link import LetterKind
from forms.city.teams import Leg, Movement, Tracked
from forms.city.transit import version_id
from forms.fields import Flag, Line, Problem, Record, Text
from forms.fields.names import match_key
from state.city.letters import Arrival, digest, reading, send
from state.city.strength import is_left_behind
from state.city.transit import confirm_reading
from state.command import command
from state.decision import Decision, Late, Reason, Target
from state.entry import Entry
from state.features.check_in import STRENGTH, Namesake, admit, note_unit
from state.incident import Incident, derived
from state.refusal import Conflict, Offer
from state.registers import PROFILE, STATIONS, TEAMS, UNITS
from state.roles import COMMAND_STAFF, DESK
from state.scene.crews import StillInside, account_for

# The fields that travel with a team. Its function and standby place belong to one station.
_CARRIED = Movement.model_fields.keys() & Unit.model_fields.keys()


class Destination(Record):
    to: Annotated[str, Line("前往", "To", required=True, limit=200, picks="stations")]
    unlinked: Annotated[bool, Flag("沒有連線的地點", "A place with no link", hidden=True)] = False
    task: Annotated[str, Line("任務", "Task", limit=300)] = ""


@derived
def by_unit(incident: Incident) -> dict[str, Entry[Tracked]]:
    return {each.record.unit_id: each for each in incident.entries(TEAMS) if each.record.unit_id}


@derived
def expected(incident: Incident) -> list[Entry[Tracked]]:
    return [
        each
        for each in incident.entries(TEAMS)
        if each.record.leg is Leg.ON_THE_WAY and each.record.station_id == incident.id
    ]


@derived
def destinations(incident: Incident) -> dict[str, str]:
    """Returns the names of the stations that a team can be sent to, by station id.

    They include any station that has sent a team here, which is how a post learns of others.
    """
    known = {each.from_id: each.sender for each in incident.records(TEAMS) if each.from_id}
    for station in incident.records(STATIONS):
        known[station.station_id] = "" if station.withdrawn else station.name
    names = {id: name for id, name in known.items() if name and id != incident.id}
    # In an earthquake every post may be named after the disaster, so equal names get a suffix.
    alike = Counter(map(match_key, names.values()))
    districts = {each.station_id: each.district for each in incident.records(STATIONS)}
    return {
        id: name if alike[match_key(name)] == 1 else f"{name} {districts.get(id, '')} #{id[:4]}"
        for id, name in names.items()
    }


def station_named(incident: Incident, to: str) -> str:
    """Returns the id of the destination that has this id or name, or "" if there is none."""
    known = destinations(incident).items()
    return next((id for id, name in known if to == id or match_key(to) == match_key(name)), "")


def _destination(incident: Incident, given: Destination) -> tuple[str, str]:
    """Returns the id and name of the destination, which was given as a station's id or name.

    Any other place raises `Conflict` until somebody confirms it, and then has a blank id.
    """
    if station_id := station_named(incident, given.to):
        return station_id, destinations(incident)[station_id]
    if not given.unlinked:
        raise Conflict(
            f"前往：「{given.to}」不是已連線的指揮所，對方不會收到通知",
            f'To: "{given.to}" is not a linked station, so it will not be told',
            "to",
            offers=[
                Offer(
                    Text("仍要派出，另以無線電通知", "Send it, and tell them by radio"),
                    {"unlinked": True},
                )
            ],
        )
    return "", given.to


def _after(known: Tracked | None, at: datetime) -> datetime:
    """Returns `at`, moved forward if necessary to fall after the team's last known movement.

    That movement may have been timed by another station, whose clock is ahead of this one's.
    """
    return max(at, known.at + timedelta(milliseconds=1)) if known else at


def _record(decision: Decision, team: Tracked, *also: str, skipping: str = "") -> None:
    told = tuple(dict.fromkeys(filter(None, (*team.told_ids, *also))))
    decision.save_record(TEAMS, team.team_id, team.model_copy(update={"told_ids": told}))
    for station_id in told:
        if station_id != skipping:
            send(decision, station_id, LetterKind.TEAM, Movement(**vars(team)))


def _carried(team: Unit | Tracked) -> dict[str, Any]:
    return {name: getattr(team, name) for name in _CARRIED}


def _sighted(decision: Decision, known: Tracked, unit_id: str, unit: Unit, at: datetime) -> None:
    here = {
        "leg": Leg.ARRIVED if unit.on_scene else Leg.LEFT,
        "at": _after(known, at),
        "station_id": decision.incident.id,
        "station": decision.incident.the(PROFILE).name,
        "unit_id": unit_id,
    }
    if unit.on_scene:
        here["seen_at"] = max(at, (known.seen_at or at) + timedelta(milliseconds=1))
    _record(decision, known.model_copy(update=_carried(unit) | here))


def can_be_moved(incident: Incident, team: Tracked) -> bool:
    """Says whether this station can redirect or release a team that is away from it."""
    on_the_way = team.leg is Leg.ON_THE_WAY and team.from_id == incident.id
    return on_the_way or is_left_behind(incident, team.sighting())


def _last_seen(decision: Decision, known: Tracked) -> datetime | None:
    """Returns `seen_at` for a team that is moved from afar.

    Moving a team from a withdrawn post counts as having seen it, so that the post gives it up.
    """
    if known.leg is not Leg.ARRIVED or known.station_id == decision.incident.id:
        return known.seen_at
    return max(decision.at, (known.seen_at or decision.at) + timedelta(milliseconds=1))


@command(
    "team.send",
    "team.sent",
    Text("派遣隊伍", "Send the team"),
    COMMAND_STAFF,
    Target,
    Destination,
    StillInside,
    Late,
)
def send_team(decision: Decision) -> None:
    """Sends the unit on the targeted row of form 8 to another station or place.

    A team that is still on its way from here, or is at a withdrawn post, can be redirected.
    """
    incident, entry, given = decision.incident, decision.target(UNITS), decision.given(Destination)
    tracked = by_unit(incident).get(entry.id)
    known = tracked.record if tracked else None
    station_id, name = _destination(incident, given)
    if entry.record.on_scene:
        account_for(decision, entry)
        decision.set_fields(entry, left_at=max(decision.at, entry.record.came_at or decision.at))
    elif not (known and can_be_moved(incident, known)):
        where = known.whereabouts() if known else Text("已離開", "It has left")
        raise Conflict(
            f"{entry.record.name}：{where.zh}", f"{entry.record.name}: {where.en}", "entry"
        )
    elif entry.setter_of("left_at").stamp.recorded_at > decision.saved_at:
        # Somebody else sent it while this command was on its way.
        where = known.whereabouts()
        raise Conflict(
            f"{known.name}已被派出：{where.zh}", f"{known.name} was just sent: {where.en}", "entry"
        )
    team = Tracked(
        **_carried(entry.record),
        team_id=known.team_id if known else digest(incident.id, entry.id),
        leg=Leg.ON_THE_WAY,
        at=_after(known, decision.at),
        station_id=station_id,
        station=name,
        from_id=incident.id,
        sender=incident.the(PROFILE).name,
        task=given.task,
        unit_id=entry.id,
        seen_at=_last_seen(decision, known) if known else None,
        told_ids=known.told_ids if known else (),
    )
    _record(decision, team, station_id)
    note_unit(decision, team, Text(f"派往{name}", f"is sent to {name}"))


@command("team.release", "team.released", Text("歸建", "Release"), COMMAND_STAFF, Target, Reason)
def release_team(decision: Decision) -> None:
    """Records that a team has gone home, from the road or from a post that has withdrawn."""
    known = decision.target(TEAMS).record
    if known.leg is Leg.LEFT:
        return
    if not can_be_moved(decision.incident, known):
        where = known.whereabouts()
        raise Conflict(f"{known.name}：{where.zh}", f"{known.name}: {where.en}", "entry")
    gone = {
        "leg": Leg.LEFT,
        "at": _after(known, decision.at),
        "seen_at": _last_seen(decision, known),
    }
    _record(decision, known.model_copy(update=gone))
    note_unit(decision, known, Text("歸建", "is released"))


@command("team.read", "team.was_read", Text("知道了", "Seen"), DESK, Target)
def read_notice(decision: Decision) -> None:
    """Tells the station that sent a team that somebody here knows that it is coming."""
    team = decision.target(TEAMS).record
    if team.leg is Leg.ON_THE_WAY and team.station_id == decision.incident.id:
        confirm_reading(decision, version_id(team.team_id, team.at), team.from_id)


@command("team.arrive", "team.arrived", Text("報到", "Check in"), DESK, Target, Namesake)
def team_arrives(decision: Decision) -> None:
    """Checks in a team that was sent here. One that has been here before reuses its form 8 row."""
    known = decision.target(TEAMS).record
    before = decision.latest(UNITS, known.unit_id)
    if before and before.on_scene:
        return
    if before:
        unit_id, back = known.unit_id, {"left_at": None, "returned_at": decision.at}
        again = before.now_having(known.people, known.resources)
        sized = {name: getattr(again, name) for name in STRENGTH}
        unit = decision.set_fields_of_any_group(UNITS, unit_id, **_carried(known) | sized, **back)
        note_unit(decision, unit, Text("返回", "returned"))
    else:
        unit = Unit(**_carried(known))
        unit_id = admit(decision, unit)
    _sighted(decision, known, unit_id, decision.latest(UNITS, unit_id) or unit, decision.at)


def _follow_form_8(decision: Decision, unit_id: str) -> None:
    """Updates a tracked team when the desk checks it in or out on form 8, like any other unit."""
    incident = decision.incident
    if not incident.count(TEAMS) or any(kind == TEAMS.name for kind, _ in decision.written):
        return
    unit, before = decision.latest(UNITS, unit_id), incident.entry(UNITS, unit_id)
    was_here = bool(before and not before.struck and before.record.on_scene)
    tracked = by_unit(incident).get(unit_id)
    if bool(unit and unit.on_scene) == was_here:
        if was_here and unit and tracked and unit.people != tracked.record.people:
            # Its base counts the team too, and has to learn that some have come or gone.
            resized = {"people": unit.people, "at": _after(tracked.record, decision.at)}
            _record(decision, tracked.record.model_copy(update=resized))
        return
    if unit and unit.on_scene:
        key = match_key(unit.name)
        alike = [each for each in expected(incident) if match_key(each.record.name) == key]
        # If two expected teams share the name, neither is matched. The desk then says which one
        # came by pressing that team's own button.
        if tracked := tracked or (alike[0] if len(alike) == 1 else None):
            _sighted(decision, tracked.record, unit_id, unit, unit.came_at or decision.at)
    elif tracked and before:
        gone = before.record.model_copy(update={"left_at": decision.at})
        _sighted(decision, tracked.record, unit_id, gone, decision.at)


@reading(LetterKind.TEAM, Movement)
def _news_arrived(decision: Decision, news: Movement, arrival: Arrival) -> None:
    known = decision.latest(TEAMS, news.team_id)
    to_here = news.leg is Leg.ON_THE_WAY and news.station_id == decision.incident.id
    if known and not to_here and arrival.station_id not in known.told_ids:
        raise Problem("這支隊伍與該據點無關", "that station has nothing to do with this team")
    if known and news.rank <= known.rank:
        return
    local = known.model_dump(include={"unit_id", "told_ids"}) if known else {}
    team = Tracked(**vars(news), **local)
    unit = decision.latest(UNITS, team.unit_id)
    if known and unit and unit.on_scene:
        if not _seen_later(news, known):
            # The team is on scene here, and only a later check-in elsewhere takes it off form 8. An
            # order or a guess does not, so this station sends its own version again.
            insisted = known.model_copy(update={"at": _after(team, known.at)})
            _record(decision, insisted, arrival.station_id)
            return
        left_at = max(min(news.seen_at or news.at, decision.now), unit.came_at or news.at)
        decision.set_fields_of_any_group(UNITS, team.unit_id, left_at=left_at)
    _record(decision, team, arrival.station_id, skipping=arrival.station_id)
    note_unit(decision, team, team.whereabouts())


def _seen_later(news: Movement, known: Movement) -> bool:
    """Returns whether `news` has a later check-in of the team than `known` has.

    Station ids break a tie. Both stations compare the same values, so exactly one gives way.
    """
    if not (news.seen_at and known.seen_at) or news.seen_at == known.seen_at:
        return news.leg is Leg.ARRIVED and news.station_id > known.station_id
    return news.seen_at > known.seen_at


FOLLOWERS = ((UNITS, _follow_form_8),)
