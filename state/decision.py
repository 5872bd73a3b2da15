"""A command being decided: what was asked for, and the changes that follow from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Annotated, Any, Protocol, cast

from forms.fields import Line, Problem, Record, Text
from forms.fields.times import is_undated, roc
from forms.log import LogLine
from forms.organisation import Group
from state.entry import Entry
from state.event import Change
from state.incident import Incident
from state.merge import merged, require_what_it_undoes
from state.refusal import Conflict, Forbidden, NotFound
from state.registers import LINES, TIMES, R, Register
from state.roles import Actor, Role

HALF_A_DAY = timedelta(hours=12)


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


class Surroundings(Protocol):
    """What a decision may need to know that is not in the log."""

    def screens(self, incident_id: str) -> list[Actor]: ...

    def picture_size(self, incident_id: str, picture_id: str) -> tuple[int, int] | None: ...


@dataclass
class Decision:
    incident: Incident
    actor: Actor
    command_id: str  # also the id of the entry that the command adds
    at: datetime  # when the person pressed Save, which may be long before it arrived
    typed: Mapping[str, object]
    values: Mapping[str, Any]  # what `typed` was read as
    seen: Mapping[str, object]
    surroundings: Surroundings
    now: datetime  # when it arrived
    changes: list[Change] = field(default_factory=list)
    backdated: datetime | None = None
    written: dict[tuple[str, str], Any] = field(default_factory=dict)
    resent: bool = False

    @property
    def seq(self) -> int:
        """The number that its event will have."""
        return self.incident.seq + 1

    def happened(self, name: str) -> datetime:
        """When the thing reported took place: the time in a field, or else the time of saving."""
        moment: datetime | None = self.values.get(name)
        times = self.incident.the(TIMES)
        began = times.onset_at or times.established_at
        if (
            moment
            and began
            and is_undated(self.typed[name])
            and moment < min(began, self.at - HALF_A_DAY)
        ):
            raise Problem(
                f"時間：會被讀成 {roc(moment)}，早於災害發生。若沒錯，請連日期一起輸入",
                f"Time: this reads as {roc(moment)}, before the onset. If so, give the date too",
                name,
            )
        self.backdated = moment
        return moment or self.at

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

    def latest(self, register: Register[R], entry_id: str) -> R | None:
        """An entry as this decision leaves it so far. None if it is struck out or absent."""
        if (register.name, entry_id) in self.written:
            return cast(R | None, self.written[register.name, entry_id])
        entry = self.incident.entry(register, entry_id)
        return entry.record if entry and not entry.struck else None

    def all_latest(self, register: Register[R]) -> dict[str, R]:
        """`latest`, for a whole register, oldest first."""
        found = {each.id: each.record for each in self.incident.entries(register)}
        found |= {id: each for (kind, id), each in self.written.items() if kind == register.name}
        return {id: each for id, each in found.items() if each is not None}

    def update(self, register: Register[R], entry_id: str, **values: Any) -> R:
        """Changes an entry as a consequence of the command, whichever group it belongs to."""
        record = self.latest(register, entry_id)
        assert record, entry_id
        return self.write(register, entry_id, record.model_copy(update=values), anyone=True)

    def added(self, register: Register[Any]) -> int:
        """How many entries it has made so far."""
        ids = {change.entry for change in self.changes if change.kind == register.name}
        return sum(not self.incident.entry(register, each) for each in ids)

    def edit(self, register: Register[R], entry_id: str, **fixed: Any) -> R:
        """Merge the fields sent into an entry, unless somebody else changed one meanwhile."""
        return self.write(register, entry_id, self.edited(register, entry_id, **fixed))

    def edited(self, register: Register[R], entry_id: str, **fixed: Any) -> R:
        """What `edit` would write."""
        before = self.incident.entry(register, entry_id)
        values = (vars(before.record) if before else {}) | self.sent(register.record) | fixed
        record = register.record(**values)
        if before:
            self._require_owning(register, before.record)
            seen = {name: each for name, each in self.seen.items() if name in self.values}
            if self.resent:
                require_what_it_undoes(before, record, seen, self.at)
            record = merged(before, record, seen, self.at)
        return record

    def amend(self, entry: Entry[R], **values: Any) -> R:
        return self.write(entry.register, entry.id, entry.record.model_copy(update=values))

    def write(
        self,
        register: Register[R],
        entry_id: str,
        record: R,
        *,
        struck: bool = False,
        anyone: bool = False,
    ) -> R:
        """`anyone` lets a section lead write what is not their group's."""
        before = self.incident.entry(register, entry_id)
        if not anyone:
            self._require_owning(register, record)
            self._require_owning(register, before.record if before else record)
        record.check()
        values = record.model_dump(mode="json")
        register.record.model_validate(values)  # an event that cannot be folded must not be stored
        if before:
            old = before.record.model_dump(mode="json")
            values = {name: value for name, value in values.items() if value != old[name]}
        self.written[register.name, entry_id] = None if struck else record
        if values or before is None or struck != before.struck:
            self.changes.append(
                Change(kind=register.name, entry=entry_id, values=values, struck=struck)
            )
        return record

    def _require_owning(self, register: Register[R], record: R) -> None:
        if not register.shared:
            self.require_right(register.owner(record))

    def require_right(self, owner: Group | None) -> None:
        if self.actor.role is Role.LEAD and owner != self.actor.group:
            own = self.actor.title
            raise Forbidden(
                f"組別：只能填寫{own.zh}的資料", f"Group: you can write only for {own.en}", "group"
            )

    def next_line(self) -> str:
        return str(self.incident.count(LINES) + self.added(LINES) + 1)

    def note(
        self, zh: str, en: str, *, at: datetime | None = None, key: bool = False, why: bool = True
    ) -> None:
        """Have the event write its own line on form 9."""
        if why and (reason := self.given(Reason).reason):
            zh, en = f"{zh}（{reason}）", f"{en} ({reason})"
        line = LogLine(
            text=zh, english=en, at=at or self.at, key=key, group=self.actor.group, automatic=True
        )
        self.write(LINES, self.next_line(), line)
