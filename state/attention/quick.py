"""The Needs attention rule for quick reports that are due or have not been delivered."""

from collections.abc import Iterator
from datetime import datetime

from forms.cycle import AMBER
from forms.fields import Text
from forms.fields.times import clock_on
from forms.quick.reports import Quick
from forms.staff.reports import SEND_WITHIN
from state.attention.asks import paper_owed
from state.attention.item import Item
from state.incident import Incident
from state.quick.reports import next_due
from state.registers import QUICK_REPORTS
from state.staff.reports import deliveries_of


def _quick_reports(incident: Incident, now: datetime) -> Iterator[Item]:
    for table in Quick:
        if (due := next_due(incident, table)) and now >= due - AMBER:
            text = Text(
                f"速報 {table.code} 應於 {clock_on(now, due)} 填送",
                f"Quick report {table.code} is due at {clock_on(now, due)}",
            )
            yield Item(f"quick:{table}", text, now >= due, "quick", table)
    for entry in {each.record.table: each for each in incident.entries(QUICK_REPORTS)}.values():
        if not deliveries_of(incident, entry.id):
            name, late = entry.record.called(), now >= entry.record.issued_at + SEND_WITHIN
            text = paper_owed(incident, entry.id, name)
            yield Item(f"quick:{entry.id}", text, late, "quick", entry.id)


RULES = (_quick_reports,)
