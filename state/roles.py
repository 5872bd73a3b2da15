"""Who is acting, and the sets of roles that commands and screens are opened to."""

from datetime import datetime
from enum import IntEnum
from functools import lru_cache
from typing import TYPE_CHECKING, Annotated, Self

from forms.fields import Labelled, Line, Record, Text, read_values
from forms.organisation import Group


class Role(Labelled):
    PLANNING = "planning", "計畫組幕僚", "Planning"
    COMMANDER = "commander", "指揮官", "Commander"
    LEAD = "lead", "組長", "Section lead"
    CHECK_IN = "check_in", "報到處", "Check-in desk"
    WALL = "wall", "大螢幕", "Wall"
    EOC = "eoc", "市災害應變中心", "City EOC"
    CONTROLLER = "controller", "演練管制官", "Exercise controller"
    ARRIVING = "arriving", "報到隊伍", "Arriving team"


COMMAND_STAFF = frozenset({Role.PLANNING, Role.COMMANDER})
SECTIONS = COMMAND_STAFF | {Role.LEAD}
DESK = COMMAND_STAFF | {Role.CHECK_IN}
STAFF = SECTIONS | DESK  # the roles that write, and that see private fields
READERS = STAFF | {Role.WALL, Role.EOC, Role.CONTROLLER}
# These groups may see who the casualties are. Rescue and the police find and identify people, and
# medical and family services then care for them.
CARE_GROUPS = frozenset({Group.EMERGENCY_SERVICES, Group.HUMANITARIAN})
if not TYPE_CHECKING:  # See forms/released.py.
    COMMAND = COMMAND_STAFF


class Clearance(IntEnum):
    PUBLIC = 0
    STAFF = 1  # also private fields and photos
    CARE = 2  # also who the casualties are, and their condition


def clearance_of(role: Role, group: Group | None) -> Clearance:
    if role in COMMAND_STAFF or (role is Role.LEAD and group in CARE_GROUPS):
        return Clearance.CARE
    return Clearance.STAFF if role in STAFF else Clearance.PUBLIC


def post_title(role: Role, group: Group | None) -> Text:
    return group.label if group else role.label


LONGEST_NAME = 40


class Person(Record):
    name: Annotated[str, Line("姓名", "Name", required=True, limit=LONGEST_NAME)]

    @classmethod
    def named(cls, typed: object, now: datetime) -> Self:
        return cls(**read_values(cls.declared(), {"name": typed}, now, whole=True))


class Actor(Record):
    name: str
    role: Role
    group: Group | None = None  # a section lead's own
    device: str

    @property
    def title(self) -> Text:
        return post_title(self.role, self.group)

    @property
    def known_as(self) -> Text:
        """Returns the actor's name, or their role or group if the device has no name."""
        return Text(self.name, self.name) if self.name else self.title


@lru_cache(maxsize=1024)
def shared_actor(actor: Actor) -> Actor:
    """Returns one shared object for equal actors, which saves a third of a long log's memory."""
    return actor
