"""The demo's fictional people, and `Step`, which is one command of its story."""

from dataclasses import dataclass

from forms.fields.kinds import Json
from forms.organisation import Group
from state.roles import Actor, Role


def played(name: str, role: Role, group: Group | None = None) -> Actor:
    return Actor(name=name, role=role, group=group, device="demo")


PLANNING = played("林○華", Role.PLANNING)
COMMANDER = played("王○明", Role.COMMANDER)
CONTROLLER = played("蕭○智", Role.CONTROLLER)
DESK = played("陳○婷", Role.CHECK_IN)
RESCUE = played("張○豪", Role.LEAD, Group.EMERGENCY_SERVICES)
WORKS = played("李○宏", Role.LEAD, Group.ENGINEERING)
CARE = played("黃○芬", Role.LEAD, Group.HUMANITARIAN)
SUPPLY = played("吳○慧", Role.LEAD, Group.LOGISTICS)


@dataclass(frozen=True)
class Step:
    minute: int  # after onset
    actor: Actor
    type: str
    data: Json
    id: str = ""  # given to an entry that a later step refers to
    station: str = ""  # the station where the step happens; blank for the main post
