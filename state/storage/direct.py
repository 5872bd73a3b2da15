"""Runs the few statements that every write needs straight on the database's driver.

SQLAlchemy still compiles them for each database. Running them through SQLAlchemy as well costs
about half a millisecond more for each write.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sql


@contextmanager
def _driver(connection: sql.Connection, statement: str) -> Iterator[Any]:
    """Yields the driver's connection, and converts the driver's errors to SQLAlchemy's.

    Those are the errors that the rest of the program catches.
    """
    error_type = connection.dialect.loaded_dbapi.Error
    try:
        yield connection.connection.dbapi_connection
    except BaseException as error:
        # Closing the connection ends its transaction, and any statement that a killed greenlet left
        # running.
        connection.invalidate(error)
        if not isinstance(error, error_type):
            raise
        raise sql.exc.DBAPIError.instance(statement, None, error, error_type) from error


class Direct:
    """A statement that runs straight on the driver.

    Its values must be text, bytes or whole numbers, which no driver needs to have converted.
    """

    def __init__(self, statement: sql.ClauseElement) -> None:
        self._statement = statement
        self._worded: dict[str, tuple[str, list[str] | None, dict[str, object]]] = {}

    def run(self, connection: sql.Connection, **arguments: object) -> tuple[Any, ...] | None:
        """Runs the statement and returns its first row, or None."""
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
