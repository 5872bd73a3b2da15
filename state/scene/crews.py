"""Tracks crews going into and out of the hot zone. When in doubt, a crew counts as inside."""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any

from forms.check_in import Unit
from forms.crews.members import CrewMember, EarlierStay
from forms.crews.safety import Pressure
from forms.fields import Choice, Count, Flag, Labelled, Line, Links, Moment, Problem, Record, Text
from forms.fields.text import joined
from forms.fields.times import clock, earlier
from forms.references import WhichUnit
from forms.released import names_from
from forms.scene.crews import EXTENSION, MOST_PEOPLE, Crew, Detail
from state.command import command
from state.crews.air import air_given
from state.crews.members import Taken, in_no_crew, together, with_members
from state.crews.stays import last_came_out
from state.decision import Decision, Late, Target
from state.entry import Entry
from state.incident import Incident, derived
from state.refusal import Conflict, Offer
from state.registers import CREWS
from state.repeats import Separate, may_be_one
from state.roles import STAFF
from state.scene.crew_lines import in_full, note_entry, note_exit, note_head_count

# These fields of a crew start afresh each time that it goes in.
_OF_ONE_STAY = (
    *("out_at", "first_out_at", "extended_to", "seen_inside_at", "came_out", "earlier_stays"),
    *("answered_alarm_id", "called_at", "silent_since", "heard_at"),
)


class Standby(Record):
    standby: Annotated[bool, Flag("先待命，還不進入", "On standby: not going in yet")] = False


class AlreadyOut(Record):
    out_at: Annotated[
        datetime | None,
        Moment(
            "已撤出的時間",
            "Came out",
            hint=Text("只在補登已結束的作業時填寫", "Only for a time inside that is over"),
        ),
    ] = None


class SameCrew(Record):
    same_as: Annotated[str, Line("同一個小組", "The same crew", hidden=True, limit=200)] = ""


class HeadCount(Record):
    """The number of people that the sender believes the crew to have."""

    people: Annotated[int | None, Count("人數", "People", hidden=True, most=MOST_PEOPLE)] = None


class ByName(Record):
    """The members who move, if it is not the whole crew."""

    member_ids: Annotated[tuple[str, ...], Links("組員", "Members", to="members", hidden=True)] = ()


class IfInside(Labelled):
    OUT = "out", "已確認全員撤出", "They are all out: I have checked"
    STAYING = "staying", "尚未撤出，繼續管制", "They are still inside: keep counting them"


class StillInside(Record):
    if_inside: Annotated[
        IfInside | None, Choice("熱區內的人員", "If people are inside", of=IfInside, hidden=True)
    ] = None


@derived
def inside(incident: Incident) -> list[Entry[Crew]]:
    """Returns the crews in the hot zone, soonest due first, which puts overdue ones at the top."""
    crews = (entry for entry in incident.entries(CREWS) if entry.record.inside)
    return sorted(crews, key=lambda entry: entry.record.due)


def belongs(crew: Crew, unit: Entry[Unit]) -> bool:
    return crew.unit_id == unit.id


def _bring_out(decision: Decision, entry: Entry[Crew]) -> None:
    crew = decision.set_fields(
        entry, out_at=max(decision.at, entry.record.entered_at or decision.at)
    )
    note_exit(decision, crew)


def _outdated(crew: Crew, later: datetime, did: Text, *offers: Offer) -> Conflict:
    who, at = in_full(crew), clock(later)
    return Conflict(
        f"{who} 之後已於 {at} {did.zh}，這筆較早的紀錄不會改變現況",
        f"{who} {did.en} later, at {at}, so this earlier report changes nothing",
        "entry",
        offers=offers,
    )


def _outrun(decision: Decision, crew: Crew) -> bool:
    """Returns whether the crew went in after the time that this command reports on.

    A live command that is not a late entry never counts as older, whatever the clocks say.
    """
    if decision.late:
        return earlier(decision.at, crew.went_in)
    return not decision.live and decision.at < crew.went_in


def refuse_if_outdated(decision: Decision, crew: Crew) -> None:
    """Raises `Conflict` if the crew is inside and went in after this command's time.

    A report that waited in an outbox says nothing about a later spell inside.
    """
    if crew.inside and _outrun(decision, crew):
        raise _outdated(crew, crew.went_in, Text("進入", "went in"))


