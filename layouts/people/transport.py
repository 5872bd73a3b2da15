"""The triage screen and the transport board.

The pad and the queue of patients are drawn in the browser (assets/scripts/people/), so that they
work offline. Those who may not see patients get the counts.
"""

from itertools import islice

from dash.development.base_component import Component

from forms.fields import Text
from forms.fields.times import clock
from forms.scene.casualties import Triage
from forms.scene.persons import TRANSPORTED
from layouts.kit import html
from layouts.kit.actions import add_button, button, edit_entry, icon_button, opens, sends
from layouts.kit.blocks import badge, card, dotted, line_with, milliseconds, or_empty
from layouts.kit.components import Child, Input, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.people.admissions import admissions_card
from layouts.people.questions import questions
from layouts.people.roll import matches_card
from layouts.staff.papers import pdf_button
from state.people import hospitals, transport
from state.people.transport import Duty, Receiving, Run
from state.people.triage import Queue, black_tags, triaged, waiting
from state.registers import TRIPS

LATEST_TRIPS = 6
AMBULANCES, HOSPITALS = (
    Text("救護車", "Ambulances"),
    Text("醫院：已送／可收", "Hospitals: sent / can take"),
)


def actions(viewer: Viewer) -> list[Child]:
    return [None if viewer.on_wall else pdf_button("transport")]


def sheet(viewer: Viewer) -> Component:
    if not viewer.may(transport.transport):
        return board(viewer)
    say = viewer.say
    picked = html.Span(className="count", **attributes(data_picked=""))
    elsewhere = button(say("其他醫院…", "Another…"), {"sendTo": {}})
    steps = [
        card(
            [say("① 等候後送", "① Waiting"), picked],
            html.Div(className="queue"),
            spot="queue",
        ),
        card(
            f"② {viewer.of(AMBULANCES)}",
            live("ul.ambulances", _ambulances),
            actions=[add_button(viewer, transport.add_ambulance, "")],
        ),
        card(
            [
                html.Span(say("③ 點醫院即出發", "③ Tap a hospital to send"), className="if-open"),
                html.Span(say("③ 醫院", "③ Hospitals"), className="if-closed"),
                html.Span(say("已送／可收", "sent / can take"), className="count"),
            ],
            html.Div(className="next-load", role="status"),
            live("ul.hospitals", _hospitals),
            html.P(className="notice warn", role="status", **attributes(data_overloaded="")),
            html.Div(
                [elsewhere, add_button(viewer, hospitals.add_hospital, "")], className="actions"
            ),
            questions(),
        ),
    ]
    desk = html.Div([_pad(viewer), *steps], className="triage-desk")
    trips = card(say("最近出發", "Latest trips"), live("ul.records", _trips))
    return html.Div(
        [desk, matches_card(), html.Div([trips, admissions_card(viewer)], className="cards")],
        className="stack",
    )


def board(viewer: Viewer) -> Component:
    return html.Div(
        [
            queue_figures(),
            card(viewer.of(HOSPITALS), live("ul.hospitals", _hospitals)),
            card(viewer.of(AMBULANCES), live("ul.ambulances", _ambulances)),
        ],
        className="transport-board",
    )


def _pad(viewer: Viewer) -> Component:
    label = viewer.say("掃描或輸入傷票編號", "Scan or type a tag")
    camera = viewer.say("用相機掃描", "Scan with the camera")
    tag = Input(
        type="text",
        maxLength=24,
        autoComplete="off",
        autoCapitalize="characters",
        placeholder=viewer.say("傷票編號", "Tag number"),
        **attributes(aria_label=label, data_triage_tag=""),
    )
    colours = [
        button(viewer.of(each.label), {"triage": each}, f"colour {each}", data_colour=each)
        for each in Triage
    ]
    return html.Section(
        [
            html.Output(className="next-tag"),
            html.Div(
                [tag, icon_button("scan-barcode", camera, {"scanTag": True})], className="tag-box"
            ),
            html.Div(className="triage-site"),
            html.Div(colours, className="colours"),
            html.Div(className="last-triaged", role="status"),
        ],
        className="card triage-pad",
    )


def queue_figures() -> Component:
    return live("div.queues", _queues)


def _queues(context: RenderContext) -> list[Part]:
    queues, black = waiting(context.incident), triaged(context.incident)[Triage.BLACK]
    parts = [part(each, _draw_queue, each, queue) for each, queue in queues.items()]
    unconfirmed = black_tags(context.incident)
    return parts + [part(Triage.BLACK, _draw_black_tags, black, unconfirmed)] * bool(black)


def _draw_black_tags(viewer: Viewer, count: int, unconfirmed: int) -> Component:
    detail = viewer.say(f"待確認死亡 {unconfirmed}", f"Death not recorded: {unconfirmed}")
    content = [
        html.Span(viewer.say("黑色", "Black"), className="label"),
        html.B(count),
        html.Span(detail if unconfirmed else viewer.say("已確認死亡", "Dead"), className="detail"),
    ]
    return html.Div(content, className="waiting-figure black some")


