"""The bulletin of a station that withdraws, closes or goes back to work."""

from datetime import datetime
from typing import NamedTuple

from forms.briefing import Toll
from forms.city.bulletins import Bulletin, BulletinKind
from forms.city.stations import in_danger
from forms.fields import Text
from state.city.bulletins.filing import worded

_SUBJECT = "withdrawal"


class Presence(NamedTuple):
    """Whether a station is still at work, and who would be left if it were not."""

    withdrawn_at: datetime | None = None
    closed_at: datetime | None = None
    toll: Toll = Toll()
    inside: int = 0


def closing_bulletin(before: Presence, after: Presence, at: datetime) -> Bulletin | None:
    """Returns the bulletin for a change that was made at `at`, or None if it calls for none."""
    if after.closed_at and not before.closed_at:
        return _gone(BulletinKind.CLOSING, Text("已結案", "Closed"), after, after.closed_at)
    withdrawn = Text("已撤除", "Withdrawn")
    if after.withdrawn_at and not before.withdrawn_at:
        return _gone(BulletinKind.WITHDRAWAL, withdrawn, after, after.withdrawn_at)
    if before.withdrawn_at and not after.withdrawn_at:
        words = Text("重新開啟，恢復運作", "Reopened, and at work again")
        return worded(BulletinKind.REOPENING, words, at, ends=(_SUBJECT,))
    if before.closed_at and not after.closed_at:
        words = Text("重新開啟，仍為撤除狀態", "Reopened, but still withdrawn")
        return worded(BulletinKind.REOPENING, words, at)
    if after.withdrawn_at and after.inside and not before.inside:
        return _gone(BulletinKind.WITHDRAWAL, withdrawn, after, at)
    return None


def _gone(kind: BulletinKind, words: Text, after: Presence, at: datetime) -> Bulletin:
    if left := in_danger(after.toll, after.inside):
        words = Text(f"{words.zh}，但仍有{left.zh}", f"{words.en} with {left.en}")
    return worded(kind, words, at, grave=bool(left), subject_id=_SUBJECT)
