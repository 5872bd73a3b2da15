"""What a station tells the EOC beyond its figures. People appear in it only as counts.

It holds no closed list, so that a value from a later version can never make a bundle unreadable.
"""

from datetime import datetime
from typing import NamedTuple

from forms.briefing import Toll
from forms.fields import Record


class SiteCount(Record):
    name: str  # blank for the people whom no site has claimed
    toll: Toll = Toll()
    unaccounted: int = 0
    inside: int = 0  # rescuers in the hot zone


class SearchCount(NamedTuple):
    """The people and the flats of a block or of one floor. It travels as a list, to stay small."""

    listed: int
    unaccounted: int
    sought: int  # These are unaccounted for, and believed or known to be inside.
    flats: int
    cleared: int
    searching: int


class BlockCount(Record):
    site: str = ""
    name: str = ""
    whole: SearchCount
    # Only floors with somebody unaccounted for or a search under way are here, from the top down.
    floors: tuple[tuple[int, SearchCount], ...] = ()


class RollCount(Record):
    known: int | None = None  # how many are known to have been there
    listed: int = 0
    accounted: int = 0
    unaccounted: int = 0
    unconfirmed: int = 0


class TriageCount(Record):
    colour: str
    triaged: int
    waiting: int


class Breach(Record):
    """A gauge that is at a threshold, or has reached the stop threshold and is not reviewed yet."""

    name: str
    stop: bool  # False for the warning threshold
    reading: tuple[str, str]  # in both languages
    at: datetime
    fell_back: bool = False  # later readings are under the stop threshold
    work_stopped: bool = False


class UnitCount(Record):
    name: str
    people: int


class Detail(Record):
    place: str = ""
    category: str = ""
    onset_at: datetime | None = None
    # These are the texts of forms 1 and 2, under the names of their fields.
    structure: str = ""
    situation: str = ""
    progress: str = ""
    problems: str = ""
    objectives: str = ""
    hazards: tuple[tuple[str, str], ...] = ()  # in both languages
    sites: tuple[SiteCount, ...] = ()
    blocks: tuple[BlockCount, ...] = ()
    roll: RollCount | None = None
    triage: tuple[TriageCount, ...] = ()
    breaches: tuple[Breach, ...] = ()
    units: tuple[UnitCount, ...] = ()
    # For each list that was cut short, by its name, this holds how many rows were left out.
    omitted: tuple[tuple[str, int], ...] = ()
