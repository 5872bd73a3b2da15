"""Reads the cells of a row as the values of its fields, and decides what a bad value costs."""

import re
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from forms.damage.cases import Progress
from forms.damage.lists import place_kind_in
from forms.fields import Choice, Count, Line, Moment, Problem, Rows, Text
from forms.fields.names import name_key, narrow
from forms.tables.cells import (
    Cell,
    Placeholder,
    Question,
    Reader,
    Unanswered,
    Unlisted,
    day_order,
    flag_words,
    text_of,
)
from forms.tables.clues import says, words_of
from forms.tables.kinds import PLACES
from forms.tables.result import Reading
from forms.tables.shapes import sample_of
from forms.tables.split_values import has_seconds, joined_phones, joined_time

_IN_AND_OUT = re.compile(r"(\d{8})\s*(?:[/~、離]|Left)\s*(\d{8})")  # one box on form 8
_COMPLETION = "是否|結案|完成|<(complete|closed|resolved|done|finished)"
# A row with an unreadable count is refused, because a total would be wrong without it. These counts
# are not of anybody who is at the scene or in danger.
_SPARE_COUNTS = {"capacity", "count", "food_people", "food_days"}
# These values decide whether a row's people are counted at all.
_DECISIVE = {"left_at", "returned_at", "closed_at", "in_toll"}


class TemplateRow(Exception):
    """Raised for a row whose figures are still a template's ○○."""


