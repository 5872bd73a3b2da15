"""A paper as ODT, the government's editable format."""

import io
from collections.abc import Iterator, Mapping

from odfdo import Document

from dashboard.exchange.documents.ground import Ground
from dashboard.exchange.documents.markup import tag
from dashboard.exchange.documents.opendocument import (
    BOLD,
    SHADE,
    paragraphs,
    saved,
    set_pages,
    style,
)
from dashboard.exchange.documents.pdf import diagram_png, diagram_width
from forms.staff.paper import FLAT_STYLES, Cell, Diagram, Paper, Section, Table

_PAGES = {"Portrait": False, "Landscape": True}
_CELL_STYLES = {"label": "shaded"} | {e: f"{e}-cell" for e in ("note", "axis", *FLAT_STYLES)}


def _words(
    name: str, size: int, text: Mapping[str, str] = {}, page: str | None = None, **layout: str
) -> str:
    font = tag(
        "style:text-properties",
        fo__font_size=f"{size}pt",
        style__font_size_asian=f"{size}pt",
        style__font_family_asian="標楷體",
        style__language_asian="zh",
        style__country_asian="TW",
        **text,
    )
    paragraph = tag("style:paragraph-properties", **layout)
    return style(name, "paragraph", paragraph, font, style__master_page_name=page)


def _bordered(name: str, shade: str | None = None) -> str:
    edges = {"fo__border": "0.5pt solid #000000", "fo__padding": "0.8mm"}
    box = tag("style:table-cell-properties", fo__background_color=shade, **edges)
    return style(name, "table-cell", box)


def _tight(name: str, border: str = "0.5pt solid #000000", shade: str | None = None) -> str:
    """Returns the style of a cell of an elevation, which has little room to spare."""
    edges = {"fo__border": border, "fo__padding": "0.2mm", "style__vertical_align": "middle"}
    box = tag("style:table-cell-properties", fo__background_color=shade, **edges)
    return style(f"{name}-cell", "table-cell", box)


def _flat(cell: Cell) -> str:
    """Returns the paragraphs of one flat of an elevation."""
    signs, _, notes = cell.text.partition("\n")
    ink = "-white" if cell.style == "sought" else ""
    return "".join(
        (
            paragraphs(cell.caption, f"axis{ink}") if cell.caption else "",
            paragraphs(signs, f"signs{ink}" if cell.lines else f"axis{ink}"),
            paragraphs(notes + "\n" * (cell.lines > 3), f"axis{ink}") if cell.lines else "",
        )
    )


_STYLES = (
    *(
        _words(name, 15, BOLD, name, fo__text_align="center", fo__margin_bottom="2mm")
        for name in _PAGES
    ),
    _words("heading", 11, BOLD, fo__margin_top="3mm", fo__keep_with_next="always"),
    _words("gap", 3),
    _words("plain", 10),
    _words("label", 10, BOLD),
    _words("number", 10, fo__text_align="end"),
    _words("figure", 22, fo__text_align="center"),
    _words("struck", 10, {"style__text_line_through_style": "solid"}),
    _words("note", 8),
    *(
        _words(name + ink, size, colour, fo__text_align="center")
        for name, size in (("axis", 8), ("signs", 16))
        for ink, colour in (("", {}), ("-white", {"fo__color": "#ffffff", **BOLD}))
    ),
    _tight("note", "none"),
    _tight("axis", "none"),
    _tight("flat"),
    _tight("searching", "1.6pt solid #000000"),
    _tight("cleared", shade="#d7d7d7"),
    _tight("sought", shade="#000000"),
    _bordered("cell"),
    _bordered("shaded", SHADE),
    style(
        "table",
        "table",
        tag("style:table-properties", table__align="margins", table__border_model="collapsing"),
    ),
)


class _Body:
    """Writes a document's body, and collects in `styles` the styles that its tables need."""

    def __init__(self, document: Document, ground: Ground) -> None:
        self._document, self._ground, self._tables = document, ground, 0
        self.styles = list(_STYLES)

    def section(self, section: Section) -> Iterator[str]:
        yield paragraphs(section.title, "Landscape" if section.landscape else "Portrait")
        for table in section.tables:
            yield paragraphs(" ".join(table.heading.split()), "heading" if table.heading else "gap")
            yield self._table(table, section.landscape)

    def _columns(self, table: Table) -> Iterator[str]:
        for index, width in enumerate(table.widths):
            name, share = f"t{self._tables}c{index}", round(65535 * width / sum(table.widths))
            size = tag("style:table-column-properties", style__rel_column_width=f"{share}*")
            self.styles.append(style(name, "table-column", size))
            yield tag("table:table-column", table__style_name=name)

    def _table(self, table: Table, landscape: bool) -> str:
        self._tables += 1
        rows, covered = [], [0] * len(table.widths)
        for row in table.rows:
            cells, waiting = [], iter(row)
            for column in range(len(covered)):
                if covered[column]:
                    cells.append(tag("table:covered-table-cell"))
                    continue
                cell = next(waiting, Cell())
                covered[column : column + cell.across] = [cell.down] * cell.across
                cells.append(self._cell(cell, table, landscape))
            covered = [each - 1 for each in covered]
            rows.append(tag("table:table-row", *cells))
        head = tag("table:table-header-rows", *rows[: table.head]) if table.head else ""
        inside = (*self._columns(table), head, *rows[table.head :])
        name = f"table{self._tables}"
        return tag("table:table", *inside, table__name=name, table__style_name="table")

    def _cell(self, cell: Cell, table: Table, landscape: bool) -> str:
        caption = paragraphs(cell.caption, "label") if cell.caption else ""
        if cell.diagram:
            content = self._picture(cell.diagram, diagram_width(table, cell, landscape))
        elif cell.style in FLAT_STYLES:
            content, caption = _flat(cell), ""
        else:
            room = "\n" * (cell.lines - 1 - cell.text.count("\n"))
            content = paragraphs(cell.text + room, cell.style or "plain")
        return tag(
            "table:table-cell",
            caption,
            content,
            table__style_name=_CELL_STYLES.get(cell.style, "cell"),
            office__value_type="string",
            table__number_columns_spanned=cell.across,
            table__number_rows_spanned=cell.down,
        )

    def _picture(self, diagram: Diagram, width: float) -> str:
        name = self._document.add_file(io.BytesIO(diagram_png(diagram, width, self._ground)))
        image = tag("draw:image", xlink__href=name, xlink__type="simple", xlink__show="embed")
        size = {"svg__width": f"{width:.1f}mm", "svg__height": f"{diagram.height}mm"}
        return tag("text:p", tag("draw:frame", image, text__anchor_type="as-char", **size))


def to_odt(paper: Paper, ground: Ground) -> bytes:
    document = Document("text")
    body = _Body(document, ground)
    set_pages(document, paper, _PAGES)
    pieces = [piece for section in paper.sections for piece in body.section(section)]
    return saved(document, paper, body.styles, pieces)
