"""Damage cases: reported, assigned, verified by a second line, merged, or made a site."""

from typing import TYPE_CHECKING, Annotated

from forms.damage.cases import (
    Case,
    InToll,
    People,
    Progress,
    ReportingLine,
    Sighting,
)
from forms.damage.facts import Facts
from forms.damage.types import ASKS, Damage
from forms.fields import Choice, Line, Problem, Prose, Record, Text
from forms.fields.districts import district_in, district_name
from forms.released import names_from
from forms.scene.areas import MarkKind
from forms.scene.map import Mark
from forms.sites import Site
from state.command import command
from state.damage import merges
from state.damage.merges import CountsSince
from state.damage.numbers import case_quoted, next_number, require_unused
from state.decision import Decision, Late, Reason, Target
from state.entry import Entry
from state.refusal import Conflict, Offer
from state.registers import CASES, MARKS, SITES
from state.repeats import APART, Separate, alike
from state.roles import COMMAND_STAFF, SECTIONS, STAFF


class Type(Record):
    type: Annotated[Damage, Choice("災情種類", "Type", of=Damage, required=True, hidden=True)]


class Extra(Record):
    extra: Annotated[str, Prose("其他補述", "Anything else", limit=1000)] = ""


class Confirmation(Record):
    second_line: Annotated[
        ReportingLine, Choice("查證的系統", "Confirmed by", of=ReportingLine, required=True)
    ]


class Original(Record):
    of: Annotated[str, Line("原案的案號", "The first case's number", required=True, limit=200)]


class WhichSite(Record):
    site_id: Annotated[str, Line("哪一個災點", "Which site", hidden=True, limit=200)] = ""


def _note(decision: Decision, case: Case, zh: str, en: str) -> None:
    name = case.called()
    decision.note(f"災情 {case.number} {name.zh}：{zh}", f"Case {case.number}, {name.en}: {en}")


@command(
    "case.report",
    "case.reported",
    Text("通報災情", "Report damage"),
    STAFF,
    Type,
    People,
    Facts,
    Sighting,
    Extra,
)
def report_case(decision: Decision) -> None:
    kind, facts, seen = decision.given(Type).type, decision.given(Facts), decision.given(Sighting)
    if not (seen.place or seen.position):
        raise Problem("發生地點：請填地點或座標", "Place: give a place or a position", "place")
    extra = decision.given(Extra).extra
    district = district_name(seen.district) or district_in(seen.place)
    case = Case(
        **vars(
            seen.model_copy(
                update={"occurred_at": decision.happened("occurred_at"), "district": district}
            )
        ),
        category=ASKS[kind].category,
        sub_type=kind.label.zh,
        description="；".join(filter(None, (facts.in_words("zh"), extra))),
        english="; ".join(filter(None, (facts.in_words("en"), extra))),
        number=next_number(decision.incident),
    )
    decision.save_record(CASES, decision.command_id, case, anyone=True)
    _note(decision, case, "通報", "reported")


@command(
    "case.edit",
    "case.edited",
    Text("修改災情案件", "Edit case"),
    SECTIONS,
    Target,
    Case,
    Reason,
    Late,
    CountsSince,
    edits=True,
)
def edit_case(decision: Decision) -> None:
    """Edits a case. A section lead may edit only the cases that are assigned to their group."""
    entry = decision.target(CASES)
    before, after = entry.record, decision.with_sent_fields(CASES, entry.id)
    if after.function and not before.function and after.status is Progress.NEW:
        after = after.model_copy(update={"status": Progress.ASSIGNED})
    if after.description != before.description:
        after = after.model_copy(update={"english": ""})
    after = after.model_copy(update={"number": after.number or before.number})
    if after.number != before.number:
        require_unused(decision.incident, after.number, entry.id)
    first_id = merges.first_of(decision.incident, entry.id)
    if first_id and after.status is not Progress.DUPLICATE:
        _part(decision, entry, after)
    else:
        decision.save_record(CASES, entry.id, after)
        if first_id:
            merges.recombine(decision, first_id)
    if after.function and after.function is not before.function:
        _note(
            decision,
            after,
            f"指派{after.function.label.zh}",
            f"assigned to {after.function.label.en}",
        )
    elif after.status is not before.status:
        _note(decision, after, after.status.label.zh, after.status.label.en.lower())


