"""A request as a card: what is wanted, what is coming, and where the rest could come from."""

from typing import NamedTuple

from dash.development.base_component import Component

from forms.city.transit import Transit
from forms.fields.times import day_and_clock
from forms.needs import Need
from forms.organisation import Group
from forms.supply.requests import Status
from forms.supply.resources import resource_name
from layouts.city.instructions import instruction_words
from layouts.city.transit import transit_badge
from layouts.kit import html
from layouts.kit.actions import button, goes, opens, sends
from layouts.kit.blocks import badge, card, dotted, line_with, or_empty
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.picks import capabilities_of
from layouts.supply.commitments import commitment_line
from layouts.supply.sources import pending, reminder, source_line, source_words
from layouts.supply.thread import thread_box
from state.city.letters import uplink
from state.city.strength import withdrawn
from state.city.transit import of_commitment, of_instruction, of_request, unread_request
from state.damage.lists import scene_at
from state.entry import Entry
from state.incident import Incident
from state.supply import commitments, requests
from state.supply.board import Asked, Followed, asked_of_bases, followed, unrequested
from state.supply.messages import mark_read
from state.supply.sources import Source, sources_for, suggested

FINISHED_SHOWN = 20


class _OverTheLink(NamedTuple):
    """What the link has to say about an unfinished request."""

    request: Transit | None = None
    sent: tuple[tuple[str, Transit | None], ...] = ()  # by the id of a commitment or instruction
    unread_id: str = ""  # the message with the request, if nobody here has read it
    abandoned: bool = False  # the station that asked has withdrawn


def _over_the_link(incident: Incident, found: Followed) -> _OverTheLink:
    request, asked = found.entry.record, asked_of_bases(incident).get(found.entry.id, ())
    return _OverTheLink(
        of_request(incident, request) if found.state.open else None,
        (
            *((each.id, of_commitment(incident, each.record)) for each in found.commitments),
            *((each.instruction_id, of_instruction(incident, each)) for _, each in asked),
        ),
        unread_request(incident, request) if found.state.open else "",
        request.peer_id in withdrawn(incident),
    )


def raise_button(viewer: Viewer, entry: Entry[Need], count: int) -> Child:
    need = entry.record
    if not (count and viewer.may(requests.raise_request) and viewer.owns(need.group)):
        return None
    subject = f"{viewer.of(resource_name(need.resource))} · {need.work}"
    label = viewer.of(requests.raise_request.title)
    action = opens(
        requests.raise_request, {"entry": entry.id}, values={"count": str(count)}, subject=subject
    )
    action |= {"verb": label, "lists": {"capability": capabilities_of(need.resource)}}
    return button(label, action, "primary")


def unrequested_card(group: Group | None) -> Component:
    return live("div.slot.wide", _unrequested, group)


def _unrequested(context: RenderContext, group: Group | None) -> list[Part]:
    incident = context.incident
    rows = [
        (
            entry,
            count,
            suggested(incident, entry.record.resource, "", scene_at(incident), here=True),
        )
        for entry, count in unrequested(incident)
        if group in (None, entry.record.group)
    ]
    return [part("card", _draw_unrequested, rows)] if rows else []


def _draw_unrequested(
    viewer: Viewer, rows: list[tuple[Entry[Need], int, tuple[Source, ...]]]
) -> Component:
    def line(entry: Entry[Need], count: int, sources: tuple[Source, ...]) -> Component:
        need = entry.record
        title: list[Child] = [
            html.B(viewer.of(resource_name(need.resource)) + " "),
            badge(viewer.say(f"缺 {count:,}", f"{count:,} short"), "warn"),
            html.Span(" " + dotted(viewer.of(need.group.label), need.work), className="muted"),
        ]
        hints = [
            html.Div(f"{n}. {source_words(viewer, each)}", className="muted")
            for n, each in enumerate(sources[:3], 1)
        ]
        return line_with([html.Div(title), *hints], raise_button(viewer, entry, count))

    lines = html.Ul([line(*each) for each in rows], className="records")
    return card(
        viewer.say("表單 6 尚未請求的缺口", "Short on form 6, and not requested"),
        lines,
        style="waiting",
    )


def under_way(group: Group | None) -> Component:
    return live("div.requests", _under_way, group)


def _under_way(context: RenderContext, group: Group | None) -> list[Part]:
    """Returns a part for each unfinished request, of one group or of all.

    They stay in the order in which they were raised, so that no button moves under a finger.
    """
    incident, linked = context.incident, uplink(context.incident) is not None
    parts = (
        part(
            id,
            _draw_request,
            each,
            sources_for(incident, each.entry.record) if each.state.open else (),
            linked,
            asked_of_bases(incident).get(id, ()),
            _over_the_link(incident, each),
        )
        for id, each in followed(incident).items()
        if not each.state.over and group in (None, each.entry.record.group)
    )
    return or_empty(parts, "沒有進行中的請求", "No request is under way")


def finished() -> Component:
    return live("div.slot.wide", _finished_card)


def _finished_card(context: RenderContext) -> list[Part]:
    over = any(each.state.over for each in followed(context.incident).values())
    return [part("card", _draw_finished)] if over else []


def _draw_finished(viewer: Viewer) -> Component:
    return card(viewer.say("最近結束的請求", "Recently finished"), live("div.requests", _finished))


