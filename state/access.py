"""A device that has joined, and a code by which one can."""

from dataclasses import dataclass
from datetime import datetime

from forms.organisation import Group
from state.roles import Actor, Role


@dataclass(frozen=True)
class Device:
    actor: Actor
    joined_at: datetime


@dataclass(frozen=True)
class Invitation:
    code: str
    role: Role
    group: Group | None
    incident: str | None  # an arriving team's code is good for one incident
    expires_at: datetime | None
    operator: bool  # the link printed at start-up, which asks for no name
