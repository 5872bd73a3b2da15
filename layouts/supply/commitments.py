"""A commitment as one line, with the steps that it can take next."""

from dash.development.base_component import Component

from forms.check_in import sector_of
from forms.city.transit import Transit
from forms.fields.times import day_and_clock
from forms.supply.requests import Commitment, Progress, Requisition
from forms.supply.resources import resource_name
from layouts.city.transit import transit_badge
from layouts.kit import html
from layouts.kit.actions import button, opens, sends
from layouts.kit.blocks import badge, dotted, line_with
from layouts.kit.components import Child
from layouts.kit.viewer import Viewer
from layouts.supply.owed import late_badge
from state.city.teams import team_arrives
from state.command import Command
from state.entry import Entry
from state.supply import arrivals, commitments

_TONES = {Progress.COMMITTED: "busy", Progress.TRAVELLING: "busy", Progress.ARRIVED: "good"}


def commitment_line(
    viewer: Viewer, request: Requisition, entry: Entry[Commitment], sent: Transit | None = None
) -> Component:
    each, say = entry.record, viewer.say
    counts = (
        say(f"已抵達 {each.arrived:,}", f"{each.arrived:,} arrived")
        * (0 < each.arrived < each.count),
        say(f"已歸建 {each.released:,}", f"{each.released:,} released")
        * (0 < each.released < each.count),
        say("其餘已撤回", "the rest withdrawn")
        * (each.withdrawn and 0 < each.arrived < each.count),
        say(f"預計 {day_and_clock(each.due)}", f"expected {day_and_clock(each.due)}")
        if each.due and each.awaited
        else "",
    )
    name = f"{viewer.of(resource_name(request.resource))} {each.count:,}"
    words: list[Child] = [
        badge(viewer.of(each.progress.label), _TONES.get(each.progress, "")),
        html.B(f" {dotted(name, each.provider)} "),
        html.Span(dotted(*counts) + " ", className="muted"),
        late_badge(viewer, request, each),
        " ",
        transit_badge(viewer, sent, say("通知", "Notice")),
    ]
    buttons = (
        _moves(viewer, request, entry, dotted(name, each.provider))
        if viewer.owns(request.group)
        else []
    )
    return line_with(words, *buttons, spot=entry.id)


def _moves(
    viewer: Viewer, request: Requisition, entry: Entry[Commitment], subject: str
) -> list[Child]:
    each, target, moves = entry.record, {"entry": entry.id}, []

    def offer(command: Command, wanted: object, style: str = "", **values: str) -> None:
        if wanted and viewer.may(command):
            label, action = (
                viewer.of(command.title),
                opens(command, target, values=values, subject=subject),
            )
            moves.append(button(label, action | {"verb": label}, style))

    offer(commitments.withdraw, each.awaited)
    offer(commitments.depart, each.awaited and not each.departed, "" if request.ours else "primary")
    offer(
        arrivals.arrive,
        request.ours and each.arrived < each.count and not each.with_its_team,
        "primary" * bool(each.awaited),
        total=str(each.count),
        sector=sector_of(each.provider).value,
    )
    if request.ours and each.awaited and each.with_its_team and viewer.may(team_arrives):
        came = sends(team_arrives, {"entry": each.team_id}, subject=each.provider)
        moves.append(button(viewer.of(team_arrives.title), came, "primary"))
    offer(arrivals.release, request.ours and each.present, total=str(each.arrived))
    if (
        not request.ours
        and each.held
        and (each.departed or each.arrived)
        and viewer.may(arrivals.release)
    ):
        sure = viewer.say(
            "對方還沒回報歸建。確定已全數歸還？", "They have not released it. Is all of it back?"
        )
        back = sends(arrivals.release, target, subject=subject) | {"confirm": sure}
        moves.append(button(viewer.say("登記歸還", "Record its return"), back))
    return list(moves)
