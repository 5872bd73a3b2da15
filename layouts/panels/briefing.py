"""Form 1, 救災資訊, and the row of figures."""

from collections.abc import Sequence

from dash.development.base_component import Component

from forms.briefing import Toll
from forms.check_in import Sector, Strength
from forms.fields import Text
from forms.fields.text import headcount, several
from forms.fields.times import day_and_clock, days_and_hours
from forms.incident import Profile, Times, Weather
from forms.log import LogLine
from forms.people.asking import ASK
from forms.scene.casualties import Triage
from layouts.kit import html
from layouts.kit.actions import button, goes, opens
from layouts.kit.blocks import (
    Box,
    card,
    cards,
    edit_fields,
    fact,
    facts,
    facts_of,
    number,
    or_empty,
)
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.tables import row, table
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.log import late_badge
from state.entry import Entry
from state.features.briefing import may_report, set_briefing, set_toll
from state.features.check_in import Mobilised, mobilised
from state.features.cycle import cycle_of
from state.features.incident import set_profile, set_times, set_weather
from state.features.log import happened, key_events
from state.papers.forms.briefing import STRENGTH_COLUMNS
from state.people.accounts import whole
from state.people.triage import black_tags, colours, waiting
from state.registers import BRIEFING, PROFILE, TIMES, WEATHER
from state.scene.toll import tally

FIGURES = [name for name in Toll.declared() if name != "contacted"]

profile_box = Box(PROFILE.title, PROFILE, set_profile, tuple(Profile.declared()))
weather_box = Box(WEATHER.title, WEATHER, set_weather, tuple(Weather.declared()))
_situation_box = Box(BRIEFING.title, BRIEFING, set_briefing, ("structure", "situation", "progress"))
_problems_box = Box(
    Text("問題與因應", "Problems and precautions"),
    BRIEFING,
    set_briefing,
    ("problems", "precautions"),
)
_remarks_box = Box(
    Text("備註", "Remarks"),
    BRIEFING,
    set_briefing,
    ("remarks", "public_remarks", "private_remarks"),
)


def sheet(viewer: Viewer) -> Component:
    to_log = button(viewer.say("到日誌標記", "Flag in the log"), goes("forms/9"))
    return cards(
        figures(),
        _situation_box(),
        card(
            viewer.say("重要紀事", "Key events"),
            live("ol.events", _key_events),
            actions=[to_log if viewer.sees_private else None],
        ),
        card(viewer.say("動員救災能量", "Mobilised strength"), strength()),
        _problems_box(),
        times_box(),
        profile_box(),
        weather_box(),
        _remarks_box(),
    )


def figures() -> Component:
    return live("div.figures", _figures)


def reported_figures() -> Component:
    """Returns the wall's figures, without those that nobody has reported."""
    return live("div.figures.reported", _reported)


def _reported(context: RenderContext) -> list[Part]:
    toll = tally(context.incident).toll
    shown = [
        _unaccounted(context) if each.key == "missing" and toll.missing is None else each
        for each in _figures(context)
        if getattr(toll, each.key) is not None or each.facts[2]
    ]
    return or_empty(shown, "尚未回報人數", "No figures have been reported yet")


def _unaccounted(context: RenderContext) -> Part:
    """Returns what stands in for the missing until they are reported: the people still to find."""
    account = whole(context.incident)
    known = account.known.people
    count = account.unconfirmed if known is None else account.unaccounted
    return part("missing", _draw_unaccounted, count, known)


def _draw_unaccounted(viewer: Viewer, count: int, known: int | None) -> Component:
    total = None if known is None else viewer.say(f"應有 {known:,}", f"of {known:,}")
    content = [
        html.Span(viewer.say("下落待確認", "To account for"), className="label"),
        html.B(number(count)),
        html.Span(total, className="detail") if total else None,
    ]
    return html.Div(content, className="figure missing")


