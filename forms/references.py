"""Fields in which a person says which entry is meant."""

from typing import Annotated

from forms.fields import Line, Link, Record

# With one site, nobody is asked. See `SiteRule` for the site that a blank then means.
AtSite = Annotated[str, Link("災點", "Site", to="sites", fewest=2)]


class WhichUnit(Record):
    unit_id: Annotated[str, Line("哪一個單位", "Which unit", hidden=True, limit=200)] = ""


class WhichShelter(Record):
    shelter_id: Annotated[str, Line("哪一個收容所", "Which shelter", hidden=True, limit=200)] = ""
