"""Gives one answer to everybody whom a question about the toll concerns."""

from typing import Annotated

from forms.fields import Choice, Count, Flag, Line, Problem, Record, Text
from forms.scene.casualties import CountedAs
from forms.scene.doubts import Question
from forms.scene.persons import Person
from state.decision import Decision
from state.refusal import Conflict
from state.scene.listings import change, personal_command
from state.scene.toll import census, questions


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
    if question.options and given.counted_as is None:
        raise Problem(
            "先前算在哪一項：必須填寫", "How they were counted: is required", "counted_as"
        )
    count = len(ids) if given.people is None else given.people
    if count > len(ids):
        raise Problem(
            f"其中幾人：最多 {len(ids)}", f"How many of them: at most {len(ids)}", "people"
        )
    everybody = census(decision.incident).items
    for place, id in enumerate(ids):
        if question.report:
            _settle_steps(
                decision, everybody[id], question, given.already_counted and place < count
            )
        else:
            change(decision, id, counted_as=given.counted_as if place < count else CountedAs.NEW)
