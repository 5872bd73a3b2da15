"""Form 5, 功能編組組織表, on paper and as a spreadsheet."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from forms.catalogue import numbered
from forms.columns import Column, Columns
from forms.fields import Text
from forms.organisation import Group, Holder, Presence, group_of, seats_of
from forms.staff.paper import Cell, DataTable, Section, Table
from state.features.absences import absences
from state.features.organisation import chart
from state.papers.spreadsheets import sheet_of
from state.papers.writer import Writer, lines, table
from state.registers import RADIO_PLAN

_SIDE = (
    Column[Any]("function", Text("功能編組名稱", "Function"), 2),
    Column[Any]("holder", Text("單位/姓名/聯絡方式", "Agency, name, contact"), 4),
)


def _side(w: Writer, *groups: Group | None) -> list[Sequence[Cell]]:
    boxes, columns = chart(w.incident), Columns(*_SIDE)
    plan, absent = w.incident.the(RADIO_PLAN), {} if w.blank else absences(w.incident, w.now)
    rows: list[Sequence[Cell]] = []
    for group in groups:
        title = w.label(*(group.label if group else ("指揮組", "Command")))
        if channel := plan.channel_of(group):
            rows.append([title, w.label(f"無線電 {channel}", f"Radio {channel}")])
        else:
            rows.append(columns.spread(function=title))
        for seat in seats_of(group):
            box, holder = boxes[seat], boxes[seat].holder
            who = lines(
                f"{holder.agency} {holder.name}".strip(), f"{holder.phone} {holder.radio}".strip()
            )
            standing = absent[seat].text if seat in absent else box.presence.label
            state = "" if w.blank else w.say(f"（{standing.zh}）", f"({standing.en})")
            held = Cell(who if box.presence is Presence.PRESENT else state, lines=2)
            rows.append(columns.spread(function=Cell(w.of(seat.label)), holder=held))
    return rows


def radio_plan(w: Writer) -> list[Table]:
    """Returns the radio plan as one box, or nothing if no channel has been agreed."""
    channels = [w.pair(use, on) for use, on in w.incident.the(RADIO_PLAN).channels()]
    box = w.box(*RADIO_PLAN.title, w.say("；", "; ").join(channels))
    return [table((1,), [[box]])] if channels else []


def organisation(w: Writer) -> list[Section]:
    """Returns form 5, with the organisation chart printed as two lists side by side."""
    left = _side(w, None, Group.PLANNING, Group.EMERGENCY_SERVICES, Group.ENGINEERING)
    right = _side(w, Group.HUMANITARIAN, Group.LOGISTICS)
    rows = (
        [*one, *other] for one, other in zip_longest(left, right, fillvalue=[Cell()] * len(_SIDE))
    )
    both = w.table_of(Columns(*_SIDE, *_SIDE), (), then=rows)
    return [
        Section(w.of(numbered(5)), (w.heading_row(w.period), both, *radio_plan(w), w.signature(5)))
    ]


def spreadsheet(w: Writer) -> list[DataTable]:
    boxes, plan = chart(w.incident), w.incident.the(RADIO_PLAN)
    columns = Columns[Holder](
        Column(
            "presence", Text("狀態", "Status"), value=lambda each: boxes[each.seat].presence.label
        ),
        Column(
            "channel",
            Text("本組頻道", "Group's channel"),
            value=lambda each: plan.channel_of(group_of(each.seat)),
        ),
        record=Holder,
    )
    holders = (box.holder for box in boxes.values())
    return [sheet_of(w, Text("功能編組", "Organisation"), columns, holders)]
