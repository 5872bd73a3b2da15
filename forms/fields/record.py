"""A record is a frozen set of declared fields: a row of a form, or a part of one."""

import atexit
import gc
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, JsonValue

from forms.fields.kinds import Field, Json
from forms.fields.names import Mask, mask_phones, name_key
from forms.fields.text import Lang, Problem, Text, excerpt

# The times that Pydantic parses have a time zone of its own class. If Python's last collection
# frees that class before them, the process crashes as it exits (pydantic/pydantic#12867). Objects
# that are frozen are left out of that collection.
atexit.register(gc.freeze)


def is_blank(value: object) -> bool:
    return value is None or value in ([], ()) or (isinstance(value, str) and not value.strip())


@dataclass(frozen=True)
class Declared:
    """A field together with the value that it has when left blank."""

    field: Field
    default: Any

    def read(self, typed: object, now: datetime) -> Any:
        value = self.default if is_blank(typed) else self.field.read(typed, now)
        if self.field.required and (is_blank(typed) or is_blank(value)):
            raise Problem("必須填寫", "is required")
        return value

    def show(self, value: Any, lang: Lang) -> str:
        return "" if is_blank(value) else self.field.show(value, lang)

    def typed(self, value: Any) -> JsonValue:
        return "" if is_blank(value) else self.field.typed(value)


class Record(BaseModel):
    """An immutable set of declared fields.

    Limits are checked when a value is typed, never when it is loaded. A stored record therefore
    still opens after a limit has been tightened.
    """

    model_config = ConfigDict(frozen=True)

    @classmethod
    @cache
    def declared(cls) -> Mapping[str, Declared]:
        return {
            name: Declared(field, None if info.is_required() else info.default)
            for name, info in cls.model_fields.items()
            for field in info.metadata
            if isinstance(field, Field)
        }

    @classmethod
    def label(cls, name: str) -> Text:
        return cls.declared()[name].field.label

    def check(self) -> None:
        """Raises a Problem if the fields contradict one another."""

    def show(self, name: str, lang: Lang) -> str:
        return self.declared()[name].show(getattr(self, name), lang)

    def typed(self) -> Json:
        return {name: each.typed(getattr(self, name)) for name, each in self.declared().items()}

    def called(self) -> Text | None:
        """Returns the record's name for a reader, or None.

        Subclasses compose it from their fields.
        """
        return None

    def public(self, mask: Mask = mask_phones) -> Self:
        """Returns the record with its private fields blanked and its text masked."""
        declared = self.declared()
        changed = {}
        for name, value in vars(self).items():
            private = name in declared and declared[name].field.private
            if not (private or (value and isinstance(value, (str, tuple, list)))):
                continue
            own = _mask_for(declared.get(name), mask)
            shown = declared[name].default if private else _public(name, value, own)
            if shown != value:
                changed[name] = shown
        return self.model_copy(update=changed) if changed else self


def public_values(
    record: type[Record], values: Mapping[str, Any], mask: Mask = mask_phones
) -> Json:
    """Does what `Record.public` does, for field values in the form that an event stores."""
    shown: Json = {}
    for name, value in values.items():
        declared = record.declared().get(name)
        if declared and isinstance(declared.field, Rows):
            shown[name] = [public_values(declared.field.of, row, mask) for row in value]
        elif not (declared and declared.field.private):
            shown[name] = _public(name, value, _mask_for(declared, mask))
    return shown


def _mask_for(declared: Declared | None, mask: Mask) -> Mask:
    return mask_phones if declared and declared.field.staff else mask


def _public(name: str, value: Any, mask: Mask) -> Any:
    if name.endswith(("_id", "_ids")):  # an id can look like a phone number
        return value
    if type(value) is str:
        return mask(value)
    if isinstance(value, tuple):
        return tuple(item.public(mask) if isinstance(item, Record) else item for item in value)
    if isinstance(value, list):  # records inside a record, as they are stored
        return [
            {key: _public(key, inner, mask) for key, inner in item.items()}
            if isinstance(item, dict)
            else item
            for item in value
        ]
    return value