def _figures(context: RenderContext) -> list[Part]:
    toll = tally(context.incident).toll
    account, queues = whole(context.incident), waiting(context.incident)
    patients, reds = sum(each.people for each in queues.values()), queues[Triage.RED].people
    gravest = colours({Triage.RED: reds, Triage.BLACK: black_tags(context.incident)})
    lost, known = account.unaccounted, account.known.people
    unheard = [Text(f"另有失聯 {account.unconfirmed:,}", f"+{account.unconfirmed:,} unconf.")]
    against = [
        Text(f"未確認 {lost:,}", f"{lost:,} to find"),
        Text(f"應有 {known or 0:,}", f"of {known or 0:,}"),
    ]
    details = {
        "missing": unheard * bool(account.unconfirmed) if known is None else against,
        "injured": [Text(f"待後送 {patients}", f"{patients} waiting")] * bool(patients)
        + [gravest] * bool(gravest.zh),
    }
    return [part(name, draw_figure, name, toll, details.get(name, ())) for name in FIGURES]


def draw_figure(
    viewer: Viewer, name: str, toll: Toll, details: Sequence[Text] = (), change: Child = None
) -> Component:
    content: list[Child] = [
        html.Span(viewer.of(Toll.label(name)), className="label"),
        html.B(number(getattr(toll, name)), **attributes(data_figure=name)),
    ]
    style = f"figure {name}" + " unreported" * (getattr(toll, name) is None)
    if name == "trapped" and (toll.trapped, toll.contacted) != (None, None):
        contacted = f"{viewer.say('已接觸', 'Contacted')} {number(toll.contacted)}"
        others = f"{viewer.say('未接觸', 'Not yet')} {number(toll.not_contacted)}"
        content.append(html.Span([html.Span(contacted), html.Span(others)], className="detail"))
    if details:
        content.append(html.Span([html.Span(viewer.of(e)) for e in details], className="detail"))
    content += [change] if change is not None else []
    own = [each for each in Toll.declared() if viewer.passes(may_report, each)]
    if viewer.at_the_eoc or not viewer.may(set_toll) or name not in own:
        return html.Div(content, className=style)
    theirs = Toll.declared().keys() - set(own)
    only = [each for each in set_toll.declared if each not in theirs] if theirs else ()
    action = opens(set_toll, ASK, values=toll.typed(), only=only) | {"focus": name}
    return button(content, action, style, data_spot=name)


def times_box() -> Component:
    return live("div.slot", _times)


def _times(context: RenderContext) -> list[Part]:
    times = context.incident.the(TIMES)
    span = (times.withdrawn_at or context.now) - cycle_of(context.incident).established
    return [part("times", _draw_times, times, days_and_hours(span))]


def _draw_times(viewer: Viewer, times: Times, span: Text) -> Component:
    total = fact(viewer.say("設立總計", "Post open for"), viewer.of(span))
    return card(
        viewer.of(TIMES.title),
        facts(*facts_of(viewer, times), total),
        actions=[edit_fields(viewer, set_times, times)],
        spot=TIMES.name,
    )


def _key_events(context: RenderContext) -> list[Part]:
    parts = (part(line.id, _draw_key_event, line) for line in key_events(context.incident))
    return or_empty(parts, "尚無重要紀事", "No key events yet", "li")


def _draw_key_event(viewer: Viewer, line: Entry[LogLine]) -> Component:
    when = html.Time(day_and_clock(happened(line)))
    return html.Li([when, html.Span([line.record.wording(viewer.lang), late_badge(viewer, line)])])


def strength() -> Component:
    return live("div", _strength)


def _strength(context: RenderContext) -> list[Part]:
    return [part("strength", _draw_strength, mobilised(context.incident))]


def _in_words(viewer: Viewer, total: Strength) -> str:
    return viewer.say(
        f"{total.people:,} 人、車輛 {total.vehicles:,} 輛、船艇 {total.boats:,} 艘",
        f"{headcount(total.people)}, {several(total.vehicles, 'vehicle')}, "
        f"{several(total.boats, 'boat')}",
    )


def _draw_strength(viewer: Viewer, state: Mobilised) -> Component:
    lines = [row(viewer, STRENGTH_COLUMNS, (each.label, state.of(each))) for each in Sector]
    lines.append(row(viewer, STRENGTH_COLUMNS, (Text("合計", "Total"), state.total), "total"))
    summary = facts(
        fact(
            viewer.say("目前在場（依表單 8）", "On scene, from form 8"),
            _in_words(viewer, state.total),
            "wide",
        ),
        fact(
            viewer.say("合計出動（含已離開的人車）", "Mobilised, with those who have left"),
            _in_words(viewer, state.ever),
            "wide",
        ),
    )
    return html.Div(
        [summary, html.Div(table(viewer, STRENGTH_COLUMNS, html.Tbody(lines)), className="numbers")]
    )
