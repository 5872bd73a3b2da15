"""The record of a file having been imported."""

from typing import Annotated

from forms.fields import Line, Record


class Import(Record):
    file: Annotated[str, Line("檔名", "File", limit=200)] = ""
    kind: str
    added: int
    updated: int
    left_out: int  # rows with errors, which the person chose to go without
    first_id: str = ""  # For a list of people, this is a listing that bears the list's name.
