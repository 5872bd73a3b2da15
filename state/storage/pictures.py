"""Stores photos and site plans in the log's database, so that one backup holds everything."""

import hashlib
from dataclasses import asdict, dataclass, fields
from typing import Any

import sqlalchemy as sql

from state.storage.database import insert_once, pictures


@dataclass(frozen=True)
class Picture:
    media_type: str
    width: int
    height: int
    thumbnail: bytes
    body: bytes


class Pictures:
    def __init__(self, engine: sql.Engine) -> None:
        self._engine = engine

    def add(self, incident_id: str, picture: Picture) -> str:
        """Stores a picture and returns its id, which is its hash.

        A retry therefore stores nothing new, and the log's hash chain covers the picture too.
        """
        picture_id = hashlib.sha256(picture.body).hexdigest()
        row = {"incident": incident_id, "id": picture_id, **asdict(picture)}
        with self._engine.begin() as connection:
            connection.execute(insert_once(self._engine, pictures, **row))
        return picture_id

    def count(self, incident_id: str) -> int:
        with self._engine.connect() as connection:
            query = sql.select(sql.func.count()).where(pictures.c.incident == incident_id)
            return connection.scalar(query) or 0

    def get(self, incident_id: str, picture_id: str) -> Picture | None:
        row = self._row(incident_id, picture_id, *(each.name for each in fields(Picture)))
        return Picture(*row) if row else None

    def size(self, incident_id: str, picture_id: str) -> tuple[int, int] | None:
        row = self._row(incident_id, picture_id, "width", "height")
        return (row[0], row[1]) if row else None

    def content(self, incident_id: str, picture_id: str, small: bool) -> tuple[str, bytes] | None:
        """Returns a picture's media type and its bytes, which with `small` are the thumbnail's."""
        row = self._row(incident_id, picture_id, "media_type", "thumbnail" if small else "body")
        return (row[0], row[1]) if row else None

    def _row(self, incident_id: str, picture_id: str, *columns: str) -> Any:
        if not picture_id.isalnum():
            return None  # PostgreSQL would raise an error on a NUL character
        query = sql.select(*(pictures.c[name] for name in columns))
        with self._engine.connect() as connection:
            wanted = query.where(pictures.c.incident == incident_id, pictures.c.id == picture_id)
            return connection.execute(wanted).first()
