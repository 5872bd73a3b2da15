"""Replaces an incident's events in a copy of the database, which no server is using."""

from collections.abc import Sequence

import sqlalchemy as sql

from state.event import hash_of
from state.storage.database import events, incidents, snapshots
from state.storage.event_log import Stored


def rewrite_log(copy: sql.Engine, incident_id: str, log: Sequence[Stored]) -> None:
    """Gives an SQLite file's events new bodies, and leaves no trace of the old ones."""
    this = (events.c.incident == incident_id) & (events.c.seq == sql.bindparam("number"))
    bodies = [{"number": seq, "body": each.body} for seq, each in enumerate(log, 1)]
    head = incidents.update().where(incidents.c.id == incident_id)
    with copy.begin() as connection:
        connection.execute(events.update().where(this), bodies)
        connection.execute(head.values(hash=hash_of(log[-1].body)))
        connection.execute(snapshots.delete().where(snapshots.c.incident == incident_id))
    with copy.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        connection.exec_driver_sql("VACUUM")
        connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")
