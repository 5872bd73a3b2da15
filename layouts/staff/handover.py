"""Handovers, who ought to command, and the duty roster."""

from dash.development.base_component import Component

from forms.city.transit import Transit
from forms.fields import Text
from forms.fields.kinds import Json
from forms.fields.times import day_and_clock
from forms.organisation import Group, Holder, Seat, group_of
from forms.staff.handover import DUTY_COLUMNS, CommandBasis, Duty, Handover, Stage, Suggestion
from forms.staff.reports import Delivery
from layouts.city.transit import transit_badge
from layouts.kit import html
from layouts.kit.actions import add_button, button, edit_entry, opens, unsent
from layouts.kit.blocks import badge, card, cards, dotted, edit_fields, fact, facts, or_empty
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.tables import ACTIONS, row, table
from layouts.kit.viewer import RenderContext, Viewer
from layouts.staff.papers import pdf_button, read_button
from layouts.staff.reports import deliveries, delivery_button
from state.city.transit import of_paper
from state.entry import Entry
from state.features.organisation import chart
from state.papers.printable import Document
from state.registers import COMMAND_BASIS, DUTIES, HANDOVERS
from state.roles import Role
from state.staff import handover
from state.staff.reports import deliveries_of

TITLE = Text("交接與輪值", "Handover")
_ROSTER = DUTY_COLUMNS.starting_with("name").plus(ACTIONS)
_TONES = {Stage.OFFERED: "warn", Stage.ACCEPTED: "good", Stage.FORCED: "warn"}


def page(viewer: Viewer) -> list[Child]:
    buttons: list[Child] = []
    if viewer.may(handover.force):
        buttons.append(button(viewer.of(handover.force.title), opens(handover.force)))
    own_seat = Seat.COMMANDER if viewer.role is Role.COMMANDER else ""
    buttons.append(add_button(viewer, handover.offer, seat=own_seat))
    accepting = [(viewer.of(handover.accept.title), _unread(viewer, {}, "") | {"signer": True})]
    waiting = unsent(handover.offer, accepting) if viewer.may(handover.offer) else None
    adding = add_button(viewer, handover.add_duty, "") if viewer.owns(Group.LOGISTICS) else None
    content = cards(
        card(
            viewer.say("交接紀錄", "Handover logs"),
            waiting,
            live("ul.records", _handovers),
            style="wide",
        ),
        live("div.slot.wide", _command),
        card(
            viewer.say("輪值表", "Duty roster"),
            table(viewer, _ROSTER, live("tbody", _duties)),
            actions=[pdf_button(Document.ROSTER), adding],
            style="wide",
        ),
    )
    return [
        html.Header([html.H2(viewer.of(TITLE)), html.Div(buttons, className="actions")]),
        content,
    ]


def _accepting(viewer: Viewer, target: Json, subject: str) -> Json:
    action = opens(handover.accept, target, subject=subject)
    return action | {"verb": viewer.of(handover.accept.title), "focus": "name"}


def _unread(viewer: Viewer, target: Json, subject: str) -> Json:
    note = viewer.say(
        "離線時無法開啟交接紀錄。請當面對照各頁內容；紀錄會在連線恢復後產生。",
        "The log cannot be opened offline. Go through the pages together: "
        "it is made when the link returns.",
    )
    return _accepting(viewer, target, subject) | {"note": note}


def offer_button(viewer: Viewer, seat: Seat, label: str, duty: Duty | None = None) -> Child:
    if not (viewer.may(handover.offer) and viewer.owns(group_of(seat))):
        return None
    values = {name: getattr(duty, name) for name in ("name", "agency", "phone")} if duty else {}
    return button(
        label, opens(handover.offer, {"seat": seat}, values=values, subject=viewer.of(seat.label))
    )


def accept_button(viewer: Viewer, entry: Entry[Handover]) -> Child:
    record = entry.record
    if record.stage is not Stage.OFFERED or not (
        viewer.may(handover.accept) and viewer.owns(group_of(record.seat))
    ):
        return None
    subject = dotted(viewer.of(record.seat.label), record.name)
    action = _accepting(viewer, {"entry": entry.id}, subject) | {
        "dismiss": True,
        "signer": record.name,
    }
    return button(viewer.of(handover.accept.title), action, "primary")


def _handovers(context: RenderContext) -> list[Part]:
    entries = sorted(
        context.incident.newest(HANDOVERS), key=lambda each: each.record.stage is not Stage.OFFERED
    )
    parts = (
        part(
            each.id,
            _draw_handover,
            each,
            deliveries_of(context.incident, each.id),
            of_paper(context.incident, each.id),
        )
        for each in entries
    )
    return or_empty(parts, "還沒有交接", "There has been no handover", "li")


