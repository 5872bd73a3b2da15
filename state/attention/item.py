"""One line of Needs attention, and the rules that raise such lines."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime

from forms.fields import Text
from forms.incident import Level
from forms.organisation import Group
from state.incident import Incident


@dataclass(frozen=True)
class Item:
    key: str
    text: Text
    urgent: bool  # act now
    form: int | str | None  # the form or other page where it is fixed; None is the cycle's
    spot: str = ""  # the entry or part of that page
    group: Group | None = None  # the section that it concerns


Rule = Callable[[Incident, datetime], Iterator[Item]]


@dataclass(frozen=True)
class Attention:
    """Says when some rules apply. A post that has been withdrawn owes no paperwork."""

    rules: tuple[Rule, ...]
    levels: tuple[Level, ...] = tuple(Level)
    after_withdrawal: bool = False


_LONGEST = 80


def shortened(text: str) -> str:
    return " ".join(text.split())[:_LONGEST] + "…" * (len(text) > _LONGEST)
