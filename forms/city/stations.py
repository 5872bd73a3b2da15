"""The summary that a post or a staging base sends to the EOC. It names no casualty."""

from datetime import datetime

from forms.briefing import Toll
from forms.city.details import Detail
from forms.fields import Record
from forms.fields.coordinates import Point
from forms.incident import Level


class Amount(Record):
    name: str
    count: int


class Standing(Record):
    station_id: str
    name: str
    level: Level
    district: str = ""
    position: Point | None = None
    withdrawn: bool = False
    toll: Toll = Toll()
    shortfalls: tuple[Amount, ...] = ()
    commander: str = ""
    units: int = 0
    people: int = 0
    travelling: int = 0  # people whom the station has sent, and who have not checked in yet
    vehicles: int = 0
    boats: int = 0
    inside: int = 0
    alarm: bool = False
    standby: tuple[Amount, ...] = ()  # what the teams waiting at a base have brought
    meeting: tuple[str, str] | None = None  # the meeting's name in both languages
    meeting_at: datetime | None = None
    report_due: datetime | None = None
    # Only the EOC is sent this, and stores it apart. An older version neither sends nor reads it.
    detail: Detail | None = None

    def for_a_base(self) -> "Standing":
        """Returns only the parts that a base needs in order to choose where to send a team."""
        kept = ("station_id", "name", "level", "district", "position", "withdrawn", "shortfalls")
        toll = Toll(trapped=self.toll.trapped, missing=self.toll.missing)
        return Standing(**{name: getattr(self, name) for name in kept}, toll=toll)
