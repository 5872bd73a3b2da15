"""Draws each site as an elevation, with each flat's unaccounted people and its search."""

from typing import NamedTuple

from dash.development.base_component import Component

from forms.fields import Text
from forms.people.building import Block, SearchState
from forms.people.flats import Flat, floor_name
from layouts.kit import html
from layouts.kit.actions import add_button, button, edit_entry, opens
from layouts.kit.blocks import card, dotted, line_with
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.people.store import flat_key
from state.entry import Entry
from state.features.sites import site_label, site_names
from state.people import building
from state.people.elevation import (
    Cell,
    Elevation,
    Storey,
    crews_inside,
    elevations,
    masked_texts,
    search_words,
    summary_of,
)
from state.registers import BLOCKS

_MARKS = {"searching": "▶", "interrupted": "‖", "cleared": "✓"}
_LEGEND = {
    "sought": ("!2", Text("尚未確認，且研判有人在內", "Unaccounted, some believed inside")),
    "unconfirmed": ("2", Text("失聯", "Unconfirmed")),
    "unsearched": ("", SearchState.UNSEARCHED.label),
    "searching": ("▶", SearchState.SEARCHING.label),
    "interrupted": ("‖", Text("小組已撤出，未回報", "Crew out, no result")),
    "cleared": ("✓", Text("已搜索：快速、全面或徹底", "Cleared: Rapid, Full or Total")),
}
MOST_SEARCHES_NAMED = 8
MOST_IN_A_NARROW_PANEL = 14


def actions(viewer: Viewer) -> list[Child]:
    look_up = building.look_up_blocks
    return [
        button(viewer.of(look_up.title), opens(look_up)) if viewer.may(look_up) else None,
        add_button(viewer, building.add_block, ""),
    ]


def sheet(viewer: Viewer) -> Component:
    blocks = live("div.slot", _blocks) if viewer.may(building.edit_block) else None
    return html.Div([elevation(), blocks], className="stack")


def elevation(*, narrow: bool = False) -> Component:
    """Returns every site's elevation. If it is `narrow`, a wide one gets a cell to each floor."""
    return live("div.elevations", _sites, "narrow") if narrow else live("div.elevations", _sites)


class _Shape(NamedTuple):
    """The frame of one site's elevation, which changes far less often than its flats do."""

    floors: tuple[int, ...]
    widths: tuple[int, ...]
    by_floor: bool = False


def _shape(drawn: Elevation, narrow: str) -> _Shape:
    widths = tuple(tower.width for tower in drawn.towers)
    by_floor = bool(narrow) and sum(widths) > MOST_IN_A_NARROW_PANEL
    return _Shape(drawn.floors, (1,) * len(widths) if by_floor else widths, by_floor)


def _sites(context: RenderContext, narrow: str = "") -> list[Part]:
    drawn, names = elevations(context.incident), site_names(context.incident)
    if not drawn:
        return [part("none", _draw_nothing)]
    parts = [
        part(
            id or "-",
            _draw_site,
            id,
            names.get(id, "") if len(names) > 1 else None,
            _shape(each, narrow),
        )
        for id, each in drawn.items()
    ]
    return [*parts, part("legend", _draw_legend)]


def _draw_nothing(viewer: Viewer) -> Component:
    words = viewer.say(
        "還沒有建物。匯入有樓層的名單就會自動畫出，也可以依門牌畫出，或填樓層與戶數。",
        "No building yet. A list with floors draws one, as do the doorplates, or floors and flats.",
    )
    return html.P(words, className="empty")


def _draw_legend(viewer: Viewer) -> Component:
    keys = [
        html.Li([html.Span(mark, className=f"flat {name}"), viewer.of(label)])
        for name, (mark, label) in _LEGEND.items()
    ]
    return html.Ul(keys, className="flat-legend")


def _draw_site(viewer: Viewer, site: str, name: str | None, shape: _Shape) -> Component:
    title = None if name is None else html.H3(name or viewer.say("未分災點", "No site given"))
    floors = [
        html.Span(floor_name(floor), className="storey", style={"gridRow": row})
        for row, floor in enumerate(shape.floors, 2)
    ]
    frame: dict[str, str | int] = {
        "--floors": len(shape.floors),
        "gridTemplateColumns": " ".join(
            ["auto", *(f"minmax(calc({each} * var(--least)), {each}fr)" for each in shape.widths)]
        ),
    }
    grid = html.Div(
        [*floors, live("", _floors, site, shape.by_floor)], className="towers", style=frame
    )
    return html.Section(
        [
            html.Header([title, live("", _totals, site)]),
            html.Div(grid, className="scrolls-x"),
            live("ul.searches", _searches, site),
        ],
        className="elevation",
        style={"--flats": sum(shape.widths)},
    )


def _totals(context: RenderContext, site: str) -> list[Part]:
    drawn = elevations(context.incident).get(site)
    return [part("totals", _draw_totals, summary_of(context.incident, site))] if drawn else []


def _draw_totals(viewer: Viewer, summary: Text) -> Component:
    return html.P(viewer.of(summary), className="elevation-totals")


