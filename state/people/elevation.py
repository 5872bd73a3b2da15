"""Works out each site's elevation from its blocks, the people listed in it and its searches."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.people.building import Search, SearchState
from forms.people.flats import Flat, in_natural_order
from forms.scene.casualties import SOUGHT, UNACCOUNTED
from forms.scene.persons import Person
from forms.sites import SiteRule
from state.entry import Entry
from state.features.sites import site_of, site_rule
from state.incident import Incident, anonymous, derived
from state.people.accounts import by_site, whole
from state.registers import BLOCKS, SEARCHES
from state.scene.crews import inside
from state.scene.toll import census

# A floor is identified by its site's id, its block's key and its number.
FloorKey = tuple[str, str, int]


class Cell(NamedTuple):
    """One flat on an elevation."""

    flat: Flat
    listed: int = 0
    unaccounted: int = 0
    sought: int = 0  # These are unaccounted for, and believed or known to be inside.
    visiting: int = 0
    search: Search | None = None

    @property
    def state(self) -> SearchState:
        return self.search.state if self.search else SearchState.UNSEARCHED

    def interrupted(self, crews_inside: frozenset[str]) -> bool:
        """Says whether the crew that was searching has come out without saying what it found."""
        crew_id = self.search.crew_id if self.search else ""
        return self.state is SearchState.SEARCHING and crew_id not in ("", *crews_inside)

    def masked(self, hidden: Mapping[str, str]) -> "Cell":
        """Returns the cell as a reader sees it. `hidden` is their `masked_texts`."""
        if not hidden:
            return self
        block, flat = (hidden.get(each, each) for each in (self.flat.block, self.flat.flat))
        by = self.search and self.search.model_copy(
            update={"searcher": hidden.get(self.search.searcher, self.search.searcher)}
        )
        return self._replace(flat=Flat(block, self.flat.floor, flat), search=by)


@dataclass(frozen=True, eq=False)
class Storey:
    """One floor of one block. It is compared by identity, and is replaced only if it changes."""

    cells: tuple[Cell, ...]

    @cached_property
    def block(self) -> str:
        return max(each.flat.block for each in self.cells)

    @cached_property
    def crew_ids(self) -> frozenset[str]:
        return frozenset(each.search.crew_id for each in self.cells if each.search)

    @cached_property
    def texts(self) -> frozenset[str]:
        """Returns everything on this floor that somebody typed."""
        searchers = (each.search.searcher for each in self.cells if each.search)
        return frozenset((self.block, *searchers, *(e for c in self.cells for e in c.flat[::2])))

    @cached_property
    def as_one(self) -> "Storey":
        """Returns the floor as one cell, which is cleared only if all its flats are."""
        whole, searches = _one_cell(list(self.cells)), [each.search for each in self.cells]
        under_way = (each for each in searches if each and each.state is SearchState.SEARCHING)
        cleared = self.sums[SearchState.CLEARED] == len(self.cells)
        least = min(filter(None, searches), key=lambda each: each.level or "") if cleared else None
        return Storey(
            (whole._replace(flat=whole.flat._replace(flat=""), search=next(under_way, least)),)
        )

    @cached_property
    def sums(self) -> Counter[str]:
        sums = Counter[str](each.state for each in self.cells)
        for name in ("listed", "unaccounted", "sought"):
            sums[name] = sum(getattr(each, name) for each in self.cells)
        return sums


@dataclass(frozen=True, eq=False)
class Tower:
    """One block on an elevation. Like a `Storey`, it is replaced only if it changes."""

    name: str
    storeys: dict[int, Storey]
    width: int  # the number of flats on its widest floor
    has_unnamed: bool  # It also holds the flats that were given without a block.

    @cached_property
    def _sums(self) -> Counter[str]:
        sums = Counter[str]()
        for storey in self.storeys.values():
            sums.update(storey.sums)
        return sums

    @cached_property
    def texts(self) -> frozenset[str]:
        return frozenset[str]().union(*(each.texts for each in self.storeys.values()))

    def count(self, name: str) -> int:
        """Counts the flats in a `SearchState`, or the people in a field of `Cell`."""
        return self._sums[name]


class Elevation(NamedTuple):
    towers: tuple[Tower, ...]
    floors: tuple[int, ...]  # from the top down

    def count(self, name: str) -> int:
        return sum(each.count(name) for each in self.towers)

    def being_searched(self) -> Iterator[Cell]:
        for tower in (each for each in self.towers if each.count(SearchState.SEARCHING)):
            for _, storey in sorted(tower.storeys.items(), reverse=True):
                if storey.sums[SearchState.SEARCHING]:
                    yield from (e for e in storey.cells if e.state is SearchState.SEARCHING)

    def cells(self) -> Iterator[Cell]:
        for tower in self.towers:
            for floor in sorted(tower.storeys, reverse=True):
                yield from tower.storeys[floor].cells


def _floor_key(site: str, flat: Flat) -> list[FloorKey]:
    return [(site, flat.key.block, flat.floor)] if flat.floor else []


def _floor_of_person(person: Person, rule: SiteRule) -> list[FloorKey]:
    return _floor_key(person.site(rule), person.home)


def _floor_of_search(entry: Entry[Search], rule: SiteRule) -> list[FloorKey]:
    return _floor_key(rule.site_of(entry.record.site_id, entry.first.seq), entry.record.home)


def _residents(people: Mapping[str, Person]) -> Storey:
    return Storey(
        tuple(
            Cell(each.home, 1, each.status in UNACCOUNTED, each.status in SOUGHT, bool(each.visit))
            for each in people.values()
        )
    )


def _searched(entries: Mapping[str, Entry[Search]]) -> Storey:
    return Storey(tuple(Cell(each.record.home, search=each.record) for each in entries.values()))


def _one_cell(cells: list[Cell]) -> Cell:
    searches = [each.search for each in cells if each.search]
    latest = max(searches, key=lambda each: (each.at, each.state), default=None)
    flat = max((each.flat for each in cells), key=lambda each: (len(each.block), each))
    listed, unaccounted, sought, visiting = (sum(each[at] for each in cells) for at in range(1, 5))  # type: ignore[misc]
    return Cell(flat, listed, unaccounted, sought, visiting, latest)


@lru_cache(maxsize=8192)
def _combined(*layers: Storey) -> Storey:
    """Returns a floor with one cell for each flat that any of the layers names."""
    by_flat = defaultdict(list)
    for cell in (cell for each in layers for cell in each.cells):
        by_flat[cell.flat.key.flat].append(cell)
    # A block that was drawn with one flat to a floor gives way to the flats that a list names.
    if len(by_flat) > 1 and not any(each.listed or each.search for each in by_flat.get("", ())):
        by_flat.pop("", None)
    return Storey(tuple(_one_cell(by_flat[key]) for key in sorted(by_flat, key=in_natural_order)))


@anonymous
def _planned(incident: Incident) -> dict[FloorKey, Storey]:
    floors: dict[FloorKey, list[Cell]] = defaultdict(list)
    for entry in incident.entries(BLOCKS):
        for flat in entry.record.all_flats():
            floors[_floor_key(site_of(incident, entry), flat)[0]].append(Cell(flat))
    return {key: Storey(tuple(cells)) for key, cells in floors.items()}


@lru_cache(maxsize=512)
def _tower(layers: tuple[tuple[int, Storey], ...], has_unnamed: bool) -> Tower:
    floors = defaultdict(list)
    for floor, storey in layers:
        floors[floor].append(storey)
    storeys = {floor: _combined(*each) for floor, each in floors.items()}
    name = max(each.block for each in storeys.values())
    # A floor that no list names is there all the same, and has to be searched.
    for floor in set(range(1, max(storeys))) - storeys.keys():
        storeys[floor] = Storey((Cell(Flat(name, floor)),))
    return Tower(name, storeys, max(len(each.cells) for each in storeys.values()), has_unnamed)


def _elevation(blocks: dict[str, list[tuple[int, Storey]]]) -> Elevation:
    # If only one block has a name, a list that gives no block must mean that one.
    unnamed = blocks.pop("") if len(blocks) == 2 and "" in blocks else []
    in_order = sorted(blocks, key=in_natural_order)
    towers = [_tower((*blocks[key], *unnamed), bool(unnamed)) for key in in_order]
    floors = set[int]().union(*(each.storeys for each in towers))
    shown = range(max(*floors, 1), min(*floors, 1) - 1, -1)
    return Elevation(tuple(towers), tuple(filter(None, shown)))


@anonymous
def elevations(incident: Incident) -> dict[str, Elevation]:
    """Returns the elevation of each site that has any flat, by the site's id.

    The names of blocks and flats are as they were typed, so a reader is shown them `masked`.
    """
    rule = site_rule(incident)
    layers = (
        _planned(incident),
        census(incident).groups(_floor_of_person, rule).summaries(_residents),
        incident.collection(SEARCHES).groups(_floor_of_search, rule).summaries(_searched),
    )
    sites: dict[str, dict[str, list[tuple[int, Storey]]]] = defaultdict(lambda: defaultdict(list))
    for layer in layers:
        for (site, block, floor), storey in layer.items():
            sites[site][block].append((floor, storey))
    return {id: _elevation(sites[id]) for id in (*rule.ids, "") if id in sites}


@derived
def masked_texts(incident: Incident) -> dict[str, str]:
    """Maps each typed text on the elevations that this reader may not see to what they do see."""
    if incident.clearance:
        return {}
    towers = (tower for each in elevations(incident).values() for tower in each.towers)
    texts = frozenset[str]().union(*(each.texts for each in towers))
    # A name or a phone number has at least two characters that are not digits, or many that are.
    shown = ((e, incident.masked(e)) for e in texts if len(e) > (7 if e.isdecimal() else 1))
    return {text: masked for text, masked in shown if text != masked}


@anonymous
def crews_inside(incident: Incident) -> frozenset[str]:
    return frozenset(each.id for each in inside(incident))


def search_words(cell: Cell, crews_inside: frozenset[str]) -> Text:
    """Says how a flat's search stands, by whom and since when."""
    if not (cell.search and cell.search.at) or cell.state is SearchState.UNSEARCHED:
        return cell.state.label
    state = (cell.search.level or cell.state).label
    if cell.interrupted(crews_inside):
        state = Text("已撤出，未回報", "Out, with no result")
    at = day_and_clock(cell.search.at)
    return Text(*(" ".join(filter(None, (cell.search.searcher, each, at))) for each in state))


