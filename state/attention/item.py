"""The types behind Needs attention: one item of the list, and the rules that produce items."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime

from forms.fields import Text
from forms.incident import Level
from forms.organisation import Group
from state.incident import Incident

# These kinds of item are about somebody's life, and come before all others in this order.
_LIFE_SAFETY = (
    *("mayday", "silent", "crew", "gauge", "visitors", "unit-of", "excess", "waiting", "air"),
    *("mark", "hazard", "reading", "over"),
)


@dataclass(frozen=True)
class Item:
    key: str
    text: Text
    urgent: bool  # somebody must act now
    # The number of the form, or the name of the page, where the problem is fixed. None means the
    # page of the meeting cycle.
    form: int | str | None
    spot: str = ""  # the entry or part of that page to go to
    group: Group | None = None  # the group that the item concerns
    logged: bool = True  # whether a change that ends the item writes a line in the log

    @property
    def kind(self) -> str:
        """Returns what like items share, which is the part of the key before any colon."""
        return self.key.partition(":")[0]

    @property
    def priority(self) -> int:
        return _LIFE_SAFETY.index(self.kind) if self.kind in _LIFE_SAFETY else len(_LIFE_SAFETY)


Rule = Callable[[Incident, datetime], Iterator[Item]]


@dataclass(frozen=True)
class Attention:
    """A set of rules, and the incidents to which they apply.

    By default the rules stop once the post is withdrawn, because it then owes no paperwork.
    """

    rules: tuple[Rule, ...]
    levels: tuple[Level, ...] = tuple(Level)
    after_withdrawal: bool = False


_LONGEST = 80


def shortened(text: str) -> str:
    flat = " ".join(text.split())
    return flat[:_LONGEST] + "…" * (len(flat) > _LONGEST)
