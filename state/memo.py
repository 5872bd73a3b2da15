"""Remembers computed values, and notices by itself what each was computed from."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

T = TypeVar("T")

Versions = dict[Hashable, object]


class Memo:
    """A value is kept until a source that it read has another version.

    Computing must not wait for I/O, or another computation's reads would mix with its own.
    """

    def __init__(self, versions: Versions) -> None:
        self.versions = versions
        self._kept: dict[Hashable, tuple[Any, Versions]] = {}
        self._reading: list[Versions] = []

    def read(self, source: Hashable) -> None:
        if self._reading:
            self._reading[-1][source] = self.versions.get(source)

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        kept = self._kept.get(key)
        if kept is None or not self._current(kept[1]):
            reads: Versions = {}
            self._reading.append(reads)
            try:
                kept = self._kept[key] = (compute(), reads)
            finally:
                self._reading.pop()
        if self._reading:
            self._reading[-1].update(kept[1])
        return cast(T, kept[0])

    def _current(self, reads: Versions) -> bool:
        return all(self.versions.get(source) == version for source, version in reads.items())
