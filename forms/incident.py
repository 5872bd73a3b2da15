"""The facts about an incident that several forms print."""

from datetime import datetime
from typing import Annotated

from forms.addresses import Precision
from forms.fields import Choice, Count, Flag, Labelled, Line, Moment, Problem, Record, Text
from forms.fields.coordinates import Point
from forms.fields.districts import District, district_in, district_name
from forms.fields.places import Position
from forms.fields.times import CLOCK_SLACK, roc

_ANY_PLACE = Text("地址、路口、地標或座標", "An address, crossing, landmark or coordinates")


class Level(Labelled):
    """The three sizes of post, and the centre that they report to (參)."""

    SCENE_STATION = "scene_station", "現場指揮站", "Scene station"
    FORWARD_POST = "forward_post", "前進指揮所", "Forward command post"
    STAGING_BASE = "staging_base", "廣域救災據點", "Staging base"
    EOC = "eoc", "災害應變中心", "Emergency operations centre"


class Profile(Record):
    name: Annotated[
        str,
        Line(
            "災害名稱",
            "Incident name",
            required=True,
            hint=Text("據點或應變中心請填它自己的名稱", "For a base or the EOC, its own name"),
        ),
    ] = ""
    category: Annotated[str, Line("災害類別", "Type of disaster", picks="categories")] = ""
    level: Annotated[Level, Choice("層級", "Level", of=Level)] = Level.FORWARD_POST
    place: Annotated[str, Line("地點", "Place", limit=200, address=True, hint=_ANY_PLACE)] = ""
    drill: Annotated[bool, Flag("這是演練", "This is a drill")] = False
    district: District = ""
    position: Annotated[Point | None, Position("座標", "Position")] = None
    looked_up: Precision | None = None  # set while the position comes from the address

    @property
    def where(self) -> str:
        return district_name(self.district) or district_in(self.place)


class OpeningTimes(Record):
    onset_at: Annotated[
        datetime | None,
        Moment(
            "災害發生時間",
            "Onset",
            hint=Text("作業期間自此起算", "Periods are counted from here"),
        ),
    ] = None
    reported_at: Annotated[datetime | None, Moment("報案時間", "Reported", after="onset_at")] = None
    arrived_at: Annotated[
        datetime | None, Moment("到達時間", "First arrival", after="onset_at")
    ] = None
    established_at: Annotated[
        datetime | None, Moment("設立指揮所時間", "Post set up", after="onset_at")
    ] = None


class Times(OpeningTimes):
    controlled_at: Annotated[datetime | None, Moment("控制時間", "Under control")] = None
    completed_at: Annotated[datetime | None, Moment("完成時間", "Completed")] = None
    withdrawn_at: Annotated[datetime | None, Moment("撤除指揮所時間", "Post withdrawn")] = None

    def check(self) -> None:
        onset, established = self.onset_at, self.established_at
        if onset and established and onset > established + CLOCK_SLACK:
            raise Problem(
                f"災害發生時間：{roc(onset)} 晚於設立指揮所的 {roc(established)}，請連日期一起輸入",
                f"Onset: {roc(onset)} is after the post was set up, {roc(established)}. "
                "Give the date too",
                "onset_at",
            )


class Wind(Labelled):
    """Where the wind comes from."""

    N = "n", "北風", "North"
    NE = "ne", "東北風", "North-east"
    E = "e", "東風", "East"
    SE = "se", "東南風", "South-east"
    S = "s", "南風", "South"
    SW = "sw", "西南風", "South-west"
    W = "w", "西風", "West"
    NW = "nw", "西北風", "North-west"
    CALM = "calm", "無風", "Calm"
    VARIABLE = "variable", "風向不定", "Variable"


class Weather(Record):
    wind: Annotated[Wind | None, Choice("風向", "Wind from", of=Wind)] = None
    wind_force: Annotated[int | None, Count("風速（級）", "Wind force", most=17)] = None
    sky: Annotated[str, Line("天候", "Weather", limit=40, picks="skies")] = ""
    humidity: Annotated[int | None, Count("相對溼度（%）", "Humidity (%)", most=100)] = None
    weather_remarks: Annotated[str, Line("氣象備註", "Weather remarks", limit=200)] = ""

    @property
    def wind_from(self) -> int | None:
        """Returns where the wind comes from, in degrees clockwise from north, or None."""
        compass = list(Wind)[:8]
        return 45 * compass.index(self.wind) if self.wind in compass else None


CATEGORIES = (
    Text("建築物倒塌", "Building collapse"),
    Text("震災", "Earthquake"),
    Text("火災", "Fire"),
    Text("風災", "Typhoon"),
    Text("水災", "Flood"),
    Text("空難", "Air crash"),
    Text("爆炸", "Explosion"),
    Text("毒性化學物質災害", "Toxic chemicals"),
    Text("陸上交通事故", "Traffic accident"),
    Text("坡地災害", "Landslide"),
)

SKIES = (Text("晴", "Clear"), Text("陰", "Overcast"), Text("雨", "Rain"), Text("霧", "Fog"))
