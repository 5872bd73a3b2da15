"""The shelters and hotels with their counts, as a page and as a panel of the wall."""

from dash.development.base_component import Component

from forms.catalogue import Board
from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.incident import Level
from forms.quick.registers import Shelter
from forms.quick.reports import Quick
from layouts.crews.rows import heads
from layouts.kit import html
from layouts.kit.actions import button, edit_entry, goes, opens
from layouts.kit.blocks import card, dotted, or_empty
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.viewer import RenderContext, Viewer
from layouts.people.tabs import ROLL, SHELTER_PAGE, SHELTER_TAB, people_tabs
from layouts.staff.papers import pdf_button
from state.city.standing import city_toll
from state.city.totals import city_total
from state.entry import Entry
from state.papers.printable import Document
from state.quick.reports import COMMANDS
from state.registers import SHELTERS
from state.scene.toll import toll, unlisted_evacuees
from state.wall import sheltering

TITLE = Text("收容所與旅館", "Shelters and hotels")
_ADD, _EDIT, _STRIKE = COMMANDS[SHELTERS]
_COUNTS = ("men", "women", "unsplit")
_UNPLACED = Text("未分列收容所", "Shelter not given")


def page(viewer: Viewer) -> list[Child]:
    label = viewer.say("＋ 新增收容所或旅館", "＋ Add a shelter or hotel")
    fields = ("name", "district", *_COUNTS, "opened_at", "contact", "phone")
    adding = opens(_ADD, only=fields) | {"leading": fields, "repeating": ["district"]}
    actions = [
        pdf_button(Document.QUICK, Quick.A5A),
        button(label, adding, "primary") if viewer.may(_ADD) else None,
    ]
    # The EOC has none of the other pages about people.
    title = (
        html.H2(viewer.of(SHELTER_TAB)) if viewer.at_the_eoc else people_tabs(viewer, SHELTER_PAGE)
    )
    return [
        html.Header([title, html.Div(actions, className="actions")]),
        card([viewer.of(TITLE), live("span.head-count", _total)], live("ul.crews.shelters", _rows)),
    ]


def _total(context: RenderContext) -> list[Part]:
    incident = context.incident
    count = (city_toll(incident) if incident.level is Level.EOC else toll(incident)).sheltered
    return [part("total", _draw_total, count)] if count else []


def _draw_total(viewer: Viewer, count: int) -> Component:
    return html.Span([viewer.say("共 ", ""), html.B(f"{count:,}"), viewer.say(" 人", " in all")])


def _rows(context: RenderContext) -> list[Part]:
    entries = sorted(context.incident.entries(SHELTERS), key=lambda e: bool(e.record.closed_at))
    parts = [part(each.id, _draw_row, each) for each in entries]
    if parts and (rest := unlisted_evacuees(context.incident)["sheltered"]):
        parts.append(part("unplaced", _draw_unplaced, rest))
    if context.incident.level is Level.EOC:
        parts += (
            part(each.id, _draw_at_a_station, each.label, count)
            for each, count in city_total(context.incident).amounts("sheltered")
            if each.station_id and count
        )
    return or_empty(parts, "還沒有開設收容所", "No shelter has been opened", "li")


def _draw_at_a_station(viewer: Viewer, label: Text, count: int) -> Component:
    why = viewer.say("由該處更新", "That station updates it")
    words = [html.H3(viewer.of(label)), html.Span(why, className="muted")]
    return html.Li([heads(viewer, count), html.Div(words, className="who")])


def _draw_unplaced(viewer: Viewer, count: int) -> Component:
    why = viewer.say("回報的總數比各處合計多", "The reported total is above the shelters' sum")
    words = [html.H3(viewer.of(_UNPLACED)), html.Span(why, className="muted")]
    return html.Li([heads(viewer, count), html.Div(words, className="who")])


def _about(viewer: Viewer, shelter: Shelter) -> str:
    if shelter.closed_at:
        at = day_and_clock(shelter.closed_at)
        return viewer.say(f"{at} 撤除", f"Closed {at}")
    men, women = shelter.men or 0, shelter.women or 0
    sexes = viewer.say(f"男 {men}、女 {women}", f"men {men}, women {women}") * bool(men or women)
    if sexes and (rest := shelter.unsplit):
        sexes += viewer.say(f"、性別未分 {rest}", f", sex not known {rest}")
    uncounted = viewer.say("人數未填", "Not counted yet") * (not shelter.counted)
    return dotted(shelter.district, sexes, uncounted, f"{shelter.contact} {shelter.phone}".strip())


def _draw_row(viewer: Viewer, entry: Entry[Shelter]) -> Component:
    shelter, buttons = entry.record.with_the_roll(), list[Child]()
    if viewer.sees_casualties and not viewer.at_the_eoc and (listed := shelter.housed.people):
        label = viewer.say(f"名冊 {listed} 人", f"{listed} on the roll")
        buttons.append(button(label, goes(ROLL, f"housed:{entry.id}")))
    if viewer.may(_EDIT) and not shelter.closed_at:
        counting = opens(
            _EDIT,
            {"entry": entry.id},
            values=entry.record.typed(),
            subject=shelter.name,
            only=(*_COUNTS, "reason", "correction", "at"),
        )
        note = viewer.say("填總數，含名冊上的人", "Give totals, with those on the roll")
        buttons.append(button(viewer.say("人數", "Figures"), counting | {"note": note}))
    buttons.append(edit_entry(viewer, entry, _EDIT, _STRIKE))
    words = [html.H3(shelter.name), html.Span(_about(viewer, shelter), className="muted")]
    content = [
        heads(viewer, shelter.holds),
        html.Div(words, className="who"),
        html.Div(buttons, className="actions"),
    ]
    return html.Li(content, **attributes(data_spot=entry.id))


def counts() -> Component:
    """Returns each shelter that holds somebody with its count, for the wall."""
    return live("ul.pairs", _counts)


def _counts(context: RenderContext) -> list[Part]:
    held = [(Text(name, name), count) for name, count in sheltering(context.incident)]
    held.append((_UNPLACED, unlisted_evacuees(context.incident)["sheltered"]))
    return [part(str(at), _draw_count, *each) for at, each in enumerate(held) if each[1]]


def _draw_count(viewer: Viewer, name: Text, count: int) -> Component:
    return html.Li([html.Span(viewer.of(name)), html.B(f"{count:,}")])


PAGES = {SHELTER_PAGE: Page("bed", TITLE, SHELTER_TAB, page, under=Board.CASUALTIES)}
