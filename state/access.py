"""The devices that have joined, the codes by which they join, and the installation's health."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from forms.fields import Text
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


@dataclass(frozen=True)
class Condition:
    status: str  # ok, degraded or down
    database: str
    redis: str
    backed_up_at: datetime | None
    problems: tuple[Text, ...]


class Address(NamedTuple):
    """An address or name by which other devices may reach the post."""

    host: str
    adapter: str  # the operating system's name for the network adapter, if it is an address
