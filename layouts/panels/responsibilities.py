"""A function's checklist on the home page, and the choice of which function one holds.

Every device of a role gets the checklists of all the functions that the role can hold. The device
remembers its own (assets/scripts/page/seat.js), and the styles show only that one.
"""

from dash.development.base_component import Component

from forms.fields import Text
from forms.fields.kinds import Json
from forms.fields.text import joined
from forms.incident import Level, Profile
from forms.organisation import CHARTERS, Holder, Seat, group_of
from forms.radio_plan import RadioPlan
from forms.responsibilities import ASSISTING, FIRST_HOUR, RESPONSIBILITIES, Responsibility
from layouts.kit import html
from layouts.kit.actions import button, goes, opens, sends
from layouts.kit.blocks import card, dotted
from layouts.kit.components import Child, attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from layouts.panels.organisation import notifying
from state.command import COMMANDS
from state.features.absences import notify, unnotified
from state.features.incident import set_profile
from state.features.organisation import chart
from state.features.radio_plan import set_radio_plan
from state.features.responsibilities import Progress, progress, tick
from state.features.taking_a_seat import seats_for, take_seat
from state.registers import PROFILE, RADIO_PLAN, TIMES
from state.roles import Role

_Steps = tuple[tuple[Responsibility, Progress], ...]
# What the editors of planning's first hour start from.
_Start = tuple[Profile, tuple[Seat, ...], RadioPlan]
_SEEN_TO = Text("已處理或不適用", "Seen to, or does not arise")
_EVIDENT = Text("資料顯示已完成", "The record shows that this is done")


def checklists(viewer: Viewer) -> list[Child]:
    seats = [each for each in seats_for(viewer.role, viewer.group) if each in RESPONSIBILITIES]
    if not seats or viewer.level is Level.SCENE_STATION:
        return []
    # Planning has the first hour to see to, and a group of one function has nothing to choose.
    assumed = seats[0] if viewer.role is Role.PLANNING or len(seats) == 1 else None
    lists = [
        html.Div(
            live("div.slot", _checklist, seat),
            className="responsibilities wide" + " assumed" * (seat is assumed),
            **attributes(data_seat=seat.value),
        )
        for seat in seats
    ]
    return [*lists, _choice(viewer, seats, asks=assumed is None) if len(seats) > 1 else None]


def _taking(viewer: Viewer, seat: Seat) -> Json:
    action = opens(take_seat, {"seat": seat}, subject=viewer.of(seat.label))
    return action | {
        "ownName": "name",
        "required": ["name"],
        "verb": viewer.of(take_seat.title),
        "after": {"hold": seat},
    }


def _choice(viewer: Viewer, seats: list[Seat], asks: bool) -> Component:
    choices = [button(viewer.of(seat.label), _taking(viewer, seat)) for seat in seats]
    later = button(viewer.say("先不選", "Not now"), {"hold": "none"}, "later") if asks else None
    return card(
        viewer.say("你負責哪一項功能？", "Which function do you hold?"),
        actions=[*choices, later],
        style="seat-choice wide" + " asks" * asks,
    )


def _checklist(context: RenderContext, seat: Seat) -> list[Part]:
    incident = context.incident
    if incident.the(TIMES).withdrawn_at:
        return []
    steps = tuple(zip(RESPONSIBILITIES[seat], progress(incident, seat).values(), strict=True))
    start = None
    if seat is Seat.STAFF:
        start = (incident.the(PROFILE), tuple(unnotified(incident)), incident.the(RADIO_PLAN))
    return [part("list", _draw_checklist, chart(incident)[seat].holder, steps, start)]


def _count(steps: _Steps) -> str:
    return f"{sum(state is not Progress.OPEN for _, state in steps)}/{len(steps)}"


def _finished(steps: _Steps) -> bool:
    return all(state is not Progress.OPEN for _, state in steps)


