"""The tables, and opening a database so that a commit survives a power cut."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

import sqlalchemy as sql
from sqlalchemy.exc import IntegrityError, ProgrammingError

from state.event import FORMAT
from state.storage.waiting import patient_classes

BUSY_SECONDS = 10.0
CONNECT_SECONDS = 3

metadata = sql.MetaData()

stored_format = sql.Table(
    "stored_format", metadata, sql.Column("version", sql.Integer, primary_key=True)
)

incidents = sql.Table(
    "incidents",
    metadata,
    sql.Column("id", sql.String(32), primary_key=True),
    sql.Column("seq", sql.Integer, nullable=False),
    sql.Column("hash", sql.String(64), nullable=False),  # of the last event
    sql.Column("opened_at", sql.Float, nullable=False),
)

events = sql.Table(
    "events",
    metadata,
    sql.Column("incident", sql.ForeignKey("incidents.id"), primary_key=True),
    sql.Column("seq", sql.Integer, primary_key=True, autoincrement=False),
    sql.Column("command_id", sql.String(200), nullable=False),
    sql.Column("command_digest", sql.String(32), nullable=False),
    sql.Column("body", sql.Text, nullable=False),
    sql.UniqueConstraint("incident", "command_id"),
)

devices = sql.Table(
    "devices",
    metadata,
    sql.Column("id", sql.String(32), primary_key=True),
    sql.Column("token_hash", sql.String(64), nullable=False, unique=True),
    sql.Column("realm", sql.String(8), nullable=False),
    sql.Column("name", sql.Text, nullable=False),
    sql.Column("role", sql.String(20), nullable=False),
    sql.Column("section", sql.String(32)),
    sql.Column("joined_at", sql.Float, nullable=False),
    sql.Column("revoked_at", sql.Float),
)

invitations = sql.Table(
    "invitations",
    metadata,
    sql.Column("code", sql.String(64), primary_key=True),
    sql.Column("realm", sql.String(8), nullable=False),
    sql.Column("purpose", sql.String(100), nullable=False),
    sql.Column("role", sql.String(20), nullable=False),
    sql.Column("section", sql.String(32)),
    sql.Column("incident", sql.String(32)),
    sql.Column("expires_at", sql.Float),
)

# Which devices have had an incident on their screen, and so belong on its roll call.
screens = sql.Table(
    "screens",
    metadata,
    sql.Column("incident", sql.String(32), primary_key=True),
    sql.Column("device", sql.ForeignKey("devices.id"), primary_key=True),
)
# Each browser that triages numbers its patients in a series of its own, even while it is offline.
tag_series = sql.Table(
    "tag_series",
    metadata,
    sql.Column("incident", sql.ForeignKey("incidents.id"), primary_key=True),
    sql.Column("number", sql.Integer, primary_key=True, autoincrement=False),
    sql.Column("holder", sql.String(64), nullable=False),  # a random id that the browser made
)
pictures = sql.Table(
    "pictures",
    metadata,
    sql.Column("incident", sql.ForeignKey("incidents.id"), primary_key=True),
    sql.Column("id", sql.String(64), primary_key=True),  # the SHA-256 of `body`
    sql.Column("media_type", sql.String(20), nullable=False),
    sql.Column("width", sql.Integer, nullable=False),
    sql.Column("height", sql.Integer, nullable=False),
    sql.Column("thumbnail", sql.LargeBinary, nullable=False),
    sql.Column("body", sql.LargeBinary, nullable=False),
)

# The secret of each link, which the log must not hold, and when its other end was last heard.
links = sql.Table(
    "links",
    metadata,
    sql.Column("incident", sql.ForeignKey("incidents.id"), primary_key=True),
    sql.Column("entry", sql.String(200), primary_key=True),
    sql.Column("key", sql.String(64), nullable=False),
    sql.Column("fingerprint", sql.String(32), nullable=False, index=True),
    sql.Column("heard_at", sql.Float),
)
snapshots = sql.Table(
    "snapshots",
    metadata,
    sql.Column("incident", sql.ForeignKey("incidents.id"), primary_key=True),
    sql.Column("seq", sql.Integer, primary_key=True, autoincrement=False),  # of its last event
    sql.Column("seal", sql.String(64), nullable=False),
    sql.Column("listing", sql.LargeBinary, nullable=False),
    sql.Column("contents", sql.LargeBinary, nullable=False),
)
# A device forgets an incident only if it is listed here. One that is merely absent may be about to
# be restored, from a backup that lacks entries which only the device still has.
purged = sql.Table("purged", metadata, sql.Column("id", sql.String(32), primary_key=True))

# What the workers share about alert feeds. Both tables are only a cache, and are not backed up.
feed_hosts = sql.Table(
    "feed_hosts",
    metadata,
    sql.Column("host", sql.Text, primary_key=True),
    sql.Column("number", sql.Integer, nullable=False),
    sql.Column("pause", sql.Float, nullable=False),
)
feed_answers = sql.Table(
    "feed_answers",
    metadata,
    sql.Column("key", sql.String(32), primary_key=True),
    sql.Column("turn", sql.Integer, nullable=False),
    sql.Column("fetched_at", sql.Float, nullable=False),
    sql.Column("used_at", sql.Float, nullable=False, index=True),
    sql.Column("failures", sql.Integer, nullable=False),
    sql.Column("trouble", sql.Text),
    sql.Column("too_soon", sql.Boolean, nullable=False),
    sql.Column("body", sql.LargeBinary),
)


class NewerFormat(Exception):
    """The data was written by a later version, and has been left untouched."""


def sqlite_url(path: Path) -> sql.URL:
    return sql.URL.create("sqlite", database=str(path))


def _engine(url: str | sql.URL) -> sql.Engine:
    address = sql.make_url(url)
    if address.get_backend_name() == "sqlite":
        connection, pool = patient_classes(address.database or "")
        # LIFO reuses the last connection, which still has the pages that it read in its cache.
        return sql.create_engine(
            address,
            connect_args={"timeout": BUSY_SECONDS, "factory": connection},
            poolclass=pool,
            pool_use_lifo=True,
        )
    if address.drivername in ("postgres", "postgresql"):
        address = address.set(drivername="postgresql+psycopg")
    patience = {"connect_timeout": CONNECT_SECONDS, "tcp_user_timeout": 1000 * round(BUSY_SECONDS)}
    return sql.create_engine(address, pool_pre_ping=True, connect_args=patience)


def tables_in(engine: sql.Engine) -> set[str]:
    return set(sql.inspect(engine).get_table_names())


def _format_of(engine: sql.Engine) -> int | None:
    if stored_format.name not in tables_in(engine):
        return None
    with engine.connect() as connection:
        return max(connection.scalars(sql.select(stored_format.c.version)), default=None)


@contextmanager
def _closed_on_failure(engine: sql.Engine) -> Iterator[None]:
    """Closes a database that could not be opened, so that Windows lets it be renamed or deleted."""
    try:
        yield
    except BaseException:
        engine.dispose()
        raise


def open_to_read(url: str | sql.URL) -> sql.Engine:
    """Opens an existing database for reading, without creating or upgrading anything."""
    address = sql.make_url(url)
    name = address.database if address.get_backend_name() == "sqlite" else None
    if name and not Path(name).is_file():
        raise FileNotFoundError(f"{name} does not exist")
    engine = _engine(address)
    with _closed_on_failure(engine):
        try:
            version = _format_of(engine)
        except sql.exc.DatabaseError as error:
            raise ValueError(f"{name or address}: {error.orig}") from None
        if version is None:
            raise ValueError(f"{name or address} is not a command post's database")
        require_readable(version)
    return engine


def open_database(url: str | sql.URL) -> sql.Engine:
    engine = _engine(url)
    with _closed_on_failure(engine):
        if engine.name == "sqlite":
            # The format is checked first, because setting the journal mode can write to the file,
            # and a newer version's file must be left untouched.
            require_readable(_format_of(engine) or FORMAT)
            engine.dispose()
            sql.event.listen(engine, "connect", _make_durable)
            sql.event.listen(engine, "checkin", _end_transaction)
        try:
            _prepare(engine)
        except (IntegrityError, ProgrammingError, sql.exc.OperationalError):
            _prepare(engine)  # another process may have been creating the same tables
    return engine


def _prepare(engine: sql.Engine) -> None:
    version = _format_of(engine)
    require_readable(version or FORMAT)
    if version != FORMAT or not tables_in(engine) >= metadata.tables.keys():
        with engine.begin() as connection:
            # Each format has only added tables, so an upgrade that is cut short can be run again.
            metadata.create_all(connection)
            connection.execute(insert_once(engine, stored_format, version=FORMAT))


def insert_once(engine: sql.Engine, table: sql.Table, **row: object) -> sql.Executable:
    dialect = import_module(f"sqlalchemy.dialects.{engine.name}")
    statement: sql.Executable = dialect.insert(table).values(row).on_conflict_do_nothing()
    return statement


def require_readable(version: int) -> None:
    if version > FORMAT:
        raise NewerFormat(f"the data is in format {version}, and this version reads up to {FORMAT}")


def wal_is_safe(version: tuple[int, int, int]) -> bool:
    """Says whether a version of SQLite can use WAL safely.

    Older versions have a race between connections that can lose commits.
    """
    patched = {(3, 44): 6, (3, 50): 7}
    return version >= (3, 51, 3) or version[2] >= patched.get(version[:2], 99)


def _make_durable(connection: sqlite3.Connection, _record: object) -> None:
    journal = "WAL" if wal_is_safe(sqlite3.sqlite_version_info) else "TRUNCATE"
    connection.execute(f"PRAGMA journal_mode={journal}")
    connection.execute("PRAGMA synchronous=FULL")
    connection.execute("PRAGMA fullfsync=ON")  # macOS's plain fsync stops at the drive's cache
    connection.execute("PRAGMA foreign_keys=ON")


def _end_transaction(connection: sqlite3.Connection | None, _record: object) -> None:
    """Rolls back any open transaction when a connection returns to the pool.

    A COMMIT that times out leaves SQLite's transaction open, though SQLAlchemy counts it as over.
    The connection would keep its lock, and read rows that were never stored.
    """
    if connection:
        connection.rollback()
