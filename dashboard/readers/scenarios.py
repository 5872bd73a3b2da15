"""Parsing a drill's scenario, which runs in a reader process."""

from dashboard.exchange.scenarios import scenario_of
from dashboard.readers.child import Progress
from forms.fields.kinds import Json


def scenario_job(data: bytes, progress: Progress) -> Json:
    return scenario_of(data)
