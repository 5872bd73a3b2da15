"""What the pages for backing up and restoring show."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal

from forms.fields import Labelled, Text


class Task(Labelled):
    """The work that planning can ask for. Each label says that it is going on."""

    BACK_UP = "back_up", "備份中…", "Backing up…"
    VERIFY = "verify", "檢查中…", "Verifying…"
    RESTORE = "restore", "還原中，請不要拔出隨身碟…", "Restoring. Leave the USB stick in…"


@dataclass(frozen=True)
class Drive:
    path: Path
    free: int  # bytes
    removable: bool  # False if it may be a disk inside the laptop
    writable: bool

    @property
    def name(self) -> str:
        return self.path.name or str(self.path).rstrip("\\")

    @property
    def folder(self) -> Path:
        """Returns the folder that backups to this drive go in."""
        return self.path / "command-post-backups"


@dataclass(frozen=True)
class BackedUpIncident:
    id: str
    name: str
    events: int
    last_at: datetime


@dataclass(frozen=True)
class FoundBackup:
    path: Path
    incidents: tuple[BackedUpIncident, ...] = ()  # the one last written to comes first
    problem: Text | None = None  # why it cannot be read


@dataclass(frozen=True)
class Finding:
    """What a restore or a verification has to say about one incident, or about a file."""

    name: Text
    ok: bool
    message: Text
    incident_id: str | None = None  # It is given only if the incident can be opened here.


@dataclass(frozen=True)
class Report:
    ok: bool
    message: Text
    findings: tuple[Finding, ...] = ()
    added: int = 0  # events


@dataclass(frozen=True)
class BackupStatus:
    state: Literal["off", "on", "failing"]
    folder: Path | None = None
    last: datetime | None = None  # None while there has been nothing to back up
    trouble: Text | None = None  # It names no path, so a tablet may be shown it.
    given: bool = False  # whether --backups names a folder, which the next start will use
    on_the_same_disk: bool = False
