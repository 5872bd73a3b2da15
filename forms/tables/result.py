"""What reading a table has found so far: its rows, its problems and its questions."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from forms.fields import Problem, Record, Text
from forms.tables.cells import Question, Unanswered
from forms.tables.headings import Heads
from forms.tables.kinds import Importable


class Note(NamedTuple):
    level: Literal["error", "warning", "question"]  # only a row with a warning is still imported
    row: int | None
    field: str | None
    message: Text


class Row(NamedTuple):
    number: int
    key: Hashable  # the same in every file that has this row
    record: Record
    given: tuple[str, ...]  # the fields that the file has a value for
    asides: Mapping[str, str] = {}  # what the row says that no field of its record holds


@dataclass(frozen=True)
class Choices:
    """The sheet, columns and answers that the importing person has chosen so far."""

    sheet: str = ""
    columns: Mapping[int, str] = field(default_factory=dict)
    answers: Mapping[str, str] = field(default_factory=dict)
    file: str = ""  # the file's name, if it has one


@dataclass
class Reading:
    kind: Importable
    choices: Choices
    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    heads: Heads = field(default_factory=lambda: Heads(0, 0, [], []))
    samples: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    totals: dict[str, int] = field(default_factory=dict)
    drill: bool = False  # the file says that it comes from a drill
    title: str = ""  # whatever stands above the headings
    recognised: frozenset[str] = frozenset()  # the fields whose headings are not on the kind's list

    def answer(self, question: Question) -> str | None:
        self.questions.setdefault(question.key, question)
        given = self.choices.answers.get(question.key)
        return given if given in question.options else question.default or None

    def require(self, question: Question) -> str:
        if answer := self.answer(question):
            return answer
        raise Unanswered(question)

    @property
    def unanswered(self) -> list[Question]:
        return [
            each for each in self.questions.values() if not (each.optional or self.answer(each))
        ]

    def refuse(self, row: int, problem: Problem) -> None:
        asked = isinstance(problem, Unanswered)
        self.notes.append(
            Note("question" if asked else "error", row, problem.field, problem.message)
        )

    def warn(self, row: int | None, name: str | None, zh: str, en: str) -> None:
        self.notes.append(Note("warning", row, name, Text(zh, en)))