def _draw_handover(
    viewer: Viewer,
    entry: Entry[Handover],
    sent: tuple[Entry[Delivery], ...],
    transit: Transit | None,
) -> Component:
    record, target = entry.record, {"entry": entry.id}
    subject = viewer.of(record.called())
    buttons: list[Child] = []
    if record.stage is Stage.OFFERED:
        mine = viewer.may(handover.accept) and viewer.owns(group_of(record.seat))
        if mine:
            also = [
                (
                    viewer.of(handover.withdraw.title),
                    opens(handover.withdraw, target, subject=subject),
                )
            ]
            if viewer.may(handover.force):
                values = {
                    name: each
                    for name, each in record.typed().items()
                    if name not in ("seat", "remarks", "support")
                }
                also.append(
                    (
                        viewer.of(handover.force.title),
                        opens(
                            handover.force, {"seat": record.seat}, values=values, subject=subject
                        ),
                    )
                )
            buttons.append(
                button(
                    viewer.say("修改", "Edit"),
                    opens(
                        handover.edit_remarks,
                        target,
                        values={"remarks": record.remarks, "support": record.support},
                        subject=subject,
                        also=also,
                    ),
                )
            )
            unread = _unread(viewer, target, dotted(viewer.of(record.seat.label), record.name))
            if record.remarks:
                unread["note"] += viewer.say("\n交代事項：", "\nRemarks: ") + record.remarks
            label = viewer.say("離線接任", "Accept offline")
            buttons.append(button(label, unread | {"signer": record.name}, "offline-only"))
        # The Accept button is at the top of the handover log, so that the successor has to open the
        # log first.
        label = viewer.say("閱讀並接任", "Read and accept") if mine else viewer.say("閱讀", "Read")
        buttons.append(
            read_button(label, Document.HANDOVER, record.number, "primary" if mine else "")
        )
    elif record.done_at:
        buttons += [
            delivery_button(viewer, entry.id, subject, sent),
            read_button(viewer.say("閱讀", "Read"), Document.HANDOVER, record.number),
            pdf_button(Document.HANDOVER, record.number),
        ]
    incoming = f"{record.agency} {record.name}".strip()
    words = [
        html.Div(
            [
                html.B(f"#{record.number} {subject} "),
                badge(viewer.of(record.stage.label), _TONES.get(record.stage, "")),
                " ",
                transit_badge(viewer, transit),
            ]
        ),
        html.Div(
            dotted(
                f"{record.outgoing or '—'} → {incoming}",
                day_and_clock(record.done_at or entry.first.stamp.happened_at),
                record.cause,
            )
        ),
        deliveries(viewer, sent),
    ]
    return html.Li(
        [html.Div(words), html.Div(buttons, className="actions")], **attributes(data_spot=entry.id)
    )


def _command(context: RenderContext) -> list[Part]:
    incident = context.incident
    holder, duty = (
        chart(incident)[Seat.COMMANDER].holder,
        handover.next_on_duty(incident, Seat.COMMANDER, context.now),
    )
    return [
        part(
            "command",
            _draw_command,
            holder,
            handover.suggestion(incident),
            incident.the(COMMAND_BASIS),
            duty.record if duty else None,
        )
    ]


def _draw_command(
    viewer: Viewer, holder: Holder, advice: Suggestion, basis: CommandBasis, duty: Duty | None
) -> Component:
    differs = (
        None
        if advice.is_met_by(holder)
        else badge(viewer.say("與現任不同", "Differs from now"), "warn")
    )
    shown = facts(
        fact(
            viewer.say("現任指揮官", "In command"), f"{holder.agency} {holder.name}".strip(), "wide"
        ),
        fact(
            viewer.say("依要點應由", "By the regulation"),
            [
                html.B(viewer.of(advice.who)),
                differs,
                html.Div(viewer.of(advice.why), className="muted"),
            ],
            "wide",
        ),
    )
    transfer = offer_button(
        viewer, Seat.COMMANDER, viewer.say("轉移指揮權", "Transfer command"), duty
    )
    return card(
        viewer.say("指揮權", "Command"),
        shown,
        actions=[edit_fields(viewer, handover.set_basis, basis), transfer],
        spot="command",
    )


def _duties(context: RenderContext) -> list[Part]:
    """Returns the roster's rows in order of starting time, with finished duties at the end."""
    now, boxes = context.now, chart(context.incident)
    duties = sorted(
        context.incident.entries(DUTIES),
        key=lambda each: (each.record.ends_at <= now, each.record.starts_at),
    )
    parts = (
        part(
            each.id,
            _draw_duty,
            each,
            each.record.ends_at <= now,
            boxes[each.record.seat].holder.name == each.record.name,
        )
        for each in duties
    )
    return or_empty(parts, "後勤組還沒有排輪值", "Logistics has not made a roster yet", "tr")


def _draw_duty(viewer: Viewer, entry: Entry[Duty], over: bool, holds: bool) -> Component:
    duty = entry.record
    name: list[Child] = [
        duty.name,
        badge(viewer.say("值勤中", "On duty"), "good") if holds and not over else None,
    ]
    relieve = (
        None
        if over or holds
        else offer_button(viewer, duty.seat, viewer.say("交接", "Hand over"), duty)
    )
    buttons = [relieve, edit_entry(viewer, entry, handover.edit_duty, handover.strike_duty)]
    return row(viewer, _ROSTER, duty, "gone" if over else "", entry.id, name=name, actions=buttons)


PAGES = {"handover": Page("arrow-right-left", TITLE, Text("交接", "Shifts"), page)}
