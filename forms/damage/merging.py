"""What a case takes from a duplicate that is merged into it."""

from typing import Any

from forms.damage.cases import CASUALTIES, Case, Progress

COUNTS = (*CASUALTIES, "households", "sheltered")
_IF_BLANK = (
    *("place", "district", "position", "function", "site_id"),
    *("in_toll", "serious", "source", "verified_by"),
)
_TEXTS = ("description", "english", "handling")
MERGED = (*COUNTS, *_IF_BLANK, *_TEXTS, "status", "looked_up", "line", "reporter", "phone")
_ONWARD = (Progress.NEW, Progress.ASSIGNED, Progress.UNDER_WAY)


def _status(first: Case, other: Case) -> Progress:
    """Returns the status of a merged case.

    Work that is under way stays under way, and a life at risk reopens a case that had been closed.
    """
    if first.open and other.open:
        return max(first.status, other.status, key=_ONWARD.index)
    if first.status is Progress.NEW and other.function:
        return Progress.ASSIGNED
    return other.status if other.lives_at_risk else first.status


def _both(first: str, other: str, number: str) -> str:
    if other in first:
        return first
    return f"{first}\n[{number}] {other}" if first else other


def taken_from(first: Case, other: Case) -> dict[str, Any]:
    """Returns the values that `first` has after `other` is merged into it.

    Each count is the higher of the two.
    """
    values = {
        name: max(getattr(first, name), getattr(other, name), key=lambda n: -1 if n is None else n)
        for name in COUNTS
    }
    values |= {name: getattr(first, name) or getattr(other, name) for name in _IF_BLANK}
    # A position that somebody gave is better than one that was looked up.
    placed = min((first, other), key=lambda each: (not each.position, bool(each.looked_up)))
    handling = other.handling
    if other.function and first.function not in (None, other.function):
        handling = f"原指派{other.function.label.zh} {handling}".strip()
    values |= {
        "description": _both(first.description, other.description, other.number),
        "english": _both(first.wording("en"), other.wording("en"), other.number),
        "handling": _both(first.handling, handling, other.number),
        "status": _status(first, other),
        "line": first.line or other.line,
        "position": placed.position,
        "looked_up": placed.looked_up,
    }
    if values["description"] == first.description:
        values["english"] = first.english
    if first.line and other.line and other.line is not first.line:
        values["verified_by"] = other.line
    if not (first.reporter or first.phone):
        values |= {"reporter": other.reporter, "phone": other.phone}
    return values
