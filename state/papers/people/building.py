"""Draws each site's elevation as a table, with floors down and flats across, and no names.

Every state has a sign as well as a shade, so that it survives a photocopy or a fax.
"""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from forms.columns import Column, Columns
from forms.fields import Text
from forms.people.building import SearchState
from forms.people.flats import Flat, floor_name, in_natural_order
from forms.staff.paper import Cell, Section, Style, Table
from state.features.sites import NO_SITE, site_names
from state.papers.writer import Writer, lines, table
from state.people import elevation
from state.people.elevation import (
    Elevation,
    Tower,
    crews_inside,
    elevations,
    masked_texts,
    search_words,
    summary_of,
)

# This many flats fit across a page. A site with more is drawn in bands, one under another.
MOST_ACROSS = 20
# In a building no larger than this, a flat has room to say who searched it and when.
_ROOMY_ACROSS, _ROOMY_FLOORS = 5, 12
# The floors of such a building share this many lines, and none has more than the second number.
_LINES, _TALLEST_FLAT = 32, 4
# These widths are in millimetres, of the 182 between a page's margins.
_PAGE, _FLOOR, _BETWEEN, _WIDEST_FLAT = 182.0, 9.0, 1.6, 80.0
_LEGEND = Text(
    "數字：尚未確認的人數　★（反白）：研判有人在內　▶：搜索中　‖：小組已撤出，未回報\n"
    "✓：已搜索（快速、全面或徹底），灰底表示也沒有人待確認　沒有 ▶ ‖ ✓：未搜索",
    "Number: people not accounted for.  ★ (reversed): somebody is believed inside.  "
    "▶ being searched.  ‖ crew out, no result.\n"
    "✓ cleared (Rapid, Full or Total), and grey if everybody is accounted for.  "
    "No ▶ ‖ ✓: unsearched.",
)
_SPACE = Cell(style="axis")

_Flats = list[elevation.Cell | None]  # None stands where a floor lacks a flat that others have


class _Wing(NamedTuple):
    """A block, or as much of it as fits across a page."""

    title: str
    names: list[str]  # Each heads a column. They are blank if the floors name their flats apart.
    floors: dict[int, _Flats]


def _name(cell: elevation.Cell) -> str:
    return cell.flat.flat.removeprefix("之")


def _columns(floors: dict[int, list[elevation.Cell]]) -> tuple[list[str], dict[int, _Flats]]:
    """Lines up the flats of one name, unless each floor has names of its own, as a hotel's do."""
    divided = {floor: each for floor, each in floors.items() if any(map(_name, each))}
    names = {cell.flat.key.flat: _name(cell) or "?" for each in divided.values() for cell in each}
    widest = max(map(len, floors.values()))
    rows: dict[int, _Flats] = {floor: list(each) for floor, each in floors.items()}
    if not names or len(names) > widest + 2:
        padded = {floor: rows[floor] + [None] * (widest - len(rows[floor])) for floor in divided}
        return [""] * widest, rows | padded
    keys = sorted(names, key=in_natural_order)
    for floor, cells in divided.items():
        by_key = {each.flat.key.flat: each for each in cells}
        rows[floor] = [by_key.get(key) for key in keys]
    return [names[key] for key in keys], rows


