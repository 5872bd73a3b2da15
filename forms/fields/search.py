"""Finding what somebody typed into a search box, however either side is spaced or numbered."""

from collections.abc import Iterable, Sequence
from enum import IntEnum

from forms.fields.names import holds_whole, match_key, plain


class Fit(IntEnum):
    NONE = 0
    PART = 1  # A word is found only inside a longer number, as a1 is in A-012.
    WHOLE = 2


class _Word:
    def __init__(self, typed: str) -> None:
        self.plain, self.key = plain(typed), match_key(typed)
        self.letters = {char for char in self.key if char.isalpha() and char != "臺"}

    def fit(self, text: str) -> Fit:
        # Most texts lack one of the word's letters, and checking that is much quicker than
        # computing the text's key.
        key = match_key(text) if all(char in text for char in self.letters) else ""
        if holds_whole(key, self.key):
            return Fit.WHOLE
        return Fit.PART if self.plain in text or self.key in key else Fit.NONE


class Wanted:
    """A search query. A text fits when it contains every word that was typed."""

    def __init__(self, typed: str, other_names: Iterable[str] = ()) -> None:
        """Parses a query. A text also fits when it contains the whole of one of `other_names`."""
        self._words: Sequence[_Word] = [_Word(each) for each in typed.split()]
        self._others = [_Word(each) for each in other_names]

    def fit(self, text: str) -> Fit:
        text = plain(text)
        if any(each.fit(text) is Fit.WHOLE for each in self._others):
            return Fit.WHOLE
        return min((each.fit(text) for each in self._words), default=Fit.WHOLE)
