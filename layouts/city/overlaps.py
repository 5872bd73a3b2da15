"""The overlaps in the city's total: those to settle, and those that an officer has settled."""

from dash.development.base_component import Component

from forms.city.stations import Standing
from forms.city.totals import Source
from forms.fields import Text
from layouts.kit import html
from layouts.kit.actions import button, goes, opens, sends
from layouts.kit.blocks import card, line_with, notice, or_empty
from layouts.kit.components import Child
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.city import settling
from state.city.overlaps import SUMS, Overlap, overlaps, unsettled
from state.city.subtotals import Owned, unplaced
from state.city.totals import city_total
from state.city.wording import figures_in_words, ruling_in_words
from state.papers.totals import HEADLINE

QUESTIONS_SHOWN, CHOICES_SHOWN = 20, 8


def caution() -> Component:
    """Returns the line that stands by the city's figures while any overlap is unsettled."""
    return live("div.slot.wide", _caution)


def _caution(context: RenderContext) -> list[Part]:
    count = len(unsettled(context.incident))
    return [part("caution", _draw_caution, count)] if count else []


def _draw_caution(viewer: Viewer, count: int) -> Component:
    words = viewer.say(
        f"△ 合計中有 {count} 項可能重複，尚未確認", f"△ Unsettled overlaps in this total: {count}"
    )
    if viewer.on_wall:
        return notice(words, "warn caution")
    return button(words, goes("totals", "overlaps"), "caution")


def to_settle() -> Component:
    return live("div.slot.wide", _doubts)


def _doubts(context: RenderContext) -> list[Part]:
    waiting = unsettled(context.incident)
    shown = waiting or unplaced(context.incident)
    return [part("card", _draw_doubts)] if shown else []


def _draw_doubts(viewer: Viewer) -> Component:
    return card(
        viewer.say("待確認", "To settle"),
        live("ul.records.overlaps", _questions),
        actions=[live("", _confirm_all)],
        style="wide",
        spot="overlaps",
    )


def _confirm_all(context: RenderContext) -> list[Part]:
    waiting = unsettled(context.incident)[:QUESTIONS_SHOWN]
    seen = {id: shown for each in waiting for id, shown in settling.seen_of(each).items()}
    return [part("all", _draw_confirm_all, seen)] if len(seen) > 1 else []


def _draw_confirm_all(viewer: Viewer, seen: dict[str, object]) -> Component:
    label = viewer.of(settling.confirm_overlaps.title)
    sure = viewer.say(
        f"這 {len(seen)} 項都已查證，目前的合計沒有多算或少算。",
        f"All {len(seen)} are checked, and the total is right as it stands.",
    )
    action = sends(settling.confirm_overlaps, {}, subject=label, seen=seen) | {"confirm": sure}
    return html.Div(button(label, action) if viewer.may(settling.confirm_overlaps) else None)


def _questions(context: RenderContext) -> list[Part]:
    waiting = unsettled(context.incident)
    parts = [part(each.station_id, _draw_unplaced, each) for each in unplaced(context.incident)]
    parts += (part(each.subject.id, _draw_question, each) for each in waiting[:QUESTIONS_SHOWN])
    if (rest := len(waiting) - QUESTIONS_SHOWN) > 0:
        parts += or_empty((), f"處理完這些，還有 {rest} 項", f"{rest} more follow these", "li")
    return parts


def _draw_unplaced(viewer: Viewer, station: Standing) -> Component:
    words = viewer.say(
        "沒有填行政區，數字列在「未註明」。",
        'It names no district, so it counts under "Not given".',
    )
    action = opens(settling.place_station, {"entry": station.station_id}, subject=station.name)
    give = button(viewer.of(settling.place_station.title), action, "primary")
    return line_with(
        [html.B(station.name), html.Div(words, className="muted")],
        give if viewer.may(settling.place_station) else None,
    )


