"""How a field is declared, and how what people type into it is read."""

from forms.fields.kinds import Choice, Count, Field, Flag, Line, Moment, Prose, Ticks
from forms.fields.links import Link, Links
from forms.fields.record import Declared, Record, Rows, read_values
from forms.fields.text import Labelled, Lang, Problem, Text

__all__ = [
    "Choice",
    "Count",
    "Declared",
    "Field",
    "Flag",
    "Labelled",
    "Lang",
    "Line",
    "Link",
    "Links",
    "Moment",
    "Problem",
    "Prose",
    "Record",
    "Rows",
    "Text",
    "Ticks",
    "read_values",
]
