"""One line of Needs attention."""

from dataclasses import dataclass

from forms.fields import Text
from forms.organisation import Group


@dataclass(frozen=True)
class Item:
    key: str
    text: Text
    urgent: bool  # act now
    form: int | str | None  # the form or other page where it is fixed; None is the cycle's
    spot: str = ""  # the entry or part of that page
    group: Group | None = None  # the section that it concerns
