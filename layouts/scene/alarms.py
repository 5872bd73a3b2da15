"""The alarm's banner and its roll call. assets/scripts/panels/alarm.js takes over the screen."""

import json
from datetime import date

from dash.development.base_component import Component

from forms.catalogue import Board
from forms.fields import Text
from forms.fields.times import clock_on, day_and_clock, span_in_words
from forms.scene.alarms import Alarm, AlarmKind, Call, Reach
from forms.scene.crews import Crew
from layouts.kit import html
from layouts.kit.actions import button, goes, opens, sends
from layouts.kit.blocks import badge, card, dotted, line_with, notice, or_empty
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.scene.crews import exit_button, heads, who
from state.entry import Entry
from state.features.sites import site_label
from state.scene import alarms

CREWS_TITLE, DEVICES_TITLE = Text("熱區人員點名", "Crews"), Text("裝置點名", "Devices")
_DO = {
    AlarmKind.EVACUATE: Text(
        "全員立即撤出熱區，並回報人數", "Everybody out of the hot zone now. Report your count."
    ),
    AlarmKind.STOP_WORK: Text(
        "所有作業立即停止，等候指示", "Stop all work now, and wait for orders."
    ),
}
_REACH = {Reach.NOT_TOLD: ("✕", "alert"), Reach.TOLD: ("◔", "warn"), Reach.ANSWERED: ("✓", "good")}


def alarm_button(viewer: Viewer) -> Child:
    if not viewer.may(alarms.raise_alarm):
        return None
    action = opens(alarms.raise_alarm, only=Alarm.declared()) | {
        "verb": viewer.say("立即下令", "Order it now")
    }
    return button(viewer.say("⚠ 停工／撤離", "⚠ Stop, evacuate"), action, "alarm-button")


def banner() -> Component:
    return live("div.banner-slot", _banner)


def _banner(context: RenderContext) -> list[Part]:
    roll = alarms.roll_call(context.incident)
    return (
        [part(roll.alarm.id, _draw_banner, roll.alarm, roll.inside, context.today)] if roll else []
    )


def _draw_banner(viewer: Viewer, entry: Entry[Alarm], inside: int, today: date) -> Component:
    alarm, giver = entry.record, entry.first.stamp.actor
    order, at = viewer.of(alarm.kind.label), clock_on(today, alarms.ordered_at(entry))
    name = viewer.of(giver.known_as)
    told = {
        "id": entry.id,
        "kind": alarm.kind,
        "order": order,
        "message": alarm.message,
        "instruction": viewer.of(_DO[alarm.kind]),
        "given": viewer.say(f"{at} {name} 下令", f"Ordered at {at} by {name}"),
        "device": "" if viewer.on_wall else giver.device,
        "hushed": alarm.walls_hushed,
    }
    remaining = viewer.say(f"熱區內還有 {inside} 人", f"{inside} still inside")
    content: list[Child] = [html.Span(dotted(f"⚠ {order} {at}", remaining, alarm.message))]
    if not viewer.on_wall:
        content.append(button(viewer.say("點名", "Roll call"), goes(Board.CREWS)))
    return html.Div(
        content, className="banner alarm-banner", **attributes(data_alarm=json.dumps(told))
    )


def roll_call_card() -> Component:
    return live("div.slot", _roll_call)


def _roll_call(context: RenderContext) -> list[Part]:
    alarm = alarms.sounding(context.incident)
    return [part("roll", _draw_roll_call, alarm)] if alarm else []


def _draw_roll_call(viewer: Viewer, entry: Entry[Alarm]) -> Component:
    order, target = viewer.of(entry.record.kind.label), {"entry": entry.id}
    buttons: list[Child] = []
    if viewer.may(alarms.hush_walls) and not entry.record.walls_hushed:
        buttons.append(button(viewer.of(alarms.hush_walls.title), sends(alarms.hush_walls, target)))
    if viewer.may(alarms.lift):
        lift = opens(alarms.lift, target, subject=order) | {"verb": viewer.of(alarms.lift.title)}
        buttons.append(button(viewer.of(alarms.lift.title), lift))
    reminder = viewer.say(
        "未通知到的裝置不知道有這道命令，請用無線電或哨音通知。",
        "A device that was not told knows nothing of this order. Use the radio or the whistle.",
    )
    columns = [
        html.Div([html.H3([viewer.of(CREWS_TITLE), crew_counts()]), crew_calls()]),
        html.Div(
            [html.H3([viewer.of(DEVICES_TITLE), device_counts()]), device_calls(), notice(reminder)]
        ),
    ]
    title = viewer.say(f"{order}：點名", f"{order}: roll call")
    return card(title, html.Div(columns, className="roll-call"), actions=buttons, style="alarmed")


def crew_calls() -> Component:
    return live("ul.crews", _crew_calls)


