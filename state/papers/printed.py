"""Builds the part of a form that a signature covers, to compare it with what was signed."""

from datetime import datetime

from forms.organisation import Group
from forms.staff.paper import Section
from state.incident import Incident
from state.papers.catalogue import FORMS
from state.papers.forms.assignments import assignments
from state.papers.forms.sites import site_section
from state.papers.writer import Writer
from state.registers import SITES


def above_signature(
    incident: Incident, at: datetime, form: int, group: Group | None, site: str
) -> list[Section]:
    """Returns a form as it would be printed at the moment `at`, without its signature boxes.

    The moment is fixed so that the passing of time does not count as a change.
    """
    w = Writer(incident, at, "zh", unsigned=True)
    if site:
        entry = incident.entry(SITES, site)
        return [site_section(w, site, entry.record)] if entry else []
    return assignments(w, group) if group else FORMS[form](w)
