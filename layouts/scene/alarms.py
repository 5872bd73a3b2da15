"""The button that gives an order, each alarm's roll call, and the alarms that have been lifted."""

from collections import Counter
from datetime import date
from typing import TYPE_CHECKING

from dash.development.base_component import Component

from forms.fields import Text
from forms.fields.times import clock_on, day_and_clock, span_in_words
from forms.released import names_from
from forms.scene.alarms import Alarm, AlarmKind, Call, Reach
from forms.scene.crews import Crew
from layouts.crews.roll_calls import answer_button
from layouts.crews.rows import exit_button, heads, who
from layouts.kit import html
from layouts.kit.actions import button, goes, opens, sends
from layouts.kit.blocks import badge, card, dotted, line_with, notice, or_empty
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.people.tabs import ROLL
from state.crews.roll_calls import unanswered
from state.entry import Entry
from state.features.sites import site_label
from state.people.shelters import visitors_under
from state.people.visitors import RESIDENTS
from state.scene import alarms
from state.scene.crews import inside as crews_inside
from state.scene.standing_alarms import (
    RollCall,
    in_force,
    lifted,
    maydays,
    order_for,
    ordered_at,
    roll_calls,
    title_of,
)

CREWS_TITLE, DEVICES_TITLE = Text("熱區人員點名", "Crews"), Text("裝置點名", "Devices")
ORDERS_ONLY = {"options": {"kind": [AlarmKind.EVACUATE, AlarmKind.STOP_WORK]}}
_REACH = {Reach.NOT_TOLD: ("✕", "alert"), Reach.TOLD: ("◔", "warn"), Reach.ANSWERED: ("✓", "good")}


def alarm_button(viewer: Viewer) -> Child:
    if not viewer.may(alarms.raise_alarm):
        return None
    verb = viewer.say("立即下令", "Order it now")
    action = (
        opens(alarms.raise_alarm, only=Alarm.declared())
        | {"verb": verb, "title": viewer.say("停工／撤離", "Stop or evacuate")}
        | ORDERS_ONLY
    )
    return button(viewer.say("⚠ 停工／撤離", "⚠ Stop, evacuate"), action, "alarm-button")


def roll_call_card() -> Component:
    return live("div.slot.stack", _roll_call)


def _roll_call(context: RenderContext) -> list[Part]:
    incident = context.incident
    return [
        part(each.id, _draw_roll_call, each, title_of(incident, each.record))
        for each in in_force(incident)
    ]


def _buttons(viewer: Viewer, entry: Entry[Alarm], title: str) -> list[Child]:
    target, buttons = {"entry": entry.id}, list[Child]()
    if entry.record.kind is AlarmKind.MAYDAY and viewer.may(alarms.name_crew):
        name = opens(alarms.name_crew, target, values={"crew_id": entry.record.crew_id})
        buttons.append(button(viewer.of(alarms.name_crew.title), name))
    if viewer.may(alarms.hush_walls) and not entry.record.walls_hushed:
        buttons.append(button(viewer.of(alarms.hush_walls.title), sends(alarms.hush_walls, target)))
    if viewer.may(alarms.lift):
        label = viewer.of(alarms.lift.title)
        lift = opens(alarms.lift, target, subject=title) | {"verb": label, "required": ["reason"]}
        buttons.append(button(label, lift))
    return buttons


def _draw_roll_call(viewer: Viewer, entry: Entry[Alarm], named: Text) -> Component:
    order, id = viewer.of(named), entry.id
    reminder = viewer.say(
        "未通知到的裝置不知道有這道命令，請用無線電或哨音通知。",
        "A device that was not told knows nothing of this order. Use the radio or the whistle.",
    )
    devices = [html.H3([viewer.of(DEVICES_TITLE), device_counts(id)]), device_calls(id)]
    columns = [
        html.Div([html.H3([viewer.of(CREWS_TITLE), crew_counts(id)]), crew_calls(id)]),
        html.Div([*devices, notice(reminder)]),
    ]
    return card(
        viewer.say(f"{order}：點名", f"{order}: roll call"),
        html.Div(columns, className="roll-call"),
        actions=_buttons(viewer, entry, order),
        style="alarmed",
        spot=id,
    )


