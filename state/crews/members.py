"""Lists a unit's members, and puts them into crews so that nobody is in two."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Annotated

from forms.crews.members import CrewMember, EarlierStay, Member, MemberList
from forms.fields import Choice, Labelled, Line, Problem, Record, Text
from forms.fields.names import match_key
from forms.references import WhichUnit
from forms.scene.crews import Crew
from state.command import command, editing
from state.crews.stays import spans_of
from state.decision import Decision, Reason, Target
from state.entry import Entry
from state.refusal import Conflict, NotFound, Offer
from state.registers import CREWS, MEMBERS
from state.roles import STAFF
from state.scene.crew_lines import in_full, note_exit, note_head_count


class IfTaken(Labelled):
    MOVED = "moved", "同一人，已改編到這一組", "The same person, who has moved to this crew"
    UNNAMED = "unnamed", "先不記這個名字，照人數算", "Leave the name out, and keep the count"


class Taken(Record):
    if_taken: Annotated[
        IfTaken | None, Choice("已在別的小組", "If in another crew", of=IfTaken, hidden=True)
    ] = None


class OfUnit(Record):
    unit: Annotated[str, Line("單位", "Unit", required=True, picks="units")]


def _of_unit(decision: Decision, unit: str, unit_id: str) -> dict[str, Member]:
    def belongs(member: Member) -> bool:
        if unit_id and member.unit_id:
            return member.unit_id == unit_id
        return match_key(member.unit) == match_key(unit)

    return {id: each for id, each in decision.all_latest(MEMBERS).items() if belongs(each)}


def _list_one(decision: Decision, name: str, unit: str, unit_id: str) -> str:
    id = f"{decision.command_id}:member{decision.added(MEMBERS)}"
    decision.save_record(MEMBERS, id, Member(name=name, unit=unit, unit_id=unit_id))
    return id


def list_members(decision: Decision, names: Iterable[str], unit: str, unit_id: str) -> None:
    """Adds names to a unit. A list that is given again adds only who is new to it."""
    known = Counter(match_key(each.name) for each in _of_unit(decision, unit, unit_id).values())
    for name in names:
        known[match_key(name)] -= 1
        if known[match_key(name)] < 0:
            _list_one(decision, name, unit, unit_id)


@command(
    "member.add",
    "member.added",
    Text("加入隊員", "Add members"),
    STAFF,
    OfUnit,
    MemberList,
    WhichUnit,
)
def add_members(decision: Decision) -> None:
    unit, names = decision.given(OfUnit).unit, decision.given(MemberList).members
    if not names:
        raise Problem("隊員名單：必須填寫", "Members: is required", "members")
    assert MEMBERS.reference
    meant = decision.named(MEMBERS.reference, unit)
    list_members(
        decision, names, unit, decision.given(WhichUnit).unit_id or (meant.id if meant else "")
    )


def _crew_of(decision: Decision, member_id: str) -> tuple[str, Crew, CrewMember] | None:
    crews = decision.all_latest(CREWS).items()
    places = ((id, crew, each) for id, crew in crews for each in crew.members)
    return next((each for each in places if each[2].member_id == member_id), None)


def in_no_crew(decision: Decision, members: Iterable[CrewMember]) -> tuple[CrewMember, ...]:
    """Returns those members who are still listed and in no crew, under their present names."""
    return tuple(
        each.model_copy(update={"name": listed.name})
        for each in members
        if (listed := decision.latest(MEMBERS, each.member_id))
        if not _crew_of(decision, each.member_id)
    )


def together(had: Sequence[CrewMember], given: Sequence[CrewMember]) -> tuple[CrewMember, ...]:
    """Adds members to a crew's own. A typed name stands for one of its own who has that name."""
    ids, picked = ({each.member_id for each in one} for one in (had, given))
    unclaimed = Counter(match_key(each.name) for each in had if each.member_id not in picked)
    members = list(had)
    for each in given:
        if not each.member_id and unclaimed[match_key(each.name)]:
            unclaimed[match_key(each.name)] -= 1
        elif each.member_id not in ids:
            members.append(each)
    return tuple(members)


def _rename(decision: Decision, before: Member, after: Member) -> None:
    if found := _crew_of(decision, decision.target(MEMBERS).id):
        crew_id, crew, place = found
        renamed = place.model_copy(update={"name": after.name})
        members = tuple(renamed if each is place else each for each in crew.members)
        decision.set_fields_of_any_group(CREWS, crew_id, members=members)


def _leave_crew(decision: Decision, entry: Entry[Member]) -> None:
    if found := _crew_of(decision, entry.id):
        crew_id, crew, place = found
        if place in crew.members_inside:
            who = in_full(crew)
            raise Conflict(
                f"{place.name} 還登記在熱區內（{who}）",
                f"{place.name} is recorded as inside, with {who}",
                "entry",
            )
        _take_out(decision, crew_id, crew, place)


edit_member = editing("member", MEMBERS, STAFF, _rename)


@command(
    "member.strike", "member.struck", Text("劃除隊員", "Strike out member"), STAFF, Target, Reason
)
def strike_member(decision: Decision) -> None:
    """Strikes a member out. The log reaches the wall, so its line gives only their unit."""
    entry = decision.target(MEMBERS, struck=True)
    _leave_crew(decision, entry)
    unit = decision.save_record(MEMBERS, entry.id, entry.record, struck=True).unit
    if not entry.struck:
        decision.note(f"劃除 {unit} 的一名隊員", f"A member of {unit} is struck out")


