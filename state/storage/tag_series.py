"""Gives each browser a series of tag numbers that no other browser has in the incident."""

from collections.abc import Collection
from itertools import count

import sqlalchemy as sql

from state.storage.database import insert_once, tag_series

LAST = 9999
# After a restore this many numbers are passed over, since browsers may hold any of them.
PASSED_OVER = 20
# A row with this number says that claims may have been lost since the last new series was given.
_LOST = 0


def lost_claims(engine: sql.Engine, incident_id: str) -> sql.Executable:
    """Returns the statement that `note_lost_claims` runs, for use in a larger transaction."""
    return insert_once(engine, tag_series, incident=incident_id, number=_LOST, holder="")


def note_lost_claims(engine: sql.Engine, incident_id: str) -> None:
    """Records that an incident came from a backup or an archive, which lacks the later claims."""
    with engine.begin() as connection:
        connection.execute(lost_claims(engine, incident_id))


def _unused(known: Collection[int]) -> int:
    number = max(known, default=0) + 1 + PASSED_OVER * (_LOST in known)
    # A printed tag that looks like one of the last series must not use up all the others.
    return number if number <= LAST else next(each for each in count(1) if each not in known)


def claim(
    engine: sql.Engine, incident_id: str, holder: str, held: int | None, used: Collection[int]
) -> int:
    """Returns the number of a holder's series, which stays the same each time it asks.

    A restore can lose a claim. The browser then says which series it `held`, and keeps it if nobody
    has taken it since. A new series is never one that the incident's tags have `used`.
    """
    ours = tag_series.c.incident == incident_id
    query = sql.select(tag_series.c.number, tag_series.c.holder).where(ours)
    while True:  # Another worker may take the number first, and then the next one is tried.
        with engine.begin() as connection:
            taken = {row.number: row.holder for row in connection.execute(query)}
            if own := [number for number, each in taken.items() if each == holder]:
                return int(min(own))
            number = held if held and held not in taken else _unused({*taken, *filter(None, used)})
            if number != held:
                connection.execute(tag_series.delete().where(ours, tag_series.c.number == _LOST))
            claimed = {"incident": incident_id, "number": number, "holder": holder}
            connection.execute(insert_once(engine, tag_series, **claimed))
