"""Keeps counts and groups of a long register up to date, at a cost that follows what changed.

Each count or grouping is built once by reading every item. After that only the items that were
replaced are read again, when the count or grouping is next asked for.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, Generic, Self, TypeVar, cast

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)
S = TypeVar("S")
R = TypeVar("R")

# The counts and groupings that were asked for longest ago are dropped when there are more.
_VIEWS_KEPT = 160


class _View(Generic[T, K]):
    def __init__(self, keys_of: Callable[[T], Iterable[K]]) -> None:
        self.keys_of = keys_of
        # For each id whose item has been replaced, this is the item that the view still holds.
        self.stale: dict[str, T | None] = {}

    def replace(self, id: str, old: T | None, new: T | None) -> None:
        raise NotImplementedError

    def copy(self) -> Self:
        raise NotImplementedError

    def fork(self) -> Self:
        twin = self.copy()
        twin.stale = self.stale.copy()
        return twin


class _Counts(_View[T, K]):
    def __init__(self, keys_of: Callable[[T], Iterable[K]]) -> None:
        super().__init__(keys_of)
        self.counts = Counter[K]()

    def replace(self, id: str, old: T | None, new: T | None) -> None:
        counts = self.counts
        for key in () if new is None else self.keys_of(new):
            counts[key] += 1
        for key in () if old is None else self.keys_of(old):
            counts[key] -= 1
            if not counts[key]:
                del counts[key]

    def copy(self) -> Self:
        twin = type(self)(self.keys_of)
        twin.counts = self.counts.copy()
        return twin


class Groups(_View[T, K]):
    """Items by key. The order within a group depends on the history, so sort before showing it."""

    def __init__(self, keys_of: Callable[[T], Iterable[K]]) -> None:
        super().__init__(keys_of)
        self._groups: dict[K, dict[str, T]] = {}
        # For each function that summarises a group: its results, and the groups changed since.
        self._summaries: dict[Hashable, tuple[dict[K, Any], set[K]]] = {}
        # For each function that summarises a group: what has been worked out from all its results.
        self._overall: dict[Hashable, dict[Hashable, Any]] = {}
        self._borrowed: set[K] = set()  # the groups that a copy still shares with its original

    def __getitem__(self, key: K) -> Mapping[str, T]:
        """Returns a group's items by id, which is empty if no item has the key."""
        return self._groups.get(key, {})

    def keys(self) -> Iterable[K]:
        return self._groups.keys()

    def summaries(self, summarise: Callable[[Mapping[str, T]], S]) -> Mapping[K, S]:
        """Returns `summarise(group)` for each group, leaving out the results that are false.

        The function is run again only for groups that have changed, so it must read nothing else.
        """
        if summarise not in self._summaries:
            self._summaries[summarise] = ({}, set(self._groups))
        results, changed = self._summaries[summarise]
        for key in changed:
            result = summarise(self._groups[key]) if key in self._groups else None
            if (result or None) != results.get(key):
                self._overall.pop(summarise, None)
            if result:
                results[key] = result
            else:
                results.pop(key, None)
        changed.clear()
        return results

    def overall(
        self, summarise: Callable[[Mapping[str, T]], S], combine: Callable[[Iterable[S]], R]
    ) -> R:
        """Returns `combine` of all the `summaries`, which is run again only if one has changed."""
        results = self.summaries(summarise)
        known = self._overall.setdefault(summarise, {})
        if combine not in known:
            known[combine] = combine(results.values())
        return cast(R, known[combine])

    def _changing(self, key: K) -> dict[str, T]:
        for _, changed in self._summaries.values():
            changed.add(key)
        if key in self._borrowed:
            self._borrowed.remove(key)
            self._groups[key] = self._groups[key].copy()
        return self._groups.setdefault(key, {})

    def replace(self, id: str, old: T | None, new: T | None) -> None:
        keys = set() if new is None else set(self.keys_of(new))
        for key in () if old is None else set(self.keys_of(old)) - keys:
            group = self._changing(key)
            del group[id]
            if not group:
                del self._groups[key]
        for key in keys:
            self._changing(key)[id] = cast(T, new)

    def copy(self) -> Self:
        twin = type(self)(self.keys_of)
        twin._groups, twin._borrowed = self._groups.copy(), set(self._groups)
        twin._summaries = {
            summarise: (results.copy(), changed.copy())
            for summarise, (results, changed) in self._summaries.items()
        }
        twin._overall = {summarise: each.copy() for summarise, each in self._overall.items()}
        return twin

    def fork(self) -> Self:
        self._borrowed = set(self._groups)  # the original must now copy a group to change it, too
        return super().fork()


V = TypeVar("V", bound=_View[Any, Any])


class Collection(Generic[T]):
    """Immutable items by id, with counts and groupings of them.

    What these methods return changes with the next write. Read it at once, and copy anything that
    is to be cached or given to a part of a screen.
    """

    def __init__(self, base: "Collection[T] | None" = None) -> None:
        """Makes an empty collection, or a short-lived branch of `base` on which to try changes."""
        self.items: dict[str, T] = base.items.copy() if base else {}
        self._base = base
        self._tried: dict[str, T | None] = {}
        self._views: dict[Hashable, _View[T, Any]] = {}

    def fork(self) -> "Collection[T]":
        """Returns a lasting copy. Unlike with a branch, both collections may go on changing."""
        twin = Collection[T]()
        twin.items = self.items.copy()
        for name, view in self._views.items():
            twin._views[name] = view.fork()
        return twin

    def put(self, id: str, item: T | None) -> None:
        """Adds or replaces an item, or removes it if `item` is None."""
        old = self.items.get(id)
        if item is None:
            self.items.pop(id, None)
        else:
            self.items[id] = item
        for view in self._views.values():
            view.stale.setdefault(id, old)
        if self._base:
            self._tried.setdefault(id, old)

    def counts(self, keys_of: Callable[..., Iterable[K]], *given: Hashable) -> Counter[K]:
        """Counts the keys that `keys_of(item, *given)` yields for all the items.

        The function must depend on its arguments alone, and must be the same object each time.
        """
        return cast(Counter[K], self._view(_Counts, keys_of, given).counts)

    def groups(self, keys_of: Callable[..., Iterable[K]], *given: Hashable) -> Groups[T, K]:
        """Groups the items under each key that `keys_of(item, *given)` yields, as `counts` does."""
        return self._view(Groups, keys_of, given)

    def _view(
        self, kind: type[V], keys_of: Callable[..., Iterable[Any]], given: tuple[Hashable, ...]
    ) -> V:
        name: Hashable = (kind.__name__, keys_of, given)
        view = self._views.pop(name, None)
        if view is None and self._base:
            view = self._base._view(kind, keys_of, given).copy()
            view.stale = self._tried.copy()
        elif view is None:
            view = kind(lambda item: keys_of(item, *given))
            view.stale = dict.fromkeys(self.items)
        for id, old in view.stale.items():
            view.replace(id, old, self.items.get(id))
        view.stale.clear()
        self._views[name] = view
        if len(self._views) > _VIEWS_KEPT:
            del self._views[next(iter(self._views))]
        return cast(V, view)
