"""The casualty register's commands. Their log lines give figures, and never say who."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated

from forms.fields import Choice, Count, Labelled, Line, Problem, Record, Text
from forms.fields.names import is_a_name, name_key
from forms.fields.record import is_blank
from forms.fields.times import earlier, roc
from forms.scene import toll as rules
from forms.scene.casualties import Casualty, Particulars, Status, Step, Tag, tag_key
from forms.scene.persons import Listing, Person
from state.command import Command, Decide, command
from state.decision import Decision, Reason, Target
from state.entry import Entry
from state.incident import Incident, derived
from state.refusal import Conflict, NotFound, Offer
from state.registers import CASUALTIES
from state.roles import SECTIONS
from state.scene.toll import difference, grouped, listing_of, people, reports, toll

MOST_STEPS = 60


class IfListed(Labelled):
    SAME = "same", "同一人：加上這個狀態", "Same person: add this step"
    ANOTHER = "another", "不同人，編號重複：另列一筆", "Another person with the same number"


class SameTag(Record):
    if_listed: Annotated[
        IfListed | None, Choice("編號已存在", "If the tag is listed", of=IfListed, hidden=True)
    ] = None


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


class Answer(Record):
    step: Annotated[int, Count("步驟", "Step", required=True, hidden=True, most=10**9)]
    reported_in: Annotated[int, Count("回報", "Report", required=True, hidden=True, most=10**9)]


def _personal(
    verb: str, past: str, title: Text, *takes: type[Record], edits: bool = False
) -> Callable[[Decide], Command]:
    def declare(decide: Decide) -> Command:
        def and_note(decision: Decision) -> None:
            decide(decision)
            _note_toll(decision)

        names = (f"casualty.{verb}", f"casualty.{past}")
        return command(*names, title, SECTIONS, *takes, edits=edits, personal=True)(and_note)

    return declare


def _note_toll(decision: Decision) -> None:
    incident = decision.incident
    listings = {entry.id: listing_of(entry) for entry in incident.entries(CASUALTIES)}
    for change in decision.changes:
        known = listings.pop(change.entry, None)
        if not change.struck:
            casualty = Casualty.model_validate(
                (vars(known.casualty) if known else {}) | change.values
            )
            listing = known or Listing(change.entry, casualty, (decision.at, decision.seq))
            merged_in = decision.seq if change.values.get("merged_into_id") else listing.merged_in
            listings[change.entry] = replace(listing, casualty=casualty, merged_in=merged_in)
    after = rules.tally(grouped(listings.values()), reports(incident)).toll
    moved = difference(toll(incident), after)
    if moved.zh:
        decision.note(f"名冊更新：{moved.zh}", f"Casualty register: {moved.en}", why=False)


def _tagged(incident: Incident, tag: str) -> list[Entry[Casualty]]:
    key = tag_key(tag)
    return [each for each in incident.entries(CASUALTIES) if tag_key(each.record.tag) == key]


def _principal(incident: Incident, entry: Entry[Casualty]) -> Entry[Casualty]:
    other = incident.entry(CASUALTIES, entry.record.merged_into_id)
    return other if other and not other.struck else entry


def _person(incident: Incident, entry: Entry[Casualty]) -> Person:
    principal = _principal(incident, entry).id
    return next(each for each in people(incident) if each.id == principal)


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
    return step


def _with_step(decision: Decision, entry: Entry[Casualty], step: Step) -> tuple[Step, ...]:
    steps, last = entry.record.steps, _person(decision.incident, entry).steps[-1]
    if step.at and last.at and step.at < last.at and not earlier(step.at, last.at):
        # A typed time has no seconds, and must not fall before a tap of the same minute.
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
    return tuple(sorted((*steps, step), key=lambda each: each.when))


def _own_number(incident: Incident) -> str:
    """For somebody with no tag, such as a person reported missing. It is never reused."""
    used = {tag_key(each.record.tag) for each in incident.entries(CASUALTIES, struck=True)}
    number = incident.count(CASUALTIES) + 1
    while tag_key(f"NT{number}") in used:
        number += 1
    return f"NT{number}"


@_personal("add", "added", Text("登記傷亡或失蹤", "List a person"), Tag, Step, Particulars, SameTag)
def add_casualty(decision: Decision) -> None:
    incident, step, given = decision.incident, _new_step(decision), decision.sent(Particulars)
    tag, choice = decision.given(Tag).tag, decision.given(SameTag).if_listed
    known = _tagged(incident, tag) if tag else []
    if not known or choice is IfListed.ANOTHER:
        casualty = Casualty(tag=tag or _own_number(incident), steps=(step,), **given)
        decision.write(CASUALTIES, decision.command_id, casualty)
    elif choice is IfListed.SAME and len({_person(incident, each) for each in known}) == 1:
        entry = _principal(incident, known[0])
        details = {name: each for name, each in given.items() if each and not is_blank(each)}
        details.pop("counted_as", None)  # that was settled when the person was first listed
        if entry.record.condition and "condition" in details:
            details["condition"] = f"{entry.record.condition}\n{details['condition']}"
        decision.amend(entry, steps=_with_step(decision, entry, step), **details)
    else:
        name, status = known[0].record.called(), _person(incident, known[0]).status.label
        options = list(IfListed) if choice is None else [IfListed.ANOTHER]
        raise Conflict(
            f"傷票編號：名冊上已有 {name.zh}（{status.zh}）。是同一個人嗎？",
            f"Tag number: {name.en} is already listed ({status.en}). Is this the same person?",
            "tag",
            offers=[Offer(option.label, {"if_listed": option.value}) for option in options],
        )


@_personal("step", "stepped", Text("更新狀態", "Update status"), Target, Step)
def add_step(decision: Decision) -> None:
    entry = _principal(decision.incident, decision.target(CASUALTIES))
    decision.amend(entry, steps=_with_step(decision, entry, _new_step(decision)))


@_personal("edit", "edited", Text("更正名冊", "Correct"), Target, Casualty, Reason, edits=True)
def edit_casualty(decision: Decision) -> None:
    entry = decision.target(CASUALTIES)
    before, after = entry.record, decision.edited(CASUALTIES, entry.id)
    tag = after.tag or before.tag
    if tag_key(tag) != tag_key(before.tag) and _tagged(decision.incident, tag):
        raise Conflict(
            f"傷票編號：{tag} 已在名冊上。若是同一人，請用「合併」",
            f"Tag number: {tag} is already listed. If it is the same person, merge the two",
            "tag",
        )
    steps = _corrected(decision, before.steps, after.steps)
    decision.write(CASUALTIES, entry.id, after.model_copy(update={"tag": tag, "steps": steps}))


def _corrected(
    decision: Decision, old: tuple[Step, ...], new: tuple[Step, ...]
) -> tuple[Step, ...]:
    """An editor holds times to the minute. A step whose time was not retyped keeps its own."""
    spare, origins = list(old), {}
    likenesses: tuple[Callable[[Step], object], ...] = (
        Step.typed,
        lambda each: each.show("at", "zh"),
    )
    for likeness in likenesses:
        for index, step in enumerate(new):
            match = next((each for each in spare if likeness(each) == likeness(step)), None)
            if match and index not in origins:
                origins[index] = match
                spare.remove(match)
    steps = []
    for index, step in enumerate(new):
        origin = origins.get(index)
        kept = {
            "at": min(step.at or decision.at, decision.at),
            "seq": decision.seq,
            "reported_in": None,
        }
        steps.append(
            step.model_copy(
                update={name: getattr(origin, name) for name in kept} if origin else kept
            )
        )
    return tuple(sorted(steps, key=lambda each: each.when))


@_personal("merge", "merged", Text("合併重複", "Merge a duplicate"), Target, Into, Reason)
def merge(decision: Decision) -> None:
    incident, into = decision.incident, decision.given(Into).into
    person, by_id = _person(incident, decision.target(CASUALTIES)), incident.entry(CASUALTIES, into)
    found = [by_id] if by_id and not by_id.struck else _tagged(incident, into)
    others = list(dict.fromkeys(_person(incident, each) for each in found if each.id != person.id))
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
        for listing in person.listings:
            casualty = listing.casualty.model_copy(update={"merged_into_id": others[0].id})
            decision.write(CASUALTIES, listing.id, casualty)
        if (
            principal := incident.entry(CASUALTIES, others[0].id)
        ) and principal.record.merged_into_id:
            decision.amend(principal, merged_into_id="")


def _described(person: Person) -> Text:
    name, status = person.listings[0].casualty.called(), person.status.label
    return Text(f"{name.zh}（{status.zh}）", f"{name.en} ({status.en})")


@_personal("part", "parted", Text("取消合併", "Undo the merge"), Target, Reason)
def part(decision: Decision) -> None:
    decision.amend(decision.target(CASUALTIES), merged_into_id="")


@_personal("settle", "settled", Text("核對人數", "Settle a count"), Target, Answer)
def settle(decision: Decision) -> None:
    """Says whether a step had already been allowed for in a report of totals."""
    given = decision.given(Answer)
    for listing in _person(decision.incident, decision.target(CASUALTIES)).listings:
        steps = tuple(
            step.model_copy(update={"reported_in": given.reported_in})
            if step.seq == given.step
            else step
            for step in listing.casualty.steps
        )
        decision.write(CASUALTIES, listing.id, listing.casualty.model_copy(update={"steps": steps}))


@_personal("strike", "struck", Text("劃除名冊資料", "Strike out a listing"), Target, Reason)
def strike_casualty(decision: Decision) -> None:
    """Listings that were merged into it stand by themselves again."""
    entry = decision.target(CASUALTIES, struck=True)
    decision.write(CASUALTIES, entry.id, entry.record, struck=True)
    for other in decision.incident.entries(CASUALTIES):
        if other.record.merged_into_id == entry.id:
            decision.amend(other, merged_into_id="")


@derived
def namesakes(incident: Incident) -> dict[str, str]:
    """For each person who shares a name with another, that other's tag. The names may be chance."""
    named = [each for each in people(incident) if is_a_name(each.fact("name") or "")]
    counts = Counter(name_key(each.fact("name")) for each in named)
    alike = [each for each in named if counts[name_key(each.fact("name"))] > 1]
    return {
        one.id: other.fact("tag")
        for one in alike
        for other in alike
        if one is not other and name_key(one.fact("name")) == name_key(other.fact("name"))
    }


def awaits_family_services(person: Person) -> bool:
    """附表 2 gives the families of foreign casualties to 災民家屬服務."""
    served = person.fact("family_served") or person.status is Status.SAFE
    return bool(person.fact("foreign")) and not served
