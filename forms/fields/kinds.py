"""The kinds of field. One declaration gives the reader, the editor, the cell and the schema."""

import re
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from datetime import datetime
from typing import Any, ClassVar

from pydantic import JsonValue

from forms.fields.names import name_key
from forms.fields.numbers import read_count
from forms.fields.text import Labelled, Lang, Problem, Text, excerpt, joined
from forms.fields.times import CLOCK_SLACK, read_time, roc

Json = dict[str, Any]

_UNSTORABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")


@dataclass(frozen=True)
class Field:
    """The base of every kind of field: its label, and how its values are read and shown."""

    zh: str
    en: str
    _: KW_ONLY
    required: bool = False
    private: bool = False  # withheld from the wall and the EOC
    staff: bool = False  # names one of the staff, whose name stays even if a casualty shares it
    hidden: bool = False  # filled in by the button that opens the editor
    hint: Text | None = None
    width: float = 0  # The column's relative width on paper. With 0, the kind of field decides.

    control: ClassVar[str]

    @property
    def label(self) -> Text:
        return Text(self.zh, self.en)

    def read(self, typed: object, now: datetime) -> Any:
        """Returns the value that a non-blank input means, or raises a Problem."""
        raise NotImplementedError

    def show(self, value: Any, lang: Lang) -> str:
        return str(value)

    def typed(self, value: Any) -> JsonValue:
        """Returns the value in the form that an editor holds. `read` converts it back."""
        return str(value)

    def merge(self, seen: Any, theirs: Any, yours: Any) -> Any:
        """Merges two people's changes to `seen`. Returns None if a person has to choose."""
        return None

    def editor(self, lang: Lang) -> Json:
        return {
            "control": self.control,
            "label": self.label.to(lang),
            "required": self.required,
            "hint": self.hint.to(lang) if self.hint else "",
        }

    def schema(self) -> Json:
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Line(Field):
    limit: int = 120
    picks: str = ""  # the pick list that offers earlier entries
    phone: bool = False
    address: bool = False  # Its editor suggests addresses, crossings and landmarks.

    control = "line"

    def read(self, typed: object, now: datetime) -> str:
        if not isinstance(typed, str):
            raise Problem("必須是文字", "must be text")
        if len(typed) > self.limit:
            raise Problem(
                f"最多 {self.limit} 字，目前 {len(typed)} 字",
                f"at most {self.limit} characters, and this has {len(typed)}",
            )
        if _UNSTORABLE.search(typed):
            raise Problem("含有無法儲存的控制字元", "holds a control character")
        return self.tidy(typed)

    def tidy(self, text: str) -> str:
        return re.sub(r"[\r\n\t]+", " ", text).strip()

    def editor(self, lang: Lang) -> Json:
        return (
            super().editor(lang)
            | {"picks": self.picks, "phone": self.phone}
            | ({"suggests": "address"} if self.address else {})
        )

    def schema(self) -> Json:
        return {"type": "string", "maxLength": self.limit}


@dataclass(frozen=True, kw_only=True)
class Prose(Line):
    limit: int = 4000

    control = "prose"

    def tidy(self, text: str) -> str:
        return text.replace("\r\n", "\n").replace("\r", "\n").strip()


@dataclass(frozen=True, kw_only=True)
class Count(Field):
    least: int = 0
    most: int = 1_000_000

    control = "count"

    def read(self, typed: object, now: datetime) -> int:
        count = read_count(typed)
        if not self.least <= count <= self.most:
            raise Problem(
                f"必須介於 {self.least} 與 {self.most:,} 之間",
                f"must be between {self.least} and {self.most:,}",
            )
        return count

    def show(self, value: int, lang: Lang) -> str:
        return f"{value:,}"

    def schema(self) -> Json:
        return {"type": ["integer", "string"], "minimum": self.least, "maximum": self.most}


