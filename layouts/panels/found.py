"""The entries that match a search of the whole incident, each as a button that leads to it.

Everything is matched against the reader's own view of the incident, so neither a result nor its
absence tells them anything that is withheld.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any, NamedTuple

from dash.development.base_component import Component

from forms.fields import Text
from forms.fields.kinds import Json
from forms.fields.times import day_and_clock
from layouts.kit import html
from layouts.kit.actions import button, goes, history_of
from layouts.kit.blocks import dotted
from layouts.kit.components import Child, attributes
from layouts.kit.icons import icon
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.long_lists import matching
from state.entry import Entry
from state.features import log
from state.registers import (
    ASSIGNMENTS,
    CASES,
    CREWS,
    LINES,
    MEMBERS,
    SHELTERS,
    SITES,
    UNITS,
    Register,
)

LONGEST_SEARCH = 200
MOST_OF_A_KIND = 5


class _Kind(NamedTuple):
    register: Register[Any]
    title: Text
    mark: str
    page: str  # only a reader who has this page searches the register
    named_by: tuple[str, ...]
    described_by: tuple[str, ...]
    open_to: Callable[[Viewer], bool] = lambda viewer: True


_KINDS = (
    _Kind(UNITS, Text("單位", "Units"), "truck", "forms/8", ("name",), ("leader", "standby")),
    _Kind(
        MEMBERS,
        Text("隊員", "Members"),
        "user",
        "forms/8",
        ("name",),
        ("unit",),
        lambda viewer: viewer.sees_private,
    ),
    _Kind(CREWS, Text("小組", "Crews"), "hard-hat", "crews", ("unit", "name"), ("task",)),
    _Kind(SITES, Text("災點", "Sites"), "map-pin", "forms/3", ("place",), ("object_name",)),
    _Kind(SHELTERS, Text("收容所", "Shelters"), "bed", "shelters", ("name",), ("district",)),
    _Kind(
        ASSIGNMENTS, Text("任務", "Tasks"), "list-checks", "forms/7", ("work",), ("unit", "status")
    ),
    _Kind(
        CASES,
        Text("災情案件", "Cases"),
        "flag",
        "damage",
        ("number", "place"),
        ("sub_type", "description", "status"),
    ),
    _Kind(LINES, Text("日誌", "Log"), "notebook-pen", "forms/9", (), ()),
)


def hit(mark: str, title: str, note: str, action: Json, **more: Any) -> Component:
    """Returns one result, which closes the dialog and carries out `action`."""
    words: list[Child] = [icon(mark), html.Span(title), html.Small(note) if note else None]
    return button(words, action | {"dismiss": True}, "hit", **more)


def hits(title: str, found: Sequence[Component], kind: str) -> Component:
    return html.Section([html.H3(title), *found], **attributes(data_hits=kind))


def found_entries(context: RenderContext, words: str, pages: Collection[str]) -> Component:
    """Returns the best few entries of each kind, for a reader who has these pages."""
    sections = list(_sections(context, words, pages)) if words.split() else []
    return html.Div(sections, **attributes(data_answers=words))


def _sections(context: RenderContext, words: str, pages: Collection[str]) -> Iterator[Component]:
    viewer, incident = context.viewer, context.incident
    for kind in _KINDS:
        if kind.page not in pages or not kind.open_to(viewer):
            continue
        if kind.register is LINES:
            ids: Sequence[str] = log.best_lines(incident, words, MOST_OF_A_KIND + 1)
        else:
            newest_first = list(reversed(incident.unveiled(kind.register)))
            ids = matching(incident, kind.register, newest_first, words, MOST_OF_A_KIND + 1)
        best = filter(None, (incident.entry(kind.register, each) for each in ids[:MOST_OF_A_KIND]))
        first = viewer.say(f"（前 {MOST_OF_A_KIND} 筆）", f" (first {MOST_OF_A_KIND})")
        title = viewer.of(kind.title) + first * (len(ids) > MOST_OF_A_KIND)
        if ids:
            found = [_draw(viewer, kind, entry) for entry in best]
            yield hits(title, found, kind.register.name)


def _draw(viewer: Viewer, kind: _Kind, entry: Entry[Any]) -> Component:
    record = entry.record
    if kind.register is LINES:
        title = record.wording(viewer.lang)
        note = dotted(f"#{entry.id}", day_and_clock(log.happened(entry)))
    else:
        title, note = (
            dotted(*(record.show(name, viewer.lang) for name in names if getattr(record, name)))
            for names in (kind.named_by, kind.described_by)
        )
    return hit(kind.mark, title or viewer.of(kind.register.title), note, _way_to(kind, entry))


def _way_to(kind: _Kind, entry: Entry[Any]) -> Json:
    if kind.register is MEMBERS:
        return {"look": {"find": MEMBERS.name, "entry": entry.record.unit_id}}
    if kind.register is CASES:
        return {"look": {"find": CASES.name, "entry": entry.id}}
    # A page holds only recent lines, tasks and crews. An older one is shown by its history.
    spot = f"line-{entry.id}" if kind.register is LINES else entry.id
    return goes(kind.page, spot) | {"otherwise": history_of(None, entry)}
