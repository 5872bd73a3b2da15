"""How far something that crosses the link has got: queued, delivered or read."""

from datetime import datetime
from typing import NamedTuple

from forms.fields import Labelled, Record, Text
from forms.fields.times import day_and_clock


class TransitState(Labelled):
    QUEUED = "queued", "待送", "Queued"  # the other end has not confirmed that it has it
    DELIVERED = "delivered", "已送達", "Delivered"  # its computer has it
    READ = "read", "已讀", "Read"  # a person there has acknowledged it or acted on it


class Transit(NamedTuple):
    state: TransitState
    by: str = ""  # who read it, if that is known
    at: datetime | None = None
    at_the_eoc: bool = False  # the EOC has it, and is to pass it on to another station
    untold: bool = False  # the other end runs an older version, which does not say what follows
    to_be_read: bool = True  # False for what the other end applies without showing it as new

    def wording(self) -> Text:
        """Returns the words for this state, which screens, warnings and papers all use."""
        zh, en = self.state.label
        if self.state is TransitState.READ:
            who = f"{self.by} {day_and_clock(self.at) if self.at else ''}".strip()
            return Text(f"{zh} {who}".strip(), f"{en} · {who}" if who else en)
        if self.at_the_eoc and self.untold:
            return Text(
                "已送達應變中心，無法得知是否轉到", "Delivered to the EOC. No more is known"
            )
        if self.at_the_eoc:
            return Text(f"在應變中心{zh}", f"{en} at the EOC")
        if self.state is TransitState.QUEUED or not self.to_be_read:
            return self.state.label
        if self.untold:
            return Text(f"{zh}，舊版不回報已讀", f"{en}. Their version does not report reading")
        return Text(f"{zh}，未讀", f"{en}, not read")


class Confirmation(Record):
    """Says that something was read, or that the EOC has delivered what it was to pass on."""

    subject_id: str
    to_id: str = ""  # the station that sent the thing, if the EOC has to pass this on to it
    read: bool = True
    by: str = ""
    at: datetime


def version_id(entry_id: str, at: datetime) -> str:
    """Returns the id of one reply, movement or outcome, which is the same at both ends."""
    return f"{entry_id}@{at.timestamp():.3f}"
