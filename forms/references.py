"""Hidden fields in which a person says which entry is meant, when two have the same name."""

from typing import Annotated

from forms.fields import Line, Record


class WhichUnit(Record):
    unit_id: Annotated[str, Line("哪一個單位", "Which unit", hidden=True, limit=200)] = ""


class WhichShelter(Record):
    shelter_id: Annotated[str, Line("哪一個收容所", "Which shelter", hidden=True, limit=200)] = ""