def summary_of(incident: Incident, site: str) -> Text:
    """Sums up a site's elevation in one line."""
    drawn = elevations(incident)[site]
    account = by_site(incident).get(site) or whole(incident)
    lost, sought = drawn.count("unaccounted"), drawn.count("sought")
    unplaced = account.unconfirmed + account.sought - lost
    cleared, searching = drawn.count(SearchState.CLEARED), drawn.count(SearchState.SEARCHING)
    flats = cleared + searching + drawn.count(SearchState.UNSEARCHED)
    pieces = (
        (True, Text(f"圖上尚未確認 {lost} 人", f"{lost} unaccounted in flats")),
        (sought, Text(f"研判在內 {sought} 人", f"{sought} believed inside")),
        (unplaced > 0, Text(f"另 {unplaced} 人不知樓層", f"{unplaced} more with no floor")),
        (True, Text(f"已搜索 {cleared}／{flats} 戶", f"{cleared} of {flats} flats cleared")),
        (searching, Text(f"搜索中 {searching} 戶", f"{searching} being searched")),
    )
    said = [text for shown, text in pieces if shown]
    return Text(" · ".join(each.zh for each in said), " · ".join(each.en for each in said))


def searches_of(incident: Incident, site: str, flat: Flat) -> list[Entry[Search]]:
    """Returns the entries on the search of a flat. There is one, unless sites have been merged."""
    floors = incident.collection(SEARCHES).groups(_floor_of_search, site_rule(incident))
    on_the_floor = (each for key in _floor_key(site, flat) for each in floors[key].values())
    return sorted((e for e in on_the_floor if e.record.home.key == flat.key), key=lambda e: e.seq)


def forget_storeys() -> None:
    _combined.cache_clear()
    _tower.cache_clear()
