"""The meeting cycle's dial, countdown and table of meetings.

The server sends timestamps, and browsers count down from them.
"""

from datetime import date, timedelta

from dash.development.base_component import Component

from forms.catalogue import PREPARED, numbered
from forms.columns import Column, Columns
from forms.cycle import AMBER, CONFIRM_BEFORE_PREPARATION, RED, Meeting, MeetingKind, Period
from forms.fields import Text
from forms.fields.times import clock_on, day_and_clock, roc
from layouts.kit import html
from layouts.kit.actions import button, goes, opens, sends
from layouts.kit.blocks import badge, card, cards, fact, facts, milliseconds
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.tables import ACTIONS, row, table
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.history import signed_by
from layouts.staff.papers import read_button
from state.attention import unconfirmed
from state.features import cycle
from state.features.cycle import cycle_of
from state.features.signatures import SignOff, may_sign, sign_form, sign_off
from state.papers.printable import Document
from state.registers import TIMES
from state.staff.meetings import in_session

_MARKS = {
    MeetingKind.DECISION: Text("決", "D"),
    MeetingKind.GROUPS: Text("組", "G"),
    MeetingKind.PREPARATION: Text("備", "P"),
}
_BASE_MARKS = {MeetingKind.DECISION: Text("據", "B"), MeetingKind.GROUPS: Text("隊", "T")}
_MARK_WIDTH = 0.06  # as a fraction of a full turn of the dial
# Starting a meeting more than this many hours early needs confirming, because it is likely to be a
# tap on the wrong row.
_EARLY_HOURS = 2
_MEETINGS = Columns[Meeting](
    Column("title", Text("會議", "Meeting"), style="title"),
    Column("planned_at", Text("預定", "Planned"), style="time"),
    Column("status", Text("狀態", "Status")),
    ACTIONS,
)
_CONFIRMING = Columns[int](
    Column("form", Text("表單", "Form"), value=numbered, style="title"),
    Column("age", Text("距上次更新", "Age"), style="time"),
    Column("signed", Text("簽名", "Signed")),
    ACTIONS,
)


def page(viewer: Viewer, *more: Child) -> Component:
    return cards(
        card(viewer.say("作業循環", "The cycle"), ring()),
        live("div.slot", _length),
        card(
            viewer.say("會議", "Meetings"),
            table(viewer, _MEETINGS, live("tbody", _meetings)),
            actions=[_held_earlier(viewer), _extra(viewer)],
            style="wide",
        ),
        card(
            viewer.say(
                "會前確認表單 1 至 6", "Forms 1 to 6, to confirm before the decision meeting"
            ),
            confirmations(viewer),
            style="wide",
        )
        if not viewer.at_a_base
        else None,
        *more,
    )


def span_of(viewer: Viewer, period: Period) -> str:
    name = viewer.say(f"第 {period.number} 期", f"Period {period.number}:")
    return f"{name} {day_and_clock(period.start)} – {day_and_clock(period.end)}"


def current_period() -> Component:
    return live("span.count", _period)


def _period(context: RenderContext) -> list[Part]:
    return [part("period", _draw_period, context.period)]


def _draw_period(viewer: Viewer, period: Period) -> Component:
    return html.Span(span_of(viewer, period))


def period_options(*, past_only: bool) -> Component:
    return live("", _options, past_only)


def _options(context: RenderContext, past_only: bool) -> list[Part]:
    periods = cycle_of(context.incident)
    last = context.period.number - past_only
    numbers = range(last, max(last - 200, 0), -1)
    return [part(str(number), _draw_option, periods.period(number)) for number in numbers]


def _draw_option(viewer: Viewer, period: Period) -> Component:
    return html.Option(span_of(viewer, period), value=str(period.number))


def ring() -> Component:
    return live("div.cycle", _ring)


