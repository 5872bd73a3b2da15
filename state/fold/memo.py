"""Caches computed values, and tracks which sources each was computed from."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")

Versions = dict[Hashable, object]
# A value that read this source is cached once for each viewer, because viewers take turns.
VIEWER = "viewer"


class Memo:
    """A cache that keeps each value until a source that it read has a new version.

    A computation must not wait for I/O, or another computation's reads would mix with its own.
    """

    def __init__(self, versions: Versions) -> None:
        self.versions = versions
        self._kept: dict[Hashable, tuple[Any, Versions]] = {}
        self._reading: list[Versions] = []
        self._compared: tuple[Versions, Versions, list[Hashable]] = ({}, {}, [])

    def changed_since(self, mark: Versions) -> tuple[Versions, list[Hashable]]:
        """Returns a mark to pass next time, and the sources that have changed since `mark`.

        The viewer is not counted as a source. Every screen asks the same question, so the last
        answer is cached.
        """
        old, new, changed = self._compared
        new[VIEWER] = self.versions.get(VIEWER)  # a change of viewer must not count as a change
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
        """Returns the cached or computed value, and the versions of the sources that it read."""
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
        """Computes a value and returns it with its sources, like `traced` but without caching."""
        reads: Versions = {}
        self._reading.append(reads)
        try:
            return compute(), reads
        finally:
            self._reading.pop()

    def _current(self, reads: Versions) -> bool:
        return list(map(self.versions.get, reads)) == list(reads.values())
