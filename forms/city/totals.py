"""The subtotals of which the city's total is made, and an officer's rulings on their overlaps."""

from typing import Annotated

from forms.briefing import Toll
from forms.fields import Count, Flag, Labelled, Line, Record
from forms.fields.coordinates import Point
from forms.fields.districts import NamedDistrict
from forms.quick.registers import Evacuation, Flood, Shelter, Volunteers

# One person can be any of these in two reports, such as trapped in a call and dead at the post.
CASUALTY_FIGURES = tuple(name for name in Toll.declared() if name not in ("evacuated", "sheltered"))


class Source(Labelled):
    """What a subtotal counts."""

    SCENE = "scene", "現場統計", "Scene toll"
    CASES = "cases", "災情案件", "Cases"
    CASE = "case", "案件", "Case"
    AREAS = "areas", "危險區", "Danger areas"
    FORCES = "forces", "出動人車", "Forces"
    EVACUATION = "evacuation", "撤離", "Evacuation"
    SHELTER = "shelter", "收容所", "Shelter"
    VOLUNTEERS = "volunteers", "志工", "Volunteers"
    FLOOD = "flood", "淹水", "Flood"
    RETURN = "return", "區級回報", "District return"


class Subtotal(Record):
    """What one source counts in one district. A figure that it has not reported is left out."""

    source: Source
    entry_id: str = ""  # the case or row that it stands for. Blank for a sum over a district
    district: str = ""
    figures: dict[str, int] = {}  # noqa: RUF012 (pydantic copies a default)
    name: str = ""  # the place or number by which a reader knows that case or row
    position: Point | None = None
    # The row that it adds to a quick report which is a list. At most one of these is set.
    evacuation: Evacuation | None = None
    shelter: Shelter | None = None
    volunteers: Volunteers | None = None
    flood: Flood | None = None


class StationSubtotal(Subtotal):
    """A line of a station's ledger, which is all that it adds to the city's total but its toll."""

    station_id: str


class Settlement(Record):
    """An officer's ruling on a subtotal that may be counted elsewhere too."""

    within_id: str = ""  # the subtotal that counts it already. Blank if it is counted apart
    # The subtotals that the officer compared it with. A new one raises the question again.
    compared_ids: tuple[str, ...] = ()
    # The subtotal as the officer saw it. If it grows or moves, the question may be raised again.
    figures: dict[str, int] = {}  # noqa: RUF012 (pydantic copies a default)
    district: str = ""
    position: Point | None = None


class Placement(Record):
    """The district that the EOC gives to a station which names none."""

    district: NamedDistrict


class OverlapAnswer(Record):
    subtotal: Annotated[str, Line("分項", "Subtotal", hidden=True, required=True)]
    # A blank says that no other subtotal counts it.
    within: Annotated[str, Line("已計入", "Counted in", hidden=True)] = ""


class Aftermath(Record):
    """What the EOC has learnt of a scene since its station withdrew."""

    trapped: Annotated[int | None, Count("受困", "Trapped")] = None
    missing: Annotated[int | None, Count("失蹤", "Missing")] = None
    rescued: Annotated[int | None, Count("救出", "Rescued")] = None
    injured: Annotated[int | None, Count("受傷", "Injured")] = None
    dead: Annotated[int | None, Count("死亡", "Dead")] = None
    rescuers_safe: Annotated[
        bool, Flag("救援人員都已平安，警報已結束", "All rescuers are safe, and any alarm is over")
    ] = False
    account: Annotated[
        str, Line("經過與消息來源", "What happened, and who says so", required=True, limit=300)
    ] = ""


class RecordedAftermath(Aftermath):
    # It holds only for this closing, and while the station's own toll is still this one.
    closing_id: str
    reported: Toll
