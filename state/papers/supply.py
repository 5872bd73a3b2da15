"""Resource lists to keep at hand on paper: sources, requests, the catalogue and a base's teams."""

from collections import defaultdict

from forms.damage.lists import Mode, Stock
from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.staff.paper import Paper, Section, Table
from forms.supply.catalogue import Category
from forms.supply.resources import unqualified
from state.city.teams import by_unit
from state.damage.lists import nearest_first
from state.entry import Entry
from state.papers.lists import MOST_PRINTED
from state.papers.writer import Writer, lines
from state.refusal import Conflict
from state.registers import STOCK, UNITS
from state.supply.board import followed
from state.supply.catalogue import catalogue
from state.supply.sources import available, listed

_RESOURCE, _COUNT, _PROVIDER = (
    Text("資源", "Resource"),
    Text("數量", "Count"),
    Text("提供單位", "Provider"),
)


def _landscape(w: Writer, title: Text, *tables: Table) -> Paper:
    return w.paper(w.of(title), Section(w.of(title), tables, landscape=True))


def resource_list(w: Writer) -> Paper:
    """By the way that each is got, then by resource, and nearest first."""
    incident = w.incident
    if len(incident.unveiled(STOCK)) > MOST_PRINTED:
        raise Conflict(
            f"超過 {MOST_PRINTED:,} 筆，請改用 XLSX 或 ODS",
            f"there are over {MOST_PRINTED:,} lines: take them as XLSX or ODS",
        )
    known, metres = catalogue(incident), nearest_first(incident, STOCK)
    entries = sorted(
        incident.entries(STOCK), key=lambda each: (known.family(each.record.name), metres[each.id])
    )
    heads = (
        *(_RESOURCE, Text("主類", "Class"), _COUNT, Text("可調度", "Free"), _PROVIDER),
        *(Text("存放地點", "Kept at"), Text("距離（km）", "km away"), Text("聯絡", "Contact")),
    )

    def rows(mode: Mode) -> list[list[object]]:
        return [
            [
                lines(f"{stock.name} {stock.capability}", stock.details),
                w.of(item.category.label) if item else "",
                w.count(stock.count),
                w.count(available(incident, each.id, stock)),
                stock.provider,
                stock.address,
                f"{metres[each.id] / 1000:.1f}".replace("inf", ""),
                lines(stock.contact, stock.phone),
            ]
            for each in entries
            for stock, item in [(each.record, known.find(each.record.name))]
            if stock.mode is mode
        ]

    widths = (5, 2, 1.5, 1.6, 4, 5, 2.2, 3.6)
    tables = (w.listing(widths, heads, rows(mode), heading=w.of(mode.label)) for mode in Mode)
    return _landscape(w, Text("資源清冊", "Resource list"), _totals(w, entries), *tables)


def _totals(w: Writer, entries: list[Entry[Stock]]) -> Table:
    known, families = catalogue(w.incident), defaultdict(list)
    for each in entries:
        families[known.family(each.record.name)].append(each)
    rows = []
    for alike in families.values():
        item = known.find(alike[0].record.name)
        counts = (listed(each.record) for each in alike)
        free = (max(available(w.incident, each.id, each.record), 0) for each in alike)
        name = w.of(item.called()) if item else unqualified(alike[0].record.name)
        rows.append([name, w.count(sum(counts)), w.count(sum(free))])
    heads = (_RESOURCE, _COUNT, Text("可調度", "Free"))
    return w.listing((5, 1.5, 1.6), heads, rows, heading=w.say("合計", "Totals"))


def request_list(w: Writer) -> Paper:
    heads = (
        *(
            Text("請求", "Request"),
            Text("請求單位／工作", "By, and for"),
            Text("報到地點／時間", "Where and when"),
        ),
        *(Text("狀態", "Status"), Text("尚缺", "Open"), Text("承諾", "Commitments")),
    )
    rows = [
        [
            lines(w.of(request.called()), request.capability),
            lines(w.of(request.group.label) if request.group else request.requester, request.work),
            lines(request.place, day_and_clock(request.due) if request.due else ""),
            lines(w.of(state.label), request.reason),
            w.count(state.open),
            lines(
                *(
                    f"{each.provider} {each.count:,} {w.of(each.progress.label)}"
                    for each in state.commitments
                )
            ),
        ]
        for state in (each.state for each in followed(w.incident).values())
        for request in [state.request]
    ]
    return _landscape(
        w,
        Text("資源請求管制表", "Resource requests"),
        w.listing((4, 4.5, 4.5, 3, 1.4, 7), heads, rows),
    )


def catalogue_list(w: Writer) -> Paper:
    heads = (
        _RESOURCE,
        Text("別名", "Aliases"),
        Text("能力型式", "Capability types"),
        Text("緊急支援功能", "Support functions"),
    )
    tables = (
        w.listing(
            (3, 3, 4, 4),
            heads,
            (
                [w.of(item.called()), item.aliases, item.types, item.show("functions", w.lang)]
                for item in catalogue(w.incident).items
                if item.category is category
            ),
            heading=w.of(category.label),
        )
        for category in Category
    )
    title = w.say("資源目錄", "Resource catalogue")
    return w.paper(title, Section(title, tuple(tables)))


def team_table(w: Writer) -> Table:
    """肆四(七): the teams by what they can do, and where each has been sent."""
    tracked, rows = by_unit(w.incident), []
    for entry in w.incident.entries(UNITS):
        unit, sent = entry.record, tracked.get(entry.id)
        if unit.on_scene or sent:
            away = sent.record if sent and not unit.on_scene else None
            rows.append(
                [
                    lines(unit.name, unit.home),
                    unit.leader,
                    unit.show("capabilities", w.lang),
                    w.count(unit.people),
                    w.resources(unit),
                    lines(w.of(away.whereabouts()), away.task)
                    if away
                    else w.say("待命", "Waiting"),
                ]
            )
    heads = (
        *(Text("隊伍", "Team"), Text("帶隊官", "Leader"), Text("能力", "Capabilities")),
        *(Text("人數", "People"), _RESOURCE, Text("派遣", "Sent")),
    )
    return w.listing(
        (4, 2, 3, 1.6, 4, 4), heads, rows, heading=w.say("隊伍與派遣", "Teams, and where they are")
    )


def team_list(w: Writer) -> Paper:
    return _landscape(w, Text("隊伍派遣表", "Teams"), team_table(w))
