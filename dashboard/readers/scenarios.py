"""Reading a drill's scenario from a file, which runs in a reader process."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from dashboard.exchange.readings import preview_json
from dashboard.exchange.scenarios import read_scenario, scenario_of
from dashboard.readers.child import Progress
from dashboard.readers.tables import require_settled
from forms.drill import MOST_INJECTS, Inject, Outline
from forms.fields import Lang, Problem, Text
from forms.fields.kinds import Json
from forms.tables.result import Choices
from state.drill.timeline import response_name
from state.drill.workbook import cell, heading

_PREVIEWED = ("minute", "title", "to", "expects", "within", "held", "notes", "text")
_TOLD = Text("會通知", "Who is told")


def _previewed(inject: Inject, name: str, lang: Lang) -> str:
    """Returns a cell of the preview, which also says what a blank in the file comes to."""
    if name == "to":
        return inject.told.to(lang)
    if name == "expects":
        return response_name(inject).to(lang)
    return (inject.details if name == "text" else str(cell(inject, name, lang)))[:80]


def scenario_job(data: bytes, progress: Progress) -> Json:
    return scenario_of(data)


class ReadScenario(NamedTuple):
    preview: Json
    data: Json  # for the command `drill.load`


@dataclass(frozen=True)
class ScenarioJob:
    """Reads a file for the import dialog. With `apply`, it raises if anything is unsettled."""

    choices: Choices
    now: datetime
    lang: Lang
    apply: bool
    skip_errors: bool

    def __call__(self, data: bytes, progress: Progress) -> ReadScenario:
        reading, outline = read_scenario(data, self.now, self.choices)
        injects = [row.record for row in reading.rows if isinstance(row.record, Inject)]
        if self.apply:
            require_settled(reading, self.skip_errors)
            if not injects:
                raise Problem("檔案：沒有任何狀況", "File: it has no injects", "file")
        typed = {name: outline.typed()[name] for name in Outline.declared()}
        return ReadScenario(
            preview_json(reading, self.lang) | self._shown(outline, injects[:MOST_INJECTS]),
            typed | {"injects": [each.typed() for each in injects]},
        )

    def _shown(self, outline: Outline, injects: list[Inject]) -> Json:
        lang = self.lang
        names = [
            name for name in _PREVIEWED if any(_previewed(each, name, lang) for each in injects)
        ]
        length = Text(f"{outline.minutes} 分鐘", f"{outline.minutes} minutes").to(lang)
        return {
            "heads": [(_TOLD if name == "to" else heading(name)).to(lang) for name in names],
            "first": [[_previewed(each, name, lang) for name in names] for each in injects],
            "summary": " · ".join((outline.name, length, outline.show("scoring", lang))),
        }
