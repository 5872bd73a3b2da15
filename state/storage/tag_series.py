"""Gives each browser a series of tag numbers that no other browser has in the incident."""

from collections.abc import Collection

import sqlalchemy as sql

from state.storage.database import insert_once, tag_series


def claim(
    engine: sql.Engine, incident_id: str, holder: str, held: int | None, used: Collection[int]
) -> int:
    """Returns the number of a holder's series, which stays the same each time it asks.

    A restore can lose a claim. The browser then says which series it `held`, and keeps it if nobody
    has taken it since. A new series is never one that the incident's tags have `used`.
    """
    query = sql.select(tag_series.c.number, tag_series.c.holder)
    while True:  # Another worker may take the number first, and then the next one is tried.
        with engine.begin() as connection:
            rows = connection.execute(query.where(tag_series.c.incident == incident_id))
            taken = {row.number: row.holder for row in rows}
            if own := [number for number, each in taken.items() if each == holder]:
                return int(min(own))
            number = held if held and held not in taken else max([0, *taken, *used]) + 1
            claimed = {"incident": incident_id, "number": number, "holder": holder}
            connection.execute(insert_once(engine, tag_series, **claimed))
