"""A drill's scenario file, which is TOML."""

import json
import tomllib
from pathlib import Path

from dashboard.exchange.tables import decoded
from forms.fields import Problem
from forms.fields.kinds import Json

BUILT_IN = Path(__file__).parent.parent / "demo" / "aftershock.toml"


def scenario_of(data: bytes) -> Json:
    """As `drill.load` takes it, which checks the rest."""
    try:
        given = tomllib.loads(decoded(data))
        json.dumps(given)  # TOML has dates and times too, and no field takes one
    except (ValueError, TypeError, RecursionError) as error:
        raise Problem(
            f"腳本無法讀取：{error}", f"the scenario cannot be read: {error}", "file"
        ) from None
    return given
