"""Where a team is, once it has been sent from one station to another (肆四(三))."""

from datetime import datetime

from forms.check_in import Capability, Origin, Team
from forms.fields import Labelled, Record, Text


class Leg(Labelled):
    ON_THE_WAY = "on_the_way", "前往中", "On the way"
    ARRIVED = "arrived", "已報到", "Checked in"
    LEFT = "left", "已離開", "Left"


class Sighting(Record):
    """The part of a team's movement that the EOC needs in order to count the team."""

    team_id: str
    name: str
    people: int | None = None
    leg: Leg
    at: datetime
    station_id: str
    station: str
    from_id: str = ""

    def whereabouts(self) -> Text:
        return {
            Leg.ON_THE_WAY: Text(f"前往{self.station}", f"On the way to {self.station}"),
            Leg.ARRIVED: Text(f"在{self.station}", f"At {self.station}"),
            Leg.LEFT: Text(f"已離開{self.station}", f"Has left {self.station}"),
        }[self.leg]


class Movement(Team):
    """The latest known state of a team. If two stations' versions differ, the later one counts."""

    team_id: str
    origin: Origin | None = None
    home: str = ""
    capabilities: tuple[Capability, ...] = ()
    leg: Leg
    at: datetime
    seen_at: datetime | None = None  # its last check-in anywhere
    station_id: str  # where it is, or is going. Blank for a place that has no link
    station: str
    from_id: str = ""
    sender: str = ""
    task: str = ""

    @property
    def rank(self) -> tuple[datetime, str, Leg]:
        return self.at, self.station_id, self.leg

    def sighting(self) -> Sighting:
        return Sighting(**{name: getattr(self, name) for name in Sighting.model_fields})

    def whereabouts(self) -> Text:
        return self.sighting().whereabouts()


class Tracked(Movement):
    unit_id: str = ""  # its row on this station's form 8
    told_ids: tuple[str, ...] = ()  # the other stations that know of it
