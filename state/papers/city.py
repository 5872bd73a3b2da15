"""Finds the papers that other stations have sent, and a base's list of teams."""

from forms.staff.paper import Paper
from state.papers.printable import Document, Printable, missing, single
from state.papers.supply import team_list
from state.papers.writer import Writer
from state.registers import (
    RECEIVED,
)


def _received(w: Writer, entry: str) -> Paper:
    paper = w.incident.frozen(entry, w.lang) if w.incident.entry(RECEIVED, entry) else None
    if paper is None:
        raise missing(Document.RECEIVED)
    return paper


PAPERS = (
    Printable(
        Document.RECEIVED, _received, lambda w: (each.id for each in w.incident.entries(RECEIVED))
    ),
    single(Document.TEAMS, team_list),
)
