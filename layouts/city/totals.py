"""The city's total by district, with the subtotals of each."""

from typing import NamedTuple

from dash.development.base_component import Component

from forms.briefing import Toll
from forms.columns import Column, Columns, field_column
from forms.fields import Text
from forms.fields.districts import district_label
from forms.incident import Level
from layouts.city.overlaps import settled, to_settle
from layouts.kit import html
from layouts.kit.blocks import badge, card, cards, heading, notice, number, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.tables import Content, row, table
from layouts.kit.viewer import RenderContext, Viewer
from layouts.staff.papers import pdf_button, read_button
from state.city.overlaps import Overlap, overlaps
from state.city.subtotals import Owned
from state.city.totals import District, city_total
from state.papers.printable import Document
from state.papers.totals import HEADLINE, IN_BRACKETS

TITLE, BY_DISTRICT = Text("全市合計", "City total"), Text("各區", "By district")
SUBTOTALS_SHOWN = 12


class _Row(NamedTuple):
    name: Text
    counts: tuple[int | None, ...]
    style: str = ""
    left_out: tuple[str, ...] = ()  # the figures that are counted elsewhere
    unsettled: bool = False


def _columns(names: tuple[str, ...]) -> Columns[_Row]:
    figures = (field_column(Toll, name) for name in names)
    return Columns(Column("name", Text("行政區", "District"), style="title"), *figures)


_AT_A_DESK, _ON_THE_WALL = _columns(HEADLINE), _columns(HEADLINE[:4])


def summary_button(viewer: Viewer, style: str = "") -> Component:
    return read_button(viewer.say("市長摘要", "Mayor's summary"), Document.CITY, style=style)


def page(viewer: Viewer) -> list[Child]:
    districts = card(
        viewer.say("各區與分項", "Districts and their subtotals"),
        district_table(viewer),
        live("", _legend),
        actions=[pdf_button(Document.SUBTOTALS)],
        style="wide",
    )
    return [
        heading(viewer.of(TITLE), summary_button(viewer, "primary")),
        cards(to_settle(), districts, settled()),
    ]


def district_table(viewer: Viewer) -> Component:
    columns = _ON_THE_WALL if viewer.on_wall else _AT_A_DESK
    body = live("tbody", _rows, not viewer.on_wall)
    return html.Div(table(viewer, columns, body), className="numbers districts", tabIndex=0)


def _shown(district: District) -> list[Owned]:
    return [each for each in district.subtotals if each.subtotal.figures.keys() & HEADLINE]


def _subtotal_parts(district: District, rulings: dict[str, Overlap]) -> list[Part]:
    listed, parts = _shown(district), []
    for each in listed[:SUBTOTALS_SHOWN] if listed[SUBTOTALS_SHOWN + 1 :] else listed:
        figures = each.subtotal.figures
        left_out = tuple(name for name in figures if not district.counts(each, name))
        open = each.id in rulings and not rulings[each.id].settled
        shown = _Row(each.label, tuple(map(figures.get, HEADLINE)), "subtotal", left_out, open)
        parts.append(part(each.id, _draw_row, shown))
    if rest := listed[len(parts) :]:
        sums = tuple(
            sum(e.subtotal.figures[name] for e in rest if district.counts(e, name)) or None
            for name in HEADLINE
        )
        label = Text(f"其餘 {len(rest)} 項（見 PDF）", f"{len(rest)} more, in the PDF")
        parts.append(part(f"rest:{district.name}", _draw_row, _Row(label, sums, "subtotal")))
    return parts


def _rows(context: RenderContext, with_subtotals: bool) -> list[Part]:
    total, rulings = city_total(context.incident), overlaps(context.incident)
    parts = []
    for each in filter(_shown, total.districts):
        counts = tuple(map(each.figure, HEADLINE))
        if with_subtotals or any(counts[:4]):
            shown = _Row(district_label(each.name), counts, "district")
            parts.append(part(f"district:{each.name}", _draw_row, shown))
            parts += _subtotal_parts(each, rulings) if with_subtotals else ()
    if parts and with_subtotals:
        whole = _Row(Text("全市", "City"), tuple(map(total.figure, HEADLINE)), "total")
        parts.insert(0, part("city", _draw_row, whole))
    return or_empty(parts, "還沒有傷亡回報", "No casualties are reported yet", "tr")


def _draw_row(viewer: Viewer, shown: _Row) -> Component:
    columns = _ON_THE_WALL if viewer.on_wall else _AT_A_DESK
    cells: dict[str, Content] = {}
    for column, count in zip(columns.all[1:], shown.counts, strict=False):
        text = "" if count is None and shown.style == "subtotal" else number(count)
        cells[column.name] = f"({text})" if column.name in shown.left_out else text
    doubt = badge(viewer.say("待確認", "Unsettled"), "warn") if shown.unsettled else None
    return row(
        viewer, columns, shown, shown.style, name=[viewer.of(shown.name), " ", doubt], **cells
    )


def _legend(context: RenderContext) -> list[Part]:
    left_out = any(
        not district.counts(each, name)
        for district in city_total(context.incident).districts
        for each in district.subtotals
        for name in each.subtotal.figures.keys() & HEADLINE
    )
    return [part("legend", _draw_legend)] if left_out else []


def _draw_legend(viewer: Viewer) -> Component:
    return notice(viewer.of(IN_BRACKETS))


PAGES = {"totals": Page("sigma", TITLE, Text("全市", "City"), page, levels=(Level.EOC,))}
