"""The quick reports' registers, issuing one, and when the next is due."""

from datetime import datetime
from functools import partial
from typing import Any

from forms.city.totals import Source
from forms.cycle import AMBER
from forms.fields import Text
from forms.fields.times import TAIPEI
from forms.quick.registers import Activation, Shelter
from forms.quick.reports import EVERY, Quick, QuickCover, QuickReport
from forms.staff.paper import Paper
from forms.staff.reports import ReportKind
from state import registers
from state.command import Command, adding, command, editing, striking
from state.decision import Decision, Late, Target
from state.entry import Entry
from state.features.briefing import Correcting
from state.incident import Incident
from state.papers.printable import Document, Printable, missing
from state.papers.quick import quick_paper, sources_paper
from state.papers.writer import Writer, freeze_with_staff_copy, readers_copy
from state.quick.figures import RETURNS
from state.quick.tables import OWN_REGISTERS, quick_table
from state.refusal import Conflict, Offer
from state.registers import ACTIVATIONS, QUICK_REPORTS, Register
from state.repeats import alike
from state.roles import COMMAND_STAFF, SECTIONS, Role
from state.staff.reports import AsTheyAre

_NOUNS: dict[str, Register[Any]] = {
    "danger_area": registers.DANGER_AREAS,
    "evacuation": registers.EVACUATIONS,
    "shelter": registers.SHELTERS,
    "volunteers": registers.VOLUNTEERS,
    "flood": registers.FLOODS,
    "damage_return": registers.DAMAGE_RETURNS,
    "area_return": registers.AREA_RETURNS,
    "force_return": registers.FORCE_RETURNS,
}


def _one_for_each_district(register: Register[Any], decision: Decision, entry_id: str) -> None:
    """Raises `Conflict` if adding or editing a return would give a district two of them."""
    record, before = (
        decision.latest(register, entry_id),
        decision.incident.entry(register, entry_id),
    )
    same = partial(alike, register, record, names=("district",))
    if (
        record
        and not (before and same(before.record))
        and any(map(same, decision.incident.records(register)))
    ):
        label = register.record.label("district")
        raise Conflict(
            f"{label.zh}：已經有這一筆，請改按那一列的「修改」，以免重複計算",
            f"{label.en}: it is listed already. Edit that row, or it would be counted twice",
            "district",
        )


FOLLOWERS = tuple((each, partial(_one_for_each_district, each)) for each in RETURNS.values())


def _after_count(decision: Decision, before: Shelter, after: Shelter) -> None:
    if decision.given(Correcting).correction:
        decision.set_fields_of_any_group(
            registers.SHELTERS, decision.given(Target).entry, corrected_in=decision.seq
        )


def _editing(noun: str, register: Register[Any], roles: frozenset[Role]) -> Command:
    """Returns the command that edits an entry of a register.

    A shelter's count describes one moment, so its edit can also be a late entry or a correction.
    """
    if register is registers.SHELTERS:
        return editing(noun, register, roles, _after_count, Correcting, Late)
    return editing(noun, register, roles)


# The commands that add, edit and strike out an entry of each register.
COMMANDS = {
    register: (
        adding(noun, register, roles),
        _editing(noun, register, roles),
        striking(noun, register, roles),
    )
    for noun, register in _NOUNS.items()
    for roles in [SECTIONS if register.shared else COMMAND_STAFF]
}
strike_activation = striking("activation", ACTIVATIONS, COMMAND_STAFF)


@command(
    "activation.add",
    "activation.added",
    Text("登記開設層級", "Record the level"),
    COMMAND_STAFF,
    Activation,
)
def add_activation(decision: Decision) -> None:
    change = decision.given(Activation).model_copy(update={"at": decision.happened("at")})
    decision.save_record(ACTIVATIONS, decision.command_id, change)
    level = change.level.label
    decision.note(
        f"{change.centre}{level.zh}", f"{change.centre}: {level.en}", at=change.at, key=True
    )


def activations(incident: Incident) -> list[Entry[Activation]]:
    return sorted(incident.entries(ACTIVATIONS), key=lambda each: each.stamp.happened_at)


