"""Merges two listings that are one person, and undoes a merge."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

from forms.fields import Choice, Labelled, Line, Record, Text
from forms.fields.text import joined
from forms.scene.casualties import SOUGHT, Status, Step
from forms.scene.persons import Person
from state.decision import Decision, Reason, Target
from state.refusal import Conflict, NotFound, Offer
from state.registers import CASUALTIES
from state.scene.listings import in_order, person_of, personal_command, principal_of, tagged
from state.scene.toll import listing_of


class Since(Labelled):
    STAY = "stay", "屬於留下的那一筆", "They belong to the listing that stays"
    GO = "go", "屬於拆出去的這一筆", "They belong to the one being parted"


class Parting(Record):
    since: Annotated[Since | None, Choice("合併後的狀態", "Steps since", of=Since, hidden=True)] = (
        None
    )


class Holding(Record):
    holds: Annotated[Status | None, Choice("現在的狀態", "Status now", of=Status, hidden=True)] = (
        None
    )


class Into(Record):
    into: Annotated[
        str,
        Line(
            "與哪個編號是同一人",
            "Same person as tag",
            required=True,
            limit=200,
            picks="tags",
            hint=Text("兩筆都會保留，之後可以拆開", "Both are kept, and can be parted again"),
        ),
    ]


@personal_command(
    "merge", "merged", Text("合併重複", "Merge a duplicate"), Target, Into, Reason, Holding
)
def merge(decision: Decision) -> None:
    incident, into = decision.incident, decision.given(Into).into
    person, by_id = (
        person_of(incident, decision.target(CASUALTIES)),
        incident.entry(CASUALTIES, into),
    )
    found = [by_id] if by_id and not by_id.struck else tagged(incident, into)
    others = list(
        dict.fromkeys(person_of(incident, each) for each in found if each.id != person.id)
    )
    if not others:
        raise NotFound(
            f"與哪個編號是同一人：名冊上沒有另一筆 {into}",
            f"Same person as tag: no other listing is {into}",
            "into",
        )
    if len(others) > 1:
        raise Conflict(
            f"有 {len(others)} 筆的編號都是 {into}，請選一筆",
            f"{len(others)} listings have the tag {into}. Choose one",
            "into",
            offers=[Offer(_described(each), {"into": each.id}) for each in others],
        )
    if others[0] is not person:
        join(decision, person, others[0])


def as_one(decision: Decision, duplicate: Person, principal: Person) -> Person:
    """Returns the person whom merging two people would give."""
    merged = (replace(each, merged_in=decision.seq) for each in duplicate.listings)
    return Person([*principal.listings, *merged])


def join(decision: Decision, duplicate: Person, principal: Person) -> None:
    outcome, holds = as_one(decision, duplicate, principal).status, decision.given(Holding).holds
    latest = max(duplicate, principal, key=lambda each: each.steps[-1].when).status
    # The newer listing says that the person is still trapped. The older one's status would call off
    # the rescue, so the sender has to say which is true.
    if (
        latest in (Status.INSIDE, Status.TRAPPED, Status.CONTACTED)
        and outcome not in (*SOUGHT, Status.DEAD)
        and not holds
    ):
        raise Conflict(
            f"一筆是「{outcome.label.zh}」，較新的一筆是「{latest.label.zh}」。現在是哪一種？",
            f'One is "{outcome.label.en}" and the newer is "{latest.label.en}". Which holds now?',
            "into",
            offers=[Offer(each.label, {"holds": each.value}) for each in (latest, outcome)],
        )
    for listing in duplicate.listings:
        casualty = listing.casualty.model_copy(update={"merged_into_id": principal.id})
        if holds not in (None, outcome) and listing.id == duplicate.id:
            assert holds
            step = Step(status=holds, at=decision.at, seq=decision.seq)
            casualty = casualty.model_copy(update={"steps": in_order([*casualty.steps, step])})
        decision.save_record(CASUALTIES, listing.id, casualty)


def _described(person: Person) -> Text:
    name, status = person.called, person.status_label
    return Text(f"{name.zh}（{status.zh}）", f"{name.en} ({status.en})")


@personal_command("part", "parted", Text("取消合併", "Undo the merge"), Target, Reason, Parting)
def part(decision: Decision) -> None:
    """Undoes the merge of a listing.

    Steps recorded since the merge went on the listing that stays, but may have been meant for this
    one. If there are any, raises `Conflict` to ask whose they are.
    """
    entry = decision.target(CASUALTIES)
    other, choice = principal_of(decision.incident, entry), decision.given(Parting).since
    merged_in, steps = listing_of(entry).merged_in, other.record.steps
    # An offline triage of a tag that was listed already makes a listing that is merged from the
    # start. Its one step went on the other listing, in the same event.
    first_since = merged_in + (merged_in != entry.first.seq)
    since = [step for step in steps if other is not entry and step.seq >= first_since]
    if since and choice is None:
        which = joined(step.status.label for step in since)
        names = {Since.STAY: other.record.called(), Since.GO: entry.record.called()}
        raise Conflict(
            f"合併之後登記的「{which.zh}」是誰的？",
            f'Whose are the steps recorded since the merge: "{which.en}"?',
            "entry",
            offers=[Offer(name, {"since": option.value}) for option, name in names.items()],
        )
    going = since if choice is Since.GO else []
    if going:
        decision.set_fields(
            other,
            steps=tuple(step for step in steps if step not in going)
            or steps[: not other.record.source],
        )
    # The merge may have added a step, to say which of two statuses held.
    own = [step for step in entry.record.steps if step.seq != merged_in] or entry.record.steps
    parted = entry.record.model_copy(
        update={"merged_into_id": "", "steps": in_order([*own, *going])}
    )
    decision.save_record(CASUALTIES, entry.id, parted, struck=not (parted.steps or parted.source))
    listings = person_of(decision.incident, entry).listings
    for each in filter(None, (decision.incident.entry(CASUALTIES, one.id) for one in listings)):
        # The listing's own duplicates came along when it was merged, so they leave with it.
        moved = each.setter_of("merged_into_id")
        if (
            moved.stamp.seq == merged_in
            and moved.previous
            and moved.previous.record.merged_into_id == entry.id
        ):
            decision.set_fields(each, merged_into_id=entry.id)


if not TYPE_CHECKING:  # See forms/released.py.

    def namesakes(incident):
        """Maps the id of each person who shares a name with another to that other person's tag."""
        from state.people.matches import matches
        from state.scene.toll import census

        everybody = census(incident).items
        pairs = (ids for each in matches(incident) for ids in (each.ids, each.ids[::-1]))
        return {one: everybody[other].fact("tag") for one, other in pairs}