def _listed(decision: Decision, crew: Crew) -> Entry[Crew] | None:
    """Returns the crew on the board that a new crew may duplicate, or None.

    When in doubt, people are counted as inside. An entry that waited offline is therefore not held
    up by the question when the matching crew is out.
    """
    names = ("unit", "name") if crew.name else ("unit", "name", "people", "task")
    found = [
        each
        for each in decision.incident.entries(CREWS)
        if may_be_one(decision.incident, CREWS, each.record, crew, names)
    ]
    known = max(found, key=lambda each: each.record.inside, default=None)
    if known is None or crew.out_at or decision.given(Separate).separate:
        return None
    if known.record.inside and (crew.name or crew.inside):
        return known
    return known if crew.name and (decision.live or not crew.inside) else None


def _same_crew(known: Entry[Crew], crew: Crew) -> Conflict:
    who, count = in_full(known.record), known.record.inside
    where = Text(f"已在熱區內（{count} 人）", f"is inside already, with {count}")
    same = Text(
        f"同一組：算 {max(count, crew.people)} 人",
        f"The same crew: count {max(count, crew.people)}",
    )
    other = Text(f"另一組：再加 {crew.people} 人", f"Another crew: {crew.people} more")
    if not count:
        where = Text("已在看板上，目前不在熱區", "is on the board already, and outside")
        same = Text("同一組：沿用那一列", "The same crew: use its row")
    return Conflict(
        f"小組：{who} {where.zh}。是同一組嗎？",
        f"Crew: {who} {where.en}. Is this the same crew?",
        "name",
        offers=[Offer(same, {"same_as": known.id}), Offer(other, {"separate": True})],
    )


@command(
    "crew.add",
    "crew.added",
    Text("小組進入熱區", "Send a crew in"),
    STAFF,
    Detail,
    Pressure,
    Standby,
    AlreadyOut,
    WhichUnit,
    SameCrew,
    Separate,
    Taken,
)
def add_crew(decision: Decision) -> None:
    given, out_at = decision.sent(Detail), decision.given(AlreadyOut).out_at
    if out_at and not given.get("entered_at"):
        raise Problem(
            "進入時間：補登時必須填寫", "Went in: is required for a late entry", "entered_at"
        )
    waits = decision.given(Standby).standby or given.get("rescue_crew")
    waits = waits and not given.get("entered_at")
    given["people"] = max(given.get("people", 0), len(given.get("members", ())))
    given["entered_at"] = None if waits else min(decision.happened("entered_at"), decision.at)
    assert CREWS.reference
    unit = decision.named(CREWS.reference, given["unit"])
    unit_id = decision.given(WhichUnit).unit_id or (unit.id if unit else "")
    crew = Crew(**given, unit_id=unit_id, out_at=out_at and min(out_at, decision.at))
    if known := _listed(decision, crew):
        if decision.given(SameCrew).same_as != known.id:
            raise _same_crew(known, crew)
        _rejoin(decision, known, crew)
        return
    crew = with_members(decision, decision.command_id, crew, ())
    air = air_given(decision, crew, crew.entered_at or decision.at)
    crew = decision.save_record(CREWS, decision.command_id, crew.model_copy(update=air))
    if crew.entered_at:
        note_entry(decision, crew)
    if crew.out_at:
        note_exit(decision, crew)


def _rejoin(decision: Decision, known: Entry[Crew], crew: Crew) -> None:
    """Applies a new entry for a crew to the row that the crew already has on the board.

    A crew that is already inside keeps its clock, and takes the larger of the two head counts.
    """
    before = known.record
    work: dict[str, Any] = {
        "task": crew.task or before.task,
        "site_id": crew.site_id or before.site_id,
    }
    work["rescue_crew"] = crew.rescue_crew or before.rescue_crew
    if crew.members and (crew.entered_at or not before.inside):
        members = together(before.members if before.inside else (), crew.members)
        crew = crew.model_copy(update={"members": members})
        crew = with_members(decision, known.id, crew, before.members)
        work["members"] = crew.members
    else:  # The row keeps its names, and the entry does not say which of them stayed behind.
        crew = crew.model_copy(update={"people": max(crew.people, len(before.members))})
    if not crew.entered_at:
        work |= air_given(decision, before, decision.at)
    if before.inside and crew.entered_at:
        send_in(decision, known, crew.entered_at, people=max(before.people, crew.people), **work)
    elif crew.entered_at:
        send_in(decision, known, crew.entered_at, people=crew.people, minutes=crew.minutes, **work)
    elif not before.inside:
        decision.set_fields(known, people=crew.people, came_out=0, minutes=crew.minutes, **work)


