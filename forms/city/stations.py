"""The summary that a post or a staging base sends to the EOC. It names no casualty."""

from datetime import datetime

from forms.briefing import Toll
from forms.city.details import Detail
from forms.city.teams import Sighting
from forms.fields import Record, Text
from forms.fields.coordinates import Point
from forms.fields.text import joined
from forms.incident import Level
from forms.scene.alarms import STOP, AlarmKind

# A stop may cover only one site, so it is not called a stop of all work.
_ALARM_LABELS = {AlarmKind.STOP_WORK: STOP}


def in_danger(toll: Toll, inside: int) -> Text | None:
    """Words who would be left if a station withdrew, or returns None if nobody would."""
    counts = (
        (toll.trapped, "受困", "trapped"),
        (toll.missing, "失蹤", "missing"),
        (inside, "熱區內救援人員", "inside the hot zone"),
    )
    said = [Text(f"{zh} {count:,} 人", f"{count:,} {en}") for count, zh, en in counts if count]
    return joined(said) if said else None


class Amount(Record):
    name: str
    count: int


class Standing(Record):
    station_id: str
    name: str
    level: Level
    district: str = ""
    position: Point | None = None
    site_count: int | None = None  # None from a version that sends no ledger
    withdrawn: bool = False
    toll: Toll = Toll()
    shortfalls: tuple[Amount, ...] = ()
    commander: str = ""
    units: int = 0
    people: int = 0
    travelling: int = 0  # people whom the station has sent, and who have not checked in yet
    teams: tuple[Sighting, ...] = ()  # the teams on the way, and those left here at a withdrawal
    vehicles: int = 0
    boats: int = 0
    inside: int = 0
    alarm: bool = False
    alarms: tuple[AlarmKind, ...] = ()  # the kinds in force, which an older version does not send
    standby: tuple[Amount, ...] = ()  # what the teams waiting at a base have brought
    meeting: tuple[str, str] | None = None  # the meeting's name in both languages
    meeting_at: datetime | None = None
    report_due: datetime | None = None
    # Only the EOC is sent this, and stores it apart. An older version neither sends nor reads it.
    detail: Detail | None = None

    @property
    def alarm_label(self) -> Text:
        """Names the kinds of alarm in force, gravest first."""
        if not self.alarms:
            return Text("撤離或停工（舊版）", "Evacuation or stop (older version)")
        return joined(_ALARM_LABELS.get(each, each.label) for each in self.alarms)

    @property
    def in_danger(self) -> Text | None:
        """Words who is still in danger at a station that has withdrawn, if anybody is."""
        return in_danger(self.toll, self.inside) if self.withdrawn else None

    def for_a_base(self) -> "Standing":
        """Returns only the parts that a base needs in order to choose where to send a team."""
        kept = ("station_id", "name", "level", "district", "position", "withdrawn", "shortfalls")
        toll = Toll(trapped=self.toll.trapped, missing=self.toll.missing)
        return Standing(**{name: getattr(self, name) for name in kept}, toll=toll)