def _finished(context: RenderContext) -> list[Part]:
    over = [
        (id, each) for id, each in reversed(followed(context.incident).items()) if each.state.over
    ]
    return [
        part(id, _draw_request, each, (), False, (), _OverTheLink())
        for id, each in over[:FINISHED_SHOWN]
    ]


def _draw_request(
    viewer: Viewer,
    found: Followed,
    sources: tuple[Source, ...],
    linked: bool,
    asked: tuple[Asked, ...],
    link: _OverTheLink,
) -> Component:
    request, state, sent = found.entry.record, found.state, dict(link.sent)
    unmet = max((request.count or 0) - state.covered - state.open, 0)
    ended = Status.CANCELLED if request.waived else request.status
    rest = viewer.say(f"尚缺 {state.open:,}", f"{state.open:,} to find")
    title: list[Child] = [
        viewer.of(request.called()),
        badge(viewer.of(state.label), "warn" if state.open else "" if state.over else "good"),
        badge(viewer.say("已請據點派出", "Base asked"), "busy")
        if state.open and (pending(asked) or request.bases)
        else None,
        badge(rest, "warn") if state.open and state.covered else None,
        transit_badge(viewer, link.request, viewer.say("給應變中心", "To the EOC")),
        badge(viewer.say("該處已撤除", "They have withdrawn"), "warn") if link.abandoned else None,
        badge(f"{viewer.of(ended.label)} {unmet:,}", "warn")
        if (state.covered or state.open) and unmet
        else None,
    ]
    due = (
        viewer.say(f"{day_and_clock(request.due)} 前", f"by {day_and_clock(request.due)}")
        if request.due
        else ""
    )
    who = viewer.of(request.group.label) if request.group else request.requester
    theirs = f"R{request.their_number}"
    about = dotted(
        who,
        viewer.say(f"對方編號 {theirs}", f"their {theirs}") if request.their_number else "",
        request.work,
        request.capability,
        request.place,
        due,
        request.note,
        request.reason and viewer.say("原因：", "Reason: ") + request.reason,
    )
    steps = _steps(viewer, found, linked, asked)
    if link.abandoned:
        settle = goes("inbox", f"left-{request.peer_id}")
        steps, sources = [button(viewer.say("前往處理", "Settle it"), settle, "primary")], ()
    elif link.unread_id and viewer.may(mark_read):
        seen = sends(mark_read, {"entry": link.unread_id}, subject=viewer.of(request.called()))
        steps.insert(0, button(viewer.of(mark_read.title), seen))
    head = html.Header([html.H3(title), html.Div(steps, className="actions")])
    rows = [commitment_line(viewer, request, each, sent.get(each.id)) for each in found.commitments]
    rows += [
        line_with(instruction_words(viewer, each, base, sent[each.instruction_id]))
        for base, each in asked
    ]
    rows += [
        source_line(viewer, found, number, each, asked) for number, each in enumerate(sources, 1)
    ]
    if state.open and not (sources or link.abandoned):
        nothing = viewer.say("清冊裡沒有可調度的來源", "The lists have no source for it")
        rows.append(html.Li(nothing, className="muted"))
    return html.Article(
        [
            head,
            html.P(about, className="muted"),
            html.Ul(rows, className="records"),
            thread_box(viewer, found.entry),
        ],
        className="request",
        **attributes(data_spot=found.entry.id),
    )


def _steps(viewer: Viewer, found: Followed, linked: bool, asked: tuple[Asked, ...]) -> list[Child]:
    request, say, steps = found.entry.record, viewer.say, []
    target, subject = {"entry": found.entry.id}, viewer.of(request.called())
    if not found.state.open:
        return []
    if request.ours and viewer.may(requests.cancel) and viewer.owns(request.group):
        label = viewer.of(requests.cancel.title)
        steps.append(
            button(label, opens(requests.cancel, target, subject=subject) | {"verb": label})
        )
    if viewer.may(requests.decline) and (request.status is Status.RAISED or not request.ours):
        label = say("不核准", "Turn down") if request.ours else viewer.of(requests.decline.title)
        steps.append(
            button(
                label,
                opens(
                    requests.decline,
                    target,
                    subject=dotted(
                        subject,
                        say(f"尚缺的 {found.state.open:,}", f"the {found.state.open:,} still open"),
                    ),
                )
                | {"title": label},
            )
        )
    if request.status is Status.APPROVED and viewer.may(commitments.commit):
        other = opens(
            commitments.commit, target, values={"count": str(found.state.open)}, subject=subject
        )
        steps.append(button(say("其他來源…", "Another source…"), other | reminder(viewer, asked)))
    if request.ours and viewer.may(requests.approve):
        raised, refer = request.status is Status.RAISED, linked and not request.peer_id
        if raised:
            label = (
                say("核准，自行調度", "Approve: source it here")
                if refer
                else viewer.of(requests.approve.title)
            )
            steps.append(
                button(
                    label,
                    sends(requests.approve, target, subject=subject),
                    "" if refer else "primary",
                )
            )
        if refer:
            label = (
                say("核准，送應變中心", "Approve: ask the EOC")
                if raised
                else say("送應變中心", "Ask the EOC")
            )
            steps.append(
                button(
                    label,
                    sends(requests.approve, target | {"refer": True}, subject=subject),
                    "primary",
                )
            )
    return list(steps)
