"""`Viewer`, who is looking at a page, and `RenderContext`, the incident as they may see it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from datetime import date, datetime
from typing import TYPE_CHECKING, TypeVar

from forms.cycle import Period
from forms.fields import Lang, Text
from forms.fields.times import day_of
from forms.incident import Level
from forms.organisation import Group
from state.command import Command
from state.features.cycle import cycle_of
from state.fold.memo import VIEWER, Memo
from state.incident import Incident
from state.roles import STAFF, Clearance, Role, clearance_of

T = TypeVar("T")


@dataclass(frozen=True)
class Viewer:
    role: Role
    group: Group | None
    lang: Lang
    acts: bool = True  # False on a view of the past
    # The incident's level. A page is built for one level, and reloads if the level changes.
    level: Level = Level.FORWARD_POST

    def say(self, zh: str, en: str) -> str:
        return zh if self.lang == "zh" else en

    def of(self, text: Text) -> str:
        return text.to(self.lang)

    def may(self, command: Command) -> bool:
        return self.acts and command.allows(self.role, self.group, self.level)

    def passes(self, rule: Callable[..., bool], *about: Hashable) -> bool:
        """Returns `rule(role, group, *about)` for this viewer.

        A drawing should call this instead of reading `role` and `group`, so that all the roles for
        which the rule gives the same answer can share the drawing.
        """
        return rule(self.role, self.group, *about)

    def owns(self, owner: Group | None) -> bool:
        return self.role is not Role.LEAD or owner == self.group

    @property
    def on_wall(self) -> bool:
        return self.role is Role.WALL

    @property
    def at_the_eoc(self) -> bool:
        return self.level is Level.EOC

    @property
    def at_a_base(self) -> bool:
        return self.level is Level.STAGING_BASE

    @property
    def sees_private(self) -> bool:
        return self.role in STAFF

    @property
    def sees_casualties(self) -> bool:
        return clearance_of(self.role, self.group) is Clearance.CARE


class RenderContext:
    """An incident as one viewer may see it, at one moment.

    The memo tracks reads of the viewer and the time, just as it tracks reads of registers. A
    selection that never reads the viewer is therefore shared by every audience, and one that never
    reads the time is not run again as time passes.
    """

    def __init__(self, incident: Incident, viewer: Viewer, now: datetime) -> None:
        self.incident = incident.seen_by(viewer.role, viewer.group)
        self._viewer = viewer
        self._now = now.replace(microsecond=0)
        self._today = day_of(now)

    @property
    def viewer(self) -> Viewer:
        self.incident.memo.read(VIEWER)
        return self._viewer

    @property
    def now(self) -> datetime:
        self.incident.memo.read("now")
        return self._now

    @property
    def today(self) -> date:
        """Returns the date.

        It is tracked apart from `now`, so that a region which needs only the date is not selected
        again every second.
        """
        self.incident.memo.read("today")
        return self._today

    @property
    def period(self) -> Period:
        return self.shared("period", lambda: cycle_of(self.incident).period_at(self.now))

    def shared(self, key: Hashable, compute: Callable[[], T]) -> T:
        return self.memo.get(key, compute)

    @property
    def memo(self) -> Memo:
        """Returns the incident's memo, after setting it to this context's viewer and time."""
        memo = self.incident.memo
        memo.versions[VIEWER], memo.versions["now"] = self._viewer, self._now
        memo.versions["today"] = self._today
        return memo


if not TYPE_CHECKING:  # See forms/released.py.
    Scene = RenderContext