def read_values(
    declared: Mapping[str, Declared], typed: Mapping[str, object], now: datetime, *, whole: bool
) -> Json:
    """Reads the fields that were sent, and raises a Problem for one that is unknown or invalid.

    A required field may be left out only if `whole` is false and the field is not hidden.
    """
    for name in typed:
        if name not in declared:
            shown = excerpt(name)
            raise Problem(f"沒有「{shown}」這個欄位", f'there is no field "{shown}"', shown)
    values = {}
    for name, each in declared.items():
        if name in typed or (each.field.required and (whole or each.field.hidden)):
            try:
                values[name] = each.read(typed.get(name), now)
            except Problem as problem:
                raise problem.inside(name, each.field.label) from None
    return values


@dataclass(frozen=True, kw_only=True)
class Rows(Field):
    """A short table inside a record, such as a unit's resources."""

    of: type[Record]
    limit: int = 60
    key: Callable[[str], str] = name_key  # maps spellings of a row's first column to one key

    control = "rows"

    def read(self, typed: object, now: datetime) -> tuple[Record, ...]:
        if not isinstance(typed, list):
            raise Problem("必須是清單", "must be a list")
        if len(typed) > self.limit:
            raise Problem(f"最多 {self.limit} 列", f"at most {self.limit} rows")
        rows = []
        for index, row in enumerate(typed):
            try:
                if not isinstance(row, dict):
                    raise Problem("必須是物件", "must be an object")
                if not all(map(is_blank, row.values())):
                    rows.append(self.of(**read_values(self.of.declared(), row, now, whole=True)))
            except Problem as problem:
                place = Text(f"第 {index + 1} 列", f"row {index + 1}")
                raise problem.inside(str(index), place) from None
        return tuple(rows)

    def show(self, value: tuple[Record, ...], lang: Lang) -> str:
        cells = ([row.show(name, lang) for name in row.declared()] for row in value)
        return Text("；", "; ").to(lang).join(" ".join(filter(None, row)) for row in cells)

    def typed(self, value: tuple[Record, ...]) -> JsonValue:
        return [row.typed() for row in value]

    def merge(self, seen: Any, theirs: Any, yours: Any) -> tuple[Record, ...] | None:
        """Merges changes to different rows, or returns None. A row's first column identifies it."""
        first, tables = next(iter(self.of.declared())), (seen, theirs, yours)
        keyed = [{self.key(getattr(row, first)): row for row in rows} for rows in tables]
        if list(map(len, keyed)) != list(map(len, tables)):
            return None
        if keyed[0].keys() - keyed[1].keys() - keyed[2].keys():
            return None  # both people removed a row, perhaps by renaming it differently
        rows = []
        for key in keyed[1] | keyed[2]:
            saw, their, your = (table[key].typed() if key in table else None for table in keyed)
            if saw not in (their, your) and their != your:
                return None
            rows.append(keyed[1 if your == saw else 2].get(key))
        return tuple(filter(None, rows))

    def editor(self, lang: Lang) -> Json:
        return super().editor(lang) | {"columns": editors(self.of.declared(), lang)}

    def schema(self) -> Json:
        items = object_schema(self.of.declared(), whole=True)
        return {"type": "array", "maxItems": self.limit, "items": items}


def editors(declared: Mapping[str, Declared], lang: Lang) -> list[Json]:
    return [
        {"name": name, "initial": each.typed(each.default), **each.field.editor(lang)}
        for name, each in declared.items()
        if not each.field.hidden
    ]


def object_schema(declared: Mapping[str, Declared], *, whole: bool) -> Json:
    fields = {name: each.field for name, each in declared.items()}
    return {
        "type": "object",
        "additionalProperties": False,
        "properties": {
            name: {"title": f"{field.zh} / {field.en}", **field.schema()}
            for name, field in fields.items()
        },
        "required": [
            name for name, field in fields.items() if field.required and (whole or field.hidden)
        ],
    }