class ValueReader:
    def __init__(self, reading: Reading, body: Sequence[Sequence[Cell]], now: datetime) -> None:
        self._reading, self._kind, self._fields = reading, reading.kind, reading.heads.fields
        self._declared = reading.kind.record.declared()
        self._known: dict[tuple[str, type, Cell], Any] = {}
        self._readers = {}
        for name, each in self._declared.items():
            others = self._kind.spellings.get(name, {})
            spellings = {
                name_key(o): value for value, names in others.items() for o in names.split("|")
            }
            spellings |= self._completion(body) if name == "status" else {}
            dated = [
                at for at, field in enumerate(self._fields) if field.startswith((name, "span"))
            ]
            cells = (
                [row[at] for at in dated for row in body if at < len(row)]
                if isinstance(each.field, Moment)
                else []
            )
            self._readers[name] = Reader(
                name,
                each,
                now,
                reading.require,
                spellings,
                day_order(cells),
                reading.choices.answers,
            )
        self._for_all = self._asked_once(body)
        self._unlisted: set[Text] = set()
        # For each time that is split over columns, this says whether its clock has seconds.
        self._split_times = {
            name: has_seconds(self._column(name, body))
            for name, each in self._declared.items()
            if isinstance(each.field, Moment)
            and any(field.startswith(f"{name}:") for field in self._fields)
        }

    def _column(self, name: str, body: Sequence[Sequence[Cell]]) -> list[Cell]:
        at = self._fields.index(name) if name in self._fields else None
        return [] if at is None else [row[at] for row in body if at < len(row)]

    def _heading(self, name: str) -> str:
        return self._reading.heads.texts[self._fields.index(name)] if name in self._fields else ""

    def _completion(self, body: Sequence[Sequence[Cell]]) -> dict[str, str]:
        """Returns the statuses that yes and no mean in a column that says whether a case is done.

        Otherwise "false" would be read as a false report.
        """
        ticked = any(
            text_of(each).lower() in ("true", "是") for each in self._column("status", body)
        )
        if not (ticked or says(_COMPLETION, words_of(self._heading("status")))):
            return {}
        done = dict.fromkeys(flag_words(True), Progress.DONE.value)
        return done | dict.fromkeys(flag_words(False), Progress.NEW.value)

    def _kind_of_places(self, body: Sequence[Sequence[Cell]]) -> str | None:
        """Returns the kind that the heading of the names gives, or that all the names share."""
        if headed := place_kind_in(self._heading("name")):
            return headed
        if "kind" in self._reading.choices.answers:
            return None
        names = sample_of(body, self._fields.index("name")) if "name" in self._fields else []
        shared = {place_kind_in(text_of(each)[:120]) for each in names}
        return shared.pop() if len(shared) == 1 else None

    def _asked_once(self, body: Sequence[Sequence[Cell]]) -> dict[str, Any]:
        """Returns the values of the choices that every row needs but the file has no column for.

        Each is asked once for the whole file, unless the names or their heading tell the answer.
        """
        values: dict[str, Any] = {}
        for name, each in self._declared.items():
            field, of_places = each.field, self._kind is PLACES and name == "kind"
            if (
                isinstance(field, Choice)
                and (field.required or of_places)
                and name not in self._fields
            ):
                told = self._kind_of_places(body) if of_places else None
                asked = Text(
                    f"這個檔案的「{field.zh}」是？", f'What is "{field.en}" for this file?'
                )
                question = Question(
                    name, asked, {option.value: option.label for option in field.of}
                )
                answer = told or self._reading.answer(question)
                values |= {name: field.of(answer)} if answer else {}
        return values

    def one(self, name: str, cell: Cell) -> Any:
        key = (name, type(cell), cell)
        if key not in self._known:
            try:
                self._known[key] = self._readers[name](cell)
            except (Unanswered, Placeholder, Unlisted):
                raise
            except Problem as problem:
                raise problem.inside(name, self._declared[name].field.label) from None
        return self._known[key]

    def read(self, number: int, given: dict[str, Cell]) -> dict[str, Any]:
        if "span" in given:
            start, _, end = (
                narrow(text_of(given["span"])).replace("至", "~").replace("–", "~").partition("~")
            )
            given |= {"began_at": start, "ended_at": end}
        for name, seconds in self._split_times.items():
            given[name] = joined_time(name, given, seconds=seconds)
        if both := _IN_AND_OUT.fullmatch(text_of(given.get("arrived_at"))):
            given |= {"arrived_at": both[1], "left_at": both[2]}
        if "phone:second" in given or "phone:extension" in given:
            cells = (given.get("phone"), given.get("phone:second"))
            numbers = [self._or_warning(number, "phone", each) or "" for each in cells]
            given["phone"] = joined_phones(numbers, given.get("phone:extension"))
        if self._kind is PLACES and "name" not in self._fields:
            given["name"] = text_of(given.get("address"))[:120]
        if "category" in self._reading.recognised and "sub_type" not in self._fields:
            # Another office's own name for the damage says more than our category does.
            given["sub_type"] = text_of(given.get("category"))[:60]
        values = {
            name: self._or_warning(number, name, cell)
            for name, cell in given.items()
            if name in self._declared and name != "position"
        }
        return self._for_all | {name: value for name, value in values.items() if value is not None}

    def _or_warning(self, number: int, name: str, cell: Cell) -> Any:
        """Returns a cell's value. One that the row can do without costs a warning if it is bad."""
        field = self._declared[name].field
        try:
            return self.one(name, cell)
        except Unanswered:
            raise
        except Placeholder as masked:
            if isinstance(field, Count):
                raise TemplateRow from None
            zh, en = masked.inside(name, field.label).message
        except Unlisted as unlisted:
            if unlisted.message in self._unlisted:
                return None
            self._unlisted.add(unlisted.message)
            zh, en = unlisted.inside(name, field.label).message
        except Problem as problem:
            counted = isinstance(field, Count | Rows) and name not in _SPARE_COUNTS
            if field.required or counted or name in _DECISIVE:
                raise
            zh, en = problem.message
            if isinstance(field, Line) and len(text := text_of(cell)) > field.limit:
                self._reading.warn(number, name, f"{zh}，已截短", f"{en}, so it is cut short")
                return self._or_warning(number, name, text[: field.limit])
        if isinstance(field, Count):
            self._reading.warn(
                number,
                name,
                f"{zh}，已留空，未計入合計",
                f"{en}. It is left blank, and out of the total",
            )
        else:
            self._reading.warn(number, name, f"{zh}，已留空", f"{en}. It is left blank")
        return None
