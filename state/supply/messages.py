"""Composes, stores and sends resource messages.

Every step of a request is a message, whether it was taken here or came by link or as EDXL.
"""

from collections.abc import Iterable
from typing import Annotated, Any

from forms.city.link import LetterKind
from forms.fields import Choice, Line, Problem, Prose, Record, Text
from forms.supply.messages import ANSWERS, RESPONSES, Filed, Kind, Message, Part, Response
from forms.supply.requests import Requisition
from state.city.letters import digest, send
from state.city.transit import confirm_reading
from state.command import command
from state.decision import Decision, Target
from state.refusal import NotFound
from state.registers import MESSAGES, PROFILE, REQUESTS
from state.roles import COMMAND_STAFF
from state.supply.board import thread_of

# These kinds cannot be written by hand. Each has its own command, which also updates the counts.
_WITH_A_WORKFLOW = (Kind.REQUEST, Kind.COMMIT, Kind.RELEASE)


def compose(
    decision: Decision, kind: Kind, thread_id: str, parts: Iterable[Part], **more: Any
) -> Message:
    return Message.model_validate(
        {
            "message_id": digest(
                decision.incident.id, decision.command_id, decision.added(MESSAGES)
            ),
            "kind": kind,
            "sent_at": decision.at,
            "thread_id": thread_id,
            "preceding_id": thread_id,
            "sender": decision.incident.the(PROFILE).name,
            "parts": tuple(parts),
        }
        | more
    )


def part_of(request: Requisition, **more: Any) -> Part:
    about = {"resource": request.resource, "capability": request.capability}
    return Part.model_validate(
        {"line_id": request.line_id, "answers_id": request.line_id} | about | more
    )


def say(decision: Decision, message: Message, peer_id: str) -> None:
    """Stores a message from this station, and sends it to the thread's peer, if there is one."""
    file_message(decision, Filed(**vars(message), peer_id=peer_id))
    if peer_id:
        send(decision, peer_id, LetterKind.RESOURCE, message)


def pass_on(decision: Decision, peer_id: str, message: Message) -> None:
    """Forwards a message to a peer.

    The peer will take this station to be the sender, so a commitment that names no provider is
    given its original sender as the provider.
    """
    owned = (
        each.model_copy(
            update={"owner": each.owner or message.sender * (message.kind is Kind.COMMIT)}
        )
        for each in message.parts
    )
    send(
        decision,
        peer_id,
        LetterKind.RESOURCE,
        Message.model_validate(vars(message) | {"parts": tuple(owned)}),
    )


def file_message(decision: Decision, message: Filed) -> None:
    decision.save_record(MESSAGES, digest(message.peer_id, message.message_id), message)


class Wording(Record):
    text: Annotated[str, Prose("內容", "Message", required=True, limit=1000)]
    kind: Annotated[Kind | None, Choice("訊息種類", "Kind of message", of=Kind)] = None
    response: Annotated[Response | None, Choice("結果", "Response", of=Response)] = None
    price: Annotated[str, Line("報價", "Price")] = ""


BY_HAND = tuple(kind for kind in Kind if kind not in _WITH_A_WORKFLOW)


def _check(kind: Kind, wording: Wording) -> None:
    if kind not in BY_HAND:
        raise Problem(
            f"訊息種類：「{kind.label.zh}」請用請求上的按鈕",
            f'Kind of message: use the request\'s own button for "{kind.label.en}"',
            "kind",
        )
    if kind in RESPONSES and not wording.response:
        raise Problem(
            "結果：這種回覆必須選擇結果", "Response: this kind of message needs one", "response"
        )
    if kind is Kind.RESPONSE and wording.response is Response.DECLINE:
        raise Problem(
            "結果：請用請求上的「無法提供」", "Response: use the request's Decline", "response"
        )


@command(
    "message.write",
    "message.written",
    Text("傳送訊息", "Write a message"),
    COMMAND_STAFF,
    Target,
    Wording,
    eoc_too=True,
    folded=("kind", "response", "price"),
)
def write_message(decision: Decision) -> None:
    """Its target is a request, or a message that it answers."""
    incident, wording, target = decision.incident, decision.given(Wording), decision.given(Target)
    request, earlier = (
        decision.latest(REQUESTS, target.entry),
        decision.latest(MESSAGES, target.entry),
    )
    if earlier:
        kind = wording.kind or ANSWERS.get(earlier.kind, Kind.ANSWER)
        thread_id, peer_id, preceding = earlier.thread_id, earlier.peer_id, earlier.message_id
        parts = [
            Part(
                line_id=each.line_id,
                answers_id=each.line_id,
                resource=each.resource,
                count=each.count,
                order_id=each.order_id,
            )
            for each in earlier.parts
        ]
        decision.set_fields_of_any_group(MESSAGES, target.entry, unread=False)
    elif request:
        kind, before = wording.kind or Kind.QUESTION, thread_of(incident, request)
        thread_id, peer_id = request.thread_id, request.peer_id
        preceding = before[-1].record.message_id if before else thread_id
        parts = [part_of(request, count=request.count)]
    else:
        raise NotFound("找不到這筆請求或訊息", "there is no such request or message", "entry")
    _check(kind, wording)
    told = {"response": wording.response, "price": wording.price}
    parts = [each.model_copy(update=told) for each in parts or [Part()]]
    message = compose(decision, kind, thread_id, parts, text=wording.text, preceding_id=preceding)
    say(decision, message, peer_id)


@command(
    "message.read", "message.was_read", Text("知道了", "Seen"), COMMAND_STAFF, Target, eoc_too=True
)
def mark_read(decision: Decision) -> None:
    message = decision.set_fields(decision.target(MESSAGES), unread=False)
    if message.incoming:
        confirm_reading(decision, message.message_id, message.peer_id)
