"""The drill page.

Trainees see the released injects. The controller also writes the scenario and gives the scores.
"""

from dash.development.base_component import Component

from forms.drill import MOST_MINUTES, Outline
from forms.fields import Text
from forms.fields.text import several
from layouts.drill import injects, scenario, scores
from layouts.kit import html
from layouts.kit.actions import button, sends
from layouts.kit.blocks import card, cards, dotted, heading, line_with, notice
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.page import Page
from layouts.kit.viewer import RenderContext, Viewer
from layouts.staff.papers import pdf_button, read_button
from state.drill import authoring, control
from state.drill.limits import overlong_limits
from state.drill.timeline import clock_of
from state.papers.printable import Document
from state.registers import SCENARIO

TITLE = Text("演練", "Drill")
SPEEDS = (1, 5, 20, 60)


def page(viewer: Viewer) -> list[Child]:
    regions = [live("div.slot.wide", _state)]
    if viewer.may(control.set_pace):
        lists = [live("div", scenario.coming_card), live("div", injects.released_card)]
        regions += [
            html.Div(lists, className="inject-lists wide"),
            live("div.stack.wide", scores.score_cards),
            live("div.slot.wide", scenario.sources_card),
        ]
    else:
        regions.append(live("div.slot.wide", injects.released_card))
    review = read_button(viewer.of(Document.REVIEW.label), Document.REVIEW)
    return [heading(viewer.of(TITLE), review, pdf_button(Document.REVIEW)), cards(*regions)]


def _state(context: RenderContext) -> list[Part]:
    if not context.incident.count(SCENARIO):
        return [part("state", _draw_no_scenario)]
    outline, clock = scenario.outline_of(context), clock_of(context.incident, context.now)
    speed = clock.speed if clock.began else None
    controls = context.viewer.may(authoring.set_outline)
    needed = list(overlong_limits(context.incident, context.now).values()) if controls else []
    return [part("state", _draw_state, outline, clock.minute, speed, bool(clock.ended), needed)]


def _draw_no_scenario(viewer: Viewer) -> Component:
    title = viewer.say("還沒有腳本", "No scenario")
    if viewer.may(control.load_scenario):
        return card(title, scenario.ways_to_start(viewer, replacing=False), spot="sources")
    words = viewer.say(
        "由演練管制官編寫腳本。管制官的加入碼在「裝置與加入碼」。",
        "The exercise controller writes the scenario. Their code is under Devices.",
    )
    return card(title, notice(words))


def _pace_buttons(viewer: Viewer, speed: int | None) -> list[Child]:
    paces = {each: f"▶ {each}×" for each in SPEEDS}
    paces |= {0: viewer.say("暫停", "Pause")} if speed else {}
    buttons: list[Child] = [
        button(
            label,
            sends(control.set_pace, {"speed": each}) | {"quiet": True},
            "primary" if each == speed else "",
        )
        for each, label in paces.items()
    ]
    if speed is not None:
        title = viewer.of(control.end_drill.title)
        buttons.append(button(title, sends(control.end_drill, {}) | {"confirm": f"{title}?"}))
    return buttons


def _too_short(viewer: Viewer, outline: Outline, needed: list[int]) -> Component:
    """Warns that time limits run past the end, and offers the length that fits them all."""
    say, count, minutes = viewer.say, len(needed), min(max(needed), MOST_MINUTES)
    words = say(
        f"△ 演練只有 {outline.minutes} 分鐘，有 {count} 則狀況的時限超過結束時間。"
        "請縮短時限或延長演練。",
        f"△ The drill's {outline.minutes} minutes end before the time limit of "
        f"{several(count, 'inject')}. Shorten the limit, or lengthen the drill.",
    )
    longer = button(
        say(f"延長為 {minutes} 分鐘", f"Lengthen to {minutes} minutes"),
        sends(authoring.set_outline, {"minutes": minutes}),
    )
    row = line_with(notice(words, "warn"), longer if minutes > outline.minutes else None)
    return html.Ul([row], className="records")


def _draw_state(
    viewer: Viewer, outline: Outline, minute: int, speed: int | None, over: bool, needed: list[int]
) -> Component:
    say, reached = viewer.say, f"{minute} / {outline.minutes}"
    if speed is None:
        length = say(f"全長 {outline.minutes} 分鐘", f"{outline.minutes} minutes long")
        words = dotted(say("尚未開始", "Not begun"), length)
    else:
        running = say(f"{speed} 倍速", f"At {speed}×") if speed else say("暫停中", "Paused")
        state = say("已結束", "Over") if over else running
        words = dotted(state, say(f"第 {reached} 分鐘", f"minute {reached}"))
    if not viewer.may(control.set_pace):
        return card(outline.name, notice(words))
    return card(
        outline.name,
        notice(dotted(words, outline.show("scoring", viewer.lang))),
        None if over else html.Div(_pace_buttons(viewer, speed), className="actions"),
        _too_short(viewer, outline, needed) if needed else None,
        actions=[scenario.settings_button(viewer, outline, over)],
    )


PAGES = {"drill": Page("circle-play", TITLE, TITLE, page)}
