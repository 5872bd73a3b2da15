"""A public alert in the terms of CAP 1.2, and whether it covers a place."""

import re
from datetime import datetime, timedelta
from math import hypot
from typing import Annotated

import shapely

from forms.fields import Labelled, Lang, Line, Record, Text
from forms.fields.coordinates import Point
from forms.fields.districts import DISTRICTS, district_in
from forms.fields.names import plain
from forms.scene.geometry import Plane

# CAP leaves it to the receiver how long an alert without an expiry lasts.
LASTS = timedelta(hours=24)
_TAIPEI = "63"
# The city's bounding box: west, south, east and north.
_CITY = shapely.box(121.457, 24.96, 121.666, 25.211)


class Status(Labelled):
    ACTUAL = "Actual", "實際", "Actual"
    EXERCISE = "Exercise", "演習，非實際", "Exercise, not real"
    TEST = "Test", "測試，非實際", "Test, not real"
    SYSTEM = "System", "系統訊息，非實際", "System message, not real"
    DRAFT = "Draft", "草稿，非實際", "Draft, not real"


class Severity(Labelled):
    EXTREME = "Extreme", "極嚴重", "Extreme"
    SEVERE = "Severe", "嚴重", "Severe"
    MODERATE = "Moderate", "中度", "Moderate"
    MINOR = "Minor", "輕微", "Minor"
    UNKNOWN = "Unknown", "程度不明", "Severity unknown"


class Area(Record):
    name: str = ""
    geocodes: tuple[str, ...] = ()
    polygons: tuple[tuple[Point, ...], ...] = ()
    circles: tuple[tuple[Point, float], ...] = ()  # with radii in kilometres

    def covers(self, district: str, position: Point | None) -> bool:
        """Says whether the area covers a place.

        A blank district or a missing position is taken to mean anywhere in Taipei.
        """
        if any(_geocode_covers(code, district) for code in self.geocodes):
            return True
        place = shapely.Point(position.lon, position.lat) if position else _CITY
        for ring in self.polygons:
            outline = shapely.Polygon([(each.lon, each.lat) for each in ring])
            if shapely.make_valid(outline).intersects(place):
                return True
        for centre, kilometres in self.circles:
            nearest = shapely.shortest_line(place, shapely.Point(centre.lon, centre.lat)).coords[0]
            if hypot(*Plane(centre).metres(Point(nearest[1], nearest[0]))) <= 1000 * kilometres:
                return True
        return self._named(district)

    def _named(self, district: str) -> bool:
        if district and district not in (each.zh for each in DISTRICTS):
            return plain(district) in plain(self.name)  # a post outside the city
        if self.geocodes or self.polygons or self.circles:
            return False
        named = [each.zh for each in DISTRICTS if each.zh in self.name]
        if district_in(self.name):
            return not district or district in named
        return bool(re.search("臺北|taipei|全國|全臺", plain(self.name).replace("new taipei", "")))


def _geocode_covers(code: str, district: str) -> bool:
    """Says whether a geocode covers a district, or any district of Taipei if none is given.

    A district's code is 63, its number and 00. In the newer list it is 63000, its number and 0.
    A village's code is its district's and three more digits, with or without a hyphen between.
    """
    numbers = {each.zh: number for number, each in enumerate(DISTRICTS, 1)}
    wanted = [numbers.get(district)] if district else list(numbers.values())
    forms = (f"{_TAIPEI}{{:03}}00", f"{_TAIPEI}000{{:02}}0", _TAIPEI, f"{_TAIPEI}000")
    town = code[:8] if re.fullmatch("[0-9]{11}", code) else code.partition("-")[0]
    return any(town == form.format(number) for form in forms for number in wanted if number)


class Notice(Record):
    """One of CAP's `info` blocks: a language's version, or one level of warning."""

    language: str = ""
    event: str = ""
    headline: str = ""
    description: str = ""
    instruction: str = ""
    agency: str = ""
    severity: Severity = Severity.UNKNOWN
    effective: datetime | None = None
    expires: datetime | None = None
    areas: tuple[Area, ...] = ()

    @property
    def title(self) -> str:
        return self.headline or self.event

    def is_in(self, lang: Lang) -> bool:
        return self.language.lower().startswith(lang)


class Alert(Record):
    alert_id: str
    sender_id: str
    sent_at: datetime
    status: Status
    kind: str  # Alert, Update, Cancel, Ack or Error
    replaced_ids: tuple[str, ...] = ()  # the `reference` of each alert that it updates or cancels
    note: str = ""
    notices: tuple[Notice, ...] = ()

    @property
    def reference(self) -> str:
        """Returns the key by which later alerts refer to this one.

        CAP's references also hold the time of sending. It is left out because the weather agency's
        references give it one second off.
        """
        return f"{self.sender_id},{self.alert_id}"

    def replaces(self, other: "Alert") -> bool:
        """Says whether this alert updates or cancels another, which must have the same status."""
        return (
            self.kind in ("Update", "Cancel")
            and other.reference in self.replaced_ids
            and self.status is other.status
            and self.sent_at >= other.sent_at
            and self != other
        )

    def called(self) -> Text:
        title = next((each.title for each in self.notices), "") or self.note or self.alert_id
        return Text(title, title)

    def ends(self, notice: Notice) -> datetime:
        return notice.expires or (notice.effective or self.sent_at) + LASTS

    def covering(self, district: str, position: Point | None) -> list[Notice]:
        """Returns the notices that cover a place, most severe first.

        A notice that names no area covers every place.
        """
        found = (
            each
            for each in self.notices
            if not each.areas or any(area.covers(district, position) for area in each.areas)
        )
        return sorted(found, key=lambda each: list(Severity).index(each.severity))


class Feed(Record):
    url: Annotated[
        str,
        Line(
            "示警來源網址",
            "Feed address",
            limit=500,
            private=True,
            hint=Text("Atom、RSS 或 CAP。留空即停止", "Atom, RSS or CAP. Blank turns it off"),
        ),
    ] = ""
    on: bool = False
    failing_since: datetime | None = None
    trouble: tuple[str, str] | None = None  # in both languages
    catching_up: bool = False  # the feed's older entries are still being read
