"""One declaration gives the columns of the screen, the paper and the spreadsheet."""

from typing import Annotated

import pytest

from forms.columns import Column, Columns, Medium, field_column
from forms.fields import Count, Line, Record, Text
from forms.staff.paper import Cell


class Pump(Record):
    name: Annotated[str, Line("名稱", "Name")] = ""
    make: Annotated[str, Line("廠牌", "Make")] = ""
    model: Annotated[str, Line("型號", "Model")] = ""
    owner: Annotated[str, Line("所有人", "Owner")] = ""
    flow: Annotated[int, Count("流量", "Flow")] = 0
    remarks: Annotated[str, Line("備註", "Remarks", width=7)] = ""


COLUMNS = Columns(
    field_column(Pump, "name", 4),
    Column("type", Text("型式", "Type"), 2, lambda e: [e.make, e.model], shows=("make", "model")),
    Column("hourly", Text("時", "Hourly"), value=lambda e: e.flow * 60, on=Medium.SPREADSHEET),
    record=Pump,
    only_exported=("owner",),
)


def names(columns):
    return " ".join(each.name for each in columns)


def test_a_field_that_no_column_shows_gets_one_at_the_end():
    assert names(COLUMNS.screen) == names(COLUMNS.paper) == "name type flow remarks"
    assert [each.width for each in COLUMNS.paper] == [4, 2, 1.5, 7]


def test_a_spreadsheet_has_every_field_and_then_what_is_worked_out():
    assert names(COLUMNS.spreadsheet) == "name make model owner flow remarks hourly"
    row = [each.read(Pump(name="甲", flow=2), "zh") for each in COLUMNS.spreadsheet]
    assert row == ["甲", "", "", "", 2, "", 120]


@pytest.mark.parametrize(
    ("starts", "spans"),
    [(["name"], [4]), (["name", "flow"], [2, 2]), (["type", "flow", "remarks"], [1, 1, 1, 1])],
)
def test_a_cell_spans_to_the_next_one(starts, spans):
    assert [each.across for each in COLUMNS.spread(**dict.fromkeys(starts, Cell()))] == spans


def test_a_misspelt_column_or_field_is_named():
    with pytest.raises(ValueError, match="flwo"):
        COLUMNS.spread(flwo=Cell())
    with pytest.raises(ValueError, match="onwer"):
        Columns(record=Pump, only_exported=("onwer",))