@command(
    "crew.enter",
    "crew.entered",
    Text("進入熱區", "Go in"),
    STAFF,
    Target,
    ByName,
    Pressure,
    StillInside,
    Late,
)
def enter(decision: Decision) -> None:
    entry = decision.target(CREWS, struck=True)
    send_in(decision, entry, decision.at)


def _back_inside(
    crew: Crew, members: Sequence[CrewMember], ids: Collection[str], at: datetime
) -> dict[str, Any]:
    """Returns a crew's fields once the members with `ids`, or else all, have gone in again."""
    back = [each for each in members if each.out_at and (not ids or each.member_id in ids)]
    ended = (
        EarlierStay(member_id=each.member_id, in_at=began, out_at=each.out_at)
        for each in back
        if each.out_at and (began := each.in_at or crew.entered_at)
    )
    return {
        "members": tuple(
            each.model_copy(update={"in_at": max(at, each.out_at or at), "out_at": None})
            if each in back
            else each
            for each in members
        ),
        "earlier_stays": (*crew.earlier_stays, *ended),
        "came_out": max(crew.came_out - len(back), 0) if ids else 0,
    }


def _on_air_since(decision: Decision, entry: Entry[Crew], at: datetime) -> bool:
    """Says whether a late In shows that a crew's present stay, and its air, began earlier."""
    began, last = entry.record.entered_at, last_came_out(decision.incident, entry.id)
    return bool(began and at < began and not decision.live and (last is None or last <= at))


def send_in(decision: Decision, entry: Entry[Crew], at: datetime, **details: Any) -> None:
    crew = entry.record
    members, all_out_at = details.pop("members", crew.members), crew.first_out_at or crew.out_at
    if entry.struck:  # Its members may have joined other crews since.
        members = in_no_crew(decision, members)
    if crew.inside and not entry.struck:
        # The crew is already inside, so its clock keeps running. `seen_inside_at` is stored so that
        # an older report that it came out cannot undo this one.
        details |= _back_inside(crew, members, decision.given(ByName).member_ids, at)
        details |= air_given(decision, crew, at)
        if "air" in details and _on_air_since(decision, entry, at):
            details["entered_at"] = at
        after = decision.set_fields(
            entry, seen_inside_at=max(at, crew.seen_inside_at or at), **details
        )
        note_head_count(decision, crew, after)
    elif (
        all_out_at
        and at < all_out_at
        and not decision.live
        and decision.given(StillInside).if_inside is not IfInside.STAYING
    ):
        staying = Offer(IfInside.STAYING.label, {"if_inside": IfInside.STAYING.value})
        raise _outdated(crew, all_out_at, Text("撤出", "came out"), staying)
    else:
        fresh = {name: Crew.model_fields[name].default for name in _OF_ONE_STAY}
        since = tuple(each for each in crew.air if not crew.out_at or each.at > crew.out_at)
        rested = crew.model_copy(update={"air": since})
        fresh |= {"air": since, **air_given(decision, rested, at), "entered_at": at}
        fresh["members"] = tuple(CrewMember(name=e.name, member_id=e.member_id) for e in members)
        note_entry(decision, decision.set_fields(entry, **fresh, **details))


def _some_come_out(decision: Decision, entry: Entry[Crew], ids: Collection[str]) -> None:
    crew = entry.record
    assert crew.entered_at
    leaving = [each for each in crew.members_inside if each.member_id in ids]
    members = tuple(
        each.model_copy(update={"out_at": max(decision.at, each.in_at or crew.went_in)})
        if each in leaving
        else each
        for each in crew.members
    )
    # Somebody who was counted out without a name may be this same person.
    times = [each.out_at for each in members if each.out_at]
    if len(times) < crew.people:
        after = decision.set_fields(entry, members=members, came_out=max(crew.came_out, len(times)))
        note_head_count(decision, crew, after)
    else:
        ended = {"out_at": max(times), "first_out_at": min(times)}
        note_exit(decision, decision.set_fields(entry, members=members, **ended))


