"""Corrects and removes crews, without counting anybody out on an outdated report."""

from forms.fields import Problem, Text
from forms.fields.times import earlier
from forms.references import WhichUnit
from forms.scene.crews import Crew
from state.command import command
from state.crews.members import Taken, with_members
from state.decision import Decision, Reason, Target
from state.entry import Entry
from state.refusal import Conflict, Offer
from state.registers import CREWS
from state.repeats import Separate, ask_if_repeated
from state.roles import STAFF
from state.scene.crew_lines import in_full, note_corrections, note_exit, note_head_count
from state.scene.crews import IfInside, StillInside, refuse_if_outdated


def _with_edited_members(decision: Decision, entry: Entry[Crew], after: Crew) -> Crew:
    """Keeps an edited crew's names in step with its head count and its times."""
    before = entry.record
    if "members" in decision.values:
        after = with_members(decision, entry.id, after, before.members)
    named_out = [each for each in after.members if each.out_at]
    if after.inside and len(named_out) > after.came_out:
        # The edit does not say who is inside after all, so all of them are taken to be.
        members = (each.model_copy(update={"out_at": None}) for each in after.members)
        after = after.model_copy(update={"members": tuple(members), "came_out": 0})
    first_out_at = after.first_out_at if after.out_at == before.out_at else None
    people = after.people and max(after.people, len(after.members))
    return after.model_copy(update={"people": people, "first_out_at": first_out_at})


@command(
    "crew.edit",
    "crew.edited",
    Text("修改小組", "Edit crew"),
    STAFF,
    Target,
    Crew,
    Reason,
    WhichUnit,
    Separate,
    Taken,
    edits=True,
)
def edit_crew(decision: Decision) -> None:
    entry = decision.target(CREWS)
    before, after = entry.record, decision.with_sent_fields(CREWS, entry.id)
    if before.entered_at and not after.entered_at:
        raise Problem(
            "進入時間：不能清除。人已撤出請按「撤出」",
            "Went in: cannot be cleared. If they are out, press Out",
            "entered_at",
        )
    after = _with_edited_members(decision, entry, after)
    had, has = ({each.member_id for each in one.members_inside} for one in (before, after))
    if after.inside < before.inside or had - has:
        refuse_if_outdated(decision, before)
    if after.inside > before.inside or has - had:
        after = after.model_copy(update={"seen_inside_at": decision.at})
    for name in decision.values.keys() & {"entered_at", "out_at"}:
        # A time slightly in the future, read off a fast watch, would make the next report look
        # outdated.
        moment = getattr(after, name)
        after = after.model_copy(update={name: moment and min(moment, decision.at)})
    if after.entered_at and after.out_at and not earlier(after.out_at, after.entered_at):
        # A typed time has no seconds, so it must not fall before an entry in the same minute.
        after = after.model_copy(update={"out_at": max(after.out_at, after.entered_at)})
    if (after.entered_at, after.minutes) != (before.entered_at, before.minutes):
        after = after.model_copy(update={"extended_to": None})
    after = decision.save_record(CREWS, entry.id, after)
    ask_if_repeated(decision, CREWS, entry.id)
    note_corrections(decision, before, after)
    if before.inside and after.out_at:
        note_exit(decision, after)
    else:
        note_head_count(decision, before, after)


@command(
    "crew.strike",
    "crew.struck",
    Text("移除小組", "Remove crew"),
    STAFF,
    Target,
    Reason,
    StillInside,
)
def strike_crew(decision: Decision) -> None:
    entry = decision.target(CREWS, struck=True)
    crew, who = entry.record, in_full(entry.record)
    refuse_if_outdated(decision, crew)
    if crew.inside and decision.given(StillInside).if_inside is not IfInside.OUT:
        nobody = Text("已確認熱區內無人", "Nobody is inside: I have checked")
        raise Conflict(
            f"{who} 還有 {crew.inside} 人登記在熱區內",
            f"{who} has {crew.inside} recorded as inside the hot zone",
            "entry",
            offers=[Offer(nobody, {"if_inside": IfInside.OUT.value})],
        )
    decision.save_record(CREWS, entry.id, crew, struck=True)
    if not entry.struck:
        decision.note(f"移除小組：{who}", f"Crew removed: {who}")
