"""The errors by which a command is refused, other than for a value that cannot be read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pydantic import JsonValue

from forms.fields import Problem, Text
from state.roles import Actor, Role


class Forbidden(Problem):
    """The actor's role or group is not allowed to do this."""


def require_role(actor: Actor, *roles: Role) -> None:
    if actor.role not in roles:
        raise Forbidden("你的角色不能使用這個功能", "your role may not use this")


class NotFound(Problem):
    """The incident, entry or period does not exist."""


@dataclass(frozen=True)
class Clash:
    """Somebody else changed a field since the sender saw it."""

    field: str
    label: Text
    theirs: Text
    yours: Text
    current: JsonValue  # the sender overrules the change by sending this as `seen`
    by: Text


@dataclass(frozen=True)
class Offer:
    """A way to settle a conflict: send the command again with this data added."""

    label: Text
    data: Mapping[str, Any] = field(default_factory=dict)


class Conflict(Problem):
    """The command is well formed, but a person has to choose."""

    def __init__(
        self,
        zh: str,
        en: str,
        field: str | None = None,
        *,
        clashes: Sequence[Clash] = (),
        offers: Sequence[Offer] = (),
    ) -> None:
        super().__init__(zh, en, field)
        self.clashes = clashes
        self.offers = offers


class Restored(Problem):
    """The log lacks a command that the post had acknowledged, so a backup has been restored."""

    def __init__(self) -> None:
        super().__init__(
            "after：指揮所沒有這筆指令，資料可能是從備份還原的。請先重送缺少的部分",
            "after: the post lacks that command, so it may have been restored. "
            "Send what it lacks first",
            "after",
        )