def _ring(context: RenderContext) -> list[Part]:
    if withdrawn := context.incident.the(TIMES).withdrawn_at:
        return [part("withdrawn", _draw_withdrawn, roc(withdrawn))]
    periods, period = cycle_of(context.incident), context.period
    upcoming = periods.upcoming(context.now)[:3]
    number = period.number
    return [
        part("dial", _draw_dial, period, periods.meetings(number, number), upcoming[0]),
        part("agenda", _draw_agenda, periods.running(context.now), upcoming, context.today),
    ]


def _draw_withdrawn(viewer: Viewer, when: str) -> Component:
    return html.P(viewer.say(f"指揮所已於 {when} 撤除", f"Withdrawn {when}"), className="empty")


def _countdown(meeting: Meeting) -> Component:
    return html.B(
        className="countdown",
        role="timer",
        **attributes(
            data_until=milliseconds(meeting.planned_at),
            data_meeting="",
            data_amber=round(AMBER.total_seconds()),
            data_red=round(RED.total_seconds()),
        ),
    )


def _overdue(viewer: Viewer) -> Component:
    """Returns the word that the styles show only while the countdown after it has run out."""
    return html.Span(viewer.say("已逾時", "Overdue"), className="once-late")


def _draw_dial(
    viewer: Viewer, period: Period, meetings: list[Meeting], following: Meeting
) -> Component:
    marks: list[Component] = []
    earliest = 0.0
    for meeting in meetings:
        turn = (meeting.at - period.start) / (period.end - period.start)
        # Marks are spread out so that they never overlap, even if meetings are minutes apart.
        turn = earliest = min(max(turn, earliest), 1 - _MARK_WIDTH * (len(meetings) - len(marks)))
        earliest += _MARK_WIDTH
        state = "held" if meeting.started_at else "next" if meeting.id == following.id else ""
        marks.append(
            html.I(
                viewer.of((_BASE_MARKS if meeting.at_base else _MARKS)[meeting.kind]),
                className=f"mark {state}",
                style={"--at": f"{turn:.4f}turn"},
            )
        )
    centre = [
        html.Span(viewer.say(f"第 {period.number} 期", f"Period {period.number}")),
        _overdue(viewer),
        _countdown(following),
        html.Span(viewer.say("距下一場", "to next"), className="until-late"),
    ]
    return html.Div(
        [*marks, html.Div(centre, className="centre")],
        className="dial",
        **attributes(data_from=milliseconds(period.start), data_to=milliseconds(period.end)),
    )


def _extra(viewer: Viewer) -> Child:
    if not viewer.may(cycle.call_meeting):
        return None
    label = viewer.of(cycle.call_meeting.title)
    sure = viewer.say(
        "現在加開一場會議，聽取簡報並下達指示？排定的會議不受影響。",
        "Hold an extra briefing now, with orders and minutes? Planned meetings do not move.",
    )
    action = sends(cycle.call_meeting, {}) | {"confirm": sure, "landing": "cycle"}
    return button(f"＋ {label}", action)


def _held_earlier(viewer: Viewer, meeting: Meeting | None = None) -> Child:
    """Returns the button that records a meeting for which nobody pressed Start.

    It records the planned `meeting` if one is given, and otherwise an extra meeting.
    """
    command = cycle.start_meeting if meeting else cycle.call_meeting
    if not viewer.may(command):
        return None
    title = viewer.say("補登會議", "Record a meeting held")
    if meeting is None:
        note = viewer.say(
            "這會另記一場加開的會議。排定的會議，請按那一列的「補登」。",
            "This records an extra meeting. For a planned one, use the button on its row.",
        )
        return button(f"{title}…", opens(command) | {"title": title, "late": True, "note": note})
    action = opens(command, meeting.named, subject=viewer.of(meeting.title))
    return button(viewer.say("補登…", "Held earlier…"), action | {"title": title, "late": True})


