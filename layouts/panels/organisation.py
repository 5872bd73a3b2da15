"""Form 5, 功能編組組織表, drawn as a chart."""

import re
from collections.abc import Sequence
from datetime import timedelta

from dash.development.base_component import Component

from forms.cycle import CATCHING_UP
from forms.fields import Text
from forms.fields.kinds import Json
from forms.fields.text import joined
from forms.fields.times import clock_on
from forms.incident import Level
from forms.organisation import CHARTERS, Group, Holder, Presence, Seat, seats_of
from forms.responsibilities import ASSISTING
from layouts.kit import html
from layouts.kit.actions import button, opens, sends
from layouts.kit.blocks import card, dotted, value_of
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.radio_plan import bare_channel, plan_card
from layouts.staff.handover import offer_button
from state.features.absences import Absence, Awaited, absences, notify, summed_up, unnotified
from state.features.cycle import cycle_of
from state.features.organisation import Box, assign_seat, call_in, chart, stand_down

# Each state has a symbol as well as a colour, so that it can be read without colour.
_MARKS: dict[Presence | Awaited, str] = {
    Awaited.OVERDUE: "✕",
    Awaited.NOTIFIED: "◔",
    Awaited.VACATED: "△",
    Awaited.UNNOTIFIED: "△",
    Presence.ON_CALL: "○",
    Presence.STOOD_DOWN: "–",
}


def sheet(viewer: Viewer) -> Component:
    notice = live("span.slot", _notice) if viewer.may(notify) else None
    whole = card(live("span", _roll), org_chart(viewer, brief=False), actions=[notice])
    return whole if viewer.on_wall else html.Div([whole, plan_card()], className="stack")


def notifying(viewer: Viewer, seats: Sequence[Seat]) -> Json:
    """Returns the action that records a notice to some seats, which start out ticked."""
    minutes = CATCHING_UP // timedelta(minutes=1)
    note = viewer.say(
        f"請先用電話或無線電通知，再記在這裡。沒有通知的編組，開設 {minutes} 分鐘後列為逾時。",
        "Call them by phone or radio, and record it here. A seat that nobody has notified is "
        f"overdue {minutes} minutes after the incident was opened.",
    )
    action = opens(notify, values={"seats": seats})
    return action | {"options": {"seats": seats}, "required": ["seats"], "note": note}


def _notice(context: RenderContext) -> list[Part]:
    seats = tuple(unnotified(context.incident))
    settled = cycle_of(context.incident).settled
    calm = any(each.state is Awaited.UNNOTIFIED for each in _absences(context).values())
    timed = calm and context.incident.level is not Level.SCENE_STATION
    until = clock_on(context.today, settled) if settled and timed else ""
    return [part("notify", _draw_notice, seats, until)] if seats else []


def _draw_notice(viewer: Viewer, seats: tuple[Seat, ...], until: str) -> Component:
    label = viewer.say("通知應進駐編組", "Notify those due at once")
    warning = viewer.say(f"未通知者 {until} 起列為逾時", f"Overdue from {until} if not notified")
    return html.Div(
        [
            html.Span(warning, className="count") if until else None,
            button(label, notifying(viewer, seats), "primary"),
        ],
        className="actions",
    )


def roll() -> Component:
    return live("span.count", _roll)


def org_chart(viewer: Viewer, *, brief: bool) -> Component:
    groups = [
        html.Li(
            [
                html.H3([viewer.of(group.label), None if brief else bare_channel(group)]),
                live("ul", _seats, group, brief),
            ]
        )
        for group in Group
    ]
    return html.Div(
        [
            live("ul.chief", _command, True, brief),
            live("ul.officers", _command, False, brief),
            html.Ul(groups, className="groups"),
        ],
        className="org brief" if brief else "org",
    )


def own_functions(viewer: Viewer) -> Component:
    return card(
        viewer.say("本組功能編組", "My functions"), live("ul.seats", _seats, viewer.group, False)
    )


def vacant_command() -> Component:
    return live("div.slot.wide", _vacant_command)


def _vacant_command(context: RenderContext) -> list[Part]:
    holder = chart(context.incident)[Seat.COMMANDER].holder
    return [] if holder.name else [part("card", _draw_vacant_command, holder)]


def _draw_vacant_command(viewer: Viewer, holder: Holder) -> Component:
    label = viewer.say("由我擔任指揮官", "Take command")
    action = _naming(viewer, holder) | {"ownName": "name", "verb": label}
    return card(
        viewer.say("表單 5 還沒有指揮官的姓名", "Form 5 names no commander yet"),
        actions=[button(label, action, "primary")],
        style="waiting",
    )


def _naming(viewer: Viewer, holder: Holder) -> Json:
    data, subject = {"seat": holder.seat, "ask": True}, viewer.of(holder.seat.label)
    action = opens(assign_seat, data, values=holder.typed(), subject=subject)
    # All the fields are sent, changed or not, so that a name cannot end up beside another person's
    # phone number.
    return action | {"whole": True}


def _absences(context: RenderContext) -> dict[Seat, Absence]:
    return context.shared(absences, lambda: absences(context.incident, context.now))


