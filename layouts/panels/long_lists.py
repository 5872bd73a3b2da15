"""Shows lists that may be very long.

A screen holds only the first entries, and the server searches the rest on request.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from math import isfinite
from typing import Any

from dash.development.base_component import Component

from forms.damage.lists import Reporter
from forms.fields.names import match_key
from forms.fields.search import Fit, Wanted, siftable
from layouts.kit import html
from layouts.kit.actions import add_button, button, edit_entry, sends
from layouts.kit.blocks import badge, dotted, looked_up_badge, notice, or_empty, visible
from layouts.kit.components import Child, Input, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.references import which_one
from layouts.kit.viewer import RenderContext, Viewer
from state.damage import lists
from state.entry import Entry
from state.incident import Incident
from state.names_borne import once_named
from state.quick import reports
from state.registers import PLACES, REGISTERS, STOCK, Register
from state.supply.sources import held

COMMANDS = lists.COMMANDS | reports.COMMANDS
FIRST, PAGE = 5, 30


def distance(metres: float) -> str:
    if not isfinite(metres):
        return ""
    return f"{round(metres, -1):.0f} m" if metres < 995 else f"{metres / 1000:.1f} km"


def _order(incident: Incident, register: Register[Any]) -> dict[str, float]:
    if register in (PLACES, STOCK):
        return lists.nearest_first(incident, register)
    return dict.fromkeys(reversed(incident.unveiled(register)), float("inf"))


def entry_parts(scene: RenderContext, register: Register[Any], ids: Sequence[str]) -> list[Part]:
    order, parts = _order(scene.incident, register), []
    for entry in filter(None, (scene.incident.entry(register, each) for each in ids)):
        stale = isinstance(entry.record, Reporter) and entry.record.needs_renewal(scene.now)
        out = held(scene.incident)[entry.id] if register is STOCK else 0
        parts.append(
            part(
                entry.id,
                _draw_entry,
                entry,
                distance(order[entry.id]),
                stale,
                out,
                scene.incident.candidates(entry),
            )
        )
    return parts


def ids_of(incident: Incident, register: Register[Any]) -> list[str]:
    return incident.memo.get((ids_of, register), lambda: list(_order(incident, register)))


def _first(context: RenderContext, name: str) -> list[Part]:
    ids = ids_of(context.incident, REGISTERS[name])
    more = [part("more", draw_more, name, len(ids))] if len(ids) > FIRST else []
    return or_empty(
        [*entry_parts(context, REGISTERS[name], ids[:FIRST]), *more],
        "還沒有資料",
        "Nothing yet",
        "li",
    )


def draw_more(viewer: Viewer, name: str, count: int) -> Component:
    label = viewer.say(f"全部 {count:,} 筆…", f"All {count:,}…")
    return html.Li(html.Div(button(label, {"look": {"find": name}})))


def _draw_entry(
    viewer: Viewer,
    entry: Entry[Any],
    away: str,
    stale: bool,
    out: int,
    shelters: Sequence[Entry[Any]],
) -> Component:
    record, register = entry.record, entry.register
    _, edit, strike = COMMANDS[register]
    said = []
    for name in visible(viewer, type(record), record.declared()):
        value, field = getattr(record, name), record.declared()[name].field
        if value and name not in (register.named_by, "position", "city"):
            label, shown = viewer.of(field.label), record.show(name, viewer.lang)
            worded = field.control in ("line", "prose", "choice")
            said.append(shown if worded else label if value is True else f"{label} {shown}")
    title: list[Child] = [
        html.B(viewer.of(register.subject(record)) + " "),
        badge(away) if away else None,
        looked_up_badge(viewer, record),
        badge(viewer.say(f"已派出 {out:,}", f"{out:,} committed"), "busy") if out else None,
    ]
    buttons = [edit_entry(viewer, entry, edit, strike)]
    if stale:
        title.append(badge(viewer.say("待更新", "To renew"), "warn"))
        if viewer.may(lists.confirm_reporter):
            confirm = sends(lists.confirm_reporter, {"entry": entry.id}, subject=record.name)
            buttons.append(button(viewer.of(lists.confirm_reporter.title), confirm))
    words = html.Div(
        [
            html.Div(title),
            html.Div(dotted(*said), className="muted"),
            which_one(viewer, entry, shelters, edit),
        ]
    )
    return html.Li([words, html.Div(buttons, className="actions")])


def listed(register: Register[Any]) -> Component:
    return live("ul.records", _first, register.name)


def adding(viewer: Viewer, register: Register[Any]) -> Child:
    return add_button(viewer, COMMANDS[register][0], "")


def finder(viewer: Viewer, register: Register[Any], *filters: Component) -> Component:
    label = viewer.say("搜尋", "Search")
    words = Input(
        type="search",
        name="words",
        maxLength=200,
        placeholder=label,
        **attributes(aria_label=label),
    )
    controls = [words, *filters, html.Button(label, type="submit")]
    return html.Form(controls, className="finder", **attributes(data_find=register.name))


def _words_of(record: Any) -> str:
    texts = (
        each.label.zh + each.label.en if hasattr(each, "label") else each
        for name, each in vars(record).items()
        if isinstance(each, str) and not name.endswith("_id")
    )
    return " | ".join(texts)


def _siftable(_: Incident, versions: Sequence[Entry[Any]]) -> Iterator[tuple[str, str]]:
    return ((each.id, siftable(_words_of(each.record))) for each in versions)


def _texts(incident: Incident, register: Register[Any]) -> Mapping[str, str]:
    if register.reference:  # Its records show another entry's name, which a collection lacks.
        return {id: siftable(_words_of(each)) for id, each in incident.unveiled(register).items()}
    return incident.collection_of(register, _siftable).items


def matching(
    incident: Incident,
    register: Register[Any],
    ids: Sequence[str],
    words: str,
    most: int | None = None,
) -> Sequence[str]:
    """Returns the ids of the entries that match a search, with the best match first.

    Candidates are found in the unmasked records, and each is then matched again against what this
    reader may see. Otherwise a match would reveal what is withheld.
    """
    if not words.split():
        return ids[:most]
    wanted, key = Wanted(words), match_key(words).lstrip("#")

    def fit(id: str) -> Fit:
        entry = incident.entry(register, id)
        return wanted.fit(_words_of(entry.record)) if entry else Fit.NONE

    named = {each.id for each in once_named(incident, register, key)}
    others = [each for each in ids if each not in named]
    fitting = wanted.best(_texts(incident, register), others, fit, most)
    return [*(each for each in ids if each in named), *fitting][:most]


def results(
    scene: RenderContext,
    title: str,
    ids: Sequence[str],
    look: dict[str, Any],
    parts: Callable[[Sequence[str]], list[Part]],
) -> Component:
    viewer, skip = scene.viewer, look["skip"]
    shown = ids[skip : skip + PAGE]
    turning = [
        button(label, {"look": look | {"skip": to}})
        for label, to in (
            (viewer.say("‹ 上一頁", "‹ Back"), skip - PAGE),
            (viewer.say("下一頁 ›", "Next ›"), skip + PAGE),
        )
        if 0 <= to < len(ids)
    ]
    span = (
        f"{skip + 1:,}–{skip + len(shown):,} / {len(ids):,}"
        if shown
        else viewer.say("找不到", "Nothing matches")
    )
    rows = html.Ul([each.draw(viewer, *each.facts) for each in parts(shown)], className="records")
    return html.Div(
        [html.H2(title), notice(span), rows, html.Div(turning, className="actions")],
        className="stack",
    )
