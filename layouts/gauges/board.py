"""The board of gauges: a tile for each, with its latest reading and its chart."""

from datetime import date

from dash.development.base_component import Component

from forms.catalogue import Board
from forms.fields.times import clock_on
from forms.gauges.gauges import Basis, GaugeLevel, GaugeReading
from forms.organisation import Group
from layouts.gauges.banner import stop_button
from layouts.gauges.chart import series_chart
from layouts.imports import exports, import_button, imported_lists
from layouts.kit import html
from layouts.kit.actions import add_button, button, edit_entry, goes, opens, unsent
from layouts.kit.blocks import author, badge, card, dotted, line_with, notice, or_empty
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.staff.papers import pdf_button
from state.entry import Entry
from state.gauges import commands
from state.gauges.registers import GAUGES, READINGS
from state.gauges.series import Judged
from state.gauges.status import GaugeStatus, in_use, judged_series, statuses
from state.incident import Incident, derived

_CORRECTABLE = 12
_MARKS = {GaugeLevel.NORMAL: "✓", GaugeLevel.WARN: "△", GaugeLevel.STOP: "!"}


def actions(viewer: Viewer) -> list[Child]:
    return [
        import_button(viewer, READINGS.name, viewer.of(Board.GAUGES.label)),
        live("span.slot.actions", _files) if not viewer.on_wall else None,
        add_button(viewer, commands.add_gauge) if viewer.owns(Group.ENGINEERING) else None,
    ]


def _files(context: RenderContext) -> list[Part]:
    return [part("files", _draw_files)] if context.incident.count(GAUGES) else []


def _draw_files(viewer: Viewer) -> Component:
    return html.Span([pdf_button("gauges"), *exports(READINGS.name)], className="actions")


def sheet(viewer: Viewer) -> Component:
    if viewer.on_wall:
        return tiles()
    reminder = viewer.say(
        "這裡只是輔助。看到建物移動或儀器警報，請立即用無線電與哨音。",
        "This is only a backup. If the building moves or an instrument sounds, use the radio and "
        "the whistle at once.",
    )
    content = [
        unsent(commands.read_gauge, ()) if viewer.may(commands.read_gauge) else None,
        tiles(correctable=True),
        live("div.slot", _retired),
        imported_lists(READINGS.name),
        notice(reminder),
    ]
    return html.Div(content, className="stack")


def tiles(correctable: bool = False) -> Component:
    return live("div.gauges", _tiles, correctable)


@derived
def _points(incident: Incident) -> dict[str, tuple[Judged, ...]]:
    return {each.entry.id: judged_series(incident, each).thinned() for each in in_use(incident)}


def _tiles(context: RenderContext, correctable: bool) -> list[Part]:
    points = _points(context.incident)
    parts = (
        part(
            each.entry.id,
            _draw_tile,
            each,
            points[each.entry.id],
            each.overdue(context.now),
            context.today,
            correctable,
        )
        for each in in_use(context.incident)
    )
    return or_empty(
        parts,
        "沒有監測點。工程處置組可以設置傾斜、裂縫、沉陷、氣體或水位的監測點。",
        "No gauge is in use. Engineering can set up points for tilt, cracks, settlement, gas or "
        "water level.",
    )


def _level_badge(viewer: Viewer, status: GaugeStatus) -> Component:
    if status.level_label != status.level.label:
        return badge(viewer.of(status.level_label))
    tones = {GaugeLevel.NORMAL: "good", GaugeLevel.WARN: "warn", GaugeLevel.STOP: "alert"}
    return badge(f"{_MARKS[status.level]} {viewer.of(status.level.label)}", tones[status.level])


def _figure(status: GaugeStatus) -> Component:
    gauge, latest = status.gauge, status.latest
    digits = gauge.judged_amount(latest.number).removesuffix(gauge.unit).strip() if latest else "—"
    if len(gauge.unit) == 1 and not gauge.unit.isalpha():
        return html.B(digits + gauge.unit * bool(latest), className="reading")
    return html.B([digits, html.Small(f" {gauge.unit}")], className="reading")


def _timing(viewer: Viewer, status: GaugeStatus, overdue: bool, today: date) -> Component:
    gauge, latest, taken = status.gauge, status.latest, ""
    if latest:
        value = "" if gauge.basis is Basis.VALUE else f" {gauge.amount(latest.sample.value)}"
        at = clock_on(today, latest.sample.at)
        taken = viewer.say(f"{at} 量測{value}", f"Read{value} at {at}")
    due = clock_on(today, status.due) if status.due else ""
    if overdue:
        late = viewer.say("△ 量測逾時", "△ Overdue")
        return html.P([taken, " ", badge(late, "warn")], className="timing")
    return html.P(
        dotted(taken, due and viewer.say(f"下次 {due}", f"next {due}")), className="timing"
    )


def _read_button(viewer: Viewer, status: GaugeStatus) -> Child:
    if not viewer.may(commands.read_gauge):
        return None
    unit = status.gauge.unit and viewer.say(f"（{status.gauge.unit}）", f" ({status.gauge.unit})")
    action = opens(commands.read_gauge, {"entry": status.entry.id}, subject=status.title + unit)
    return button(viewer.of(commands.read_gauge.title), action, "primary")


