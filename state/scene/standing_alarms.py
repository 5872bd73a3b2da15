"""Says which alarms are in force, whom each one covers, and who has answered it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from forms.fields import Text
from forms.scene.alarms import STOP, Alarm, AlarmKind, Call, Reach
from forms.scene.crews import Crew
from state.entry import Entry
from state.features.sites import site_names, site_of
from state.incident import Incident, derived
from state.registers import ALARMS, CALLS, CREWS

# Once the crews are out, the wall waits this long at most for the last devices to answer.
WAIT_FOR_DEVICES = timedelta(minutes=5)
# A wall may have no mouse to answer with.
WAIT_FOR_WALLS = timedelta(minutes=1)
ANNOUNCED_FOR = timedelta(minutes=10)


@derived
def in_force(incident: Incident) -> list[Entry[Alarm]]:
    """Returns the alarms that have not been lifted: distress calls, evacuations and then stops."""
    standing = (each for each in incident.newest(ALARMS) if not each.record.lifted_at)
    urgency = (AlarmKind.MAYDAY, AlarmKind.EVACUATE, AlarmKind.STOP_WORK)
    return sorted(standing, key=lambda each: urgency.index(each.record.kind))


def maydays(incident: Incident) -> list[Entry[Alarm]]:
    return [each for each in in_force(incident) if each.record.kind is AlarmKind.MAYDAY]


def orders(incident: Incident) -> list[Entry[Alarm]]:
    """Returns the orders in force, evacuations first and among equals the newest."""
    return [each for each in in_force(incident) if each.record.kind is not AlarmKind.MAYDAY]


def _covers(incident: Incident, alarm: Alarm, site_id: str) -> bool:
    """Says whether an order applies at a site. One whose own site is struck out applies at all."""
    return alarm.covers(site_id if alarm.site_id in site_names(incident) else "")


def order_at(incident: Incident, site_id: str) -> Entry[Alarm] | None:
    """Returns the strongest order that covers a site, and among equals the newest."""
    return next(
        (each for each in orders(incident) if _covers(incident, each.record, site_id)), None
    )


def order_for(incident: Incident, crew: Entry[Crew]) -> Entry[Alarm] | None:
    return order_at(incident, site_of(incident, crew)) if orders(incident) else None


def sounding(incident: Incident) -> Entry[Alarm] | None:
    """Returns the strongest order in force at any site. A distress call is not an order."""
    return order_at(incident, "")


def ordered_at(alarm: Entry[Alarm]) -> datetime:
    return alarm.first.stamp.happened_at


def stood_at(alarm: Entry[Alarm], moment: datetime) -> bool:
    lifted_at = alarm.record.lifted_at
    return ordered_at(alarm) <= moment and (lifted_at is None or moment < lifted_at)


@derived
def lifted(incident: Incident) -> list[Entry[Alarm]]:
    """Returns the alarms that have been lifted, in the order in which they were given."""
    return sorted(
        (each for each in incident.entries(ALARMS) if each.record.lifted_at), key=ordered_at
    )


def just_lifted(incident: Incident, now: datetime) -> list[Entry[Alarm]]:
    """Returns the alarms whose lifting is still being announced.

    An announcement runs from when the post learns of the lifting, which may have waited offline.
    It ends at once if a newer alarm is raised.
    """
    newest = max((each.first.seq for each in in_force(incident)), default=0)
    return [
        each
        for each in lifted(incident)
        if each.record.lifted_by and each.seq > newest
        if now < each.setter_of("lifted_at").stamp.recorded_at + ANNOUNCED_FOR
    ]


def title_of(incident: Incident, alarm: Alarm) -> Text:
    """Names an alarm, with the one site that it covers or the crew that is in distress."""
    label = alarm.kind.label
    if alarm.crew_id and (crew := incident.entry(CREWS, alarm.crew_id)):
        who = f"{crew.record.unit} {crew.record.name}".strip()
        return Text(f"{label.zh}（{who}）", f"{label.en} ({who})")
    if not (site := alarm.site_id and site_names(incident).get(alarm.site_id)):
        return label
    if alarm.kind is AlarmKind.STOP_WORK:
        label = STOP
    return Text(f"{site} {label.zh}", f"{label.en} at {site}")


def _without_overlaps(spans: Iterable[tuple[datetime, datetime]]) -> timedelta:
    total, reached = timedelta(), None
    for began, ended in sorted(spans):
        start = max(began, reached or began)
        total, reached = total + max(ended - start, timedelta()), max(ended, start)
    return total


def time_stopped(incident: Incident, now: datetime) -> dict[str, timedelta]:
    """Returns how long work has been stopped at each site that has been, by the site's id.

    If no order was ever for one site, the only id is a blank.
    """
    given = [each for each in incident.entries(ALARMS) if each.record.covers("")]
    sites = site_names(incident) if any(each.record.site_id for each in given) else [""]
    totals = {
        site: _without_overlaps(
            (ordered_at(e), e.record.lifted_at or now) for e in given if e.record.covers(site)
        )
        for site in sites
    }
    return {site: total for site, total in totals.items() if total}


@dataclass(frozen=True)
class RollCall:
    """The crews and devices that have to answer an alarm."""

    alarm: Entry[Alarm]
    # The crews that have been inside at any time since the order, with those not heard from first.
    crews: list[Entry[Crew]]
    calls: list[Entry[Call]]  # one for each device, those least reached first
    # These are the ids of the orders that take precedence. An answer to one counts for this too.
    excused: frozenset[str] = frozenset()

    def silent(self, crew: Crew) -> bool:
        return bool(crew.inside) and crew.answered_alarm_id not in {self.alarm.id, *self.excused}

    def count(self, reach: Reach) -> int:
        return sum(call.record.reach is reach for call in self.calls)

    @property
    def inside(self) -> int:
        return sum(crew.record.inside for crew in self.crews)

    def is_over(self, now: datetime) -> bool:
        """Says whether everybody is out and has answered, so that the wall can go back to work."""
        waited = now - ordered_at(self.alarm)
        excused = self.alarm.record.walls_hushed or waited >= WAIT_FOR_WALLS
        calls = (each.record for each in self.calls)
        answered = all(each.answered_at or (each.is_wall and excused) for each in calls)
        return not self.inside and (answered or waited >= WAIT_FOR_DEVICES)


def roll_call_of(incident: Incident, alarm: Entry[Alarm]) -> RollCall:
    since, order, record = ordered_at(alarm), list(Reach), alarm.record
    crews = [
        entry
        for entry in incident.entries(CREWS)
        if entry.record.inside
        or (entry.record.entered_at and (entry.record.out_at or since) >= since)
        if record.kind is AlarmKind.MAYDAY or _covers(incident, record, site_of(incident, entry))
    ]
    standing = [each.id for each in orders(incident)]
    excused = frozenset(standing[: standing.index(alarm.id)] if alarm.id in standing else ())
    crews.sort(key=lambda each: (not each.record.inside, each.record.answered_alarm_id == alarm.id))
    calls = [entry for entry in incident.entries(CALLS) if entry.record.alarm_id == alarm.id]
    calls.sort(key=lambda call: order.index(call.record.reach))
    return RollCall(alarm, crews, calls, excused)


@derived
def roll_calls(incident: Incident) -> dict[str, RollCall]:
    """Returns the roll call of each alarm in force, by the alarm's id."""
    return {each.id: roll_call_of(incident, each) for each in in_force(incident)}


def roll_call(incident: Incident) -> RollCall | None:
    """Returns the roll call of the strongest order in force. Only other programs call this."""
    order = sounding(incident)
    return roll_calls(incident)[order.id] if order else None
