"""Turning a paper into a file, away from the event loop."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from dashboard.exchange.basemap import Basemap
from dashboard.exchange.documents.ground import Ground
from dashboard.routes.aside import Aside
from forms.fields import Lang
from forms.staff.paper import DataTable, Paper
from state.incident import Incident
from state.papers.writer import Writer
from state.post import Post

MEDIA_TYPES = {
    "pdf": "application/pdf",
    "odt": "application/vnd.oasis.opendocument.text",
    "ods": "application/vnd.oasis.opendocument.spreadsheet",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "txt": "text/plain",
    "json": "application/json",
    "xml": "application/xml",
}


class Printed(NamedTuple):
    name: str
    data: bytes
    missing: str = ""


def file_name(title: str, suffix: str) -> str:
    """Returns a file name made from a title, without the characters that Windows forbids."""
    return re.sub(r'[\x00-\x20\\/:*?"<>|\u3000]+', " ", title).strip(" .")[:100] + f".{suffix}"


@dataclass
class Printer:
    post: Post
    basemap: Basemap | None
    aside: Aside = field(default_factory=Aside)
    stored_basemap: Callable[[], Basemap | None] = lambda: None

    def writer(self, incident: Incident, lang: Lang, at: datetime | None = None) -> Writer:
        """Returns a `Writer` for the incident as it is now, or as it stood at `at`.

        The writer works on a copy of the incident, which later writes do not change.
        """
        seq = incident.seq if at is None else incident.seq_at(at)
        return Writer(
            self.aside(lambda: incident.copy(seq)), at or self.post.clock(), lang, at is not None
        )

    def file(
        self,
        incident_id: str,
        suffix: str,
        build: Callable[[], Paper],
        tables: Callable[[], list[DataTable]] = list,
    ) -> Printed:
        paper = self.aside(build)
        cells = (cell for each in paper.sections for table in each.tables for cell in table.rows[0])
        wanted = {
            plan.picture_id for cell in cells if cell.diagram for plan in cell.diagram.underlays
        }
        found = {
            each: self.post.pictures.content(incident_id, each, small=False) for each in wanted
        }
        ground = Ground(
            self.basemap or self.stored_basemap(),
            {each: content[1] for each, content in found.items() if content},
        )
        drill = "演練 " if paper.drill else ""
        name = file_name(f"{drill}{paper.title} {paper.incident}", suffix)
        write = _writing(suffix, paper, ground, tables)
        return self.aside(lambda: Printed(name, *write()))


def _writing(
    suffix: str, paper: Paper, ground: Ground, tables: Callable[[], list[DataTable]]
) -> Callable[[], tuple[bytes, str]]:
    """Returns a function that gives a file's bytes and the characters that its fonts lack.

    Each format's library is imported on first use, because a restart must be quick.
    """
    if suffix == "pdf":
        from dashboard.exchange.documents.pdf import to_pdf

        return lambda: to_pdf(paper, ground)
    if suffix == "odt":
        from dashboard.exchange.documents.odt import to_odt

        return lambda: (to_odt(paper, ground), "")
    if suffix == "ods":
        from dashboard.exchange.documents.ods import to_ods

        return lambda: (to_ods(paper, tables()), "")
    if suffix == "xlsx":
        from dashboard.exchange.documents.xlsx import to_xlsx

        return lambda: (to_xlsx(paper, tables()), "")
    return lambda: (paper.text.encode(), "")
