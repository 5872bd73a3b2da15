"""Finds the spreadsheet of a form or of a register."""

from collections.abc import Callable
from typing import Any

from forms.columns import Columns
from forms.cycle import Period
from forms.staff.paper import DataTable
from state.papers.forms import (
    assessment,
    assignments,
    briefing,
    check_in,
    hazards,
    log,
    needs,
    organisation,
    sites,
)
from state.papers.spreadsheets import sheet_of
from state.papers.writer import Writer
from state.registers import UNITS, Register

_SPREADSHEETS: dict[int, Callable[[Writer], list[DataTable]]] = {
    1: briefing.spreadsheet,
    2: assessment.spreadsheet,
    3: sites.spreadsheet,
    4: hazards.spreadsheet,
    5: organisation.spreadsheet,
    6: needs.spreadsheet,
    7: assignments.spreadsheet,
    8: check_in.spreadsheet,
}


def data_tables(w: Writer, form: int, period: Period | None = None) -> list[DataTable]:
    """Returns the spreadsheet tables of a form. `period` limits form 9 to that period's lines."""
    return _SPREADSHEETS[form](w) if form in _SPREADSHEETS else log.spreadsheet(w, period)


def list_table(w: Writer, register: Register[Any]) -> DataTable:
    columns, records = Columns[Any](record=register.record), w.incident.records(register)
    if register is UNITS:
        return check_in.units_sheet(w, register.title, records, columns)
    return sheet_of(w, register.title, columns, records)
