"""Form 3, 災情蒐集調查表: one per site."""

from datetime import datetime
from typing import Annotated

from forms.assessment import Subject
from forms.fields import Count, Labelled, Line, Moment, Record, Ticks
from forms.incident import Weather


class Impact(Labelled):
    COLLAPSE = "collapse", "建築物倒塌", "Building collapse"
    ROAD = "road", "道路中斷", "Road cut"
    POWER = "power", "電力中斷", "Power cut"
    TELECOM = "telecom", "電信中斷", "Telecoms cut"
    WATER = "water", "自來水中斷", "Water cut"
    CHEMICAL = "chemical", "化學汙染", "Chemical contamination"
    BIOLOGICAL = "biological", "生物病原汙染", "Biological contamination"
    RADIATION = "radiation", "輻射線汙染", "Radioactive contamination"
    OTHER = "other", "其他", "Other"


class Survey(Record):
    place: Annotated[str, Line("地點", "Place", required=True, limit=200, address=True)]
    category: Annotated[str, Line("災害類別", "Type of disaster", picks="categories")] = ""
    households: Annotated[int | None, Count("預估受災戶數", "Households affected")] = None
    people: Annotated[int | None, Count("預估受災人數", "People affected")] = None
    impacts: Annotated[tuple[Impact, ...], Ticks("災害影響情形", "Impact", of=Impact)] = ()
    other_impact: Annotated[str, Line("其他影響", "Other impact", limit=200)] = ""
    reported_at: Annotated[datetime | None, Moment("報案時間", "Reported")] = None
    arrived_at: Annotated[datetime | None, Moment("到達時間", "First arrival")] = None
    controlled_at: Annotated[datetime | None, Moment("控制時間", "Under control")] = None
    completed_at: Annotated[datetime | None, Moment("完成時間", "Completed")] = None
    object_kind: Annotated[str, Line("對象物", "Kind of property")] = ""
    floors_above: Annotated[int | None, Count("地上層數", "Floors above ground", most=200)] = None
    floors_below: Annotated[int | None, Count("地下層數", "Floors below ground", most=30)] = None


class Site(Weather, Subject, Survey):
    """One site on form 3.

    Pydantic lists the fields of the last base first, so the editor opens on the place.
    """