def _step(viewer: Viewer, meeting: Meeting, style: str = "") -> Child:
    """Returns the button that starts a meeting, or that ends it if it is running."""
    command = cycle.end_meeting if meeting.running else cycle.start_meeting
    if meeting.ended_at or not viewer.may(command):
        return None
    action = sends(command, meeting.named, subject=viewer.of(meeting.title))
    if not meeting.running:
        action["landing"] = "cycle"
        title, planned = meeting.title, day_and_clock(meeting.planned_at)
        action["confirmBefore"] = milliseconds(meeting.planned_at - timedelta(hours=_EARLY_HOURS))
        action["confirm"] = viewer.say(
            f"{title.zh}預定 {planned} 召開，還有 {_EARLY_HOURS} 小時以上。確定現在就開始？",
            f"{title.en} is planned for {planned}, over {_EARLY_HOURS} hours away. Start it now?",
        )
    return button(viewer.of(command.title), action, style)


def _move(viewer: Viewer, meeting: Meeting) -> Child:
    if not viewer.may(cycle.move_meeting):
        return None
    subject = viewer.of(meeting.title)
    if meeting.started_at:
        undo = opens(cycle.undo_meeting, meeting.named, subject=subject)
        return button(viewer.say("撤回", "Undo"), undo)
    planned = {"at": roc(meeting.planned_at)}
    action = opens(cycle.move_meeting, meeting.named, values=planned, subject=subject)
    return button(viewer.say("改時間", "Move"), action)


def _draw_agenda(
    viewer: Viewer, running: Meeting | None, upcoming: list[Meeting], today: date
) -> Component:
    def line(meeting: Meeting, note: str, style: str) -> Component:
        day, _, time = clock_on(today, meeting.at).rpartition(" ")
        when = html.Time([html.Small(day) if day else None, time])
        label_of = meeting.label_of_kind
        name = viewer.say(label_of.zh, label_of.en.removesuffix(" meeting").replace(" meeting", ""))
        label = html.Span([html.Small(note) if note else None, name])
        return html.Li([when, label], className=style)

    lines = [line(running, viewer.say("進行中", "In session"), "running")] if running else []
    lines.append(line(upcoming[0], viewer.say("下一場", "Next"), "next"))
    lines += [line(meeting, "", "later") for meeting in upcoming[1 : 3 - 2 * bool(running)]]
    buttons = [_step(viewer, running or upcoming[0], "primary"), _move(viewer, upcoming[0])]
    return html.Div([html.Ol(lines), html.Div(buttons, className="actions")], className="agenda")


def next_meeting() -> Component:
    return live("div.next-meeting", _next)


def _next(context: RenderContext) -> list[Part]:
    if context.incident.the(TIMES).withdrawn_at:
        return []
    meeting = cycle_of(context.incident).upcoming(context.now)[0]
    return [part("next", _draw_next, meeting, in_session(context.incident) is not None)]


def _draw_next(viewer: Viewer, meeting: Meeting, during_another: bool) -> Component:
    name = (
        viewer.say("下一場", "Next meeting") if during_another else viewer.of(meeting.label_of_kind)
    )
    # The word "meeting" is split off, because a phone has room only for the kind.
    kind, *rest = name.partition(" meeting")
    return html.Span(
        [html.Span([kind, html.I("".join(rest))]), _overdue(viewer), _countdown(meeting)]
    )


def _meetings(context: RenderContext) -> list[Part]:
    periods = cycle_of(context.incident)
    upcoming = [meeting.id for meeting in periods.upcoming(context.now)]
    shown = periods.with_extras(periods.around(context.now)[: -len(periods.kinds)])
    return [
        part(
            each.id,
            _draw_meeting,
            each,
            each.id in upcoming,
            each.id == upcoming[0],
            each.id == upcoming[0] or each.planned_at <= context.now,
        )
        for each in shown
    ]


