"""The banner of a drill's waiting injects, which is on every page and on the wall."""

from datetime import datetime, timedelta

from dash.development.base_component import Component

from forms.organisation import Group
from layouts.drill.injects import answer_button, only_written
from layouts.kit import html
from layouts.kit.actions import button, goes
from layouts.kit.blocks import milliseconds
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.drill.limits import limit_left
from state.drill.timeline import Released, clock_of, is_in_play, released
from state.registers import PACES
from state.roles import STAFF, Role
from state.staff.closing import is_closed

# The rest are counted, so that the banner never buries the page. A phone shows only the first.
MOST_ROWS = 2
_NEARLY_DUE_SECONDS = 60


def inject_banner() -> Component:
    return live("div.banner-slot.inject-banners", _banners)


def _is_told(viewer: Viewer, to: Group | None) -> bool:
    if viewer.role in (Role.LEAD, Role.CHECK_IN):
        return to in (None, viewer.group)
    return viewer.on_wall or viewer.role in STAFF


def _banners(context: RenderContext) -> list[Part]:
    """Returns the newest injects first, so that one which arrives is always seen.

    An overdue inject has a row only while no other is waiting.
    """
    incident = context.incident
    if not incident.count(PACES) or is_closed(incident) or not is_in_play(incident, context.now):
        return []
    now, viewer = context.now, context.viewer
    clock, out = (
        clock_of(incident, now),
        context.shared(released, lambda: released(incident, context.now)),
    )
    told = [each for each in reversed(out) if _is_told(viewer, each.inject.to)]
    waiting = [each for each in told if each.waiting]
    shown = [each for each in waiting if not each.overdue][:MOST_ROWS] or waiting[:1]
    rows = []
    for index, each in enumerate(shown):
        left = limit_left(each, clock, now)
        time = now + left if clock.speed or clock.ended else left
        count = 0 if index or len(waiting) == 1 else len(waiting)
        rows.append(part(each.id, _draw_row, each, time, count))
    return [*rows, part("sound", _draw_sound, told[0].id)] if rows else []


def _draw_sound(viewer: Viewer, newest: str) -> Component:
    """Draws what assets/scripts/panels/alarm.js reads in order to chime as an inject arrives."""
    return html.Span(hidden=True, **attributes(data_chime=f"inject:{newest}"))


def _time_left(viewer: Viewer, out: Released, time: datetime | timedelta) -> list[Child]:
    """Returns a countdown to a moment, or in a pause the time that will be left afterwards."""
    if out.overdue:
        return [html.B(viewer.say("已逾時", "Overdue"))]
    if isinstance(time, timedelta):
        left = timedelta(seconds=round(time.total_seconds()))
        return [viewer.say("暫停，剩 ", "Paused with "), html.B(str(left))]
    times = attributes(data_until=milliseconds(time), data_amber=_NEARLY_DUE_SECONDS, data_red=0)
    return [viewer.say("剩 ", "Time left "), html.B(role="timer", **times)]


def _draw_row(viewer: Viewer, out: Released, time: datetime | timedelta, count: int) -> Component:
    say, inject = viewer.say, out.inject
    remark = only_written(viewer, out)
    facts: list[Child] = [
        html.B(say("演練狀況", "Drill inject"), className="kind"),
        html.Span(_time_left(viewer, out, time), className="left"),
        html.Span(inject.show("to", viewer.lang)) if inject.to else None,
        html.B(f"△ {remark}") if remark else None,
    ]
    buttons: list[Child] = []
    if viewer.on_wall:
        facts += [
            html.Span(say("請在平板上處置並回報", "Act and answer on a tablet")),
            html.B(say(f"共 {count} 則待回應", f"{count} waiting")) if count else None,
        ]
    else:
        every = button(say(f"共 {count} 則", f"All {count}"), goes("drill")) if count else None
        buttons = [every, answer_button(viewer, out, "answer")]
    words: list[Child] = [
        html.Span(facts, className="facts"),
        html.Span([html.B(inject.title), f"　{inject.details}"], className="what"),
    ]
    about = (
        html.Div(words, className="about")
        if viewer.on_wall
        else button(words, goes("drill", str(out.number)), "about")
    )
    return html.Div([about, html.Div(buttons, className="buttons")], className="inject-banner")
