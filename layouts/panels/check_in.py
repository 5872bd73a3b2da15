"""Form 8, 報到登記表: the public and private boards."""

from dash.development.base_component import Component

from forms.check_in import (
    UNIT_COLUMNS,
    Arrival,
    Sector,
    Strength,
    Team,
    Unit,
    comings,
    size_of,
    strength,
)
from forms.city.teams import Leg, Tracked
from forms.columns import Columns, field_column
from forms.fields import Text
from forms.fields.text import several
from forms.organisation import Group
from forms.supply.resources import resource_name
from layouts.city import movements
from layouts.crews import members
from layouts.kit import html
from layouts.kit.actions import add_button, button, edit_entry, opens
from layouts.kit.blocks import badge, card, cards, dotted, number, or_empty
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.tables import ACTIONS, row, table
from layouts.kit.viewer import RenderContext, Viewer
from state.city.teams import by_unit
from state.crews.members import add_members
from state.entry import Entry
from state.features import check_in, part_of_a_unit
from state.registers import UNITS

_COLUMNS = UNIT_COLUMNS.plus(ACTIONS)
_ARRIVALS = Columns[Team](
    field_column(Team, "name", style="title"),
    *(field_column(Team, name) for name in ("leader", "people", "resources", "phone")),
    record=Team,
    only_exported=("sector", "call_sign"),  # The desk sees these when it confirms the team.
).plus(ACTIONS)
_TOTALS = {
    "units": Text("單位", "units"),
    "people": Text("人", "people"),
    "vehicles": Text("車", "vehicles"),
    "boats": Text("艇", "boats"),
}


def actions(viewer: Viewer) -> list[Child]:
    if not viewer.may(check_in.check_in):
        return []
    code = button(viewer.say("自助報到 QR", "Self check-in QR"), {"look": {"arrival_code": "show"}})
    return [code, add_button(viewer, check_in.check_in)]


def sheet(viewer: Viewer) -> Component:
    boards = [
        card(
            [viewer.of(sector.label), live("span.count", _sector_total, sector)],
            table(viewer, _COLUMNS, live("tbody", _board, sector)),
            style="wide",
        )
        for sector in Sector
    ]
    arrivals = live("div.slot.wide", _arrivals) if viewer.may(check_in.confirm_arrival) else None
    return cards(totals("wide"), movements.expecting(), movements.sent_back(), arrivals, *boards)


def own_units(viewer: Viewer) -> Component:
    return card(
        viewer.say("本組單位", "My units"),
        table(viewer, _COLUMNS, live("tbody", _own, viewer.group)),
        style="wide",
    )


def totals(style: str) -> Component:
    return live(f"div.tally.{style}", _totals)


def _totals(context: RenderContext) -> list[Part]:
    total = check_in.mobilised(context.incident).total
    return [part(name, _draw_total, name, getattr(total, name)) for name in _TOTALS]


def _noun(viewer: Viewer, name: str, count: int) -> str:
    noun = viewer.of(_TOTALS[name])
    return noun.removesuffix("s").replace("people", "person") if count == 1 else noun


def _draw_total(viewer: Viewer, name: str, count: int) -> Component:
    figure = html.B(number(count), **attributes(data_total=name))
    return html.Div([figure, html.Span(_noun(viewer, name, count))])


def _sector_total(context: RenderContext, sector: Sector) -> list[Part]:
    return [part("total", _draw_sector_total, check_in.mobilised(context.incident).of(sector))]


def _draw_sector_total(viewer: Viewer, total: Strength) -> Component:
    counts = (
        f"{getattr(total, name):,} {_noun(viewer, name, getattr(total, name))}" for name in _TOTALS
    )
    return html.Span(viewer.say("在場 ", "On scene: ") + dotted(*counts))


def _newest_first(context: RenderContext) -> list[Entry[Unit]]:
    """Returns the units, newest first, except that those which have left go to the end."""
    units = reversed(context.incident.entries(UNITS))
    return sorted(units, key=lambda entry: entry.record.left_at is not None)


def _board(context: RenderContext, sector: Sector) -> list[Part]:
    units = (entry for entry in _newest_first(context) if entry.record.sector is sector)
    parts = (_unit(context, entry) for entry in units)
    return or_empty(parts, "尚無單位報到", "Nobody has checked in", "tr")


def _own(context: RenderContext, group: Group | None) -> list[Part]:
    units = (each for each in _newest_first(context) if UNITS.owner(each.record) == group)
    return or_empty(
        (_unit(context, entry) for entry in units),
        "報到時選了本組功能的單位會列在這裡",
        "Units that check in under one of your functions appear here",
        "tr",
    )


def resource_list(viewer: Viewer, team: Team) -> Child:
    pieces = [
        html.Span([viewer.of(resource_name(each.name)) + " ", html.B(number(each.count))])
        for each in team.resources
    ]
    if not pieces:
        return None
    # Show how many vehicles and boats the typed names were counted as, so that the check-in desk
    # can spot a wrong guess.
    total = strength([team])
    counted = viewer.say(
        f"計 {total.vehicles} 車 {total.boats} 艇",
        f"= {several(total.vehicles, 'vehicle')}, {several(total.boats, 'boat')}",
    )
    return html.Div([*pieces, html.Small(counted)], className="pieces")


def _unit(context: RenderContext, entry: Entry[Unit]) -> Part:
    tracked = by_unit(context.incident).get(entry.id)
    named = members.counts_by_unit(context.incident).get(entry.id, 0)
    return part(entry.id, _draw_unit, entry, tracked.record if tracked else None, named)