def _rolls(context: RenderContext, alarm_id: str) -> list[RollCall]:
    """Returns the roll call of one alarm or, without an id, of every alarm in force."""
    return [each for id, each in roll_calls(context.incident).items() if alarm_id in ("", id)]


def _called(context: RenderContext, alarm_id: str) -> list[Entry[Crew]]:
    return list({e.id: e for roll in _rolls(context, alarm_id) for e in roll.crews}.values())


def _residents(context: RenderContext, alarm_id: str) -> dict[Text, int]:
    return visitors_under(context.incident, (e.alarm.record for e in _rolls(context, alarm_id)))


def _draw_residents(viewer: Viewer, flat: Text, count: int) -> Component:
    title = html.H3(viewer.of(RESIDENTS))
    words = html.Div([title, html.Span(viewer.of(flat), className="muted")], className="who")
    state = badge(viewer.say("✕ 尚未撤出", "✕ Not out yet"), "alert")
    see = None if viewer.on_wall else button(viewer.say("查看", "See"), goes(ROLL, "visiting"))
    return html.Li([heads(viewer, count), words, state, html.Div(see, className="actions")])


def crew_calls(alarm_id: str = "") -> Component:
    return live("ul.crews", _crew_calls, *filter(None, [alarm_id]))


def _crew_calls(context: RenderContext, alarm_id: str = "") -> list[Part]:
    incident, rolls = context.incident, roll_calls(context.incident)
    calling = {each.record.crew_id for each in maydays(incident)}
    owed, parts = unanswered(incident, context.now) if calling else {}, []
    for each in _called(context, alarm_id):
        order = order_for(incident, each)
        silent = each.id in owed or bool(order and rolls[order.id].silent(each.record))
        facts = (each, silent, order.id if order else "", context.today)
        site, distress = site_label(incident, each), each.id in calling
        parts.append(
            (not distress, not silent, part(each.id, _draw_crew_call, *facts, site, distress))
        )
    residents = _residents(context, alarm_id).items()
    ordered = [part(f"visit:{flat.en}", _draw_residents, flat, n) for flat, n in residents]
    ordered += (each[2] for each in sorted(parts, key=lambda each: each[:2]))
    return or_empty(ordered, "下令時沒有人登記在熱區內", "Nobody was recorded as inside", "li")


def _draw_crew_call(
    viewer: Viewer,
    entry: Entry[Crew],
    silent: bool,
    order_id: str,
    today: date,
    site: str,
    distress: bool,
) -> Component:
    crew = entry.record
    if crew.out_at:
        at = clock_on(today, crew.out_at)
        state = badge(viewer.say(f"✓ {at} 已撤出", f"✓ Out at {at}"), "good")
    elif distress:
        state = badge("⚠ MAYDAY", "alert")
    elif silent:
        state = badge(viewer.say("✕ 未回應", "✕ No answer"), "alert")
    elif not (order_id or crew.heard_at):  # It went in after the call, and has not been asked.
        state = badge(viewer.say("◔ 在熱區內", "◔ Inside"), "warn")
    else:
        state = badge(viewer.say("◔ 已回應，尚未撤出", "◔ Answered, inside"), "warn")
    buttons = [
        answer_button(viewer, entry, order_id) if silent else None,
        exit_button(viewer, entry) if crew.inside else None,
    ]
    content = [heads(viewer, crew.inside or crew.people), who(viewer, crew, site=site), state]
    return html.Li(
        [*content, html.Div(buttons, className="actions")], **attributes(data_spot=entry.id)
    )


def crews_elsewhere() -> Component:
    """Returns the crews that no order calls, which a roll call would push off the wall."""
    return live("ul.crews.elsewhere", _crews_elsewhere)


def _crews_elsewhere(context: RenderContext) -> list[Part]:
    called, incident = {each.id for each in _called(context, "")}, context.incident
    others = [each for each in crews_inside(incident) if each.id not in called]
    rows = [part(e.id, _draw_elsewhere, e.record, site_label(incident, e)) for e in others]
    count = sum(each.record.inside for each in others)
    return [part("title", _draw_elsewhere_title, count), *rows] if others else []


def _draw_elsewhere_title(viewer: Viewer, count: int) -> Component:
    words = viewer.say(f"其他災點仍在作業：{count} 人", f"Still working at other sites: {count}")
    return html.Li(html.H3(words), className="title")