@dataclass(frozen=True, kw_only=True)
class Moment(Field):
    ahead: bool = False  # True for a planned time, False for a time that has already passed

    control = "moment"

    def read(self, typed: object, now: datetime) -> datetime:
        moment = read_time(typed, now, ahead=self.ahead)
        if not self.ahead and moment > now + CLOCK_SLACK:
            raise Problem(f"{roc(moment)} 還沒到", f"{roc(moment)} is still in the future")
        return moment

    def show(self, value: datetime, lang: Lang) -> str:
        return roc(value)

    def typed(self, value: datetime) -> JsonValue:
        return roc(value)

    def editor(self, lang: Lang) -> Json:
        return super().editor(lang) | {"ahead": self.ahead}

    def schema(self) -> Json:
        return {"type": "string", "examples": ["2026-12-20T14:30:00+08:00", "115/12/20 14:30"]}


@dataclass(frozen=True, kw_only=True)
class Choice(Field):
    of: type[Labelled]
    blank: Text = Text("未指定", "Not set")  # noqa: RUF009 (a named tuple is immutable)
    follows: str = ""  # a field of the same row; retyping that field clears this one

    within: str = ""  # a field whose value decides which options are offered
    # Given an option, this returns the value of the `within` field under which it is offered.
    parent: Callable[[Any], str | None] | None = None

    control = "choice"

    def read(self, typed: object, now: datetime) -> Any:
        if isinstance(typed, str | int):
            key = name_key(str(typed)[:80])
            for option in self.of:
                if key in map(name_key, (option.value, *option.label)):
                    return option
        values = ", ".join(self.of)
        raise Problem(
            f"沒有「{excerpt(typed)}」這個選項（{joined(each.label for each in self.of).zh}）",
            f'"{excerpt(typed)}" is not one of {values}',
        )

    def show(self, value: Any, lang: Lang) -> str:
        return self.of(value).label.to(lang)

    def editor(self, lang: Lang) -> Json:
        options = [[option.value, option.label.to(lang)] for option in self.of]
        extras: Json = {"options": options, "blank": self.blank.to(lang), "follows": self.follows}
        if self.parent:
            extras |= {"within": self.within, "parents": {o: self.parent(o) for o in self.of}}
        return super().editor(lang) | extras

    def schema(self) -> Json:
        return {"type": "string", "enum": [option.value for option in self.of]}


@dataclass(frozen=True, kw_only=True)
class Ticks(Choice):
    control = "ticks"

    def read(self, typed: object, now: datetime) -> tuple[Labelled, ...]:
        if not isinstance(typed, list) or len(typed) > 100:
            raise Problem("必須是選項的清單", "must be a list of options")
        ticked = {Choice.read(self, item, now) for item in typed}
        return tuple(option for option in self.of if option in ticked)

    def show(self, value: tuple[Labelled, ...], lang: Lang) -> str:
        return joined(option.label for option in value).to(lang)

    def typed(self, value: tuple[Labelled, ...]) -> JsonValue:
        return [option.value for option in value]

    def merge(self, seen: Any, theirs: Any, yours: Any) -> tuple[Labelled, ...]:
        ticked = (set(theirs) | (set(yours) - set(seen))) - (set(seen) - set(yours))
        return tuple(option for option in self.of if option in ticked)

    def schema(self) -> Json:
        return {"type": "array", "items": super().schema()}


@dataclass(frozen=True)
class Flag(Field):
    control = "flag"

    def read(self, typed: object, now: datetime) -> bool:
        if not isinstance(typed, bool):
            raise Problem("必須是 true 或 false", "must be true or false")
        return typed

    def show(self, value: bool, lang: Lang) -> str:
        return (Text("是", "Yes") if value else Text("否", "No")).to(lang)

    def typed(self, value: bool) -> JsonValue:
        return value

    def schema(self) -> Json:
        return {"type": "boolean"}


@dataclass(frozen=True)
class Whole(Field):
    """A field whose value is stored whole by a command, and is never typed."""
