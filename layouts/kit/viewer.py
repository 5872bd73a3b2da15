"""Who is looking, and at what."""

from dataclasses import dataclass
from datetime import datetime

from forms.cycle import Period
from forms.fields import Lang, Text
from forms.organisation import Group
from state.command import Command
from state.features.cycle import cycle_of
from state.incident import Incident
from state.roles import STAFF, Role


@dataclass(frozen=True)
class Viewer:
    role: Role
    group: Group | None
    lang: Lang
    acts: bool = True  # False on a view of the past

    def say(self, zh: str, en: str) -> str:
        return zh if self.lang == "zh" else en

    def of(self, text: Text) -> str:
        return text.to(self.lang)

    def may(self, command: Command) -> bool:
        return self.acts and self.role in command.roles

    def owns(self, owner: Group | None) -> bool:
        return self.role is not Role.LEAD or owner == self.group

    @property
    def on_wall(self) -> bool:
        return self.role is Role.WALL

    @property
    def sees_private(self) -> bool:
        return self.role in STAFF


class Scene:
    """An incident as one viewer may see it, at one moment."""

    def __init__(self, incident: Incident, viewer: Viewer, now: datetime) -> None:
        self.incident = incident.seen_by(viewer.role)
        self.viewer = viewer
        self.now = now

    @property
    def period(self) -> Period:
        return cycle_of(self.incident).period_at(self.now)
