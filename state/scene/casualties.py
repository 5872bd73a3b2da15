"""Listing a casualty, and recording and correcting their steps."""

from collections.abc import Callable
from typing import Annotated, Any

from forms.fields import Choice, Count, Flag, Labelled, Problem, Record, Text
from forms.fields.record import is_blank
from forms.fields.times import clock_on, earlier, roc
from forms.people.asking import Counted
from forms.people.flats import Home
from forms.scene.casualties import (
    UNHARMED,
    Casualty,
    HomeVisits,
    Identification,
    Particulars,
    Provenance,
    Release,
    Source,
    Status,
    Stay,
    Step,
    Tag,
    tag_key,
)
from forms.scene.persons import Person, lags
from state.decision import Decision, Reason, Target
from state.entry import Entry
from state.incident import Incident
from state.people.hospitals import hospital_meant
from state.refusal import Conflict, Offer
from state.registers import CASUALTIES
from state.scene.listings import change, in_order, own_number, person_of, personal_command, tagged
from state.scene.toll import census

MOST_STEPS = 60


class IfListed(Labelled):
    SAME = "same", "同一人：加上這個狀態", "Same person: add this step"
    ANOTHER = "another", "不同人，編號重複：另列一筆", "Another person with the same number"


class SameTag(Record):
    if_listed: Annotated[
        IfListed | None, Choice("編號已存在", "If the tag is listed", of=IfListed, hidden=True)
    ] = None


class Overtaking(Record):
    overtakes: Annotated[
        bool, Flag("取代較晚登記的失蹤或受困", "Overtakes a later step", hidden=True)
    ] = False


class Answer(Record):
    step: Annotated[int, Count("步驟", "Step", required=True, hidden=True, most=10**9)]
    reported_in: Annotated[int, Count("回報", "Report", required=True, hidden=True, most=10**9)]


def _new_step(decision: Decision) -> Step:
    step = decision.given(Step).model_copy(
        update={"at": min(decision.happened("at"), decision.at), "seq": decision.seq}
    )
    if step.hospital and step.status not in (Status.HOSPITAL, Status.DEAD):
        raise Problem(
            "醫院：已送醫請把狀態選為「送醫」，否則請留空",
            "Hospital: set the status to To hospital, or leave this blank",
            "hospital",
        )
    return _at_its_hospital(decision.incident, step)


def _at_its_hospital(incident: Incident, step: Step) -> Step:
    known = hospital_meant(incident, "", step.hospital)
    return step.model_copy(update={"hospital_id": known.id if known else ""})


def record_step(decision: Decision, person: Person, status: Status, **details: Any) -> None:
    """Adds a step to a person, at the time of the command unless `details` gives another."""
    entry = decision.incident.entry(CASUALTIES, person.id)
    assert entry
    step = Step(status=status, seq=decision.seq, at=decision.at).model_copy(update=details)
    change(decision, person.id, steps=_with_step(decision, entry, step))


def _with_step(decision: Decision, entry: Entry[Casualty], step: Step) -> tuple[Step, ...]:
    steps, last = entry.record.steps, person_of(decision.incident, entry).steps[-1]
    if step.at and last.at and step.at < last.at and not earlier(step.at, last.at):
        # A typed time has no seconds, so it must not sort before a step recorded in that minute.
        step = step.model_copy(update={"at": last.at}) if decision.backdated else step
    if last.status is Status.DEAD and step.when > last.when:
        if step.status is Status.DEAD:
            return steps
        raise Conflict(
            f"狀態：已登記於 {roc(last.when[0])} 死亡。若有誤請用「修改」更正；補登請填時間",
            f"Status: recorded as dead at {roc(last.when[0])}. "
            "If that is wrong, correct it under Edit. For an earlier step, give its time",
            "status",
        )
    if len(steps) >= MOST_STEPS:
        raise Problem(f"經過：最多 {MOST_STEPS} 列", f"Steps: at most {MOST_STEPS}", "status")
    if step.when < last.when and _overtakes(step, last):
        steps = _overtaken(decision, entry, step, last)
    return in_order([*steps, step])


