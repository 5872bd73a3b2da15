"""Looks up what the subjects have registered in `state/subjects.py`."""

from collections.abc import Callable, Iterable, Iterator, MutableMapping
from functools import cache, cached_property
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from state.subjects import Subject

T = TypeVar("T")


@cache
def subjects() -> "tuple[Subject, ...]":
    """Returns the registered subjects, importing them on first use.

    The subjects import the modules that call this, so they cannot be imported at the top. Nothing
    in `state/` may therefore look anything up in a registry while it is being imported.
    """
    from state.subjects import SUBJECTS

    return SUBJECTS


class Registry(MutableMapping[str, T]):
    """Holds one kind of thing from every subject, by name and in the order of registration."""

    def __init__(self, listed_by: "Callable[[Subject], Iterable[tuple[str, T]]]") -> None:
        self._listed_by = listed_by

    @cached_property
    def _items(self) -> dict[str, T]:
        items: dict[str, T] = {}
        for subject in subjects():
            for name, item in self._listed_by(subject):
                if items.setdefault(name, item) is not item:
                    raise ValueError(f'the subject {subject.name} registers a second "{name}"')
        return items

    def __getitem__(self, name: str) -> T:
        return self._items[name]

    def __setitem__(self, name: str, item: T) -> None:
        self._items[name] = item

    def __delitem__(self, name: str) -> None:
        del self._items[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    if not TYPE_CHECKING:  # The registries were released as dicts. See forms/released.py.

        def copy(self):
            return dict(self)

        def __or__(self, other):
            return {**self, **other}
