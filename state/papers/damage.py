"""The case control table (災情管制表), in EMIS's columns."""

from forms.columns import Column, Columns
from forms.damage.cases import Case
from forms.fields import Text
from forms.fields.districts import district_label
from forms.staff.paper import Paper, Section
from state.damage.merges import duplicates_of, merged_into
from state.entry import Entry
from state.papers.printable import MOST_PRINTED, Document, single
from state.papers.writer import Writer, lines
from state.refusal import Conflict
from state.registers import CASES


def _merged(w: Writer, entry_id: str) -> str:
    """Returns a note that names the case that this one is merged into, and any merged into it."""
    cases, first_id = w.incident.unveiled(CASES), merged_into(w.incident).get(entry_id, "")
    held = w.say("、", ", ").join(
        cases[each].number for each in duplicates_of(w.incident).get(entry_id, ())
    )
    first = cases[first_id].number if first_id in cases else ""
    return lines(
        first and w.say(f"併入 {first}", f"Merged into {first}"),
        held and w.say(f"含 {held}", f"Includes {held}"),
    )


def _columns(w: Writer) -> Columns[Entry[Case]]:
    def description(entry: Entry[Case]) -> list[str]:
        case = entry.record
        people = [name for name in ("dead", "missing", "injured", "trapped") if getattr(case, name)]
        return [case.wording(w.lang), w.facts(case, *people, apart="　")]

    def handling(entry: Entry[Case]) -> list[str]:
        return [entry.record.show("function", w.lang), entry.record.handling]

    def status(entry: Entry[Case]) -> list[str]:
        verified = w.say("已查證", "Verified") * bool(entry.record.verified_by)
        return [w.of(entry.record.status.label), verified, _merged(w, entry.id)]

    return Columns(
        Column("number", Text("案號", "No."), 2.4, lambda each: each.record.number),
        Column(
            "entered", Text("上傳時間", "Entered"), 2.2, lambda each: each.first.stamp.recorded_at
        ),
        Column(
            "district",
            Text("縣市(鄉鎮)", "District"),
            2.1,
            lambda each: district_label(each.record.where),
        ),
        Column("kind", Text("災情類別", "Type"), 2.6, lambda each: each.record.kind),
        Column("when", Text("發生時間", "When"), 2.2, lambda each: w.when(each.record.occurred_at)),
        Column("place", Text("發生地點", "Place"), 4.2, lambda each: each.record.place),
        Column("description", Text("現場狀況", "Description"), 5.5, description),
        Column("handling", Text("處理情形", "Handling"), 4, handling),
        Column("status", Text("處理狀態", "Status"), 2.1, status),
    )


def control_table(w: Writer) -> Paper:
    if len(w.incident.unveiled(CASES)) > MOST_PRINTED:
        raise Conflict(
            f"超過 {MOST_PRINTED:,} 案，請改用 XLSX 或 ODS",
            f"there are over {MOST_PRINTED:,} cases: take them as XLSX or ODS",
        )
    title = w.say("災情管制表", "Case control table")
    listing = w.table_of(_columns(w), w.incident.entries(CASES))
    return w.paper(title, Section(title, (listing,), landscape=True))


PAPERS = (single(Document.CASES, control_table),)