def _crew_calls(context: RenderContext) -> list[Part]:
    roll = alarms.roll_call(context.incident)
    parts = (
        []
        if roll is None
        else [
            part(
                each.id,
                _draw_crew_call,
                each,
                roll.silent(each.record),
                roll.alarm.id,
                context.today,
                site_label(context.incident, each),
            )
            for each in roll.crews
        ]
    )
    return or_empty(parts, "下令時沒有人登記在熱區內", "Nobody was recorded as inside", "li")


def _draw_crew_call(
    viewer: Viewer, entry: Entry[Crew], silent: bool, alarm_id: str, today: date, site: str
) -> Component:
    crew = entry.record
    buttons: list[Child] = []
    if crew.out_at:
        at = clock_on(today, crew.out_at)
        state = badge(viewer.say(f"✓ {at} 已出來", f"✓ Out at {at}"), "good")
    elif silent:
        state = badge(viewer.say("✕ 未回應", "✕ No answer"), "alert")
    else:
        state = badge(viewer.say("◔ 已回應，還在裡面", "◔ Answered, inside"), "warn")
    if silent and viewer.may(alarms.crew_answers):
        data, name = {"entry": entry.id, "alarm": alarm_id}, viewer.of(crew.called())
        buttons.append(
            button(
                viewer.of(alarms.crew_answers.title), sends(alarms.crew_answers, data, subject=name)
            )
        )
    buttons.append(exit_button(viewer, entry) if crew.inside else None)
    content = [heads(viewer, crew.inside or crew.people), who(viewer, crew, site=site), state]
    return html.Li(
        [*content, html.Div(buttons, className="actions")], **attributes(data_spot=entry.id)
    )


def crew_counts() -> Component:
    return live("span.badges", _crew_counts)


def _crew_counts(context: RenderContext) -> list[Part]:
    roll = alarms.roll_call(context.incident)
    crews = [each.record for each in roll.crews] if roll else []
    inside = sum(crew.inside for crew in crews)
    out = sum(crew.people for crew in crews) - inside
    return [
        part("inside", _draw_count, Text("還在裡面", "Inside"), inside, "alert"),
        part("out", _draw_count, Text("已出來", "Out"), out, "good"),
    ]


def device_counts() -> Component:
    return live("span.badges", _device_counts)


def _device_counts(context: RenderContext) -> list[Part]:
    roll = alarms.roll_call(context.incident)
    return [
        part(reach, _draw_count, reach.label, roll.count(reach) if roll else 0, _REACH[reach][1])
        for reach in Reach
    ]


def _draw_count(viewer: Viewer, label: Text, count: int, tone: str) -> Component:
    return badge(f"{viewer.of(label)} {count}", tone if count else "")


def device_calls() -> Component:
    return live("ul.calls", _device_calls)


def _device_calls(context: RenderContext) -> list[Part]:
    roll = alarms.roll_call(context.incident)
    return (
        [part(each.id, _draw_call, each.record, context.today) for each in roll.calls]
        if roll
        else []
    )


def _draw_call(viewer: Viewer, call: Call, today: date) -> Component:
    mark, tone = _REACH[call.reach]
    at = clock_on(today, call.answered_at) if call.answered_at else ""
    state = badge(f"{mark} {viewer.of(call.reach.label)} {at}".strip(), tone)
    name = html.Span([html.B(call.name), " ", html.Span(viewer.of(call.post), className="muted")])
    return html.Li([name, state], **attributes(data_reach=call.reach))


def late_order_button(viewer: Viewer) -> Child:
    if not viewer.may(alarms.raise_alarm):
        return None
    label = viewer.say("補登停工／撤離", "Record an earlier stop")
    action = opens(alarms.raise_alarm) | {"title": label, "late": True}
    return button(f"{label}…", action)


def past_orders() -> Component:
    return live("div.slot", _past_orders)


def _past_orders(context: RenderContext) -> list[Part]:
    over = alarms.lifted(context.incident)
    return [part("past", _draw_past_orders, over)] if over else []


def _draw_past_orders(viewer: Viewer, over: list[Entry[Alarm]]) -> Component:
    def line(entry: Entry[Alarm]) -> Component:
        alarm, began = entry.record, alarms.ordered_at(entry)
        ended, order = alarm.lifted_at or began, viewer.of(alarm.kind.label)
        span = f"{day_and_clock(began)}–{clock_on(began, ended)}"
        about = dotted(span, viewer.of(span_in_words(ended - began)), alarm.message)
        strike = opens(alarms.strike_alarm, {"entry": entry.id}, subject=dotted(order, span))
        undo = (
            button(viewer.say("劃除", "Strike out"), strike)
            if viewer.may(alarms.strike_alarm)
            else None
        )
        return line_with([html.B(order), html.Div(about, className="muted")], undo)

    lines = html.Ul([line(each) for each in reversed(over)], className="records")
    return card(viewer.say("已解除的停工與撤離", "Earlier stops and evacuations"), lines)
