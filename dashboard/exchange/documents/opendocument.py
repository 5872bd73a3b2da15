"""What ODT and ODS have in common: paragraphs, styles, pages, and the package."""

import io
import re
from collections.abc import Iterable

from odfdo import Document, Element

from dashboard.exchange.documents.markup import escaped, printable, tag
from forms.staff.paper import DRILL, Paper

BOLD = {"fo__font_weight": "bold", "style__font_weight_asian": "bold"}
SHADE = "#ececec"


def paragraphs(text: str, style: str | None = None) -> str:
    """Returns the text as ODF paragraphs, one for each line.

    ODF collapses spaces and drops line ends unless they are written as elements.
    """
    spelt = re.sub(r"(?m)(?:^|(?<= )) ", "<text:s/>", escaped(text)).replace("\t", "<text:tab/>")
    return "".join(tag("text:p", line, text__style_name=style) for line in spelt.split("\n"))


def style(name: str, family: str, /, *inside: str, **more: object) -> str:
    return tag("style:style", *inside, style__name=name, style__family=family, **more)


def _replace(document: Document, part: str, path: str, children: Iterable[str]) -> None:
    parent = document.get_part(part).get_element(path)  # type: ignore[union-attr]
    assert parent is not None
    parent.clear()
    for child in children:
        parent.append(Element.from_tag(child))


def _layout(name: str, landscape: bool) -> str:
    page = tag(
        "style:page-layout-properties",
        fo__page_width="297mm" if landscape else "210mm",
        fo__page_height="210mm" if landscape else "297mm",
        style__print_orientation="landscape" if landscape else "portrait",
        **{f"fo__margin_{side}": "10mm" for side in ("top", "bottom")},
        **{f"fo__margin_{side}": "14mm" for side in ("left", "right")},
    )
    room = tag("style:header-footer-properties", fo__min_height="7mm")
    bands = (tag(f"style:{band}-style", room) for band in ("header", "footer"))
    return tag("style:page-layout", page, *bands, style__name=name)


def set_pages(document: Document, paper: Paper, landscape: dict[str, bool]) -> None:
    """Sets up the page layouts, with their headers and footers.

    The header names the incident and marks a drill, and the footer has the title and page number.
    `landscape` maps each page style's name to whether it is landscape.
    """
    words = "　".join(filter(None, (f"【{DRILL}】" * paper.drill, paper.incident, paper.stamp)))
    number = f"{tag('text:page-number', '1')} / {tag('text:page-count', '1')}"
    head = tag("style:header", paragraphs(words))
    foot = tag("style:footer", tag("text:p", f"{escaped(paper.title)}　{number}"))
    pages = (
        tag("style:master-page", head, foot, style__name=name, style__page_layout_name=name)
        for name in landscape
    )
    layouts = (_layout(*each) for each in landscape.items())
    _replace(document, "styles", "//office:automatic-styles", layouts)
    _replace(document, "styles", "//office:master-styles", pages)


def saved(document: Document, paper: Paper, styles: Iterable[str], body: Iterable[str]) -> bytes:
    _replace(document, "content", "//office:automatic-styles", styles)
    _replace(document, "content", "//office:body/*", body)
    document.meta.title = printable(paper.title)
    file = io.BytesIO()
    document.save(file, pretty=False)
    return file.getvalue()
