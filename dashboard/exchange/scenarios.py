"""A drill's scenario file, which is TOML."""

import json
import tomllib
from pathlib import Path

from dashboard.exchange.tables import decoded
from forms.fields import Problem
from forms.fields.kinds import Json

BUILT_IN = Path(__file__).parent.parent / "demo" / "aftershock.toml"


def scenario_of(data: bytes) -> Json:
    """Parses a scenario file into the data of a `drill.load` command.

    Only the file's syntax is checked here, and the command validates the fields.
    """
    try:
        given = tomllib.loads(decoded(data))
        json.dumps(given)  # rejects TOML's dates and times, which no field accepts
    except (ValueError, TypeError, RecursionError) as error:
        raise Problem(
            f"腳本無法讀取：{error}", f"the scenario cannot be read: {error}", "file"
        ) from None
    return given
