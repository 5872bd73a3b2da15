"""Snapshots: the fold's results for each run of events, so that a start need not fold them again.

They are a cache. One is used only if its run ends in the very event that the log holds, and it
was made for records of the same shape. Deleting them all loses nothing.
"""

import hashlib
import zlib
from collections.abc import Iterator

import sqlalchemy as sql

from state.event import hash_of
from state.fold.packing import Packed, pack, put_away, shape, unpack
from state.incident import Incident
from state.storage.database import events, insert_once, snapshots

EVENTS_EACH = 1000


def _seal(packed: Packed, last_body: str) -> str:
    sums = (zlib.crc32(packed.listing), zlib.crc32(packed.contents))
    return hashlib.sha256(f"{shape()}{hash_of(last_body)}{sums}".encode()).hexdigest()


class Snapshots:
    def __init__(self, engine: sql.Engine) -> None:
        self._engine = engine
        self._covered: dict[str, int] = {}

    def _usable(self, incident_id: str) -> Iterator[tuple[int, Packed]]:
        same = (events.c.incident == snapshots.c.incident) & (events.c.seq == snapshots.c.seq)
        query = sql.select(snapshots, events.c.body).join(events, same)
        query = query.where(snapshots.c.incident == incident_id).order_by(snapshots.c.seq)
        with self._engine.connect() as connection:
            rows = list(connection.execute(query))
        for number, row in enumerate(rows, 1):
            packed = Packed(row.listing, row.contents)
            if row.seq != number * EVENTS_EACH or row.seal != _seal(packed, row.body):
                return
            yield row.seq, packed

    def load(self, incident: Incident) -> None:
        """Loads the usable snapshots into an incident, which must have no events yet."""
        for _, packed in self._usable(incident.id):
            unpack(packed, incident)
        self._covered[incident.id] = incident.seq

    def save_next(self, incident: Incident, last_body: str | None = None) -> bool:
        """Saves a snapshot of the next run of events. Returns False if no whole run is waiting.

        `last_body` is the text of the run's last event, if that is not in the log yet.
        """
        after = self._covered.get(incident.id, 0)
        last = after + EVENTS_EACH
        if incident.seq < last:
            return False
        packed = pack(incident, after, last)
        with self._engine.begin() as connection:
            body = last_body or connection.scalar(
                sql.select(events.c.body).where(
                    events.c.incident == incident.id, events.c.seq == last
                )
            )
            if body is None:
                return False  # the incident was purged meanwhile
            row = {"incident": incident.id, "seq": last}
            connection.execute(snapshots.delete().filter_by(**row))
            stored = {
                "seal": _seal(packed, body),
                "listing": packed.listing,
                "contents": packed.contents,
            }
            connection.execute(insert_once(self._engine, snapshots, **row, **stored))
        self._covered[incident.id] = last
        put_away(packed, incident, after, last)
        return True

    def agree_with(self, folded: Incident) -> bool:
        def plain(packed: Packed) -> list[bytes]:
            return [zlib.decompress(each) for each in packed]

        return all(
            seq > folded.seq or plain(packed) == plain(pack(folded, seq - EVENTS_EACH, seq))
            for seq, packed in self._usable(folded.id)
        )
