"""Form 4, 危險評估調查表, on paper and as a spreadsheet."""

from forms.catalogue import numbered
from forms.columns import Column, Columns
from forms.fields import Text
from forms.hazards import RISK_COLUMNS, Hazard, Risk
from forms.staff.paper import Cell, DataTable, Section
from state import registers
from state.features.hazards import demanded
from state.features.sites import site_names, sites_at_risk
from state.papers.spreadsheets import sheet_of
from state.papers.writer import Writer, lines, table


def sites_of(w: Writer, risk: Risk) -> str:
    """Says at which sites a hazard is, or returns "" if there is at most one site."""
    sites = sites_at_risk(w.incident, risk)
    return w.say(f"（{sites.zh}）", f"({sites.en})") if sites else ""


def hazards(w: Writer) -> list[Section]:
    """Returns form 4, with a row for each of the nine hazards.

    The assessment of a hazard that is no longer ticked is left out.
    """
    ticked = {risk.hazard: risk for risk in demanded(w.incident)}

    def owed(risk: Risk) -> str:
        return w.say("（待評估）", "(to assess)") if risk.hazard in ticked else ""

    def named(risk: Risk) -> Cell:
        sites = sites_of(w, risk) if risk.hazard in ticked else ""
        return Cell(lines(w.ticks([risk.hazard], ticked), sites), lines=4)

    risks = w.table_of(
        RISK_COLUMNS,
        (ticked.get(each) or Risk(hazard=each) for each in Hazard),
        {
            "hazard": named,
            "harm": lambda risk: risk.harm or owed(risk),
            "advice": lambda risk: risk.advice or owed(risk),
        },
    )
    remarks = w.box("備註", "Remarks", w.incident.the(registers.HAZARD_REMARKS).remarks, lines=2)
    return [Section(w.of(numbered(4)), (risks, table((1,), [[remarks]]), w.signature(4)))]


def spreadsheet(w: Writer) -> list[DataTable]:
    sites = Column[Risk](
        "sites", Risk.label("site_ids"), value=lambda e: sites_at_risk(w.incident, e)
    )
    columns = Columns(sites, record=Risk) if len(site_names(w.incident)) > 1 else RISK_COLUMNS
    return [sheet_of(w, Text("危險評估", "Hazards"), columns, demanded(w.incident))]