def _edit_button(viewer: Viewer, status: GaugeStatus) -> Child:
    return edit_entry(viewer, status.entry, commands.edit_gauge, commands.strike_gauge)


def _decision_buttons(viewer: Viewer, status: GaugeStatus) -> list[Child]:
    buttons = [stop_button(viewer, [status], "stop-work") if status.urgent else None]
    if status.breach and viewer.may(commands.review_gauge) and viewer.owns(Group.ENGINEERING):
        label = viewer.of(commands.review_gauge.title)
        note = viewer.say(
            "紅色警示會解除。之後再有讀值達停工值，會再次示警。",
            "The red banner ends. The next reading at the stop threshold brings it back.",
        )
        seen = {"entry": status.entry.id, "through": status.newest_seq}
        action = opens(commands.review_gauge, seen, subject=status.title)
        buttons.append(button(f"{label}…", action | {"verb": label, "note": note}))
    return buttons


def _button_row(buttons: list[Child]) -> Component:
    """Returns a row of buttons. An empty one stays, so that the tile keeps its chart and state."""
    return html.Div(buttons, className="actions", hidden=all(each is None for each in buttons))


def _draw_tile(
    viewer: Viewer,
    status: GaugeStatus,
    points: tuple[Judged, ...],
    overdue: bool,
    today: date,
    correctable: bool,
) -> Component:
    gauge, earlier = status.gauge, status.fell_back
    site = html.Span(f" {status.site}", className="muted") if status.site else None
    tone = "alert" if status.urgent else "warn"
    routine = [_edit_button(viewer, status) if correctable else None, _read_button(viewer, status)]
    content: list[Child] = [
        html.H3([gauge.name, site]),
        html.Div([_figure(status), _level_badge(viewer, status)], className="now"),
        _timing(viewer, status, overdue, today),
        html.P(badge(viewer.of(earlier), tone), className="earlier") if earlier else html.P(),
        series_chart(viewer, gauge.thresholds, points),
        html.P(viewer.of(gauge.rule), className="rule"),
        _button_row(routine),
        _button_row(_decision_buttons(viewer, status)),
        _corrections(viewer, status) if correctable and status.count else None,
    ]
    style = f"card gauge {status.level}" + " urgent" * status.urgent
    return html.Section(content, className=style, **attributes(data_spot=status.entry.id))


def _corrections(viewer: Viewer, status: GaugeStatus) -> Component:
    title = viewer.say("最近的讀值與更正", "Recent readings and corrections")
    return html.Details([html.Summary(title), live("ul.records", _recent, status.entry.id)])


def _recent(context: RenderContext, gauge_id: str) -> list[Part]:
    """Selects the last readings, and the breach even if it is older, as it may be a slip."""
    incident, parts = context.incident, []
    for status in (each for each in in_use(incident) if each.entry.id == gauge_id):
        last = judged_series(incident, status).last(_CORRECTABLE)
        older = [status.breach] if status.breach and status.breach not in last else []
        for each in (*reversed(last), *older):
            if entry := incident.entry(READINGS, each.sample.id):
                amount = status.gauge.amount(each.sample.value)
                parts.append(
                    part(entry.id, _draw_reading, entry, amount, each.level, context.today)
                )
    return parts


def _draw_reading(
    viewer: Viewer, entry: Entry[GaugeReading], amount: str, level: GaugeLevel, today: date
) -> Component:
    raised = "" if level is GaugeLevel.NORMAL else viewer.of(level.label)
    about = dotted(clock_on(today, entry.record.at), author(viewer, entry.stamp), raised)
    words: list[Child] = [html.B(amount), " ", html.Span(about, className="muted")]
    return line_with(
        words, edit_entry(viewer, entry, commands.edit_reading, commands.strike_reading)
    )


def _retired(context: RenderContext) -> list[Part]:
    retired = [each for each in statuses(context.incident) if each.gauge.retired]
    return [part("retired", _draw_retired, retired)] if retired else []


def _draw_retired(viewer: Viewer, retired: list[GaugeStatus]) -> Component:
    lines = [line_with(each.title, _edit_button(viewer, each)) for each in retired]
    return card(viewer.say("已停止監測", "Retired gauges"), html.Ul(lines, className="records"))


def home_card(viewer: Viewer) -> Component:
    """Returns the card on the engineering lead's first page, from which readings are taken."""
    open_board = button(viewer.say("開啟", "Open"), goes(Board.GAUGES))
    listed = live("ul.records.gauge-lines", _lines)
    return card(viewer.of(Board.GAUGES.label), listed, actions=[open_board], style="wide")


def _lines(context: RenderContext) -> list[Part]:
    return [
        part(each.entry.id, _draw_line, each, each.overdue(context.now), context.today)
        for each in in_use(context.incident)
    ]


def _draw_line(viewer: Viewer, status: GaugeStatus, overdue: bool, today: date) -> Component:
    head: list[Child] = [html.B(status.title), _figure(status), _level_badge(viewer, status)]
    words: list[Child] = [html.Div(head, className="now"), _timing(viewer, status, overdue, today)]
    return line_with(words, _read_button(viewer, status))
