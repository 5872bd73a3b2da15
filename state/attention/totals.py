"""Needs attention rules for the city's total."""

from collections.abc import Iterator
from datetime import datetime

from forms.fields import Text
from state.attention.item import Item
from state.city.overlaps import unsettled
from state.city.subtotals import unplaced
from state.incident import Incident


def _doubts(incident: Incident, now: datetime) -> Iterator[Item]:
    if count := len(unsettled(incident)):
        text = Text(
            f"全市合計有 {count} 項可能重複，待確認",
            f"Possible overlaps to settle in the city total: {count}",
        )
        yield Item("overlaps", text, False, "totals", "overlaps", logged=False)
    for each in unplaced(incident):
        text = Text(f"{each.name}：未註明行政區", f"{each.name}: no district is given")
        yield Item(f"unplaced:{each.station_id}", text, False, "totals", "overlaps", logged=False)


RULES = (_doubts,)
