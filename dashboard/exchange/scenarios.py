"""A drill's scenario file, which is a spreadsheet or TOML."""

import json
import re
import tomllib
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from dashboard.exchange.tables import decoded, grids_of
from dashboard.exchange.workbooks import is_workbook
from forms.drill import Outline, Scenario
from forms.expected_responses import RESPONSES
from forms.fields import Problem, read_values
from forms.fields.kinds import Json
from forms.tables.inject_columns import INJECT_TABLE
from forms.tables.injects import read_injects
from forms.tables.result import Choices, Reading, Row
from state.command import COMMANDS
from state.drill.control import checked_scenario

_FOLDER = Path(__file__).parent.parent / "demo"
BUILT_IN = _FOLDER / "aftershock.toml"
TEMPLATES = {name: _FOLDER / f"{name}.toml" for name in ("collapse", "emis")}
_TOML = re.compile(r"""^\s*(\[\[injects\]\]|(name|minutes|injects)\s*=)""", re.MULTILINE)


def scenario_of(data: bytes) -> Json:
    """Parses a TOML file into the data of a `drill.load` command.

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


def _is_toml(data: bytes) -> bool:
    with suppress(Problem):
        return not is_workbook(data) and bool(_TOML.search(decoded(data)[:4000]))
    return False


def read_scenario(data: bytes, now: datetime, choices: Choices) -> tuple[Reading, Outline]:
    """Returns the injects of a file of either kind, with their problems, and its outline."""
    if not _is_toml(data):
        return read_injects(grids_of(data), now, choices, {*COMMANDS, *RESPONSES})
    scenario = checked_scenario(
        read_values(Scenario.declared(), scenario_of(data), now, whole=True)
    )
    rows = [Row(number, number, each, ()) for number, each in enumerate(scenario.injects, 1)]
    return Reading(INJECT_TABLE, choices, rows=rows), scenario
