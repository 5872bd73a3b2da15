"""Stores what alert feeds have answered, and whose turn it is to ask, for all workers to share.

A host's turn is a counter, which goes up when a request to it starts and again when it ends. A
worker may start a request only by raising the counter from the value that it last read. Two workers
therefore never ask at once, and none acts on answers that are out of date.
"""

import hashlib
import json
import zlib
from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sql

from forms.fields import Text
from state.storage.database import feed_answers, feed_hosts, insert_once

_KEPT_SECONDS = 24 * 3600  # how long an answer is kept after a feed last listed it
_USE_NOTED_EVERY_SECONDS = 3600


class Turn(NamedTuple):
    host: str
    number: int = 0
    pause: float = 0  # the seconds that must pass before the next turn


class Answer(NamedTuple):
    """How the latest request for an address went."""

    turn: int
    fetched_at: float
    failures: int = 0  # how many requests in a row have failed
    trouble: Text | None = None
    too_soon: bool = False  # the host asked for a slower pace


def key_of(*parts: str) -> str:
    """Returns the key under which an address is stored, since an address can hold a password."""
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:32]


class Feeds:
    def __init__(self, engine: sql.Engine) -> None:
        self._engine = engine

    def turn(self, host: str) -> Turn:
        with self._engine.connect() as connection:
            row = connection.execute(feed_hosts.select().filter_by(host=host)).first()
        return Turn(*row) if row else Turn(host)

    def begin(self, after: Turn, longest: float) -> Turn | None:
        """Takes the next turn, or returns None if another has. It lapses in `longest` seconds."""
        with self._engine.begin() as connection:
            connection.execute(insert_once(self._engine, feed_hosts, **Turn(after.host)._asdict()))
            return _advance(connection, after, longest)

    def abandon(self, turn: Turn, pause: float) -> None:
        with self._engine.begin() as connection:
            _advance(connection, turn, pause)

    def finish(
        self, turn: Turn, pause: float, key: str, answer: Answer, body: bytes | None
    ) -> None:
        """Ends a turn and stores its answer. Without a body, the last sound one stays stored."""
        trouble = answer.trouble and json.dumps(tuple(answer.trouble))
        row = answer._asdict() | {"trouble": trouble, "used_at": answer.fetched_at}
        if body is not None:
            row["body"] = zlib.compress(body)
        with self._engine.begin() as connection:
            if _advance(connection, turn, pause):
                change = feed_answers.update().filter_by(key=key).values(row)
                if not connection.execute(change).rowcount:
                    connection.execute(feed_answers.insert().values(key=key, **row))

    def answers(self, keys: Collection[str]) -> dict[str, Answer]:
        columns = (feed_answers.c[name] for name in ("key", *Answer._fields))
        with self._engine.connect() as connection:
            rows = connection.execute(sql.select(*columns).where(feed_answers.c.key.in_(keys)))
            return {
                key: Answer(turn, at, failures, Text(*json.loads(said)) if said else None, too_soon)
                for key, turn, at, failures, said, too_soon in rows
            }

    def body(self, key: str) -> bytes | None:
        with self._engine.connect() as connection:
            packed = connection.scalar(sql.select(feed_answers.c.body).filter_by(key=key))
        return zlib.decompress(packed) if packed else None

    def tidy(self, listed: Collection[str], now: datetime) -> None:
        """Notes that a feed still lists these answers, and deletes any unlisted for a day."""
        used_at, moment = feed_answers.c.used_at, now.timestamp()
        due = feed_answers.c.key.in_(listed), used_at < moment - _USE_NOTED_EVERY_SECONDS
        with self._engine.begin() as connection:
            connection.execute(feed_answers.update().where(*due).values(used_at=moment))
            connection.execute(feed_answers.delete().where(used_at < moment - _KEPT_SECONDS))


def _advance(connection: sql.Connection, turn: Turn, pause: float) -> Turn | None:
    following = Turn(turn.host, turn.number + 1, pause)
    change = feed_hosts.update().filter_by(host=turn.host, number=turn.number)
    moved = connection.execute(change.values(number=following.number, pause=pause)).rowcount
    return following if moved else None