@command(
    "crew.exit", "crew.exited", Text("撤出", "Come out"), STAFF, Target, HeadCount, ByName, Late
)
def come_out(decision: Decision) -> None:
    entry, counted = decision.target(CREWS), decision.given(HeadCount).people
    crew, ids = entry.record, decision.given(ByName).member_ids
    if ids and not crew.inside:
        return
    if not (crew.entered_at and crew.inside):
        # The report that the crew went in may still be waiting on another tablet. Storing the time
        # out keeps that report from putting the crew back inside.
        first = crew.first_out_at and max(decision.at, crew.first_out_at)
        out_at = max(decision.at, crew.out_at or decision.at)
        decision.set_fields(entry, out_at=out_at, first_out_at=first)
        return
    refuse_if_outdated(decision, crew)
    if ids:
        _some_come_out(decision, entry, ids)
        return
    if counted is not None and counted < crew.people:
        raise Conflict(
            f"人數：{in_full(crew)} 進去的是 {crew.people} 人，不是 {counted} 人。請重新清點",
            f"People: {crew.people} of {in_full(crew)} went in, not {counted}. Count again",
            "people",
            offers=[
                Offer(
                    Text(f"{crew.people} 人都已撤出", f"All {crew.people} are out"),
                    {"people": crew.people},
                )
            ],
        )
    _bring_out(decision, entry)


@command("crew.extend", "crew.extended", Text("延長時限", "Extend"), STAFF, Target)
def extend(decision: Decision) -> None:
    """Extends a crew's time limit to `EXTENSION` after the moment when the button was pressed.

    The extension is not added to the old limit, so if two people both allow ten more minutes, the
    crew gets ten and not twenty.
    """
    entry, until = decision.target(CREWS), decision.at + EXTENSION
    crew = entry.record
    if crew.turn_back_at and crew.turn_back_at < until and crew.short_of_air:
        who, at = in_full(crew), clock(crew.turn_back_at)
        raise Conflict(
            f"{who} 的空氣只夠到 {at}，不能延長。請回報氣壓",
            f"{who} has air only until {at}, which cannot be extended. Report its pressure",
            "entry",
        )
    if crew.entered_at and crew.inside and decision.at >= crew.entered_at and until > crew.due:
        decision.set_fields(entry, extended_to=until)
        who, at = in_full(crew), clock(min(until, crew.turn_back_at or until))
        decision.note(f"{who} 時限延長至 {at}", f"{who}: time inside extended to {at}")


def account_for(decision: Decision, unit: Entry[Unit]) -> None:
    """Makes the sender account for a unit's people in the hot zone before the unit leaves.

    Raises `Conflict` until the sender says whether they are out. Their crews are then brought out,
    or the log notes that the unit left with people inside.
    """
    crews = [entry for entry in inside(decision.incident) if belongs(entry.record, unit)]
    if not crews:
        return
    name, people = unit.record.name, sum(entry.record.inside for entry in crews)
    choice = decision.given(StillInside).if_inside
    late = any(_outrun(decision, entry.record) for entry in crews)
    if choice is None:
        which = joined(entry.record.called() for entry in crews)
        raise Conflict(
            f"{name} 還有 {people} 人在熱區內（{which.zh}）",
            f"{name} still has {people} inside the hot zone ({which.en})",
            "entry",
            offers=[Offer(option.label, {"if_inside": option.value}) for option in IfInside],
        )
    if choice is IfInside.OUT and not late:
        for entry in crews:
            _bring_out(decision, entry)
    else:
        decision.note(
            f"{name} 離開時仍有 {people} 人在熱區內",
            f"{name} left with {people} still inside the hot zone",
            key=True,
        )


if not TYPE_CHECKING:  # See forms/released.py.
    __getattr__ = names_from("state.crews.corrections")
