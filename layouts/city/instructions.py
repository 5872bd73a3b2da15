"""The EOC's instructions and the replies to them, as the EOC and a station see them."""

from typing import NamedTuple

from dash.development.base_component import Component

from forms.city.correspondence import Instruction
from forms.city.transit import Transit
from forms.fields.times import day_and_clock
from layouts.city.support import add_support_button, items_from, listed_badge
from layouts.city.transit import transit_badge
from layouts.kit import html
from layouts.kit.actions import button, opens, sends
from layouts.kit.blocks import badge, dotted, line_with, or_empty
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.city.correspondence import acknowledge_instruction
from state.city.names import station_names
from state.city.replies import Replied, read_reply, replies, unread_replies
from state.city.transit import of_instruction, transit
from state.registers import INSTRUCTIONS

SETTLED_SHOWN, URGENT_SHOWN = 60, 2


def instructions(station_id: str = "") -> Component:
    """Returns the instructions to one station or, without an id, to all of them."""
    return live("ul.records", _instructions, station_id)


class _Said(NamedTuple):
    reply: Replied
    unread: bool  # at the EOC, nobody has read it
    items: int
    sent: Transit | None  # at a station, how far it has got


def _instructions(context: RenderContext, station_id: str) -> list[Part]:
    incident, names, parts = context.incident, station_names(context.incident), []
    listed = (e for e in incident.newest(INSTRUCTIONS) if station_id in ("", e.record.station_id))
    for index, entry in enumerate(listed):
        each, answers = entry.record, replies(incident)[entry.id]
        unread = unread_replies(incident)
        if index < SETTLED_SHOWN or each.unanswered or any(one.id in unread for one in answers):
            items = items_from(incident)
            said = [
                _Said(
                    one, one.id in unread, items[one.station_id, one.id], transit(incident, one.id)
                )
                for one in answers
            ]
            name, sent = names.get(each.station_id, ""), of_instruction(incident, each)
            parts.append(part(entry.id, _draw_instruction, each, name, sent, said))
    return or_empty(parts, "沒有指示", "No instructions", "li")


def _draw_instruction(
    viewer: Viewer, each: Instruction, station: str, sent: Transit | None, said: list[_Said]
) -> Component:
    words = instruction_words(viewer, each.model_copy(update={"reply": ""}), station, sent)
    words += [_reply(viewer, one, station) for one in said if one.reply.text or one.sent]
    return line_with(words, _answer(viewer, each), spot=each.instruction_id)


def _reply(viewer: Viewer, said: _Said, station: str) -> Component:
    reply, buttons = said.reply, list[Child]()
    if reply.says_something:
        # A reply whose needs are listed already is not offered as the text of another item.
        buttons.append(add_support_button(viewer, reply.id, station, reply.text * (not said.items)))
    if said.unread and viewer.may(read_reply):
        seen = sends(read_reply, {"entry": reply.id}, subject=reply.text)
        buttons.append(button(viewer.of(read_reply.title), seen, "primary"))
    # Nobody is asked to read a bare acknowledgement, so it is not called unread.
    sent = said.sent and said.sent._replace(to_be_read=reply.says_something)
    words: list[Child] = [
        html.Span(f"↳ {reply.text or viewer.say('收到', 'Acknowledged')}", className="wording"),
        html.Span(dotted(reply.by, day_and_clock(reply.at)), className="muted"),
        badge(viewer.say("未讀", "Unread"), "warn") if said.unread else None,
        listed_badge(viewer, said.items),
        transit_badge(viewer, sent),
    ]
    content = [html.Div(words, className="titled"), html.Div(buttons, className="actions")]
    return html.Div(content, className="reply", **attributes(data_spot=reply.id))


def _states(viewer: Viewer, each: Instruction, sent: Transit | None) -> list[Child]:
    if each.cancelled:
        return [badge(viewer.say("已取消", "Cancelled"))]
    urgent = badge(viewer.say("! 須立即處理", "! Urgent"), "alert")
    states: list[Child] = [urgent] * (each.urgent and each.unanswered)
    if sent:
        return [*states, transit_badge(viewer, sent)]
    return [*states, *[badge(viewer.say("尚未回覆", "Not acknowledged"), "warn")] * each.unanswered]


def instruction_words(
    viewer: Viewer, each: Instruction, station: str, sent: Transit | None = None
) -> list[Child]:
    about = html.Span(dotted(station, each.sender, day_and_clock(each.sent_at)), className="muted")
    return [
        html.Div([about, *_states(viewer, each, sent)], className="titled"),
        html.B(each.text, className="wording"),
        html.Div(f"↳ {each.reply}") if each.reply else None,
        _met(viewer, each),
    ]


def _met(viewer: Viewer, each: Instruction) -> Child:
    if not each.requester_id or (each.unsent and not each.sent):
        return None
    teams = viewer.say("、", ", ").join(f"{team.name} {team.count:,}" for team in each.sent)
    return html.Div(
        dotted(
            teams and viewer.say("已派：", "Sent: ") + teams,
            viewer.say(f"尚待派出 {each.unsent:,}", f"{each.unsent:,} still to send")
            if each.unsent
            else viewer.say("不必再派", "No more are needed"),
        )
    )


def urgent_banner() -> Component:
    return live("", _urgent)


def _urgent(context: RenderContext) -> list[Part]:
    return [
        part(each.instruction_id, _draw_urgent, each)
        for each in context.incident.records(INSTRUCTIONS)
        if each.urgent and each.station_id == context.incident.id and each.unanswered
    ][-URGENT_SHOWN:]


def _draw_urgent(viewer: Viewer, each: Instruction) -> Component:
    words = html.B(viewer.say("! 應變中心指示：", "! From the EOC: ") + each.text)
    return html.Div([words, _answer(viewer, each)], className="instruction-banner", role="alert")


def _answer(viewer: Viewer, each: Instruction) -> Child:
    if viewer.at_the_eoc or each.cancelled or not viewer.may(acknowledge_instruction):
        return None
    label = (
        viewer.say("再回覆", "Reply again")
        if each.acknowledged_at
        else viewer.of(acknowledge_instruction.title)
    )
    action = opens(acknowledge_instruction, {"entry": each.instruction_id}) | {
        "note": each.text,
        "verb": label,
    }
    return button(label, action, "" if each.acknowledged_at else "primary")
