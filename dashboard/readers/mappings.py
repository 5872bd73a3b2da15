"""Remembers the columns that people have chosen by hand, for later files with the same headings."""

import hashlib
import json
import logging
import secrets
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pydantic import TypeAdapter

from forms.fields.names import narrow
from forms.tables.headings import targets
from forms.tables.kinds import IMPORTABLES

_COLUMNS = TypeAdapter(dict[int, str])
_REPEATABLE = {name for each in IMPORTABLES.values() for name in each.repeatable}

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Mappings:
    """Keeps each mapping in a file of its own, so that workers cannot overwrite one another's.

    A file is named by a hash of the headings, because a table without headings has a person's data
    in their place.
    """

    folder: Path

    def _path(self, kind: str, headings: Sequence[str]) -> Path:
        plain = ["".join(narrow(each).casefold().split()) for each in headings]
        while plain and not plain[-1]:
            plain.pop()
        return self.folder / f"{kind}-{hashlib.sha256(json.dumps(plain).encode()).hexdigest()}.json"

    def recall(self, kind: str, headings: Sequence[str]) -> dict[int, str]:
        """Returns the field that was chosen for each column, or nothing if that cannot be read."""
        try:
            columns = _COLUMNS.validate_json(self._path(kind, headings).read_bytes())
        except (OSError, ValueError):
            return {}
        allowed = {"", *targets(IMPORTABLES[kind])}
        return {at: name for at, name in columns.items() if name in allowed}

    def remember(self, kind: str, headings: Sequence[str], columns: Mapping[int, str]) -> None:
        """Stores a mapping. A failure is only logged, because the import has been stored by now."""
        if not any(headings):
            return  # Nothing would tell this table from any other that has no headings.
        draft = self.folder / f"{secrets.token_hex(8)}.part"
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(_COLUMNS.dump_json(dict(columns)))
            draft.replace(self._path(kind, headings))
        except OSError as error:
            logger.warning("The chosen columns were not remembered: %s", error)
            with suppress(OSError):
                draft.unlink()


def overruled(remembered: Mapping[int, str], chosen: Mapping[int, str]) -> dict[int, str]:
    """Returns a remembered mapping with a person's new choices laid over it."""
    moved = set(chosen.values()) - {"", *_REPEATABLE}
    return {at: name for at, name in remembered.items() if name not in moved} | dict(chosen)
