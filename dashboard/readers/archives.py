"""Opening an archive, which runs in a reader process.

A long log would not fit in the server at once. The reader therefore stores the events and their
snapshots itself, as another worker would, and the server then loads the incident from those.
"""

from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import URL, Engine

from dashboard.exchange.archive import Archive, picture_ids, read_archive
from dashboard.readers.child import Progress
from state.refusal import Conflict
from state.registers import PROFILE
from state.storage.database import open_database
from state.storage.event_log import EventLog
from state.storage.pictures import Pictures
from state.storage.snapshots import EVENTS_EACH, Snapshots


@dataclass(frozen=True)
class ArchiveJob:
    """Checks and stores an archive, and returns its incident's id and how many events were new.

    An archive can be larger than the memory, so it is read from `path` and not sent as bytes.
    """

    database: URL
    path: Path
    demo: bool

    def __call__(self, data: bytes, progress: Progress) -> tuple[str, int]:
        with self.path.open("rb") as file:
            archive = read_archive(file)
            if self.demo and not archive.incident.the(PROFILE).drill:
                raise Conflict(
                    "封存檔：示範模式不能開啟正式事件",
                    "Archive: the demo does not open real incidents",
                    "archive",
                )
            engine = open_database(self.database)
            try:
                return archive.manifest.incident, _store(engine, archive, progress)
            finally:
                engine.dispose()


def _store(engine: Engine, archive: Archive, progress: Progress) -> int:
    """Stores an archive's pictures and events, and returns how many events were new.

    If the incident is here already, only the later events are added. Raises `Conflict` if the two
    logs have diverged.
    """
    here, incident_id, log = EventLog(engine), archive.manifest.incident, archive.log
    have = here.heads().get(incident_id, 0)
    common = min(have, len(log))
    diverged = Conflict(
        "封存檔：這裡已有同一個事件，而且之後的紀錄不同，無法合併",
        "Archive: this incident is here already, and the two have since been written differently",
        "archive",
    )
    if common and here.stored(incident_id, common - 1, common)[0].body != log[common - 1][1].body:
        raise diverged
    if have >= len(log):
        return 0
    here.reserve(incident_id, log[0][0].recorded_at)
    for picture_id in picture_ids(archive.incident):
        progress(0.5)
        Pictures(engine).add(incident_id, archive.picture(picture_id))
    # The snapshots go first, so that a worker that sees the events need not fold them all.
    snapshots = Snapshots(engine)
    for _, last in log[EVENTS_EACH - 1 :: EVENTS_EACH]:
        progress(0.7)
        snapshots.save_next(archive.incident, last.body)
    if not here.extend(incident_id, have, log[have:]):
        raise diverged
    return len(log) - have
