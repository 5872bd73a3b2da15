"""The seven quick reports, and the EOC's activation level."""

from collections import Counter
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from dash.development.base_component import Component

from forms.city.transit import Transit
from forms.fields import Lang, Text
from forms.fields.times import day_and_clock
from forms.incident import Level, Profile
from forms.organisation import Seat
from forms.quick.registers import Activation
from forms.quick.reports import Quick, QuickReport
from forms.staff.reports import Delivery
from layouts.imports import exports, import_button
from layouts.kit import html
from layouts.kit.actions import add_button, button, opens
from layouts.kit.blocks import badge, card, cards, dotted, edit_fields, notice, or_empty
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.long_lists import adding, listed
from layouts.staff.papers import paper_row, pdf_button, read_button, table_around
from layouts.staff.reports import delivery_button, issued_words
from state.city.transit import of_paper
from state.entry import Entry
from state.features.incident import set_profile
from state.features.organisation import chart
from state.papers.printable import Document
from state.papers.quick import as_table, basis_of, caveats_of
from state.quick import reports
from state.quick.figures import RETURNS
from state.quick.tables import OWN_REGISTERS, QuickTable, quick_table
from state.registers import PROFILE
from state.staff.reports import deliveries_of

TITLE = Text("EMIS 速報表", "Quick reports")
ROWS_SHOWN = 15


def page(viewer: Viewer) -> list[Child]:
    level = card(
        viewer.say("應變中心開設層級", "EOC activation"),
        live("div.choices", _activations),
        actions=[add_button(viewer, reports.add_activation, "")],
        style="wide",
    )
    unlinked = viewer.say(
        "這裡只產生表格，沒有連線到 EMIC。",
        "These tables are not sent to EMIC: there is no connection.",
    )
    return [
        html.Header([html.H2(viewer.of(TITLE)), notice(unlinked)]),
        live("div.slot", _district),
        cards(level, *(_card(viewer, each) for each in Quick)),
    ]


def _district(context: RenderContext) -> list[Part]:
    profile = context.incident.the(PROFILE)
    return (
        []
        if profile.where or profile.level is Level.EOC
        else [part("district", _draw_district, profile)]
    )


def _draw_district(viewer: Viewer, profile: Profile) -> Component:
    words = viewer.say(
        "請填指揮所所在的區，否則表單 1 與 8 的數字會和該區的回報重複計算。",
        "Give the post's district, or forms 1 and 8 will be counted on top of that district's "
        "return.",
    )
    edit = edit_fields(viewer, set_profile, profile, ["district"])
    return html.Div([notice(words, "warn"), edit], className="actions")


def _activations(context: RenderContext) -> list[Part]:
    parts = (
        part(each.id, _draw_activation, each)
        for each in reports.activations(context.incident)[::-1][:8]
    )
    return or_empty(parts, "尚未登記", "Not recorded")


def _draw_activation(viewer: Viewer, entry: Entry[Activation]) -> Component:
    words = dotted(
        viewer.of(entry.record.level.label),
        day_and_clock(entry.stamp.happened_at),
        entry.record.centre,
    )
    if viewer.may(reports.strike_activation):
        return button(words, opens(reports.strike_activation, {"entry": entry.id}, subject=words))
    return badge(words)


def _card(viewer: Viewer, table: Quick) -> Component:
    title, registers = (
        viewer.of(table.heading),
        [each[table] for each in (OWN_REGISTERS, RETURNS) if table in each],
    )
    entered = [
        html.Details([html.Summary(viewer.of(each.title)), listed(each)]) for each in registers
    ]
    buttons = [*(adding(viewer, each) for each in registers), import_button(viewer, table, title)]
    sources = (
        read_button(viewer.say("數字來源", "Sources"), Document.SOURCES, table)
        if table in RETURNS or viewer.at_the_eoc
        else None
    )
    return card(
        title,
        live("div.stack", _table, table, viewer.lang),
        live("", _caveats, table) if viewer.at_the_eoc else None,
        notice(viewer.of(basis_of(table, viewer.level))),
        html.Div(
            [
                live("", _issuing, table),
                sources,
                pdf_button(Document.QUICK, table),
                *exports(table),
            ],
            className="actions",
        ),
        live("ul.records", _issued, table),
        *entered,
        actions=buttons,
        style="wide",
        spot=table,
    )


def _caveats(context: RenderContext, table: Quick) -> list[Part]:
    has_rows = bool(quick_table(context.incident, table).rows)
    found = caveats_of(context.incident, table) if has_rows else []
    return [part(str(index), _draw_caveat, each) for index, each in enumerate(found)]