class _Place(NamedTuple):
    site: str
    row: int
    column: int
    # If the block also holds flats that were given without one, this is its name.
    also_unnamed: str


def _floors(context: RenderContext, site: str, by_floor: bool) -> list[Part]:
    incident, parts = context.incident, list[Part]()
    if (drawn := elevations(incident).get(site)) is None:
        return parts
    rows = {floor: row for row, floor in enumerate(drawn.floors, 2)}
    inside, hidden = crews_inside(incident), masked_texts(incident)
    for column, tower in enumerate(drawn.towers, 2):
        name = hidden.get(tower.name, tower.name)
        parts.append(part(str(column), _draw_tower, name, column, tower.count("unaccounted")))
        for floor, storey in sorted(tower.storeys.items()):
            place = _Place(site, rows[floor], column, name * tower.has_unnamed)
            crews, storey = storey.crew_ids & inside, storey.as_one if by_floor else storey
            parts.append(part(f"{column}:{floor}", _draw_floor, storey, place, crews, hidden))
    return parts


def _draw_tower(viewer: Viewer, name: str, column: int, unaccounted: int) -> Component:
    label = html.Span(viewer.of(Flat(name).block_label).removeprefix("Block "))
    count = html.B(unaccounted) if unaccounted and name else None
    return html.Div([label, count], className="tower", style={"gridColumn": column})


def _draw_floor(
    viewer: Viewer, storey: Storey, place: _Place, inside: frozenset[str], hidden: dict[str, str]
) -> Component:
    cells = [_flat(viewer, each.masked(hidden), place, inside) for each in storey.cells]
    area = {"gridRow": place.row, "gridColumn": place.column}
    below = (storey.cells[0].flat.floor or 0) < 0
    return html.Div(cells, className="floor" + " basement" * below, style=area)


def _flat(viewer: Viewer, cell: Cell, place: _Place, inside: frozenset[str]) -> Component:
    state = "interrupted" if cell.interrupted(inside) else cell.state.value
    people = "sought" if cell.sought else "unconfirmed" if cell.unaccounted else ""
    level = viewer.of(cell.search.level.label)[0] if cell.search and cell.search.level else ""
    search = viewer.of(search_words(cell, inside))
    count = "!" * bool(cell.sought) + str(cell.unaccounted or "")
    content: list[Child] = [
        html.Small(cell.flat.flat.removeprefix("之")),
        html.B(count) if count else None,
        html.I([_MARKS[state], html.Span(level)]) if state in _MARKS else None,
        html.Em(viewer.say(f"返家 {cell.visiting}", f"{cell.visiting} visiting"))
        if cell.visiting
        else None,
        html.Span(search, className="by") if cell.search and state != "unsearched" else None,
    ]
    style, title = f"flat {state} {people}".strip(), viewer.of(cell.flat.label)
    if viewer.on_wall or not viewer.acts:
        return html.Div(content, className=style, **attributes(data_flat=title))
    blocks = ("", place.also_unnamed) if place.also_unnamed else (cell.flat.block,)
    flats = [cell.flat._replace(block=each) for each in blocks]
    told = {
        "flat": {"site_id": place.site, **cell.flat._asdict()},
        "title": title,
        "search": search,
        "state": cell.state,
        "households": sorted({flat_key(place.site, each) for each in flats}),
    }
    return button(content, told, style, data_flat=title)


def _searches(context: RenderContext, site: str) -> list[Part]:
    """Names the crews at work, which a small cell has no room for."""
    drawn, inside = elevations(context.incident).get(site), crews_inside(context.incident)
    hidden, places = masked_texts(context.incident), dict[Text, list[Flat]]()
    for cell in (each.masked(hidden) for each in (drawn.being_searched() if drawn else ())):
        places.setdefault(search_words(cell, inside), []).append(cell.flat)
    return [part(words.en, _draw_search, words, flats) for words, flats in places.items()]


def _draw_search(viewer: Viewer, words: Text, flats: list[Flat]) -> Component:
    named = [viewer.of(each.label) for each in flats[:MOST_SEARCHES_NAMED]]
    if len(flats) > 1 and len({each[:2] for each in flats}) == 1:
        named = [viewer.of(flats[0]._replace(flat="").label)]
    elif len(flats) > MOST_SEARCHES_NAMED:
        named.append("…")
    return html.Li([html.B(viewer.say("、", ", ").join(named)), " ", viewer.of(words)])


def _blocks(context: RenderContext) -> list[Part]:
    incident = context.incident
    blocks = [(each, site_label(incident, each)) for each in incident.entries(BLOCKS)]
    return [part("blocks", _draw_blocks, blocks)] if blocks else []


def _draw_blocks(viewer: Viewer, blocks: list[tuple[Entry[Block], str]]) -> Component:
    lines = []
    for entry, site in blocks:
        count = len(list(entry.record.all_flats()))
        flats = viewer.say(f"{count} 戶", f"flats: {count}")
        words = dotted(site, viewer.of(entry.record.called()), flats)
        lines.append(
            line_with(words, edit_entry(viewer, entry, building.edit_block, building.strike_block))
        )
    return card(viewer.say("已畫出的棟", "Blocks drawn"), html.Ul(lines, className="records"))
