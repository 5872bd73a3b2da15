"""A register with no rules of its own, whose entries are added, edited, struck out and printed."""

from typing import Any, Generic

from forms.columns import Columns
from forms.fields import Text
from forms.staff.paper import DataTable, Paper, Section
from state.command import adding, editing, striking
from state.papers.printable import require_printable, single
from state.papers.spreadsheets import sheet_of
from state.papers.writer import Writer
from state.registers import R, Register
from state.registry import Registry
from state.roles import Role

_FITS_UPRIGHT = 18  # A table whose widths add up to more than this is printed in landscape.


class PlainList(Generic[R]):
    """Gives a register the commands `NOUN.add`, `NOUN.edit` and `NOUN.strike`, a document and a
    spreadsheet. The document and the spreadsheet have the register's name."""

    def __init__(
        self,
        noun: str,
        title: Text,
        register: Register[R],
        columns: Columns[R],
        roles: frozenset[Role],
    ) -> None:
        self.title, self.register, self.columns = title, register, columns
        self.add = adding(noun, register, roles)
        self.edit = editing(noun, register, roles)
        self.strike = striking(noun, register, roles)
        # A list that is part of a form is archived with that form, so it needs no paper there.
        self.printable = single(
            register.name, self.paper, lambda w: not register.forms and w.incident.count(register)
        )

    @property
    def key(self) -> str:
        """Returns the key that names the page regions which show this list."""
        return self.register.name

    def paper(self, w: Writer) -> Paper:
        require_printable(w.incident, self.register)
        title, body = w.of(self.title), w.table_of(self.columns, w.incident.records(self.register))
        return w.paper(title, Section(title, (body,), landscape=sum(body.widths) > _FITS_UPRIGHT))

    def sheet(self, w: Writer) -> DataTable:
        return sheet_of(w, self.title, self.columns, w.incident.records(self.register))


PLAIN_LISTS: Registry[PlainList[Any]] = Registry(
    lambda subject: ((each.register.name, each) for each in subject.lists)
)
