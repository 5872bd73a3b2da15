"""Whether the incident has been closed."""

from datetime import datetime

from forms.fields import Record


class Closure(Record):
    closed_at: datetime | None = None
