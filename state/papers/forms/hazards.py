"""Form 4, 危險評估調查表, on paper and as a spreadsheet."""

from forms.catalogue import numbered
from forms.fields import Text
from forms.hazards import RISK_COLUMNS, Hazard, Risk
from forms.staff.paper import Cell, DataTable, Section
from state import registers
from state.features.hazards import demanded
from state.papers.spreadsheets import sheet_of
from state.papers.writer import Writer, table


def hazards(w: Writer) -> list[Section]:
    """Returns form 4, with a row for each of the nine hazards.

    The assessment of a hazard that is no longer ticked is left out.
    """
    ticked = {risk.hazard: risk for risk in demanded(w.incident)}

    def owed(risk: Risk) -> str:
        return w.say("（待評估）", "(to assess)") if risk.hazard in ticked else ""

    risks = w.table_of(
        RISK_COLUMNS,
        (ticked.get(each) or Risk(hazard=each) for each in Hazard),
        {
            "hazard": lambda risk: Cell(w.ticks([risk.hazard], ticked), lines=4),
            "harm": lambda risk: risk.harm or owed(risk),
            "advice": lambda risk: risk.advice or owed(risk),
        },
    )
    remarks = w.box("備註", "Remarks", w.incident.the(registers.HAZARD_REMARKS).remarks, lines=2)
    return [Section(w.of(numbered(4)), (risks, table((1,), [[remarks]]), w.signature(4)))]


def spreadsheet(w: Writer) -> list[DataTable]:
    return [sheet_of(w, Text("危險評估", "Hazards"), RISK_COLUMNS, demanded(w.incident))]
