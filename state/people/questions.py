"""Gives one answer to everybody whom a question about the toll concerns."""

from typing import Annotated

from forms.briefing import Toll
from forms.fields import Choice, Count, Flag, Line, Problem, Record, Text
from forms.fields.text import joined
from forms.scene.casualties import CountedAs
from forms.scene.doubts import Question
from forms.scene.persons import Person
from forms.scene.toll import LISTED_FIGURES
from state.decision import Decision
from state.refusal import Conflict, Offer
from state.scene.listings import change, personal_command
from state.scene.toll import census, questions, tally


class Asked(Record):
    question: Annotated[str, Line("問題", "Question", required=True, hidden=True, limit=200)]
    # The people who were listed after this event are left out, as the sender had not seen them.
    up_to: Annotated[int, Count("畫面", "Screen", required=True, hidden=True, most=10**9)]


class Answer(Record):
    counted_as: Annotated[
        CountedAs | None, Choice("先前算在哪一項", "How they were counted", of=CountedAs)
    ] = None
    already_counted: Annotated[bool, Flag("已經算了", "Already counted", hidden=True)] = False
    people: Annotated[
        int | None,
        Count(
            "其中幾人",
            "How many of them",
            hint=Text("其餘的人視為沒有算過", "The rest are taken as not counted before"),
        ),
    ] = None


def _settle_steps(decision: Decision, person: Person, question: Question, counted: bool) -> None:
    assert question.report
    answer = {"reported_in": question.report[1] * counted}
    for listing in person.listings:
        steps = tuple(
            step.model_copy(update=answer)
            if step.status is question.status and step.when > question.report
            else step
            for step in listing.casualty.steps
        )
        change(decision, listing.id, steps=steps)


def _require_room(decision: Decision, figure: str, count: int) -> None:
    """Refuses to take more people out of a reported total than it has unlisted."""
    room, label = tally(decision.incident).unlisted[figure], Toll.label(figure)
    if count > room:
        only = Text(f"只有其中 {room} 人", f"Only {room} of them")
        raise Conflict(
            f"其中幾人：回報的{label.zh}只剩 {room} 人不在名冊上",
            f"How many of them: only {room} who were reported as {label.en.lower()} are not listed",
            "people",
            offers=[Offer(only, {"people": room})],
        )


@personal_command("answer", "answered", Text("核對人數", "Settle a count"), Asked, Answer)
def answer(decision: Decision) -> None:
    asked, given = decision.given(Asked), decision.given(Answer)
    open_questions = questions(decision.incident)
    question = next((each for each in open_questions if each.key == asked.question), None)
    ids = [id for seq, id in open_questions[question] if seq <= asked.up_to] if question else []
    if not (question and ids):
        raise Conflict(
            "這個問題已經有人回答，或人數已經更新。請看目前的畫面",
            "This has been answered, or the figures have changed. See the screen",
            "question",
        )
    if question.options and given.counted_as not in question.options:
        names, values = joined(each.label for each in question.options), ", ".join(question.options)
        raise Problem(
            f"先前算在哪一項：只能是{names.zh}",
            f"How they were counted: must be one of {values}",
            "counted_as",
        )
    count = len(ids) if given.people is None else given.people
    if count > len(ids):
        raise Problem(
            f"其中幾人：最多 {len(ids)}", f"How many of them: at most {len(ids)}", "people"
        )
    if given.counted_as and given.counted_as in LISTED_FIGURES:
        _require_room(decision, given.counted_as, count)
    everybody = census(decision.incident).items
    for place, id in enumerate(ids):
        if question.report:
            _settle_steps(
                decision, everybody[id], question, given.already_counted and place < count
            )
        else:
            change(decision, id, counted_as=given.counted_as if place < count else CountedAs.NEW)