def _roll(context: RenderContext) -> list[Part]:
    functions = [box.presence for box in chart(context.incident).values()]
    absent = summed_up(_absences(context).values())
    return [part("roll", _draw_roll, functions.count(Presence.PRESENT), len(functions), absent)]


def _draw_roll(viewer: Viewer, present: int, functions: int, absent: Text) -> Component:
    here = viewer.say(f"已進駐 {present}/{functions}", f"{present}/{functions} present")
    return html.Span(dotted(here, viewer.of(absent)))


def _command(context: RenderContext, chief: bool, brief: bool) -> list[Part]:
    return [each for each in _seats(context, None, brief) if (each.key == Seat.COMMANDER) == chief]


def _seats(context: RenderContext, group: Group | None, brief: bool) -> list[Part]:
    boxes = chart(context.incident)
    draw = _draw_brief if brief else _draw_seat
    absent = _absences(context)
    return [part(seat.value, draw, seat, boxes[seat], absent.get(seat)) for seat in seats_of(group)]


def _status(viewer: Viewer, box: Box, absence: Absence | None, brief: bool = False) -> str:
    if not absence:
        return f"{_MARKS[box.presence]} {viewer.of(box.presence.label)}"
    if brief and absence.expected and absence.state is Awaited.NOTIFIED:
        # A brief box has room for only a few characters, and the chart's title says "notified".
        return viewer.say(f"預計 {absence.expected}", f"Due {absence.expected}")
    return f"{_MARKS[absence.state]} {viewer.of(absence.state.label if brief else absence.text)}"


def _agency(viewer: Viewer, holder: Holder) -> str:
    """Returns the holder's agency, without the city government's prefix if shown on the wall.

    A box on the wall is narrow, and the end of the name is what tells agencies apart.
    """
    return re.sub("^[臺台]北市政府(?=.)", "", holder.agency) if viewer.on_wall else holder.agency


def _seat(seat: Seat, box: Box, absence: Absence | None, content: list[Child]) -> Component:
    style = f"{box.presence} {absence.state}" if absence else box.presence
    return html.Li(html.Div(content, className=f"seat {style}"), **attributes(data_spot=seat.value))


def _draw_brief(viewer: Viewer, seat: Seat, box: Box, absence: Absence | None) -> Component:
    holder = box.holder
    who = (
        holder.name or _agency(viewer, holder)
        if box.presence is Presence.PRESENT
        else _status(viewer, box, absence, brief=True)
    )
    return _seat(seat, box, absence, [html.B(viewer.of(seat.label)), html.Span(who)])


def _draw_seat(viewer: Viewer, seat: Seat, box: Box, absence: Absence | None) -> Component:
    holder, charter = box.holder, CHARTERS[seat]
    lines: list[Child] = [html.B(viewer.of(seat.label))]
    if box.presence is Presence.PRESENT:
        lines += [
            html.Span(holder.name, className="holder") if holder.name else None,
            html.Span(_agency(viewer, holder), className="muted") if holder.agency else None,
        ]
    else:
        lines += [
            html.Span(_status(viewer, box, absence), className="holder"),
            html.Span(viewer.of(charter.agency), className="muted"),
            _assisting(viewer, seat),
        ]
    lines += [
        value_of(viewer, holder, "phone") or None,
        html.Span(viewer.say("代號 ", "Radio ") + holder.radio) if holder.radio else None,
    ]
    return _seat(
        seat,
        box,
        absence,
        [*lines, html.Div(_buttons(viewer, seat, box, absence), className="actions")],
    )


def _assisting(viewer: Viewer, seat: Seat) -> Child:
    if viewer.on_wall or seat not in ASSISTING:
        return None
    names = viewer.of(joined(ASSISTING[seat]))
    return html.Small(viewer.say(f"協助：{names}", f"With: {names}"), className="muted")


def _buttons(viewer: Viewer, seat: Seat, box: Box, absence: Absence | None) -> list[Child]:
    label = viewer.of(seat.label)
    data: dict[str, object] = {"seat": seat}
    idle = box.presence in (Presence.ON_CALL, Presence.STOOD_DOWN)
    buttons: list[Child] = []
    if viewer.may(assign_seat) and viewer.owns(CHARTERS[seat].group):
        action, filled = _naming(viewer, box.holder), box.holder.filled
        buttons.append(
            button(viewer.say(*(("修改", "Edit") if filled else ("填入", "Fill"))), action)
        )
    if box.holder.filled:
        buttons.append(offer_button(viewer, seat, viewer.say("交接", "Hand over")))
    if viewer.may(notify) and absence and absence.state is not Awaited.UNNOTIFIED:
        action = opens(notify, {"seats": [seat]}, subject=label)
        buttons.append(button(viewer.say("改時", "Due…"), action))
    if viewer.may(call_in) and idle:
        buttons.append(button(viewer.of(call_in.title), sends(call_in, data, subject=label)))
    if viewer.may(stand_down) and not idle and seat is not Seat.COMMANDER:
        buttons.append(button(viewer.of(stand_down.title), opens(stand_down, data, subject=label)))
    return buttons
