"""Resource lists to keep at hand on paper: sources, requests, the catalogue and a base's teams."""

from collections import defaultdict
from operator import add

from forms.check_in import Unit
from forms.city.teams import Leg
from forms.columns import Column, Columns
from forms.damage.lists import Mode, Stock
from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.staff.paper import Paper, Section, Table
from forms.supply.catalogue import Category, Item
from forms.supply.requests import Fulfilment
from forms.supply.resources import unqualified
from state.city.strength import withdrawn
from state.city.teams import by_unit
from state.city.transit import of_request, of_team
from state.damage.lists import nearest_first
from state.entry import Entry
from state.papers.printable import Document, require_printable, single
from state.papers.writer import Writer
from state.registers import REQUESTS, STOCK, UNITS
from state.supply.board import followed
from state.supply.catalogue import catalogue
from state.supply.owed import debts
from state.supply.sources import available, listed

_RESOURCE, _COUNT, _FREE = Text("資源", "Resource"), Text("數量", "Count"), Text("可調度", "Free")


def _landscape(w: Writer, title: Text, *tables: Table) -> Paper:
    return w.paper(w.of(title), Section(w.of(title), tables, landscape=True))


def resource_list(w: Writer) -> Paper:
    """Returns the resource list, with a table for each mode (how a resource is obtained).

    Each table is sorted by resource, and then nearest first.
    """
    incident = w.incident
    require_printable(incident, STOCK)
    known, metres = catalogue(incident), nearest_first(incident, STOCK)
    entries = sorted(
        incident.entries(STOCK), key=lambda each: (known.family(each.record.name), metres[each.id])
    )

    def name(entry: Entry[Stock]) -> list[str]:
        return [f"{entry.record.name} {entry.record.capability}", entry.record.details]

    def category(entry: Entry[Stock]) -> Text | None:
        item = known.find(entry.record.name)
        return item.category.label if item else None

    def away(entry: Entry[Stock]) -> str:
        return f"{metres[entry.id] / 1000:.1f}".replace("inf", "")

    columns = Columns[Entry[Stock]](
        Column("name", _RESOURCE, 5, name),
        Column("category", Text("主類", "Class"), 2, category),
        Column("count", _COUNT, 1.5, lambda each: each.record.count, style="number"),
        Column("free", _FREE, 1.6, lambda each: available(incident, each.id, each.record)),
        Column("provider", Text("提供單位", "Provider"), 4, lambda each: each.record.provider),
        Column("address", Text("存放地點", "Kept at"), 5, lambda each: each.record.address),
        Column("away", Text("距離（km）", "km away"), 2.2, away),
        Column(
            "contact",
            Text("聯絡", "Contact"),
            3.6,
            lambda each: [each.record.contact, each.record.phone],
        ),
    )
    tables = (
        w.table_of(columns, (e for e in entries if e.record.mode is mode), heading=w.of(mode.label))
        for mode in Mode
    )
    return _landscape(w, Text("資源清冊", "Resource list"), _totals(w, entries), *tables)


def _totals(w: Writer, entries: list[Entry[Stock]]) -> Table:
    known, families = catalogue(w.incident), defaultdict(list)
    for each in entries:
        families[known.family(each.record.name)].append(each)

    def name(alike: list[Entry[Stock]]) -> Text | str:
        item = known.find(alike[0].record.name)
        return item.called() if item else unqualified(alike[0].record.name)

    def free(alike: list[Entry[Stock]]) -> int:
        return sum(max(available(w.incident, each.id, each.record), 0) for each in alike)

    columns = Columns[list[Entry[Stock]]](
        Column("name", _RESOURCE, 5, name),
        Column("count", _COUNT, 1.5, lambda alike: sum(listed(each.record) for each in alike)),
        Column("free", _FREE, 1.6, free),
    )
    return w.table_of(columns, families.values(), heading=w.say("合計", "Totals"))


