"""Stores public alerts, and works out which cover this station and which are still in force."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from forms.city.alerts import Alert, Feed, Notice, Status
from forms.city.link import read_url
from forms.fields import Labelled, Text
from forms.fields.coordinates import Point
from forms.incident import Level
from state.city.letters import digest
from state.command import command
from state.damage.lists import scene_at
from state.decision import Decision
from state.incident import Incident, derived
from state.registers import ALERTS, FEED, ONLY, PROFILE
from state.roles import COMMAND_STAFF


class Life(Labelled):
    IN_FORCE = "in_force", "生效中", "In force"
    ELSEWHERE = "elsewhere", "不含此地", "Not for this place"
    UPDATED = "updated", "已被更新", "Updated since"
    CANCELLED = "cancelled", "已解除", "Cancelled"
    EXPIRED = "expired", "已過期", "Expired"


@dataclass(frozen=True)
class Shown:
    id: str
    alert: Alert
    life: Life
    notices: tuple[Notice, ...]  # those that cover this station, or all of them if none does
    counts: bool  # True for a real alert, or for an exercise alert during a drill


def place_of(incident: Incident) -> tuple[str, Point | None]:
    """Returns the district and position against which an alert's areas are matched.

    The EOC has neither, because it stands for the whole city.
    """
    if incident.level is Level.EOC:
        return "", None
    return incident.the(PROFILE).where, scene_at(incident)


@command("alert_feed.set", "alert_feed.changed", FEED.title, COMMAND_STAFF, Feed)
def set_feed(decision: Decision) -> None:
    typed = decision.given(Feed).url
    decision.save_record(FEED, ONLY, Feed(url=typed and read_url(typed), on=bool(typed)))


def take_alert(decision: Decision, alert: Alert) -> bool:
    """Stores an alert, and logs it if it is real, unexpired, not replaced and covers this station.

    Returns False, and changes nothing, if the alert is already stored.
    """
    # The identifier alone is not enough, because some agencies reuse one for many alerts.
    entry_id = digest(alert.reference, alert.sent_at.timestamp(), alert.status, alert.kind)
    if decision.latest(ALERTS, entry_id):
        return False
    decision.save_record(ALERTS, entry_id, alert)
    current = [
        each
        for each in alert.covering(*place_of(decision.incident))
        if alert.ends(each) > decision.now
    ]
    replaced = any(each.replaces(alert) for each in decision.incident.records(ALERTS))
    if current and alert.status is Status.ACTUAL and not replaced:
        word = (
            Text("解除示警", "Alert cancelled") if alert.kind == "Cancel" else Text("示警", "Alert")
        )
        decision.note(f"{word.zh}：{current[0].title}", f"{word.en}: {current[0].title}")
    return True


def concerns(incident: Incident, alert: Alert) -> bool:
    """Returns whether an alert covers the city or this station, or replaces a stored alert.

    Most alerts in a national feed are about other places. A replacement matters wherever it
    applies, because an update may remove this place from an alert.
    """
    known = {each.reference for each in incident.records(ALERTS)}
    return _nearby(incident, alert) or not known.isdisjoint(alert.replaced_ids)


def _nearby(incident: Incident, alert: Alert) -> bool:
    return bool(alert.covering("", None) or alert.covering(*place_of(incident)))


def wanted(incident: Incident, new: Iterable[Alert], listed: Sequence[Alert]) -> list[Alert]:
    """Returns the `new` alerts that are nearby, and the `listed` ones that replace a wanted alert.

    A stored alert counts as wanted. The newest come first, so that an alert is stored after its
    cancellation and is never shown as in force.
    """
    found = {id(each): each for each in new if _nearby(incident, each)}
    known = {each.reference for each in (*incident.records(ALERTS), *found.values())}
    while more := [
        each for each in listed if id(each) not in found and not known.isdisjoint(each.replaced_ids)
    ]:
        found |= {id(each): each for each in more}
        known |= {each.reference for each in more}
    return sorted(
        found.values(), key=lambda each: (each.sent_at, len(each.replaced_ids)), reverse=True
    )


@derived
def _without_time(incident: Incident) -> list[Shown]:
    """Returns every alert and its state, newest first, without checking whether it has expired.

    An alert replaces only one of the same status, so a test alert cannot cancel a real one.
    """
    entries, place, drill = (
        incident.entries(ALERTS),
        place_of(incident),
        incident.the(PROFILE).drill,
    )
    replacing = defaultdict(list)
    for each in sorted(incident.records(ALERTS), key=lambda each: each.sent_at):
        for reference in each.replaced_ids if each.kind in ("Update", "Cancel") else ():
            replacing[reference, each.status].append(each)
    found = []
    for entry in entries:
        alert = entry.record
        covering = tuple(alert.covering(*place))
        life = Life.IN_FORCE if covering else Life.ELSEWHERE
        life = life if alert.kind in ("Alert", "Update") else Life.CANCELLED
        counts = alert.status is Status.ACTUAL or (drill and alert.status is Status.EXERCISE)
        for later in replacing[alert.reference, alert.status]:
            if later.replaces(alert):
                life = Life.CANCELLED if later.kind == "Cancel" else Life.UPDATED
        found.append(Shown(entry.id, alert, life, covering or alert.notices, counts))
    return sorted(found, key=lambda each: each.alert.sent_at, reverse=True)


def alerts(incident: Incident, now: datetime) -> list[Shown]:
    """Returns every alert with its state at `now`, newest first."""
    found = []
    for each in _without_time(incident):
        if each.life is Life.IN_FORCE:
            current = tuple(notice for notice in each.notices if each.alert.ends(notice) > now)
            each = replace(each, notices=current) if current else replace(each, life=Life.EXPIRED)
        found.append(each)
    return found


def in_force(incident: Incident, now: datetime) -> list[Shown]:
    return [each for each in alerts(incident, now) if each.life is Life.IN_FORCE and each.counts]