def _wings(w: Writer, tower: Tower) -> Iterator[_Wing]:
    names, floors = _columns({floor: list(each.cells) for floor, each in tower.storeys.items()})
    title, lost = w.of(Flat(_shown(w, tower.name)).block_label), tower.count("unaccounted")
    if title and lost:
        title += w.say(f"（{lost}）", f" ({lost})")
    parts = -(-len(names) // MOST_ACROSS)
    size = -(-len(names) // parts)
    for start in range(0, len(names), size):
        own = {floor: each[start : start + size] for floor, each in floors.items()}
        yield _Wing(title, [_shown(w, each) for each in names[start : start + size]], own)


def _shown(w: Writer, typed: str) -> str:
    return w.incident.masked(typed) if masked_texts(w.incident) else typed


def _bands(wings: list[_Wing]) -> list[list[_Wing]]:
    """Packs the wings into as few bands as will hold them, and makes those about equally wide."""

    def packed(most: int) -> list[list[_Wing]]:
        bands: list[list[_Wing]] = [[]]
        for wing in wings:
            if bands[-1] and _across([*bands[-1], wing]) > most:
                bands.append([])
            bands[-1].append(wing)
        return bands

    return min(map(packed, range(1, MOST_ACROSS + 1)), key=len)


def _across(band: list[_Wing]) -> int:
    return sum(len(each.names) for each in band)


def _flat(w: Writer, cell: elevation.Cell, named: bool, height: int) -> Cell:
    inside, cell = crews_inside(w.incident), cell.masked(masked_texts(w.incident))
    style: Style = "flat"
    mark = ""
    if cell.state is SearchState.SEARCHING:
        style, mark = "searching", "‖" if cell.interrupted(inside) else "▶"
    elif cell.state is SearchState.CLEARED and cell.search:
        level = w.of(cell.search.level.label)[0] if cell.search.level else ""
        style, mark = "flat" if cell.unaccounted else "cleared", f"✓{level}"
    # A screen has "!" here, which small print would turn into a 1.
    count = "★" * bool(cell.sought) + str(cell.unaccounted or "")
    by = w.of(search_words(cell, inside)) if height and mark else ""
    text = lines(f"{count} {mark}".strip(), by)
    return Cell(text, _name(cell) * named, "sought" if cell.sought else style, lines=height)


def _floor(w: Writer, wing: _Wing, floor: int, height: int) -> list[Cell]:
    flats, width = wing.floors.get(floor) or [None], len(wing.names)
    cells = [_flat(w, each, not any(wing.names), height) if each else _SPACE for each in flats]
    # A floor that is not divided into flats, such as a basement, runs the width of the block.
    return [cells[0]._replace(across=width)] if len(cells) == 1 else cells


def _row(first: Cell, wings: Iterable[list[Cell]]) -> list[Cell]:
    return [first, *(cell for each in wings for cell in (*each, _SPACE))]


def _band(w: Writer, band: list[_Wing], drawn: Elevation, flat_width: float, height: int) -> Table:
    """Draws some blocks side by side. `height` is each flat's lines, or 0 for signs alone."""
    head = []
    if any(each.title for each in band):
        titles = ([Cell(each.title, style="axis", across=len(each.names))] for each in band)
        head.append(_row(_SPACE, titles))
    if any(name for each in band for name in each.names):
        head.append(_row(_SPACE, ([Cell(e, style="axis") for e in wing.names] for wing in band)))
    own = {1, *(floor for each in band for floor in each.floors)}
    floors = [
        _row(Cell(floor_name(floor), style="axis"), (_floor(w, e, floor, height) for e in band))
        for floor in drawn.floors
        if min(own) <= floor <= max(own)
    ]
    widths = [_FLOOR, *(e for wing in band for e in (*[flat_width] * len(wing.names), _BETWEEN))]
    widths[-1] += max(_PAGE - sum(widths), 0)
    return table(widths, (*head, *floors), head=len(head))


def _places(w: Writer, flats: list[Flat]) -> str:
    """Names flats, giving each floor once, as in A 棟 5F-1、2."""
    floors = []
    for _, alike in groupby(flats, key=lambda each: each[:2]):
        first, *others = alike
        names = (w.of(first.label), *(each.flat.removeprefix("之") for each in others))
        floors.append(w.say("、", ", ").join(names))
    return w.say("；", "; ").join(floors)


def _searches(w: Writer, cells: Iterable[elevation.Cell], heading: str) -> list[Table]:
    inside, hidden = crews_inside(w.incident), masked_texts(w.incident)
    places: dict[Text, list[Flat]] = {}
    for cell in (each.masked(hidden) for each in cells):
        places.setdefault(search_words(cell, inside), []).append(cell.flat)
    columns = Columns[Text](
        Column("flats", Text("位置", "Where"), 1, lambda each: _places(w, places[each])),
        Column("search", Text("單位、狀態與時間", "Who, how and when"), 1, lambda each: each),
    )
    return [w.table_of(columns, places, heading=heading)] if places else []


def _site(w: Writer, site: str, drawn: Elevation, every_search: bool) -> Section:
    bands = _bands([wing for each in drawn.towers for wing in _wings(w, each)])
    room = min((_PAGE - _FLOOR - _BETWEEN * len(each)) / _across(each) for each in bands)
    roomy = sum(map(_across, bands)) <= _ROOMY_ACROSS and len(drawn.floors) <= _ROOMY_FLOORS
    height = min(_LINES // len(drawn.floors), _TALLEST_FLAT) if roomy else 0
    tables = [
        table((1,), [[w.of(summary_of(w.incident, site))]]),
        table((1,), [[Cell(w.of(_LEGEND), style="note")]]),
        *(_band(w, each, drawn, min(room, _WIDEST_FLAT), height) for each in bands),
    ]
    if not roomy:
        cleared = (each for each in drawn.cells() if each.state is SearchState.CLEARED)
        tables += _searches(w, drawn.being_searched(), w.of(SearchState.SEARCHING.label))
        tables += _searches(w, cleared if every_search else (), w.of(SearchState.CLEARED.label))
    names, title = site_names(w.incident), w.say("建物搜索", "Search of the building")
    if len(names) > 1:
        title = w.pair(title, names.get(site) or w.of(NO_SITE))
    return Section(title, tuple(tables))


def building_sections(w: Writer, every_search: bool = False) -> list[Section]:
    """Returns a page for each site that has an elevation.

    A large one is followed by who is searching where, and with `every_search` who cleared what.
    """
    return [_site(w, site, each, every_search) for site, each in elevations(w.incident).items()]
