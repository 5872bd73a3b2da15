"""Needs attention rules for gauges. Gauges write their own lines in the log."""

from collections.abc import Iterator
from datetime import datetime

from forms.catalogue import Board
from forms.fields import Text
from forms.fields.times import clock_on
from forms.gauges.gauges import GaugeLevel
from forms.organisation import Group
from state.attention.item import Item
from state.gauges.status import GaugeStatus, in_use
from state.incident import Incident


def _item(kind: str, status: GaugeStatus, what: Text, *, urgent: bool) -> Item:
    id, text = status.entry.id, Text(f"{status.title}：{what.zh}", f"{status.title}: {what.en}")
    return Item(f"{kind}:{id}", text, urgent, Board.GAUGES, id, Group.ENGINEERING, logged=False)


def raised_levels(incident: Incident, now: datetime) -> Iterator[Item]:
    for each in in_use(incident):
        if each.fell_back or each.level is not GaugeLevel.NORMAL:
            yield _item("gauge", each, each.fell_back or each.level.label, urgent=each.urgent)


def overdue_readings(incident: Incident, now: datetime) -> Iterator[Item]:
    for each in in_use(incident):
        if each.due and each.overdue(now):
            due = clock_on(now, each.due)
            what = Text(f"量測逾時，應於 {due} 量測", f"reading overdue since {due}")
            yield _item("reading", each, what, urgent=each.level is not GaugeLevel.NORMAL)


RULES = (raised_levels, overdue_readings)