@command(
    "case.verify", "case.verified", Text("查證屬實", "Verify"), STAFF, Target, Confirmation, Late
)
def verify_case(decision: Decision) -> None:
    """Records that a second reporting line has confirmed a case.

    If the case came with no reporting line, its first confirmation is stored as that line, and
    another is needed to verify it.
    """
    entry, by = decision.target(CASES), decision.given(Confirmation).second_line
    if entry.record.line is by:
        raise Problem(
            f"查證的系統：這案就是{by.label.zh}通報的，須由另一個系統查證",
            f"Confirmed by: {by.label.en} reported it, so another line has to confirm",
            "second_line",
        )
    name = "verified_by" if entry.record.line else "line"
    decision.save_record(CASES, entry.id, entry.record.model_copy(update={name: by}), anyone=True)
    _note(decision, entry.record, f"{by.label.zh}查證", f"confirmed by {by.label.en.lower()}")


@command(
    "case.merge",
    merges.MERGED_EVENT,
    Text("併入原案", "Merge into the first"),
    COMMAND_STAFF,
    Target,
    Original,
    merges.TollIsRight,
)
def merge_case(decision: Decision) -> None:
    """Merges a duplicate into the first case.

    The first case takes the higher of each count, so that merging loses nobody.
    """
    entry = decision.target(CASES)
    first = case_quoted(decision.incident, decision.given(Original).of)
    if first.id == entry.id or not (first.record.counts and entry.record.counts):
        raise Conflict(
            "原案的案號：不能併入自己，誤報或已合併的案件也不行",
            "The first case's number: a case cannot merge with itself, a false report or a "
            "duplicate",
            "of",
        )
    merges.ask_if_toll_is_short(decision, first.record, entry.record)
    decision.set_fields(entry, status=Progress.DUPLICATE, merged_into_id=first.id)
    merges.recombine(decision, first.id)
    number = first.record.number
    _note(decision, entry.record, f"併入 {number}", f"merged into {number}")


def _part(decision: Decision, entry: Entry[Case], case: Case) -> None:
    if first := merges.part(decision, entry, case):
        _note(decision, case, f"取消併入 {first.number}", f"parted from {first.number} again")


@command(
    "case.part",
    merges.PARTED_EVENT,
    Text("取消合併", "Undo the merge"),
    COMMAND_STAFF,
    Target,
    Reason,
    CountsSince,
)
def part_case(decision: Decision) -> None:
    """Undoes a merge. Both cases go back to how they were, except for what people changed since."""
    entry = decision.target(CASES)
    if merges.first_of(decision.incident, entry.id) is not None:
        _part(
            decision,
            entry,
            entry.record.model_copy(update={"status": merges.status_apart(decision, entry)}),
        )


@command("case.keep", "case.kept", Text("不是重複", "Not a duplicate"), COMMAND_STAFF, Target)
def keep_case(decision: Decision) -> None:
    decision.set_fields(decision.target(CASES), distinct=True)


def _listed_site(decision: Decision, site: Site) -> str:
    """Returns the id of the form 3 site that the case belongs to, or "" if it needs a new one.

    If form 3 already lists the place, raises `Conflict` until a person says whether it is the same.
    """
    listed = [each for each in decision.incident.entries(SITES) if alike(SITES, each.record, site)]
    chosen = decision.given(WhichSite).site_id
    if not listed or decision.given(Separate).separate:
        return ""
    if chosen in (each.id for each in listed):
        return chosen
    same = Text("同一個災點：不另列", "The same site: list no other")
    raise Conflict(
        f"表單 3 已經有「{listed[0].record.place}」。是同一個災點嗎？",
        f'Form 3 has "{listed[0].record.place}" already. Is this the same site?',
        "entry",
        offers=[Offer(same, {"site_id": listed[0].id}), APART],
    )


@command(
    "case.promote",
    "case.promoted",
    Text("列為災點（表單 3）", "Make it a site (form 3)"),
    COMMAND_STAFF,
    Target,
    InToll,
    WhichSite,
    Separate,
)
def promote_case(decision: Decision) -> None:
    entry = decision.target(CASES)
    case, known = entry.record, decision.incident.entry(SITES, entry.record.site_id)
    if known and not known.struck:
        raise Conflict("這案已經是災點", "this case is a site already", "entry")
    site = Site(
        place=case.place or case.where or case.number,
        category=case.kind.zh,
        condition=case.description,
        households=case.households,
        reported_at=case.occurred_at,
    )
    if site_id := _listed_site(decision, site):
        decision.set_fields(entry, site_id=site_id, in_toll=decision.given(InToll).in_toll)
        _note(decision, case, "併列於既有災點", "put under a listed site")
        return
    decision.save_record(SITES, decision.command_id, site)
    if case.position:
        mark = Mark(kind=MarkKind.SITE, position=case.position, subject_id=decision.command_id)
        decision.save_record(MARKS, decision.command_id, mark)
    decision.set_fields(entry, site_id=decision.command_id, in_toll=decision.given(InToll).in_toll)
    _note(decision, case, "列為災點", "made a site")


if not TYPE_CHECKING:
    __getattr__ = names_from(__name__, "state.damage.tally", "state.damage.duplicates")
