"""The stored format. Each command becomes exactly one event, so it applies whole or not at all."""

import hashlib
from datetime import datetime
from typing import Any

from pydantic import BaseModel, ConfigDict

from state.roles import Actor

FORMAT = 4
# This is the type of an event that takes back a mistaken tap. See state/undo.py.
UNDONE = "command.undone"


class Change(BaseModel):
    """New values for some fields of one entry."""

    model_config = ConfigDict(frozen=True)

    kind: str  # the register's name
    entry: str
    values: dict[str, Any]
    struck: bool = False


class Event(BaseModel):
    model_config = ConfigDict(frozen=True)

    format: int = FORMAT
    seq: int
    type: str
    command_id: str
    actor: Actor
    recorded_at: datetime
    happened_at: datetime
    reason: str = ""
    changes: tuple[Change, ...]
    previous_hash: str


def hash_of(body: str | bytes) -> str:
    """Returns the hash of an event's stored text, which includes the previous event's hash."""
    return hashlib.sha256(body.encode() if isinstance(body, str) else body).hexdigest()
