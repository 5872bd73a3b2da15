"""Gives one answer to everybody whom a question about the toll concerns."""

from typing import Annotated

from forms.briefing import Toll
from forms.fields import Choice, Count, Flag, Line, Problem, Record, Text
from forms.fields.text import joined
from forms.fields.times import day_and_clock
from forms.people.asking import Counted
from forms.scene.casualties import CountedAs
from forms.scene.doubts import Question
from forms.scene.persons import Person
from forms.scene.toll import LISTED_FIGURES
from state.decision import Decision
from state.incident import Incident
from state.refusal import Conflict, Offer
from state.registers import CASUALTIES
from state.scene.listings import change, person_of, personal_command
from state.scene.toll import census, questions, reports, tally

NAMED = 3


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


def who(first: list[Person], count: int) -> Text:
    """Names the first of `count` people."""
    zh, en = joined(each.called for each in first[:NAMED])
    if count > NAMED:
        return Text(f"{zh} 等 {count} 人", f"{en} and others, {count} in all")
    return Text(zh, en)


def answers(question: Question, several: bool) -> dict[CountedAs, Text]:
    if question.report:
        others = Text("沒有，是另外的人", "No: other people")
        return {
            CountedAs.SAME: Text("已經算了", "Yes: count it once"),
            CountedAs.NEW: others if several else Text("沒有，是另一人", "No: somebody else"),
        }
    # If listing people raised a figure, its total had no room for them, so "in as listed" would
    # give the same figures as "not in".
    options = (e for e in question.options if e is not CountedAs.SAME or not question.twice)
    return {
        each: Text("都沒算過", "Not in them") if each is CountedAs.NEW and several else each.label
        for each in options
    }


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


def _newly_asked(decision: Decision, after: Incident) -> tuple[Question, list[Person]] | None:
    """Returns the question that a command raises, if the toll may be wrong without an answer.

    Its people may be counted twice, or be taken for others whom an earlier total counted.
    """
    entries = (
        after.entry(CASUALTIES, id) for kind, id in decision.written if kind == CASUALTIES.name
    )
    changed = {person.id: person for person in (person_of(after, e) for e in entries if e)}
    for question, ranks in questions(after).items():
        before = {id for _, id in questions(decision.incident).get(question, ())}
        people = [changed[id] for _, id in ranks if id in changed and id not in before]
        if people and (question.twice or CountedAs.SAME in question.options):
            return question, people
    return None


def _question_at_once(
    after: Incident, question: Question, people: list[Person], options: dict[CountedAs, Text]
) -> Conflict:
    told, names = reports(after), who(people, len(people))
    figures = question.twice or {*people[0].figures[0], *question.options}
    doubted = [name for name in LISTED_FIGURES if name in figures and name in told]
    at = day_and_clock(max(told[name].when[0] for name in doubted))
    totals = joined(
        Text(f"{label.zh} {told[name].total} 人", f"{label.en.lower()} {told[name].total}")
        for name in doubted
        for label in [Toll.label(name)]
    )
    words = Text(f"算過 {names.zh} 嗎？", f"Did that include {names.en}?")
    if question.status:
        step = question.status.label
        words = Text(
            f"那次是否已經算了 {names.zh} 的「{step.zh}」？",
            f'Did that already count "{step.en}" for {names.en}?',
        )
    offers = [Offer(label, {"ask": False, "counted": each}) for each, label in options.items()]
    return Conflict(
        f"{at} 回報{totals.zh}。{words.zh}",
        f"The report at {at} gave {totals.en}. {words.en}",
        "counted",
        offers=[*offers, Offer(Text("不確定，先登記", "Not sure: record it"), {"ask": False})],
    )


def _ask_at_once(decision: Decision, listing_id: str) -> None:
    """Asks the sender the question that their step raises, or records their answer to it.

    The toll then never shows a person twice. This runs once, after every listing's other followers.
    """
    given = decision.given(Counted)
    if not (given.counted or (given.ask and decision.live)):
        return
    if listing_id != next(id for kind, id in reversed(decision.written) if kind == CASUALTIES.name):
        return
    after = decision.incident.trial(decision.changes, decision.stamp())
    if not (found := _newly_asked(decision, after)):
        return
    (question, people), room = found, tally(after).unlisted
    options = {
        each: label
        for each, label in answers(question, len(people) > 1).items()
        if each not in LISTED_FIGURES or room[each] >= len(people)
    }
    if given.counted is None:
        raise _question_at_once(after, question, people, options)
    # An answer that no longer fits leaves the question open.
    for person in people if given.counted in options else ():
        if question.report:
            _settle_steps(decision, person, question, given.counted is CountedAs.SAME)
        else:
            change(decision, person.id, counted_as=given.counted)


FOLLOWERS = ((CASUALTIES, _ask_at_once),)