def request_list(w: Writer) -> Paper:
    def requester(state: Fulfilment) -> list[Text | str]:
        request = state.request
        return [request.group.label if request.group else request.requester, request.work]

    def reporting(state: Fulfilment) -> list[str]:
        return [state.request.place, day_and_clock(state.request.due) if state.request.due else ""]

    def commitments(state: Fulfilment) -> list[str]:
        return [
            f"{each.provider} {each.count:,} {w.of(each.progress.label)}"
            + (
                w.say(f"，{late.zh}", f", {late.en}")
                if (late := each.lateness(state.request))
                else ""
            )
            for each in state.commitments
        ]

    def status(state: Fulfilment) -> list[Text | str]:
        sent = of_request(w.incident, state.request) if state.open else None
        return [state.label, sent.wording() if sent else "", state.request.reason]

    owed = {each[0].request.number: each for each in debts(w.incident).values()}

    def debtors(state: Fulfilment) -> list[str]:
        return [f"{w.of(e.debtor)} {e.amount:,}" for e in owed.get(state.request.number, ())]

    columns = Columns[Fulfilment](
        Column(
            "request",
            Text("請求", "Request"),
            4,
            lambda each: [each.request.called(), each.request.capability],
        ),
        Column("requester", Text("請求單位／工作", "By, and for"), 4.5, requester),
        Column("reporting", Text("報到地點／時間", "Where and when"), 4.5, reporting),
        Column("status", Text("狀態", "Status"), 3.4, status),
        Column("open", Text("尚缺", "Open"), 1.4),
        Column("commitments", Text("調派", "Commitments"), 6, commitments),
        Column("owed", Text("尚待誰提供", "Still owed by"), 3.6, debtors),
    )
    states = (each.state for each in followed(w.incident).values())
    return _landscape(w, Text("資源請求管制表", "Resource requests"), w.table_of(columns, states))


def catalogue_list(w: Writer) -> Paper:
    columns = Columns[Item](
        Column("name", _RESOURCE, 3, Item.called),
        Column("aliases", Text("別名", "Aliases"), 3),
        Column("types", Text("能力型式", "Capability types"), 4),
        Column("functions", Text("緊急支援功能", "Support functions"), 4),
    )
    items = catalogue(w.incident).items
    tables = (
        w.table_of(
            columns, (e for e in items if e.category is category), heading=w.of(category.label)
        )
        for category in Category
    )
    title = w.say("資源目錄", "Resource catalogue")
    return w.paper(title, Section(title, tuple(tables)))


def team_table(w: Writer) -> Table:
    """Returns the table of teams, with what each can do and where it has been sent (肆四(七))."""
    tracked = by_unit(w.incident)

    def sent(entry: Entry[Unit]) -> list[Text | str]:
        if entry.record.on_scene:
            return [Text("待命", "Waiting")]
        team = tracked[entry.id].record
        notice = of_team(w.incident, team)
        closed = team.leg is not Leg.LEFT and team.station_id in withdrawn(w.incident)
        return [
            team.whereabouts(),
            Text("該處已撤除", "It has withdrawn") if closed else "",
            Text(*map(add, ("通知：", "Notice: "), notice.wording())) if notice else "",
            team.task,
        ]

    columns = Columns[Entry[Unit]](
        Column("team", Text("隊伍", "Team"), 4, lambda each: [each.record.name, each.record.home]),
        Column("leader", Unit.label("leader"), 2, lambda each: each.record.leader),
        Column(
            "capabilities",
            Unit.label("capabilities"),
            3,
            lambda each: each.record.show("capabilities", w.lang),
        ),
        Column(
            "people", Text("人數", "People"), 1.6, lambda each: each.record.people, style="number"
        ),
        Column("resources", _RESOURCE, 4, lambda each: w.resources(each.record)),
        Column("sent", Text("派遣", "Sent"), 4, sent),
    )
    teams = (e for e in w.incident.entries(UNITS) if e.record.on_scene or e.id in tracked)
    return w.table_of(columns, teams, heading=w.say("隊伍與派遣", "Teams, and where they are"))


def team_list(w: Writer) -> Paper:
    return _landscape(w, Text("隊伍派遣表", "Teams"), team_table(w))


PAPERS = (
    single(Document.RESOURCES, resource_list),
    single(Document.REQUESTS, request_list, lambda w: w.incident.count(REQUESTS)),
    single(Document.CATALOGUE, catalogue_list),
)