def _draw_checklist(
    viewer: Viewer, holder: Holder, steps: _Steps, start: _Start | None
) -> Component:
    seat, say = holder.seat, viewer.say
    first = tuple(each for each in steps if each[0] in FIRST_HOUR)
    rest = steps[len(first) :]
    first_hour = say("第一個小時", "The first hour")
    title = say(f"{seat.label.zh}的職責", f"{seat.label.en}: what to do")
    # Planning sees one half of its list at a time, and the other half is folded under it.
    shown, folded, other = rest, first, first_hour
    if not _finished(first):
        shown, folded, title, other = first, rest, first_hour, title

    def items(listed: _Steps) -> Component:
        return html.Ol([_item(viewer, seat, each, state, start) for each, state in listed])

    finished = _finished(steps)
    count = say("✓ 都已處理", "✓ All seen to") if finished else _count(shown)
    more = html.Details([html.Summary(dotted(other, _count(folded))), items(folded)])
    return html.Details(
        [
            html.Summary(html.H2([title, html.Span(count, className="count")])),
            items(shown),
            more if folded else None,
            _who(viewer, holder),
        ],
        className="card finished" if finished else "card",
        # After the first hour, planning needs the top of its page for the figures.
        open=not _finished(first or steps),
    )


def agencies(viewer: Viewer, seat: Seat) -> str:
    lead, assisting = viewer.of(CHARTERS[seat].agency), viewer.of(joined(ASSISTING.get(seat, ())))
    return dotted(
        viewer.say(f"主責：{lead}", f"Lead agency: {lead}"),
        assisting and viewer.say(f"協助：{assisting}", f"Assisted by: {assisting}"),
    )


def _who(viewer: Viewer, holder: Holder) -> Component:
    say, who = viewer.say, holder.name or holder.agency
    named = say(f"負責人：{who}", f"Held by {who}") if who else say("尚無負責人", "Nobody holds it")
    label = say("換人…", "Change…") if holder.name else viewer.of(take_seat.title)
    words = [html.Span(named), html.Span(agencies(viewer, holder.seat), className="muted")]
    return html.Div([html.P(words), button(label, _taking(viewer, holder.seat))], className="who")


def _item(
    viewer: Viewer, seat: Seat, item: Responsibility, state: Progress, start: _Start | None
) -> Component:
    text = viewer.of(item.text)
    if state is Progress.EVIDENT:
        label = attributes(aria_label=viewer.of(_EVIDENT))
        box = html.Span("✓", className="box", role="img", title=viewer.of(_EVIDENT), **label)
    else:
        ticked = state is Progress.TICKED
        box = button(
            html.I("✓" * ticked),
            sends(tick, {"seat": seat, "item": item.key, "done": not ticked}, subject=text),
            "box",
            aria_pressed=str(ticked).lower(),
            aria_label=f"{viewer.of(_SEEN_TO)}{viewer.say('：', ': ')}{text}",
        )
    return html.Li(
        [box, button(text, _doing(viewer, seat, item, start), "does")],
        className=state.value,
        **attributes(data_item=item.key),
    )


def _doing(viewer: Viewer, seat: Seat, item: Responsibility, start: _Start | None) -> Json:
    """Returns the action that opens an item's editor, or else its page."""
    command, page = COMMANDS.get(item.command), goes(item.page)
    if not (command and viewer.may(command)):
        return page
    if start and command is set_profile:
        return page if start[0].place else _placing(viewer, start[0], item)
    if start and command is notify:
        return notifying(viewer, start[1]) if start[1] else page
    if start and command is set_radio_plan:
        return opens(command, values=start[2].typed())
    own = {"group": group_of(seat), "function": seat}
    fixed = {name: value for name, value in own.items() if name in command.declared}
    return opens(command, fixed, subject=viewer.of(item.text))


def _placing(viewer: Viewer, profile: Profile, item: Responsibility) -> Json:
    names = ("place", "position")
    values = {name: profile.typed()[name] for name in names}
    also = [(viewer.say("在地圖上標定", "Use the map"), goes(item.page))]
    return opens(set_profile, values=values, only=names, also=also) | {
        "title": viewer.of(item.text)
    }