def _described(viewer: Viewer, each: Owned) -> list[Child]:
    figures = viewer.of(figures_in_words(each.subtotal))
    return [html.B(viewer.of(each.label)), " ", html.Span(figures)]


def _warning(viewer: Viewer, subject: Owned, host: Owned) -> str:
    """Returns a question to ask before a ruling that would drop people from the total."""
    theirs, held = (
        sum(each.subtotal.figures.get(name, 0) for name in HEADLINE) for each in (subject, host)
    )
    if theirs <= held or host.subtotal.source in SUMS:
        return ""
    return viewer.say(
        f"這一項有 {theirs:,} 人，「{host.label.zh}」只有 {held:,} 人。確認後以後者的數字為準。",
        f"This has {theirs:,} people and {host.label.en} only {held:,}. Its figures will stand.",
    )


def _draw_question(viewer: Viewer, overlap: Overlap) -> Component:
    subject, say = overlap.subject, viewer.say

    def answer(label: str, within: str, sure: str = "") -> Child:
        data, seen = {"subtotal": subject.id, "within": within}, settling.seen_of(overlap)
        action = sends(settling.settle_overlap, data, subject=viewer.of(subject.label), seen=seen)
        action |= {"confirm": sure} if sure else {}
        return button(label, action) if viewer.may(settling.settle_overlap) else None

    is_a_return = subject.subtotal.source is Source.RETURN
    if is_a_return:
        asked = say("這份回報是否已含下列數字？", "Does this return include these?")
        answers = [
            answer(say("已含", "It includes them"), subject.id),
            answer(say("不含，相加", "No, add them"), ""),
        ]
    else:
        asked = say("是否已計入下列其中一項？", "Is it counted in one of these already?")
        answers = [answer(say("沒有重複，另計", "No, add it"), "")]
    meanwhile = say("確認前先另計。", " Until you say, it is added.")
    if overlap.within_id:
        meanwhile = say("確認前先取較大者。", " Until you say, the larger is taken.")
    # Every candidate of a return gets the same answer, so a long list of them is cut short.
    shown = overlap.candidates[: CHOICES_SHOWN if is_a_return else None]
    choices = [
        line_with(
            _described(viewer, each),
            None
            if is_a_return
            else answer(
                say("已計入這項", "Counted here"), each.id, _warning(viewer, subject, each)
            ),
        )
        for each in shown
    ]
    if rest := len(overlap.candidates) - len(shown):
        choices.append(html.Li(say(f"另 {rest} 項", f"and {rest} more"), className="muted"))
    content = [
        html.Div(_described(viewer, subject)),
        html.Div(asked + meanwhile, className="muted"),
        html.Ul(choices, className="records"),
        html.Div(answers, className="actions"),
    ]
    return html.Li(content, className="overlap")


def settled() -> Component:
    return live("div.slot.wide", _rulings)


def _settled(context: RenderContext) -> list[Overlap]:
    return [each for each in overlaps(context.incident).values() if each.settled]


def _rulings(context: RenderContext) -> list[Part]:
    return [part("card", _draw_rulings)] if _settled(context) else []


def _draw_rulings(viewer: Viewer) -> Component:
    return card(viewer.say("已確認", "Settled"), live("ul.records", _ruling_lines), style="wide")


def _ruling_lines(context: RenderContext) -> list[Part]:
    within = city_total(context.incident).within
    return [
        part(
            subject.id,
            _draw_ruling,
            subject,
            ruling_in_words(subject, bool(each.within_id), within.get(subject.id)),
        )
        for each in _settled(context)
        for subject in [each.subject]
    ]


def _draw_ruling(viewer: Viewer, subject: Owned, how: Text) -> Component:
    reopen = settling.reopen_overlap
    action = sends(reopen, {"entry": subject.id}, subject=viewer.of(subject.label))
    return line_with(
        [*_described(viewer, subject), html.Div(f"↳ {viewer.of(how)}", className="muted")],
        button(viewer.of(reopen.title), action) if viewer.may(reopen) else None,
    )
