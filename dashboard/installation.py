"""An installation's options, and the functions that open its `Post` and `Access`."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import URL

from state.addresses.gazetteer import Gazetteer
from state.post import Post
from state.storage.access import Access, Realm
from state.storage.bell import Bell
from state.storage.database import open_database, sqlite_url
from state.storage.event_log import EventLog

DEFAULT_DATA = Path.home() / ".command-post"
DATABASE_FILE = "post.sqlite"

Clock = Callable[[], datetime]


def utc_now() -> datetime:
    return datetime.now(UTC)


@dataclass(frozen=True)
class Options:
    data: Path
    database: str | None = None
    redis: str | None = None
    demo: bool = False
    lan: bool = False
    port: int = 0
    basemap: Path | None = None
    online_tiles: bool = False
    play: int = 0  # the speed at which the demo's scenario runs
    backups: Path | None = None
    behind_proxy: bool = False
    json_logs: bool = False
    addresses: Path | None = None
    https: bool = False
    certificate: Path | None = None  # to use instead of the post's own authority
    key: Path | None = None
    open_browser: bool = False

    @property
    def standing(self) -> Path:
        """Returns the folder of the standing data, which every incident shares."""
        return self.data / "standing"

    def file(self, name: str) -> Path:
        self.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        return self.data / name

    @property
    def real_database(self) -> str | URL:
        return self.database or sqlite_url(self.file(DATABASE_FILE))


def open_access(options: Options, realm: Realm, clock: Clock) -> Access:
    return Access(open_database(options.real_database), realm, clock)


def open_post(options: Options, clock: Clock) -> Post:
    """Opens the `Post` on the installation's database and Redis server.

    The demo's incidents have a SQLite file of their own, whatever database holds the real ones.
    """
    url = sqlite_url(options.file("demo.sqlite")) if options.demo else options.real_database
    post = Post(EventLog(open_database(url)), Bell(options.redis), clock)
    post.gazetteer = Gazetteer(options.standing)
    return post
