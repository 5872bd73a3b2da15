"""What a station leaves open when it withdraws, and how the EOC has settled it."""

from typing import NamedTuple

from forms.fields import Labelled, Record, Text


class LeftoverKind(Labelled):
    TEAM = "team", "隊伍", "Team"
    COMMITTED = "committed", "已調派，未出發", "Committed, has not set off"
    COMING = "coming", "在途資源", "Resource on its way"
    PRESENT = "present", "未歸建資源", "Resource not released"
    REQUEST = "request", "未結請求", "Open request"
    INSTRUCTION = "instruction", "未完成指示", "Open instruction"
    PEOPLE = "people", "人員", "People"


class Leftover(NamedTuple):
    id: str
    kind: LeftoverKind
    station_id: str  # the station that has withdrawn
    entry_id: str  # the team, commitment, request or instruction
    text: Text
    moving: bool = False  # something is still travelling to a place where nobody will meet it
    asked: str = ""  # the name of the station that the EOC has told to deal with it


class Disposal(Record):
    """How the EOC settled a team or a number of people. Other leftovers change their own entry."""

    # While this is set, the team is still counted, because that station has yet to move it.
    asked_id: str = ""
    station_id: str = ""  # the station that had withdrawn
    instruction_id: str = ""  # the last instruction that the EOC sent about it
