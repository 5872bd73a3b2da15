"""Remembers computed values, and notices by itself what each was computed from."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")

Versions = dict[Hashable, object]
# A value that read this source is kept for each of its versions, since viewers take turns.
VIEWER = "viewer"


class Memo:
    """A value is kept until a source that it read has another version.

    Computing must not wait for I/O, or another computation's reads would mix with its own.
    """

    def __init__(self, versions: Versions) -> None:
        self.versions = versions
        self._kept: dict[Hashable, tuple[Any, Versions]] = {}
        self._reading: list[Versions] = []
        self._compared: tuple[Versions, Versions, list[Hashable]] = ({}, {}, [])

    def changed_since(self, mark: Versions) -> tuple[Versions, list[Hashable]]:
        """A mark to give next time, and the sources that have changed, the viewer aside.

        Every screen asks the same, so the last answer is kept.
        """
        old, new, changed = self._compared
        new[VIEWER] = self.versions.get(VIEWER)  # so that another viewer is no difference
        if self.versions != new:
            new = self.versions.copy()
        elif mark is old:
            return new, changed
        changed = [key for key, each in new.items() if mark.get(key) != each and key != VIEWER]
        self._compared = (mark, new, changed)
        return new, changed

    def read(self, source: Hashable) -> None:
        if self._reading:
            self._reading[-1][source] = self.versions.get(source)

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        return self.traced(key, compute)[0]

    def traced(self, key: Hashable, compute: Callable[[], T]) -> tuple[T, Versions]:
        """The value, and the versions of what it was computed from."""
        kept = self._kept.get(key) or self._kept.get((key, self.versions.get(VIEWER)))
        if kept is None or not self._current(kept[1]):
            kept = self.sources_of(compute)
            reads = kept[1]
            self._kept.pop(key, None)
            self._kept[(key, reads[VIEWER]) if VIEWER in reads else key] = kept
        if self._reading:
            self._reading[-1].update(kept[1])
        return kept

    def sources_of(self, compute: Callable[[], T]) -> tuple[T, Versions]:
        """`traced`, for a value that is not worth keeping."""
        reads: Versions = {}
        self._reading.append(reads)
        try:
            return compute(), reads
        finally:
            self._reading.pop()

    def _current(self, reads: Versions) -> bool:
        return list(map(self.versions.get, reads)) == list(reads.values())
