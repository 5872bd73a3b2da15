"""Fields that hold the ids of other entries, which a person picks by name."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from pydantic import JsonValue

from forms.fields.kinds import Field, Json, Line
from forms.fields.text import Lang, Problem, Text

_ID = Line("", "", limit=200)


@dataclass(frozen=True, kw_only=True)
class Link(Field):
    """The id of an entry of another register. The field's name must end in `_id`."""

    to: str  # the other register's name
    fewest: int = 1  # An editor leaves the field out while there are fewer entries to choose from.
    blank: Text = Text("未指定", "Not set")  # noqa: RUF009 (a named tuple is immutable)

    control = "link"

    def read(self, typed: object, now: datetime) -> Any:
        return _ID.read(typed, now)

    def ids(self, value: Any) -> tuple[str, ...]:
        return (value,) if value else ()

    def show(self, value: Any, lang: Lang) -> str:
        """Returns nothing, because only the incident knows the entry's name."""
        return ""

    def merge(self, seen: Any, theirs: Any, yours: Any) -> Any:
        return yours

    def editor(self, lang: Lang) -> Json:
        options = {"to": self.to, "fewest": self.fewest, "blank": self.blank.to(lang)}
        return super().editor(lang) | options

    def schema(self) -> Json:
        return _ID.schema() | {"description": f"The id of an entry of `{self.to}`"}


@dataclass(frozen=True, kw_only=True)
class Links(Link):
    """The ids of several entries. The field's name must end in `_ids`."""

    limit: int = 1000

    control = "links"

    def read(self, typed: object, now: datetime) -> tuple[str, ...]:
        if not isinstance(typed, list):
            raise Problem("必須是清單", "must be a list")
        if len(typed) > self.limit:
            raise Problem(f"最多 {self.limit:,} 筆", f"at most {self.limit:,}")
        return tuple(dict.fromkeys(_ID.read(each, now) for each in typed))

    def ids(self, value: tuple[str, ...]) -> tuple[str, ...]:
        return value

    def typed(self, value: tuple[str, ...]) -> JsonValue:
        return list(value)

    def merge(self, seen: Any, theirs: Any, yours: Any) -> tuple[str, ...]:
        both = dict.fromkeys([*theirs, *(each for each in yours if each not in seen)])
        return tuple(each for each in both if each in yours or each not in seen)

    def schema(self) -> Json:
        return {"type": "array", "maxItems": self.limit, "items": super().schema()}
