"""The few statements that every write runs, handed straight to the database's driver.

SQLAlchemy still words them for each database. Its own way of running them costs about half a
millisecond more for each write.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sql


@contextmanager
def _driver(connection: sql.Connection, statement: str) -> Iterator[Any]:
    """Its errors come out as SQLAlchemy's, which is what the rest of the program catches."""
    error_type = connection.dialect.loaded_dbapi.Error
    try:
        yield connection.connection.dbapi_connection
    except BaseException as error:
        # Closing it ends its transaction, and any statement that a killed greenlet left running.
        connection.invalidate(error)
        if not isinstance(error, error_type):
            raise
        raise sql.exc.DBAPIError.instance(statement, None, error, error_type) from error


class Direct:
    """A statement of text and whole numbers alone, which no driver needs to have converted."""

    def __init__(self, statement: sql.ClauseElement) -> None:
        self._statement = statement
        self._worded: dict[str, tuple[str, list[str] | None, dict[str, object]]] = {}

    def run(self, connection: sql.Connection, **arguments: object) -> tuple[Any, ...] | None:
        """Returns its one row, if it has any."""
        text, order, constants = self._wording(connection.dialect)
        named = constants | arguments
        with _driver(connection, text) as driver:
            cursor = driver.execute(text, [named[each] for each in order] if order else named)
            rows = cursor.fetchall() if cursor.description else ()
        return rows[0] if rows else None

    def _wording(self, dialect: sql.Dialect) -> tuple[str, list[str] | None, dict[str, object]]:
        if dialect.name not in self._worded:
            compiled: Any = self._statement.compile(dialect=dialect)
            self._worded[dialect.name] = (compiled.string, compiled.positiontup, compiled.params)
        return self._worded[dialect.name]


def commit(connection: sql.Connection) -> None:
    with _driver(connection, "COMMIT") as driver:
        driver.commit()
