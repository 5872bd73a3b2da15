"""Gives the incident's own times their dates, when they are typed without one."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime

from forms.fields import Declared, Moment, Problem
from forms.fields.times import CLOCK_SLACK, is_undated, read_time
from state.incident import Incident
from state.registers import TIMES


def with_dates(
    incident: Incident, declared: Mapping[str, Declared], typed: Mapping[str, object], now: datetime
) -> Mapping[str, object]:
    """Dates each bare time that follows the onset, so that 0005 comes just after 23:50.

    The day that is searched opens three hours before the onset, which is often only an estimate.
    A time that would fall in the future is left as typed, and so is one that cannot be read.
    """
    dated = dict(typed)
    for name in typed.keys() & declared.keys():
        field = declared[name].field
        if isinstance(field, Moment) and field.after and is_undated(typed[name]):
            with suppress(Problem):
                start = getattr(incident.the(TIMES), field.after)
                if field.after in typed:
                    start = declared[field.after].read(typed[field.after], now)
                moment = start and read_time(typed[name], start, ahead=True)
                if moment and moment <= now + CLOCK_SLACK:
                    dated[name] = moment.isoformat()
    return dated
