"""Asks each open question about the toll once, however many people it concerns."""

from dash.development.base_component import Component

from forms.fields.times import day_and_clock
from forms.scene.casualties import CountedAs
from forms.scene.doubts import Question
from forms.scene.persons import Person
from layouts.kit import html
from layouts.kit.actions import button, opens, sends
from layouts.kit.components import attributes
from layouts.kit.live import Part, live, part
from layouts.kit.viewer import RenderContext, Viewer
from state.people import questions as asked
from state.people.questions import answer
from state.scene import toll


def questions() -> Component:
    return html.Div(
        live("", _questions), className="questions", **attributes(data_spot="questions")
    )


def _questions(context: RenderContext) -> list[Part]:
    everybody = toll.census(context.incident).items
    return [
        part(
            each.key,
            _draw,
            each,
            [everybody[id] for _, id in ranks[: asked.NAMED]],
            len(ranks),
            ranks[-1][0],
        )
        for each, ranks in toll.questions(context.incident).items()
    ]


def _data(question: Question, given: CountedAs) -> dict[str, object]:
    return (
        {"already_counted": given is CountedAs.SAME} if question.report else {"counted_as": given}
    )


def _draw(
    viewer: Viewer, question: Question, first: list[Person], count: int, up_to: int
) -> Component:
    who = viewer.of(asked.who(first, count))
    words = viewer.say(
        f"先前回報的人數算過 {who} 嗎？", f"Did the figures reported so far include {who}?"
    )
    if question.report and question.status:
        at, step = day_and_clock(question.report[0]), viewer.of(question.status.label)
        words = viewer.say(
            f"{at} 有人直接改過人數。那次是否已經算了 {who} 的「{step}」？",
            f'The figures were changed by hand at {at}. Did that already count "{step}" for {who}?',
        )
    data = {"question": question.key, "up_to": up_to}
    choices = [
        button(viewer.of(label), sends(answer, data | _data(question, given), subject=who))
        for given, label in asked.answers(question, count > 1).items()
    ]
    if count > 1:
        fixed = data | ({"already_counted": True} if question.report else {})
        only = ["people"] if question.report else ["counted_as", "people"]
        offering = [each for each in question.options if each is not CountedAs.NEW]
        some = opens(answer, fixed, subject=who, only=only) | {"options": {"counted_as": offering}}
        choices.append(button(viewer.say("只有其中幾人…", "Only some…"), some))
    return html.Div(
        [html.Span(words), html.Div(choices, className="choices")],
        className="aside question",
    )