def _draw_caveat(viewer: Viewer, caveat: Text) -> Component:
    return notice(viewer.of(caveat), "warn")


class _Shown(NamedTuple):
    """The first rows of a quick report, as a screen shows them."""

    widths: tuple[float, ...]
    rows: list[Part]


# Most writes to cases change no figure, and each clearance usually sees the same table.
@lru_cache(maxsize=64)
def _laid_out(first: QuickTable, lang: Lang) -> _Shown:
    table = as_table(first, lang)
    rows, seen = [], Counter[str]()
    for row in table.rows:
        # A row is keyed by its first cell, so that adding a district redraws no row below it.
        name = row[0].text if row else ""
        seen[name] += 1
        rows.append(part(f"{name}:{seen[name]}", paper_row, row, []))
    return _Shown(table.widths, rows)


def _shown(context: RenderContext, table: Quick, lang: Lang) -> tuple[_Shown, int]:
    """Returns a quick report's first rows, and how many rows it has in all.

    The language is given, and not read from the viewer, so that audiences share the selection.
    """

    def lay_out() -> tuple[_Shown, int]:
        whole = quick_table(context.incident, table, lang)
        return _laid_out(whole._replace(rows=whole.rows[:ROWS_SHOWN]), lang), len(whole.rows)

    return context.shared((_shown, table, lang), lay_out)


def _table(context: RenderContext, table: Quick, lang: Lang) -> list[Part]:
    shown, count = _shown(context, table, lang)
    parts = [part("table", _draw_table, table, shown.widths, count)] if count else []
    return or_empty(parts, "還沒有資料", "Nothing yet")


def _rows(context: RenderContext, table: Quick, lang: Lang) -> list[Part]:
    return _shown(context, table, lang)[0].rows


def _draw_table(viewer: Viewer, table: Quick, widths: tuple[float, ...], count: int) -> Component:
    more = viewer.say(
        f"共 {count:,} 列，其餘見 PDF 或試算表。",
        f"{count:,} rows in all. The files have the rest.",
    )
    content = [
        table_around(live("tbody", _rows, table, viewer.lang), widths),
        notice(more) if count > ROWS_SHOWN else None,
    ]
    return html.Div(content, className="paper quick", tabIndex=0)


def _issuing(context: RenderContext, table: Quick) -> list[Part]:
    incident, due = context.incident, reports.next_due(context.incident, table)
    commander, digest = (
        chart(incident)[Seat.COMMANDER].holder.name,
        quick_table(incident, table).digest,
    )
    return [
        part(
            "issue", _draw_issuing, table, commander, digest, due, bool(due and due <= context.now)
        )
    ]


def _draw_issuing(
    viewer: Viewer, table: Quick, commander: str, digest: str, due: datetime | None, late: bool
) -> Component:
    content: list[Child] = []
    if viewer.may(reports.issue_quick):
        action = opens(
            reports.issue_quick,
            {"table": table},
            values={"approver": commander},
            seen={"digest": digest},
            subject=table.code,
        )
        content.append(
            button(
                viewer.of(reports.issue_quick.title),
                action | {"verb": viewer.say("核定並發布", "Approve and issue")},
                "primary",
            )
        )
    if due:
        content.append(
            badge(viewer.say("應於 ", "Due ") + day_and_clock(due), "alert" if late else "")
        )
    return html.Div(content, className="actions")


def _issued(context: RenderContext, table: Quick) -> list[Part]:
    entries = reports.issued(context.incident, table)[::-1]
    return [
        part(
            each.id,
            _draw_issued,
            each,
            deliveries_of(context.incident, each.id),
            of_paper(context.incident, each.id),
        )
        for each in entries
    ]


def _draw_issued(
    viewer: Viewer,
    entry: Entry[QuickReport],
    sent: tuple[Entry[Delivery], ...],
    transit: Transit | None,
) -> Component:
    report, which = entry.record, f"{entry.record.table}:{entry.record.number}"
    name = viewer.of(report.called())
    signed = viewer.say(
        f"{report.reviewer} 審核、{report.approver} 核定",
        f"reviewed by {report.reviewer}, approved by {report.approver}",
    )
    words = issued_words(
        viewer, name, dotted(day_and_clock(report.issued_at), signed), sent, transit
    )
    buttons = [
        delivery_button(viewer, entry.id, name, sent),
        read_button(viewer.say("閱讀", "Read"), Document.QUICK, which),
        pdf_button(Document.QUICK, which),
    ]
    return html.Li(
        [html.Div(words), html.Div(buttons, className="actions")], **attributes(data_spot=entry.id)
    )


PAGES = {"quick": Page("table", TITLE, Text("速報", "EMIS"), page)}
