"""The columns of a table, declared once for the screen, the PDF, the ODT and the spreadsheet."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from datetime import datetime
from enum import Flag, auto
from typing import Any, Generic, TypedDict, TypeVar, Unpack

from forms.fields import Lang, Link, Record, Text
from forms.staff.paper import Cell

T = TypeVar("T")

# A list holds the pieces of one cell. On paper each piece gets a line, and on a screen the pieces
# are separated by dots.
Value = str | int | float | datetime | Text | Cell | None | list[Any]
_WIDTHS = {"count": 1.5, "flag": 1.5, "measure": 1.8, "prose": 5.0}


class Medium(Flag):
    SCREEN = auto()
    PAPER = auto()  # The PDF and the ODT are made from one paper.
    SPREADSHEET = auto()
    ALL = SCREEN | PAPER | SPREADSHEET


@dataclass(frozen=True)
class Column(Generic[T]):
    """One column of a table.

    Without a `value`, the column shows the row's field or attribute called `name`.
    """

    name: str
    heading: Text
    width: float = 3  # Widths are relative, and only paper uses them.
    value: Callable[[T], Value] | None = None
    _: KW_ONLY
    style: str = ""  # "number" aligns to the right. On a screen it is also the cell's CSS class.
    on: Medium = Medium.ALL
    shows: tuple[str, ...] = ()  # The column combines these fields, so they get no column.
    private: bool = False  # Screens and spreadsheets leave it out for the wall and the EOC.
    printed_heading: Text | None = None

    def read(self, row: T, lang: Lang) -> Value:
        if self.value:
            return self.value(row)
        value: Value = getattr(row, self.name)
        if isinstance(row, Record) and self.name in row.declared():
            as_it_is = value is None or type(value) is int or isinstance(value, datetime)
            return value if as_it_is else row.show(self.name, lang)
        return value


class _Options(TypedDict, total=False):
    value: Callable[[Any], Value]
    style: str
    on: Medium
    shows: tuple[str, ...]


def field_column(
    record: type[Record], name: str, width: float = 0, **more: Unpack[_Options]
) -> Column[Any]:
    """Makes the column for a record's field. `more` overrides what the field declares."""
    field = record.declared()[name].field
    width = width or field.width or _WIDTHS.get(field.control, 3)
    style = "number" if field.control == "count" else ""
    return replace(Column(name, field.label, width, style=style, private=field.private), **more)


class Columns(Generic[T]):
    """The columns of one table, in order.

    Given a `record`, every field of it that no column shows gets a column at the end, unless it is
    named in `only_exported`. A spreadsheet has a column for each field, so that it can be imported
    again, and then the columns that are worked out.
    """

    def __init__(
        self,
        *columns: Column[T],
        record: type[Record] | None = None,
        only_exported: Iterable[str] = (),
    ) -> None:
        fields = record.declared() if record else {}
        if unknown := {*only_exported} - fields.keys():
            raise ValueError(f"only_exported names no field: {sorted(unknown)}")
        placed = {*only_exported, *(name for each in columns for name in (each.name, *each.shows))}
        # An id means nothing to a reader, so a table that shows a link declares a column for it.
        plain = [name for name, each in fields.items() if not isinstance(each.field, Link)]
        own = [field_column(record, name) for name in plain] if record else []
        self.all = (*columns, *(each for each in own if each.name not in placed))
        worked_out = (each for each in columns if not (each.name in fields or each.shows))
        self.screen, self.paper, self.spreadsheet = (
            tuple(each for each in listed if medium in each.on)
            for medium, listed in (
                (Medium.SCREEN, self.all),
                (Medium.PAPER, self.all),
                (Medium.SPREADSHEET, (*own, *worked_out)),
            )
        )
        self._names = frozenset(each.name for each in (*self.all, *own))

    def plus(self, *more: Column[Any]) -> "Columns[T]":
        """Adds columns at the end, such as a screen's buttons."""
        return Columns(*self.all, *more)

    def starting_with(self, name: str) -> "Columns[T]":
        self.require([name])
        return Columns(*sorted(self.all, key=lambda each: each.name != name))

    def require(self, names: Iterable[str]) -> None:
        if not self._names.issuperset(names):
            raise ValueError(f"there is no column {sorted(set(names) - self._names)}")

    def spread(self, **cells: Cell) -> Sequence[Cell]:
        """Lays out a printed row, such as a total, in which not every column has a cell.

        Each cell starts under the column that it is named after, and reaches to the next cell.
        """
        self.require(cells)
        row: list[Cell] = []
        for column in self.paper:
            if column.name in cells or not row:
                row.append(cells.get(column.name, Cell()))
            else:
                row[-1] = row[-1]._replace(across=row[-1].across + 1)
        return row