def _draw_elsewhere(viewer: Viewer, crew: Crew, site: str) -> Component:
    return html.Li([heads(viewer, crew.inside), who(viewer, crew, site=site)])


def crew_counts(alarm_id: str = "") -> Component:
    return live("span.badges", _crew_counts, *filter(None, [alarm_id]))


def _crew_counts(context: RenderContext, alarm_id: str = "") -> list[Part]:
    crews = [each.record for each in _called(context, alarm_id)]
    inside = sum(crew.inside for crew in crews)
    out = sum(crew.people for crew in crews) - inside
    inside += sum(_residents(context, alarm_id).values())
    return [
        part("inside", _draw_count, Text("尚未撤出", "Inside"), inside, "alert"),
        part("out", _draw_count, Text("已撤出", "Out"), out, "good"),
    ]


def _devices(context: RenderContext, alarm_id: str) -> list[Entry[Call]]:
    """Returns the devices' lines on one alarm's roll call, or else on the newest alarm's."""
    newest = max(_rolls(context, alarm_id), key=lambda each: each.alarm.first.seq, default=None)
    return newest.calls if newest else []


def device_counts(alarm_id: str = "") -> Component:
    return live("span.badges", _device_counts, *filter(None, [alarm_id]))


def _device_counts(context: RenderContext, alarm_id: str = "") -> list[Part]:
    counts = Counter(each.record.reach for each in _devices(context, alarm_id))
    return [part(each, _draw_count, each.label, counts[each], _REACH[each][1]) for each in Reach]


def _draw_count(viewer: Viewer, label: Text, count: int, tone: str) -> Component:
    return badge(f"{viewer.of(label)} {count}", tone if count else "")


def device_calls(alarm_id: str = "") -> Component:
    return live("ul.calls", _device_calls, *filter(None, [alarm_id]))


def _device_calls(context: RenderContext, alarm_id: str = "") -> list[Part]:
    return [part(e.id, _draw_call, e.record, context.today) for e in _devices(context, alarm_id)]


def _draw_call(viewer: Viewer, call: Call, today: date) -> Component:
    mark, tone = _REACH[call.reach]
    at = clock_on(today, call.answered_at) if call.answered_at else ""
    state = badge(f"{mark} {viewer.of(call.reach.label)} {at}".strip(), tone)
    name = html.Span([html.B(call.name), " ", html.Span(viewer.of(call.post), className="muted")])
    return html.Li([name, state], **attributes(data_reach=call.reach))


def late_order_button(viewer: Viewer) -> Child:
    if not viewer.may(alarms.lift):
        return None
    label = viewer.say("補登停工／撤離", "Record an earlier stop")
    action = opens(alarms.raise_alarm) | {"title": label, "late": True}
    return button(f"{label}…", action)


def past_orders() -> Component:
    return live("div.slot", _past_orders)


def _past_orders(context: RenderContext) -> list[Part]:
    over = [(each, title_of(context.incident, each.record)) for each in lifted(context.incident)]
    return [part("past", _draw_past_orders, over)] if over else []


def _draw_past_orders(viewer: Viewer, over: list[tuple[Entry[Alarm], Text]]) -> Component:
    def line(entry: Entry[Alarm], title: Text) -> Component:
        alarm, began = entry.record, ordered_at(entry)
        ended, order = alarm.lifted_at or began, viewer.of(title)
        span = f"{day_and_clock(began)}–{clock_on(began, ended)}"
        about = dotted(span, viewer.of(span_in_words(ended - began)), alarm.message)
        about = dotted(about, alarm.lifted_by, alarm.lifted_because)
        strike = opens(alarms.strike_alarm, {"entry": entry.id}, subject=dotted(order, span))
        undo = (
            button(viewer.say("劃除", "Strike out"), strike)
            if viewer.may(alarms.strike_alarm)
            else None
        )
        return line_with([html.B(order), html.Div(about, className="muted")], undo)

    lines = html.Ul([line(*each) for each in reversed(over)], className="records")
    return card(viewer.say("已解除的停工與撤離", "Earlier stops and evacuations"), lines)


if not TYPE_CHECKING:  # See forms/released.py.
    __getattr__ = names_from("layouts.scene.alarm_banners")
