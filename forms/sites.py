"""Form 3, 災情蒐集調查表: one per site."""

from datetime import datetime
from typing import Annotated, NamedTuple

from forms.assessment import Subject
from forms.fields import Choice, Count, Labelled, Line, Moment, Record, Text, Ticks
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


class WorksiteCategory(Labelled):
    A = "a", "A 確認存活，12 小時內可救出", "A: confirmed alive, under 12 hours"
    B = "b", "B 確認存活，需 12 小時以上", "B: confirmed alive, over 12 hours"
    C = "c", "C 可能有人存活", "C: possibly alive"
    D = "d", "D 僅有罹難者", "D: dead only"


class SearchLevel(Labelled):
    WIDE_AREA = "1", "ASR 1 廣域評估", "ASR 1: wide-area assessment"
    TRIAGE = "2", "ASR 2 災點分級", "ASR 2: worksite triage"
    RAPID = "3", "ASR 3 快速搜索", "ASR 3: rapid search"
    FULL = "4", "ASR 4 全面搜索", "ASR 4: full search"
    TOTAL = "5", "ASR 5 徹底清查", "ASR 5: total coverage"


class Worksite(Record):
    """How the INSARAG Guidelines, which accredited search teams follow, describe a site."""

    insarag_code: Annotated[
        str,
        Line("INSARAG 編號", "INSARAG id", limit=20, hint=Text("例：C-12b", "Such as C-12b")),
    ] = ""
    triage_category: Annotated[
        WorksiteCategory | None, Choice("災點分級", "Triage category", of=WorksiteCategory)
    ] = None
    search_level: Annotated[
        SearchLevel | None, Choice("已完成的搜索層級", "Search level completed", of=SearchLevel)
    ] = None


class Site(Weather, Subject, Worksite, Survey):
    """One site on form 3.

    Pydantic lists the fields of the last base first, so the editor opens on the place.
    """

    # Whatever was entered before there were two sites belongs to this one, and not to the first.
    takes_earlier: bool = False

    @property
    def short_name(self) -> str:
        return self.object_name or self.place

    @property
    def worksite_fields(self) -> list[str]:
        """Names the INSARAG fields that are filled in. Most incidents use none, and show none."""
        return [name for name in Worksite.declared() if getattr(self, name)]


class SiteRule(NamedTuple):
    """Decides which site an entry belongs to.

    Nobody is asked while there is one site, so an entry with no site belongs to `original` if it
    was made before there was a second.
    """

    ids: tuple[str, ...] = ()
    second_from: int | None = None  # the event that added the second site
    original: str = ""  # the site at which the incident began

    def site_of(self, site_id: str, seq: int) -> str:
        """Returns the id of the site of an entry that was made in event `seq`, or a blank."""
        if site_id in self.ids:
            return site_id
        before_the_second = self.second_from is None or seq < self.second_from
        return self.original if before_the_second else ""