def _draw_queue(viewer: Viewer, colour: Triage, queue: Queue) -> Component:
    name = colour.label
    longest: list[Child] = [viewer.say("沒有人等候", "Nobody waiting")]
    if queue.since:
        minutes = html.Span(**attributes(data_minutes_since=milliseconds(queue.since)))
        longest = [viewer.say("最久 ", "Longest "), minutes]
    return html.Div(
        [
            html.Span(viewer.say(f"{name.zh}色待後送", f"{name.en} waiting"), className="label"),
            html.B(queue.people, **attributes(data_waiting_count=colour)),
            html.Span(longest, className="detail"),
        ],
        className=f"waiting-figure {colour}" + " some" * bool(queue.people),
    )


def _aboard(run: Run) -> list[Child]:
    return [
        badge(str(count), f"triage {colour}" if colour else "") for colour, count in run.patients
    ]


def _ambulances(context: RenderContext) -> list[Part]:
    parts = (part(e.ambulance.id, _draw_ambulance, e) for e in transport.fleet(context.incident))
    return or_empty(parts, "還沒有登記救護車", "No ambulance is listed", "li")


def _draw_ambulance(viewer: Viewer, duty: Duty) -> Component:
    entry, run = duty.ambulance, duty.away
    name = entry.record.name
    trips = viewer.say(f"{duty.trips} 趟", f"×{duty.trips}") if duty.trips else ""
    state = dotted(viewer.say("在現場", "Here"), trips)
    if run:
        state = f"{clock(run.trip.left_at)} → {viewer.of(run.hospital)}"
    content: list[Child] = [html.B(name), html.Small(state)]
    style = "away" if run else "here"
    if not viewer.may(transport.transport):
        return html.Li(html.Div(content, className="tile"), className=style)
    pick = button(content, {"ambulance": entry.id}, "tile", data_ambulance=entry.id, data_name=name)
    returns = transport.ambulance_returns
    other = edit_entry(
        viewer, entry, transport.edit_ambulance, transport.strike_ambulance, "pencil"
    )
    if run:
        back = sends(returns, {"entry": entry.id}, subject=name)
        other = button(viewer.of(returns.title), back, "back")
    return html.Li([pick, other], className=style, **attributes(data_spot=entry.id))


def _hospitals(context: RenderContext) -> list[Part]:
    parts = (
        part(each.entry.id if each.entry else each.name.zh, _draw_hospital, each)
        for each in transport.receiving(context.incident)
    )
    return or_empty(parts, "還沒有登記醫院", "No hospital is listed", "li")


def _load(viewer: Viewer, hospital: Receiving, colour: Triage) -> Component:
    capacity, sent = hospital.capacity(colour), hospital.sent[colour]
    limit = None if capacity is None else html.Small(f"/{capacity}")
    over = colour in hospital.over
    return html.Span(
        [html.I(viewer.of(colour.label)[0]), html.B("⚠" * over + str(sent)), limit],
        className=f"load {colour}" + " over" * over,
    )


def _draw_hospital(viewer: Viewer, hospital: Receiving) -> Component:
    name, entry = viewer.of(hospital.name), hospital.entry
    others = hospital.sent.total() - sum(hospital.sent[each] for each in TRANSPORTED)
    loads: list[Child] = [_load(viewer, hospital, each) for each in TRANSPORTED]
    notes = dotted(
        viewer.say(f"其他 {others} 人", f"others: {others}") if others else "",
        entry.record.remarks if entry else "",
    )
    content: list[Child] = [html.B(name), html.Span(loads, className="loads")]
    content += [html.Small(notes)] if notes else []
    if not viewer.may(transport.transport):
        return html.Li(html.Div(content, className="tile"))
    limits = ((each, hospital.capacity(each)) for each in TRANSPORTED)
    told = {
        "sendTo": {"hospital_id": entry.id} if entry else {"hospital": hospital.name.zh},
        "name": name,
        "room": {each: n - hospital.sent[each] for each, n in limits if n is not None},
    }
    adding = opens(hospitals.add_hospital, values={"name": hospital.name.zh})
    label = f"{viewer.say('修改', 'Edit')} {name}"
    edit: Child = icon_button("pencil", label, adding)
    if entry:
        edit = edit_entry(
            viewer, entry, hospitals.edit_hospital, hospitals.strike_hospital, "pencil"
        )
    send = button(content, told, "tile", data_hospital=name)
    return html.Li([send, edit], **attributes(data_spot=entry and entry.id))


def _trips(context: RenderContext) -> list[Part]:
    incident = context.incident
    latest = islice((each for each in incident.newest(TRIPS) if not each.struck), LATEST_TRIPS)
    parts = (part(each.id, _draw_trip, transport.run_of(incident, each)) for each in latest)
    return or_empty(parts, "還沒有後送", "Nobody has been sent yet", "li")


def _draw_trip(viewer: Viewer, run: Run) -> Component:
    words = f"{clock(run.trip.left_at)} {run.ambulance} → {viewer.of(run.hospital)} "
    question = viewer.say(
        "取消這一趟？傷患會回到等候名單。", "Undo this trip? Its patients go back into the queue."
    )
    undo = sends(transport.undo_transport, {"entry": run.id}, subject=words) | {"confirm": question}
    return line_with(
        html.Span([words, *_aboard(run)], className="badges"),
        button(viewer.say("取消", "Undo"), undo),
    )