def _people(viewer: Viewer, unit: Unit) -> Child | list[Child]:
    if not unit.people_away:
        return number(unit.people)
    came, away = number(unit.mobilised.people), number(unit.people_away)
    if not unit.on_scene:
        return [
            number(unit.people),
            html.Small(
                viewer.say(f"另 {away} 人先離開", f"{away} more left earlier"), className="away"
            ),
        ]
    story = viewer.say(f"報到 {came}，離開 {away}", f"{came} came, {away} left")
    return [number(unit.people), html.Small(story, className="away")]


def _resources_away(viewer: Viewer, unit: Unit) -> Component:
    gone = (f"{viewer.of(resource_name(each.name))} {each.count:,}" for each in unit.resources_away)
    return html.Small(viewer.say("已離開：", "Away: ") + dotted(*gone), className="away")


def _movements(viewer: Viewer, entry: Entry[Unit]) -> list[Child]:
    """Returns a unit's Return and Leave buttons, where they apply.

    Leave applies to the whole unit unless a count or a vehicle is given. Its editor also offers
    Relieve.
    """
    unit, target = entry.record, {"entry": entry.id}
    buttons: list[Child] = []
    if unit.partly_away or not unit.on_scene:
        away = part_of_a_unit.Part(people=unit.people_away, resources=unit.resources_away)
        coming = (
            away
            if unit.on_scene
            else part_of_a_unit.Part(people=unit.people, resources=unit.resources)
        )
        values = coming.typed() if unit.partly_away else {}
        back = opens(check_in.come_back, target, values=values, subject=unit.name)
        chips = {"resources": [each.name for each in unit.mobilised.resources]}
        buttons.append(button(viewer.say("返回", "Return"), back | {"chips": chips}))
    if unit.on_scene:
        theirs = {"chips": {"resources": [each.name for each in unit.resources]}}
        size = viewer.say("在場：", "On scene: ") + viewer.of(size_of(unit))
        relief = opens(part_of_a_unit.relieve, target, subject=unit.name) | theirs | {"note": size}
        also = [(viewer.say("換班…", "Relieve…"), relief)]
        leave = (
            opens(check_in.leave, target, subject=unit.name, also=also) | theirs | {"note": size}
        )
        buttons.append(button(viewer.say("離開", "Leave"), leave))
    return buttons


def _draw_unit(viewer: Viewer, entry: Entry[Unit], sent: Tracked | None, named: int) -> Component:
    unit, more = entry.record, [(viewer.of(add_members.title), members.adding_to(entry))]
    buttons = [
        members.list_button(viewer, entry, named),
        edit_entry(viewer, entry, check_in.edit_unit, check_in.strike_unit, more=more),
    ]
    if viewer.may(check_in.leave) and viewer.owns(UNITS.owner(unit)):
        buttons += _movements(viewer, entry)
    if unit.on_scene and (sent or viewer.at_a_base):
        buttons.append(
            movements.send_button(
                viewer,
                entry,
                viewer.say("派往…", "Send to…")
                if viewer.at_a_base
                else viewer.say("送回據點…", "Send back…"),
            )
        )
    gone = viewer.of(sent.whereabouts()) if sent and sent.leg is not Leg.LEFT else ""
    name: list[Child] = [
        unit.name,
        badge(viewer.of(unit.function.label)) if unit.function else None,
        None if unit.on_scene else badge(gone or viewer.say("已離開", "Left")),
    ]
    resources = resource_list(viewer, unit)
    return row(
        viewer,
        _COLUMNS,
        unit,
        "" if unit.on_scene else "gone",
        entry.id,
        name=name,
        times=[html.Div(viewer.of(each)) for each in comings(unit)],
        people=_people(viewer, unit),
        resources=[resources, _resources_away(viewer, unit)] if unit.resources_away else resources,
        actions=buttons,
    )


def _arrivals(context: RenderContext) -> list[Part]:
    return [part("card", _draw_arrivals)] if check_in.waiting(context.incident) else []


def _draw_arrivals(viewer: Viewer) -> Component:
    return card(
        viewer.say("等候確認（尚未計入）", "Waiting for the desk (not counted yet)"),
        table(viewer, _ARRIVALS, live("tbody", _waiting)),
        style="waiting",
        spot="arrivals",
    )


def _waiting(context: RenderContext) -> list[Part]:
    return [part(entry.id, _draw_arrival, entry) for entry in check_in.waiting(context.incident)]


def _draw_arrival(viewer: Viewer, entry: Entry[Arrival]) -> Component:
    team, target = entry.record, {"entry": entry.id}
    confirm = opens(check_in.confirm_arrival, target, values=team.typed(), subject=team.name)
    buttons: list[Child] = [
        button(
            viewer.say("退回", "Reject"), opens(check_in.reject_arrival, target, subject=team.name)
        ),
        button(viewer.say("確認", "Confirm"), confirm | {"always": True}, "primary"),
    ]
    return row(viewer, _ARRIVALS, team, resources=resource_list(viewer, team), actions=buttons)


def units_on_scene() -> Component:
    return live("ul.units", _on_scene)


def _on_scene(context: RenderContext) -> list[Part]:
    units = (entry for entry in context.incident.newest(UNITS) if not entry.struck)
    parts = (part(each.id, _draw_brief, each) for each in units if each.record.left_at is None)
    return or_empty(parts, "尚無單位報到", "Nobody has checked in", "li")


def _draw_brief(viewer: Viewer, entry: Entry[Unit]) -> Component:
    unit = entry.record
    private = badge(viewer.say("民間", "Private")) if unit.sector is Sector.PRIVATE else None
    return html.Li(
        [
            html.Span([unit.name, private], className="name"),
            html.Span(dotted(unit.call_sign, unit.standby), className="muted where"),
            html.B(f"{number(unit.people)}{viewer.say(' 人', '')}"),
        ]
    )