def _identified(decision: Decision, crew_id: str, crew: Crew) -> list[CrewMember]:
    """Gives each of a crew's members an id, and lists in its unit anybody who is new."""
    known, found = _of_unit(decision, crew.unit, crew.unit_id), dict[str, CrewMember]()
    picked = {each.member_id for each in crew.members}

    def is_busy(id: str) -> bool:
        place = _crew_of(decision, id)
        return bool(place and place[0] != crew_id)

    for each in crew.members:
        listed = decision.incident.entry(MEMBERS, each.member_id)
        if each.member_id and listed is None:
            raise NotFound("組員：找不到這位隊員", "Members: there is no such member", "members")
        alike = (id for id, one in known.items() if match_key(one.name) == match_key(each.name))
        free = sorted((id for id in alike if id not in picked and id not in found), key=is_busy)
        id = each.member_id or next(iter(free), "")
        id = id or _list_one(decision, each.name, crew.unit, crew.unit_id)
        found[id] = CrewMember(name=listed.record.name if listed else each.name, member_id=id)
    return list(found.values())


def _stay_so_far(decision: Decision, crew: Crew, place: CrewMember) -> EarlierStay:
    assert crew.entered_at
    began = place.in_at or crew.entered_at
    ended = place.out_at or max(decision.at, began)
    return EarlierStay(member_id=place.member_id, in_at=began, out_at=ended)


def _take_out(decision: Decision, crew_id: str, crew: Crew, place: CrewMember) -> None:
    """Takes a name off a crew. Only somebody who is inside lowers its head count by leaving.

    A crew that is outside keeps its count, because a report that it went in may be on its way.
    """
    values: dict[str, object] = {"members": tuple(e for e in crew.members if e is not place)}
    if crew.inside and crew.entered_at:
        stay = _stay_so_far(decision, crew, place)
        values["earlier_stays"] = (*crew.earlier_stays, stay)
        # Whoever was counted out without a name may be this same person, and not one who stays.
        if place.out_at or crew.came_out > sum(bool(each.out_at) for each in crew.members):
            values |= {"people": crew.people - 1, "came_out": crew.came_out - 1}
        elif crew.inside > 1:
            values["people"] = crew.people - 1
        else:
            values["out_at"] = stay.out_at
    after = decision.set_fields_of_any_group(CREWS, crew_id, **values)
    if crew.inside and after.out_at:
        note_exit(decision, after)
    else:
        note_head_count(decision, crew, after)


def _may_take(decision: Decision, place: CrewMember, other: Crew, going_in: bool) -> bool:
    """Says whether a member who is inside with another crew has moved, and asks if that is unknown.

    An entry that waited offline is not held up by the question, so that its crew is counted.
    """
    choice = decision.given(Taken).if_taken
    if choice is IfTaken.MOVED and going_in:
        return True
    if choice is None and (decision.live or not going_in):
        options = [each for each in IfTaken if going_in or each is IfTaken.UNNAMED]
        raise Conflict(
            f"組員：{place.name} 還登記在熱區內（{in_full(other)}）",
            f"Members: {place.name} is recorded as inside, with {in_full(other)}",
            "members",
            offers=[Offer(each.label, {"if_taken": each.value}) for each in options],
        )
    return False


def _stays_of_leavers(
    decision: Decision, crew: Crew, staying: Sequence[CrewMember]
) -> list[EarlierStay]:
    """Returns the time inside of those who are taken off a crew while it is inside."""
    ids = {each.member_id for each in staying}
    leavers = (each for each in crew.members if crew.inside and each.member_id not in ids)
    return [_stay_so_far(decision, crew, each) for each in leavers]


def _joining(decision: Decision, crew: Crew | None, member: CrewMember) -> CrewMember:
    """Times a member from now if they have had a stay of their own since their new crew went in.

    Any other name that is given late is taken to have been with the crew all along.
    """
    if not (crew and crew.inside and crew.entered_at):
        return member
    ends = (each.ended or decision.at for each in spans_of(decision.incident, member.member_id))
    if (free_from := max(ends, default=crew.entered_at)) <= crew.entered_at:
        return member
    return member.model_copy(update={"in_at": max(decision.at, free_from)})


def with_members(decision: Decision, crew_id: str, crew: Crew, had: Sequence[CrewMember]) -> Crew:
    """Returns a crew whose members have ids and are in no other crew.

    `had` are its members before this command, whose times are kept.
    """
    before, members = {each.member_id: each for each in had}, []
    identified, stored = _identified(decision, crew_id, crew), decision.latest(CREWS, crew_id)
    ended = _stays_of_leavers(decision, stored, identified) if stored else []
    for each in identified:
        elsewhere = _crew_of(decision, each.member_id)
        if elsewhere and elsewhere[0] != crew_id:
            other_id, other, place = elsewhere
            if not stored and crew.entered_at and crew.out_at:
                # A stay that is entered after it ended takes nobody from their present crew.
                times = {"in_at": crew.entered_at, "out_at": crew.out_at}
                ended.append(EarlierStay(member_id=each.member_id, **times))
                continue
            if place in other.members_inside and not _may_take(
                decision, place, other, bool(crew.inside)
            ):
                continue
            _take_out(decision, other_id, other, place)
        members.append(before.get(each.member_id) or _joining(decision, stored, each))
    named_out = sum(bool(each.out_at) for each in members)
    named_out_before = sum(bool(each.out_at) for each in had)
    return crew.model_copy(
        update={
            "members": tuple(members),
            "earlier_stays": (*crew.earlier_stays, *ended),
            "people": max(crew.people, len(identified)),
            "came_out": max(crew.came_out - (named_out_before - named_out), 0),
        }
    )
