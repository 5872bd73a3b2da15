"""A command being decided: what was asked for, and the changes that follow from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Annotated, Any

from forms.fields import Declared, Line, Problem, Record, Text
from forms.fields.text import joined
from forms.log import LogLine
from forms.organisation import Group
from state.entry import Entry
from state.event import Change
from state.incident import Incident
from state.refusal import Clash, Conflict, Forbidden, NotFound
from state.registers import LINES, R, Register
from state.roles import Actor, Role


class Target(Record):
    entry: Annotated[str, Line("項目", "Entry", required=True, hidden=True, limit=200)]


class Reason(Record):
    reason: Annotated[
        str,
        Line(
            "原因或消息來源",
            "Reason or source",
            limit=300,
            hint=Text("會與舊值一起留在修改紀錄", "Kept in the history with the old value"),
        ),
    ] = ""


@dataclass
class Decision:
    incident: Incident
    actor: Actor
    command_id: str  # also the id of the entry that the command adds
    at: datetime  # when the person pressed Save, which may be long before it arrived
    values: Mapping[str, Any]
    seen: Mapping[str, object]
    changes: list[Change] = field(default_factory=list)
    backdated: datetime | None = None

    def happened(self, typed: datetime | None) -> datetime:
        """When the thing reported took place: the time typed, or else the time of saving."""
        self.backdated = typed
        return typed or self.at

    def given(self, record: type[R]) -> R:
        return record(**self.sent(record))

    def sent(self, record: type[Record]) -> dict[str, Any]:
        return {name: value for name, value in self.values.items() if name in record.declared()}

    def target(self, register: Register[R], *, struck: bool = False) -> Entry[R]:
        entry = self.incident.entry(register, self.given(Target).entry)
        if entry is None:
            raise NotFound("找不到這筆資料", "there is no such entry", "entry")
        if entry.struck and not struck:
            raise Conflict("這筆資料已被劃除", "this entry has been struck through", "entry")
        return entry

    def edit(self, register: Register[R], entry_id: str, **fixed: Any) -> R:
        """Merge the fields sent into an entry, unless somebody else changed one meanwhile."""
        before = self.incident.entry(register, entry_id)
        values = (vars(before.record) if before else {}) | self.sent(register.record) | fixed
        record = register.record(**values)
        if before:
            self.require_right(register.owner(before.record))
            self._refuse_clashes(before, record)
        return self.write(register, entry_id, record)

    def amend(self, entry: Entry[R], **values: Any) -> R:
        return self.write(entry.register, entry.id, entry.record.model_copy(update=values))

    def write(self, register: Register[R], entry_id: str, record: R, *, struck: bool = False) -> R:
        before = self.incident.entry(register, entry_id)
        self.require_right(register.owner(record))
        if before:
            self.require_right(register.owner(before.record))
        record.check()
        values = record.model_dump(mode="json")
        if before:
            old = before.record.model_dump(mode="json")
            values = {name: value for name, value in values.items() if value != old[name]}
        if values or before is None or struck != before.struck:
            self.changes.append(
                Change(kind=register.name, entry=entry_id, values=values, struck=struck)
            )
        return record

    def require_right(self, owner: Group | None) -> None:
        if self.actor.role is Role.LEAD and owner != self.actor.group:
            own = self.actor.title
            raise Forbidden(
                f"組別：只能填寫{own.zh}的資料", f"Group: you can write only for {own.en}", "group"
            )

    def next_line(self) -> str:
        added = sum(
            change.kind == LINES.name and not self.incident.entry(LINES, change.entry)
            for change in self.changes
        )
        return str(self.incident.count(LINES) + added + 1)

    def note(self, zh: str, en: str, *, at: datetime | None = None, key: bool = False) -> None:
        """Have the event write its own line on form 9."""
        if reason := self.given(Reason).reason:
            zh, en = f"{zh}（{reason}）", f"{en} ({reason})"
        line = LogLine(
            text=zh, english=en, at=at or self.at, key=key, group=self.actor.group, automatic=True
        )
        self.write(LINES, self.next_line(), line)

    def _refuse_clashes(self, before: Entry[R], record: R) -> None:
        clashes = []
        for name, declared in record.declared().items():
            if name not in self.values or name not in self.seen:
                continue
            current = declared.typed(getattr(before.record, name))
            yours = declared.typed(getattr(record, name))
            if current not in (yours, self.seen[name]) and current != self._reread(before, name):
                clashes.append(_clash(before, record, name, declared))
        if clashes:
            labels = joined(clash.label for clash in clashes)
            raise Conflict(
                f"{labels.zh}：別人剛改過，請選擇要保留哪一個",
                f"{labels.en}: somebody else has changed this. Choose which to keep",
                clashes[0].field,
                clashes=clashes,
            )

    def _reread(self, entry: Entry[R], name: str) -> object:
        """What was seen may be the sender's own earlier edit, still spelt as it was typed."""
        declared = entry.record.declared()[name]
        try:
            value = declared.read(self.seen[name], self.at)
        except Problem:
            return None
        record = entry.register.record(**(vars(entry.record) | {name: value}))
        return declared.typed(getattr(record, name))


def _clash(before: Entry[R], record: R, name: str, declared: Declared) -> Clash:
    current = getattr(before.record, name)
    author = before.setter_of(name).stamp.actor
    return Clash(
        field=name,
        label=declared.field.label,
        theirs=Text(before.record.show(name, "zh"), before.record.show(name, "en")),
        yours=Text(record.show(name, "zh"), record.show(name, "en")),
        current=declared.typed(current),
        by=Text(author.name, author.name) if author.name else author.title,
    )
