"""The case control table (災情管制表), in EMIS's columns."""

from forms.fields import Text
from forms.fields.districts import district_label
from forms.staff.paper import Paper, Section
from state.damage.merges import duplicates_of, merged_into
from state.papers.writer import Writer, lines
from state.refusal import Conflict
from state.registers import CASES

MOST_PRINTED = 5000
_HEADS = (
    Text("案號", "No."),
    Text("上傳時間", "Entered"),
    Text("縣市(鄉鎮)", "District"),
    Text("災情類別", "Type"),
    Text("發生時間", "When"),
    Text("發生地點", "Place"),
    Text("現場狀況", "Description"),
    Text("處理情形", "Handling"),
    Text("處理狀態", "Status"),
)


def _merged(w: Writer, entry_id: str) -> str:
    """Each of two merged cases names the other."""
    cases, first_id = w.incident.unveiled(CASES), merged_into(w.incident).get(entry_id, "")
    held = w.say("、", ", ").join(
        cases[each].number for each in duplicates_of(w.incident).get(entry_id, ())
    )
    first = cases[first_id].number if first_id in cases else ""
    return lines(
        first and w.say(f"併入 {first}", f"Merged into {first}"),
        held and w.say(f"含 {held}", f"Includes {held}"),
    )


def control_table(w: Writer) -> Paper:
    if len(w.incident.unveiled(CASES)) > MOST_PRINTED:
        raise Conflict(
            f"超過 {MOST_PRINTED:,} 案，請改用 XLSX 或 ODS",
            f"there are over {MOST_PRINTED:,} cases: take them as XLSX or ODS",
        )
    rows = []
    for entry in w.incident.entries(CASES):
        case = entry.record
        people = [name for name in ("dead", "missing", "injured", "trapped") if getattr(case, name)]
        rows.append(
            [
                case.number,
                w.when(entry.first.stamp.recorded_at),
                w.of(district_label(case.where)),
                w.of(case.kind),
                w.when(case.occurred_at),
                case.place,
                lines(case.wording(w.lang), w.facts(case, *people, apart="　")),
                lines(case.show("function", w.lang), case.handling),
                lines(
                    w.of(case.status.label),
                    w.say("已查證", "Verified") * bool(case.verified_by),
                    _merged(w, entry.id),
                ),
            ]
        )
    title = w.say("災情管制表", "Case control table")
    listing = w.listing((2.4, 2.2, 2.1, 2.6, 2.2, 4.2, 5.5, 4, 2.1), _HEADS, rows)
    return w.paper(title, Section(title, (listing,), landscape=True))
