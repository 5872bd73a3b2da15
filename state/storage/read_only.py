"""Opens a SQLite file that nothing writes to, wherever it is."""

import os
import sqlite3
from pathlib import PurePath
from urllib.parse import quote


def connect_read_only(path: PurePath) -> sqlite3.Connection:
    """Opens the file without locking it, and never creates it.

    The whole path is escaped, so SQLite gets it back unchanged. In an ordinary file URI, a network
    share's server becomes the authority, which SQLite refuses.
    """
    escaped = quote(os.fsencode(path), safe="")
    return sqlite3.connect(f"file:{escaped}?mode=ro&immutable=1", uri=True)