def _draw_meeting(
    viewer: Viewer, meeting: Meeting, to_come: bool, is_next: bool, may_be_over: bool
) -> Component:
    status: Child = None
    if meeting.started_at and meeting.ended_at:
        began = clock_on(meeting.planned_at, meeting.started_at)
        held = f"{began}–{clock_on(meeting.started_at, meeting.ended_at)}"
        held += viewer.say("（補登）", ", entered late") * meeting.late
        status = badge(viewer.say(f"已召開 {held}", f"Held {held}"), "good wraps")
    elif meeting.started_at:
        since = clock_on(meeting.planned_at, meeting.started_at)
        status = badge(viewer.say(f"進行中，{since} 開始", f"In session since {since}"), "busy")
    elif is_next:
        status = badge(viewer.say("下一場", "Next"), "busy")
    elif not to_come:
        status = badge(viewer.say("未召開", "Not held"), "warn")
    buttons = [_step(viewer, meeting, "primary" if is_next else ""), _move(viewer, meeting)]
    if meeting.ended_at and not viewer.on_wall:
        buttons[0] = read_button(viewer.say("會議紀錄", "Minutes"), Document.MINUTES, meeting.id)
    if may_be_over and not meeting.started_at:
        buttons.append(_held_earlier(viewer, meeting))
    return row(viewer, _MEETINGS, meeting, "", meeting.id, status=status, actions=buttons)


def _length(context: RenderContext) -> list[Part]:
    following = cycle_of(context.incident).period(context.period.number + 1)
    return [part("length", _draw_length, context.period, following)]


def _hours(period: Period) -> str:
    return str(round((period.end - period.start).total_seconds() / 3600))


def _draw_length(viewer: Viewer, period: Period, following: Period) -> Component:
    def describe(each: Period) -> str:
        return span_of(viewer, each) + viewer.say(
            f"（{_hours(each)} 小時）", f" ({_hours(each)} h)"
        )

    change = opens(cycle.set_cycle, values={"hours": _hours(period)})
    return card(
        viewer.say("作業期間", "Periods"),
        facts(
            fact(viewer.say("本期", "This period"), describe(period), "wide"),
            fact(viewer.say("下一期", "Next period"), describe(following), "wide"),
        ),
        actions=[button(viewer.of(cycle.set_cycle.title), change)]
        if viewer.may(cycle.set_cycle)
        else [],
    )


def confirmations(viewer: Viewer) -> Component:
    return html.Div(
        table(viewer, _CONFIRMING, live("tbody", _confirmations)), className="confirming"
    )


def _confirmations(context: RenderContext) -> list[Part]:
    confirming = cycle_of(context.incident).confirming(context.now)
    session = in_session(context.incident)
    since = confirming[0] if confirming else None
    if session and session.record.kind is MeetingKind.PREPARATION and session.record.started_at:
        since = since or session.record.started_at - CONFIRM_BEFORE_PREPARATION
    owed = unconfirmed(context.incident, since) if since else []
    return [
        part(str(form), _draw_confirmation, form, sign_off(context.incident, form), form in owed)
        for form in PREPARED
    ]


def _draw_confirmation(viewer: Viewer, form: int, state: SignOff, owed: bool) -> Component:
    signature: list[Child] = [
        signed_by(viewer, state.signed) if state.signed else viewer.say("未簽名", "Not signed"),
        badge(viewer.say("簽名後有修改", "Changed since")) if state.changed_since else None,
        badge(viewer.say("待確認", "To confirm"), "warn") if owed else None,
    ]
    name, confirm = viewer.of(numbered(form)), None
    if viewer.may(sign_form) and viewer.passes(may_sign, form, None):
        action = sends(sign_form, {"form": form}, subject=name)
        confirm = button(viewer.say("確認無誤", "Confirm"), action, "primary" if owed else "")
    age = (
        html.B(**attributes(data_since=milliseconds(state.filled.recorded_at)))
        # Opening an incident names it on form 2, but gives that form no content.
        if state.filled and not (form == 2 and state.filled.seq == 1)
        else viewer.say("未填", "Blank")
    )
    buttons: list[Child] = [button(viewer.say("查看", "Open"), goes(f"forms/{form}")), confirm]
    return row(viewer, _CONFIRMING, form, age=age, signed=signature, actions=buttons)