def issued(incident: Incident, table: Quick) -> list[Entry[QuickReport]]:
    return [each for each in incident.entries(QUICK_REPORTS) if each.record.table is table]


def _reported_at(incident: Incident, table: Quick) -> list[datetime]:
    """Returns when the EOC first heard of each row that its stations add to A2a or A4a."""
    source = Source.AREAS if table is Quick.A2A else Source.EVACUATION
    lines = (each for each in incident.entries(registers.LEDGERS) if each.record.source is source)
    return [each.first.stamp.recorded_at for each in lines]


def next_due(incident: Incident, table: Quick) -> datetime | None:
    """Returns when a quick report is next due, or None if it is not due.

    A2a is due every three hours if it has changed. A4a is due at 3, 6, 9… o'clock. The other tables
    have no schedule.
    """
    if table not in (Quick.A2A, Quick.A4A):
        return None
    feeding = [OWN_REGISTERS[table], *([RETURNS[table]] if table in RETURNS else [])]
    entered = [each.first.stamp.recorded_at for one in feeding for each in incident.entries(one)]
    entered += incident.memo.get((_reported_at, table), partial(_reported_at, incident, table))
    if not entered:
        return None
    last = next((each.record for each in reversed(issued(incident, table))), None)
    changed = not last or last.digest != quick_table(incident, table).digest
    if last and not changed and (table is Quick.A2A or last.final):
        return None
    began = min(entered)
    if table is Quick.A2A:
        return (last.issued_at if last else began) + EVERY
    # A report that is issued shortly before the hour counts as that hour's report.
    since = (last.issued_at + AMBER if last else began).astimezone(TAIPEI)
    return since.replace(hour=since.hour // 3 * 3, minute=0, second=0, microsecond=0) + EVERY


@command(
    "quick.issue", "quick.issued", Text("發布速報", "Issue"), COMMAND_STAFF, QuickCover, AsTheyAre
)
def issue_quick(decision: Decision) -> None:
    cover = decision.given(QuickCover)
    digest = quick_table(decision.incident, cover.table).digest
    if decision.seen.get("digest", digest) != digest and not decision.given(AsTheyAre).current:
        raise Conflict(
            "核定之後表上的數字有變動",
            "the table's figures have changed since they were approved",
            offers=[
                Offer(
                    Text("核定人同意，依新數字發布", "Approved: issue the new figures"),
                    {"current": True},
                )
            ],
        )
    number = len(issued(decision.incident, cover.table)) + 1
    report = QuickReport(
        **vars(cover),
        number=number,
        kind=ReportKind.of(number, cover.final),
        issued_at=decision.now,
        reporter=decision.actor.known_as.zh,
        digest=digest,
    )
    decision.save_record(QUICK_REPORTS, decision.command_id, report)
    freeze_with_staff_copy(
        decision,
        decision.command_id,
        lambda w: quick_paper(w, cover.table, w.incident.shown(report)),
    )
    name = report.called()
    decision.note(
        f"發布速報 {name.zh}，{report.approver} 核定",
        f"Issued {name.en}, approved by {report.approver}",
    )


def _paper(name: Document, w: Writer, entry: str) -> Paper:
    """Returns a quick report, or the paper that explains the sources of its figures.

    `entry` names a table, such as "a1a". For an issued report it also has the number: "a1a:2".
    """
    code, _, number = entry.lower().partition(":")
    if code not in list(Quick):
        raise missing(Document.QUICK)
    if not number:
        return (quick_paper if name is Document.QUICK else sources_paper)(w, Quick(code))
    for each in issued(w.incident, Quick(code)):
        if str(each.record.number) == number and (paper := readers_copy(w, each.id)):
            return paper
    raise missing(Document.QUICK)


def _all_issued(w: Writer) -> list[str]:
    return [f"{each.table}:{each.number}" for each in w.incident.records(QUICK_REPORTS)]


PAPERS = (
    Printable(Document.QUICK, partial(_paper, Document.QUICK), _all_issued),
    Printable(Document.SOURCES, partial(_paper, Document.SOURCES)),
)
