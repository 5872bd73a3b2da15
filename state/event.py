"""The stored format. Each command becomes exactly one event, so it is applied whole or not."""

import hashlib
from datetime import datetime
from typing import Any

from pydantic import BaseModel, ConfigDict

from forms.fields.names import mask_phones
from forms.fields.record import public_values
from state.registers import REGISTERS
from state.roles import Actor

FORMAT = 1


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

    def public(self) -> "Event":
        """As the wall and the EOC may read it. The hash goes too: it could confirm a guess."""
        changes = tuple(
            change.model_copy(
                update={"values": public_values(REGISTERS[change.kind].record, change.values)}
            )
            for change in self.changes
        )
        hidden = {"actor": self.actor.public(), "reason": mask_phones(self.reason)}
        return self.model_copy(update=hidden | {"changes": changes, "previous_hash": ""})


def hash_of(body: str) -> str:
    """An event's hash is that of its stored text, which holds its predecessor's hash."""
    return hashlib.sha256(body.encode()).hexdigest()
