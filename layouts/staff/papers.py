"""Buttons that fetch documents, and a paper as it is read on a screen."""

from urllib.parse import urlencode

from dash.development.base_component import Component

from forms.catalogue import TITLES, numbered
from forms.fields import Text
from forms.staff.paper import FLAT_STYLES, Cell, Paper, Table
from layouts.kit import html
from layouts.kit.actions import button
from layouts.kit.blocks import badge, dotted, notice
from layouts.kit.components import Child, attributes
from layouts.kit.viewer import Viewer
from state.papers.printable import Document


def form_name(viewer: Viewer, form: int) -> Text:
    """Returns a form's name. The EOC keeps a log, but not as the last of a post's nine forms."""
    return TITLES[form] if viewer.at_the_eoc and form == 9 else numbered(form)


def download(label: str, path: str, style: str = "", **query: object) -> Component:
    """Returns a button that downloads a file. `path` is relative to the incident's API address."""
    given = urlencode({name: value for name, value in query.items() if value not in ("", None)})
    return button(label, {"download": f"{path}?{given}" if given else path}, style)


def pdf_button(name: str, entry: object = "", label: str = "PDF") -> Component:
    return download(label, f"documents/{name}.pdf", entry=entry)


def read_button(label: str, name: str, entry: object = "", style: str = "") -> Component:
    return button(label, {"look": {"document": name, "entry": str(entry)}}, style)


def _cell(viewer: Viewer, cell: Cell, heading: str | None) -> Component:
    in_pdf = viewer.say("（圖見 PDF）", "(The map is in the PDF.)") if cell.diagram else ""
    content: list[Child] = [html.B(cell.caption) if cell.caption else None, cell.text or in_pdf]
    both = {"colSpan": cell.across, "rowSpan": cell.down}
    spans = {name: span for name, span in both.items() if span != 1}
    return html.Td(
        content,
        className=f"drawn-{cell.style}" if cell.style in FLAT_STYLES else cell.style or None,
        **attributes(data_heading=heading, **spans),
    )


def _stacks(table: Table) -> bool:
    """Returns whether a table still makes sense with each row's cells stacked, as on a phone."""
    if table.is_an_elevation:
        return False
    heads = table.rows[: table.head]
    one_heading_each = len(heads) <= 1 and all(len(row) == len(table.widths) for row in heads)
    return one_heading_each and all(cell.down == 1 for row in table.rows for cell in row)


def paper_row(viewer: Viewer, row: tuple[Cell, ...], headings: list[str]) -> Component:
    cells, at = [], 0
    for cell in row:
        alone = at < len(headings) and cell.across == 1
        cells.append(_cell(viewer, cell, headings[at] if alone else None))
        at += cell.across
    return html.Tr(cells)


def table_around(body: Component, widths: tuple[float, ...], style: str | None = None) -> Component:
    columns = [html.Col(style={"width": f"{each / sum(widths):.1%}"}) for each in widths]
    return html.Table([html.Colgroup(columns), body], className=style)


def paper_table(viewer: Viewer, table: Table) -> list[Child]:
    stacks = _stacks(table)
    headings = [cell.text for row in table.rows[: table.head] for cell in row] if stacks else []
    style = "stacks headed" if headings else "stacks" if stacks else None
    if table.is_an_elevation:
        style = "drawn" + " roomy" * any(cell.lines for row in table.rows for cell in row)
    body = html.Tbody([paper_row(viewer, row, headings) for row in table.rows])
    return [
        html.H4(table.heading) if table.heading else None,
        table_around(body, table.widths, style),
    ]


def reading(viewer: Viewer, paper: Paper, name: str, entry: str, *buttons: Child) -> Component:
    files = [pdf_button(name, entry), download("ODT", f"documents/{name}.odt", entry=entry)]
    drill = badge(viewer.say("演練", "Drill"), "drill") if paper.drill else None
    content: list[Child] = [
        html.H2([drill, paper.title]),
        notice(dotted(paper.incident, paper.stamp)),
    ]
    content.append(html.Div([*buttons, *files], className="actions"))
    chat: list[Child] = []
    if paper.text:
        label = viewer.say("複製文字（貼到 LINE）", "Copy the text, for LINE")
        text = html.Pre(paper.text, className="chat-text", **attributes(data_copied=""))
        chat = [text, html.Div(button(label, {"copy": True}, "primary"), className="actions")]
    # The mayor's summary is read out from the screen, so its page comes before its text.
    page_first = name == Document.CITY
    content += chat * (not page_first)
    for index, section in enumerate(paper.sections):
        tables = (each for table in section.tables for each in paper_table(viewer, table))
        content.append(
            html.Div(
                [html.H3(section.title) if index else None, *tables], className="paper", tabIndex=0
            )
        )
    return html.Div(content + chat * page_first, className="stack past")
