"""What the gauges need to know about orders to stop work. They never give one."""

from forms.scene.alarms import Alarm, AlarmKind
from state.incident import Incident
from state.registers import ALARMS
from state.scene.standing_alarms import orders


def _covers(alarm: Alarm, site_id: str) -> bool:
    stops_work = alarm.kind in (AlarmKind.STOP_WORK, AlarmKind.EVACUATE)
    return stops_work and alarm.site_id in ("", site_id)


def is_stopped(incident: Incident, site_id: str) -> bool:
    """Says whether an order stands at a site. A blank site needs an order for all sites."""
    return any(_covers(each.record, site_id) for each in orders(incident))


def last_resumed(incident: Incident, site_id: str) -> int:
    """Returns the event that last lifted an order at a site, or 0.

    An order that was entered after it had ended does not count, as nobody decided anything then.
    """
    lifts = (
        each.setter_of("lifted_at")
        for each in incident.entries(ALARMS)
        if each.record.lifted_at and _covers(each.record, site_id)
    )
    return max((each.seq for each in lifts if each.previous), default=0)