def _overtakes(step: Step, other: Step) -> bool:
    """Says whether `step` shows that more has been done for a person than `other` does."""
    left_by_ambulance = bool(step.trip_id) and other.status in (Status.RESCUED, Status.INJURED)
    return left_by_ambulance or lags(other.status, step.status)


def _overtaken(
    decision: Decision, entry: Entry[Casualty], step: Step, last: Step
) -> tuple[Step, ...]:
    """Returns a listing's steps, with any later step that `step` overtakes moved back to its time.

    If a person is listed as trapped at 09:00 and then as rescued at 08:55, "trapped" was probably
    just typed late. Raises `Conflict` until the sender confirms that. The person's other listings
    are corrected in the same way and saved.
    """
    late, now, at = last.status.label, step.status.label, clock_on(decision.now, last.when[0])
    if not decision.given(Overtaking).overtakes:
        answer = Text(f"現在是「{now.zh}」", f'They are now "{now.en}"')
        raise Conflict(
            f"時間：早於 {at} 登記的「{late.zh}」。這個人現在的狀態是？",
            f'When: this is before "{late.en}" at {at}. Which holds now?',
            "at",
            offers=[Offer(answer, {"overtakes": True})],
        )

    def moved(steps: tuple[Step, ...]) -> tuple[Step, ...]:
        return in_order(
            each.model_copy(update={"at": step.at})
            if each.when > step.when and _overtakes(step, each)
            else each
            for each in steps
        )

    for listing in person_of(decision.incident, entry).listings:
        if listing.id != entry.id:
            change(decision, listing.id, steps=moved(listing.casualty.steps))
    return moved(entry.record.steps)


@personal_command(
    "add",
    "added",
    Text("登記傷亡或失蹤", "List a person"),
    Tag,
    Step,
    Particulars,
    Home,
    Provenance,
    SameTag,
    Overtaking,
    folded=(
        *("said_by", "sex", "age", "nationality", "phone", "id_number", "family", "condition"),
        *("family_served", *Home.declared(), *Provenance.declared()),
    ),
)
def add_casualty(decision: Decision) -> None:
    incident, step = decision.incident, _new_step(decision)
    given = decision.sent(Particulars) | decision.sent(Home) | decision.sent(Provenance)
    tag, choice = decision.given(Tag).tag, decision.given(SameTag).if_listed
    known = tagged(incident, tag) if tag else []
    if not known or choice is IfListed.ANOTHER:
        casualty = Casualty(tag=tag or own_number(incident), steps=(step,), **given)
        if step.status is Status.UNCONFIRMED:
            source = casualty.source or Source.OTHER
            casualty = casualty.model_copy(update={"tag": tag, "steps": (), "source": source})
        decision.save_record(CASUALTIES, decision.command_id, casualty)
    elif choice is IfListed.SAME and len({person_of(incident, each) for each in known}) == 1:
        entry = known[0]
        details = {name: each for name, each in given.items() if each and not is_blank(each)}
        details.pop("counted_as", None)  # that was settled when the person was first listed
        if entry.record.condition and "condition" in details:
            details["condition"] = f"{entry.record.condition}\n{details['condition']}"
        # If a family reports as missing somebody who has been found, only the particulars are
        # added.
        stale = step.status is Status.UNCONFIRMED or (
            step.status is Status.MISSING and lags(step.status, person_of(incident, entry).status)
        )
        steps = entry.record.steps if stale else _with_step(decision, entry, step)
        decision.set_fields(entry, steps=steps, **details)
    else:
        name, status = known[0].record.called(), person_of(incident, known[0]).status.label
        options = list(IfListed) if choice is None else [IfListed.ANOTHER]
        raise Conflict(
            f"傷票編號：名冊上已有 {name.zh}（{status.zh}）。是同一個人嗎？",
            f"Tag number: {name.en} is already listed ({status.en}). Is this the same person?",
            "tag",
            offers=[Offer(option.label, {"if_listed": option.value}) for option in options],
        )


@personal_command(
    "step", "stepped", Text("更新狀態", "Update status"), Target, Step, Overtaking, Counted
)
def add_step(decision: Decision) -> None:
    entry = decision.target(CASUALTIES)
    decision.set_fields(entry, steps=_with_step(decision, entry, _new_step(decision)))


