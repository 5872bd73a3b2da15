"""Words in both languages. They are declared side by side, so neither can be missing."""

import re
from collections.abc import Iterable
from enum import StrEnum
from typing import Literal, NamedTuple, Self

Lang = Literal["zh", "en"]


class Text(NamedTuple):
    zh: str
    en: str

    def to(self, lang: Lang) -> str:
        return self.zh if lang == "zh" else self.en


def joined(texts: Iterable[Text]) -> Text:
    items = list(texts)
    return Text("、".join(item.zh for item in items), ", ".join(item.en for item in items))


class Labelled(StrEnum):
    """A closed list whose members are declared as `NAME = "stored value", "中文", "English"`."""

    label: Text

    def __new__(cls, value: str, zh: str = "", en: str = "") -> Self:
        member = str.__new__(cls, value)
        member._value_ = value
        member.label = Text(zh, en)
        return member


class Problem(Exception):
    """An error that says, in both languages, why an input is refused and in which field."""

    def __init__(self, zh: str, en: str, field: str | None = None) -> None:
        super().__init__(en)
        self.message = Text(zh, en)
        self.field = field

    def inside(self, field: str, label: Text) -> "Problem":
        """Returns this problem prefixed with the label and path of the field or row around it."""
        return Problem(
            f"{label.zh}：{self.message.zh}",
            f"{label.en}: {self.message.en}",
            f"{field}.{self.field}" if self.field else field,
        )


def excerpt(typed: object) -> str:
    """Returns enough of a value to recognise it, made safe to put into a message."""
    one_line = re.sub(r"\r\n|[^\S\x1c-\x1f]", " ", str(typed)[:82])
    text = "".join(char if char.isprintable() else "?" for char in one_line[:41])
    return text if len(text) <= 40 else text[:40] + "…"


def several(count: int, noun: str) -> str:
    """Returns a count with its English noun: 1 boat, 2 boats."""
    return f"{count:,} {noun}" + "s" * (count != 1)


def headcount(count: int) -> str:
    """Returns a count of people in English: 1 person, 2 people."""
    return "1 person" if count == 1 else f"{count:,} people"
