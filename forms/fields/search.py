"""Finding what somebody typed into a search box, however either side is spaced or numbered."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import IntEnum

from forms.fields.names import holds_whole, match_key, plain
from forms.fields.numerals import in_digits


class Fit(IntEnum):
    NONE = 0
    PART = 1  # A word is found only inside a longer number, as a1 is in A-012.
    WHOLE = 2


def siftable(text: str) -> str:
    """Returns a text as `Wanted.best` sifts it: normalised, and again with numerals in digits."""
    text = plain(text)
    numbered = in_digits(text)
    return text if numbered == text else f"{text}\n{numbered}"


class _Word:
    def __init__(self, typed: str) -> None:
        self.plain, self.key = plain(typed), match_key(typed)
        self.letters = {char for char in self.key if char.isalpha() and char != "臺"}
        self.numbers: list[str] = re.findall(r"\d+", self.key)

    def sift(self, texts: Mapping[str, str]) -> tuple[dict[str, str], set[str]]:
        """Returns the texts that may hold the word, and the ids of those that may hold it whole.

        Only letters and numbers are looked for, which is far quicker than `fit`.
        """
        found = dict(texts)
        for piece in [*self.letters, *self.numbers] or [self.plain]:
            found = {id: text for id, text in found.items() if piece in text}
        whole = set(found)
        for number in self.numbers:
            alone = re.compile(rf"{number}(?<!\d{number})(?!\d)").search
            whole = {id for id in whole if alone(found[id])}
        return found | {id: text for id, text in texts.items() if self.plain in text}, whole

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

    def best(
        self,
        texts: Mapping[str, str],
        ids: Sequence[str],
        fit_of: Callable[[str], Fit],
        most: int | None = None,
    ) -> list[str]:
        """Returns the ids that fit, the best first and otherwise in their order.

        `texts` holds each id's `siftable` text. `fit_of` is asked only about those that may fit,
        and only until `most` have been found.
        """
        likely, whole = texts, set(texts)
        for word in self._words:
            likely, entire = word.sift(likely)
            whole &= entire
        for word in self._others:
            whole |= word.sift(texts)[1]
        fits: dict[str, Fit] = {}
        for group, enough in ((whole, Fit.WHOLE), (likely.keys() - whole, Fit.PART)):
            found = 0
            for each in filter(group.__contains__, ids):
                if found == most:
                    break
                fits[each] = fit_of(each)
                found += fits[each] >= enough
        return sorted(filter(fits.get, ids), key=lambda each: -fits[each])[:most]