@personal_command(
    "edit",
    "edited",
    Text("更正名冊", "Correct"),
    Target,
    Casualty,
    Reason,
    edits=True,
    folded=tuple(
        name
        for record in (Provenance, Stay, HomeVisits, Identification, Release)
        for name in record.declared()
    ),
)
def edit_casualty(decision: Decision) -> None:
    entry = decision.target(CASUALTIES)
    before, after = entry.record, decision.with_sent_fields(CASUALTIES, entry.id)
    tag = after.tag or before.tag
    if tag_key(tag) != tag_key(before.tag) and tagged(decision.incident, tag):
        raise Conflict(
            f"傷票編號：{tag} 已在名冊上。若是同一人，請用「合併」",
            f"Tag number: {tag} is already listed. If it is the same person, merge the two",
            "tag",
        )
    if before.steps and not (after.steps or after.source):
        raise Problem("經過：必須填寫", "Steps: is required", "steps")
    steps = _corrected(decision, before.steps, after.steps)
    decision.save_record(
        CASUALTIES, entry.id, after.model_copy(update={"tag": tag, "steps": steps})
    )


def _corrected(
    decision: Decision, old: tuple[Step, ...], new: tuple[Step, ...]
) -> tuple[Step, ...]:
    """Returns the edited steps `new`, each with the stored details of the `old` step it matches.

    An editor holds times only to the minute, so a step whose time was not retyped keeps its exact
    stored time.
    """
    spare, origins = list(old), {}
    likenesses: tuple[Callable[[Step], object], ...] = (
        Step.typed,
        lambda each: each.show("at", "zh"),
        lambda each: each.status,
    )
    for likeness in likenesses:
        for index, step in enumerate(new):
            match = next((each for each in spare if likeness(each) == likeness(step)), None)
            if match and index not in origins:
                origins[index] = match
                spare.remove(match)
    steps = []
    for index, step in enumerate(new):
        at, origin = min(step.at or decision.at, decision.at), origins.get(index)
        kept: dict[str, object] = {"at": at, "seq": decision.seq, "reported_in": None}
        step = _at_its_hospital(decision.incident, step)
        if origin:
            same_minute = origin.show("at", "zh") == step.show("at", "zh")
            kept = {
                "at": origin.at if same_minute else at,
                "seq": origin.seq,
                "reported_in": origin.reported_in,
                "trip_id": origin.trip_id if step.status is origin.status else "",
            }
            if step.hospital == origin.hospital:
                kept |= {"hospital_id": origin.hospital_id, "admitted": origin.admitted}
        steps.append(step.model_copy(update=kept))
    return in_order(steps)


@personal_command("settle", "settled", Text("核對人數", "Settle a count"), Target, Answer)
def settle(decision: Decision) -> None:
    """Records whether a report of totals had already counted one of a person's steps."""
    given = decision.given(Answer)
    for listing in person_of(decision.incident, decision.target(CASUALTIES)).listings:
        steps = tuple(
            step.model_copy(update={"reported_in": given.reported_in})
            if step.seq == given.step
            else step
            for step in listing.casualty.steps
        )
        decision.save_record(
            CASUALTIES, listing.id, listing.casualty.model_copy(update={"steps": steps})
        )


@personal_command("strike", "struck", Text("劃除名冊資料", "Strike out a listing"), Target, Reason)
def strike_casualty(decision: Decision) -> None:
    entry = decision.target(CASUALTIES, struck=True)
    person = census(decision.incident).items.get(entry.id)
    if person and person.listings[1:]:
        raise Conflict(
            "這一筆併有其他資料，請先「取消合併」",
            "other listings are merged into this one: undo that first",
            "entry",
        )
    decision.save_record(CASUALTIES, entry.id, entry.record, struck=True)


def awaits_family_services(person: Person) -> bool:
    """Returns whether a person is a foreign casualty whose family has not been served yet.

    附表 2 assigns those families to family services (災民家屬服務).
    """
    served = person.fact("family_served") or person.status in UNHARMED
    return bool(person.fact("foreign")) and person.is_a_casualty and not served
