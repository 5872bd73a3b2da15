"""A command being decided: what was asked for, and the changes that follow from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Annotated, Any, Protocol, cast

from forms.check_in import BLANK_IS_NOW
from forms.fields import Choice, Declared, Line, Link, Moment, Problem, Record, Text
from forms.fields.times import earlier, is_undated, roc
from forms.log import LogLine
from forms.organisation import Group
from state.addresses.gazetteer import Gazetteer
from state.entry import Entry, Stamp
from state.event import Change
from state.incident import Incident
from state.merge import merged, require_what_it_undoes
from state.refusal import Conflict, Forbidden, NotFound
from state.registers import CLOCK, LINES, ONLY, REGISTERS, TIMES, R, Reference, Register
from state.roles import Actor, Role
from state.superseded import IfSuperseded, as_it_was, question, superseded

HALF_A_DAY = timedelta(hours=12)
# A command that arrives this soon after Save was pressed has not waited in an outbox.
LIVE = timedelta(seconds=5)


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


class Late(Record):
    """The fields of a late entry.

    A command that takes them is decided as if it had been saved at the time in `at`.
    """

    at: Annotated[
        datetime | None, Moment("實際發生時間", "When it happened", hint=BLANK_IS_NOW)
    ] = None
    if_superseded: Annotated[
        IfSuperseded | None, Choice("已有較新紀錄時", "If superseded", of=IfSuperseded, hidden=True)
    ] = None


class Surroundings(Protocol):
    """What a decision may need to know that is not in the log."""

    @property
    def gazetteer(self) -> Gazetteer: ...

    def screens(self, incident_id: str) -> list[Actor]: ...

    def picture_size(self, incident_id: str, picture_id: str) -> tuple[int, int] | None: ...


@dataclass
class Decision:
    """The working state of one command.

    A command's function reads the sent values and the incident from it, and saves records through
    it. The changes that it collects become the command's event.
    """

    incident: Incident
    actor: Actor
    command_id: str  # also the id of the entry that the command adds
    at: datetime  # when the person pressed Save, which may be long before it arrived
    typed: Mapping[str, object]
    values: Mapping[str, Any]  # the values that were read from `typed`
    seen: Mapping[str, object]
    surroundings: Surroundings
    now: datetime  # when the command arrived
    changes: list[Change] = field(default_factory=list)
    backdated: datetime | None = None
    written: dict[tuple[str, str], Any] = field(default_factory=dict)
    resent: bool = False
    event: str = ""  # the type that its event will have
    moved_back: timedelta = timedelta()  # how far a late entry has moved `at` back from its saving
    # This finds the number of the event that an earlier command became, by the command's id.
    seq_of: Callable[[str], int | None] = field(default=lambda command_id: None)
    _tried: tuple[list[Change], Incident] | None = None  # the last `outcome`, and its changes

    @property
    def saved_at(self) -> datetime:
        return self.at + self.moved_back

    @property
    def live(self) -> bool:
        """Says whether the command is about this very moment, so that no record can be newer."""
        return self.now - self.at <= LIVE

    @property
    def late(self) -> bool:
        """Says whether the sender dated the command earlier than its saving."""
        return bool(self.moved_back)

    def backdate(self) -> None:
        if earlier(moment := self.happened("at"), self.at):
            self.at, self.moved_back = moment, self.at - moment
        else:
            # A typed time has no seconds, so within the same minute the time of saving is better.
            self.backdated = None

    def stamp(self) -> Stamp:
        reason = self.given(Reason).reason
        return Stamp(self.seq, self.event, self.actor, self.backdated or self.at, self.now, reason)

    def outcome(self) -> Incident:
        """Returns the incident as the changes so far would leave it, apart from its log."""
        changes = [each for each in self.changes if each.kind != LINES.name]
        if self._tried is None or self._tried[0] != changes:
            self._tried = changes, self.incident.trial(changes, self.stamp())
        return self._tried[1]

    @property
    def seq(self) -> int:
        """Returns the number that the command's event will have."""
        return self.incident.seq + 1

    def happened(self, name: str) -> datetime:
        """Returns the time in the field `name`, or else the time of saving.

        A time in the field also becomes the event's `happened_at`. Raises a Problem if a time that
        was typed without a date reads as before the onset and over half a day ago.
        """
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
        declared = record.declared()
        return {name: value for name, value in self.values.items() if name in declared}

    def target(self, register: Register[R], *, struck: bool = False) -> Entry[R]:
        entry = self.incident.entry(register, self.given(Target).entry)
        if entry is None:
            raise NotFound("找不到這筆資料", "there is no such entry", "entry")
        if entry.struck and not struck:
            raise Conflict("這筆資料已被劃除", "this entry has been struck through", "entry")
        if self.live and entry.stamp.recorded_at > self.now:
            # The post's time has been put back since the entry was recorded, and this command must
            # still come after the entry that it acts on.
            self.at = max(self.at, entry.stamp.happened_at)
        return entry

    def require_links(self, declared: Mapping[str, Declared]) -> None:
        """Raises NotFound if a sent link names an entry that has never existed."""
        for name, value in self.values.items():
            if isinstance(link := declared[name].field, Link):
                register = REGISTERS[link.to]
                if not all(self.incident.entry(register, each) for each in link.ids(value)):
                    label, title = link.label, register.title
                    raise NotFound(
                        f"{label.zh}：找不到這個{title.zh}",
                        f"{label.en}: there is no such {title.en.lower()}",
                        name,
                    )

    def latest(self, register: Register[R], entry_id: str) -> R | None:
        """Returns an entry's record as changed so far, or None if it is struck out or absent."""
        if (register.name, entry_id) in self.written:
            return cast(R | None, self.written[register.name, entry_id])
        entry = self.incident.entry(register, entry_id)
        return entry.record if entry and not entry.struck else None

    def all_latest(self, register: Register[R]) -> dict[str, R]:
        """Returns the `latest` record of each entry of a register by id, oldest first."""
        found = {each.id: each.record for each in self.incident.entries(register)}
        found |= {id: each for (kind, id), each in self.written.items() if kind == register.name}
        return {id: each for id, each in found.items() if each is not None}

    def set_fields_of_any_group(self, register: Register[R], entry_id: str, **values: Any) -> R:
        """Changes fields as a consequence of the command, without checking who owns the entry."""
        record = self.latest(register, entry_id)
        assert record, entry_id
        return self.save_record(register, entry_id, record.model_copy(update=values), anyone=True)

    def added(self, register: Register[Any]) -> int:
        """Returns how many new entries this decision has added to a register so far."""
        ids = {change.entry for change in self.changes if change.kind == register.name}
        return sum(not self.incident.entry(register, each) for each in ids)

    def save_sent_fields(self, register: Register[R], entry_id: str, **fixed: Any) -> R:
        """Saves the fields that were sent, and asks if somebody else has changed one meanwhile."""
        return self.save_record(
            register, entry_id, self.with_sent_fields(register, entry_id, **fixed)
        )

    def with_sent_fields(self, register: Register[R], entry_id: str, **fixed: Any) -> R:
        """Returns the record that `save_sent_fields` would save, and saves nothing."""
        before = self.incident.entry(register, entry_id)
        values = (vars(before.record) if before else {}) | self.sent(register.record) | fixed
        record = register.record(**values)
        if before:
            self._require_owning(register, before.record)
            seen = {name: each for name, each in self.seen.items() if name in self.values}
            if self.resent:
                require_what_it_undoes(before, record, seen, self.at)
            record = self.unless_superseded(before, merged(before, record, seen, self.at))
        return record

    def unless_superseded(self, entry: Entry[R], record: R) -> R:
        """Keeps a late entry from undoing a later report, unless its sender says that it should."""
        names = superseded(entry, record, self.at) if self.late else []
        choice = self.values.get("if_superseded")
        if not names or choice is IfSuperseded.CURRENT:
            return record
        if choice is None:
            raise question(entry, [record.label(name) for name in names], self.now)
        self.note(*as_it_was(entry, record, names))
        return record.model_copy(update={name: getattr(entry.record, name) for name in names})

    def set_fields(self, entry: Entry[R], **values: Any) -> R:
        """Changes fields to values that the command worked out. The sender must own the entry."""
        return self.save_record(entry.register, entry.id, entry.record.model_copy(update=values))

    def save_record(
        self,
        register: Register[R],
        entry_id: str,
        record: R,
        *,
        struck: bool = False,
        anyone: bool = False,
    ) -> R:
        """Saves a whole record. A section lead must own it, unless `anyone` is set."""
        before = self.incident.entry(register, entry_id)
        if not anyone:
            self._require_owning(register, record)
            self._require_owning(register, before.record if before else record)
        if register.reference and register.reference.by_name:
            record = self._referring(register.reference, before, record)
        record.check()
        values = record.model_dump(mode="json")
        register.record.model_validate(values)  # an event that cannot be folded must not be stored
        if before := self.incident.as_written(register, entry_id):
            old = before.record.model_dump(mode="json")
            values = {name: value for name, value in values.items() if value != old[name]}
        self.written[register.name, entry_id] = None if struck else record
        if values or before is None or struck != before.struck:
            self.changes.append(
                Change(kind=register.name, entry=entry_id, values=values, struck=struck)
            )
        return record

    def _referring(self, reference: Reference, before: Entry[R] | None, record: R) -> R:
        """Gives a record the id of the entry that a person chose, or that its name suggests."""
        name, id = getattr(record, reference.name), getattr(record, reference.id)
        old_name, old_id = (
            getattr(before.record, each) if before else ""
            for each in (reference.name, reference.id)
        )
        chosen = self.values.get(reference.id) or (id if id != old_id else "")
        if not chosen and name == old_name:
            return record.model_copy(update={reference.id: old_id})
        register = REGISTERS[reference.to]
        if chosen and not self.incident.entry(register, chosen) and self.latest(register, chosen):
            return record  # This same command adds the entry.
        entry = self.incident.entry(register, chosen) if chosen else self.named(reference, name)
        if chosen and entry is None:
            title = register.title
            raise NotFound(
                f"找不到這個{title.zh}", f"there is no such {title.en.lower()}", reference.id
            )
        shown = {reference.name: getattr(entry.record, register.renamed_in)} if entry else {}
        return record.model_copy(update=shown | {reference.id: entry.id if entry else ""})

    def named(self, reference: Reference, name: str) -> Entry[Any] | None:
        """Returns the one entry that a name means, or None if there is none or several.

        The name is looked up as of the time of saving, because the sender may not have seen a later
        rename.
        """
        seq = (
            self.incident.seq
            if self.now - self.saved_at <= LIVE
            else self.incident.seq_at(self.saved_at)
        )
        found = self.incident.directory(reference).meant_by(name, seq) if name else []
        here = [each for each in found if getattr(each.record, "on_scene", True)] or found
        return here[0] if len(here) == 1 else None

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
        """Adds an automatic line to the log (form 9).

        With `why`, the sender's reason is appended.
        """
        if why and (reason := self.given(Reason).reason):
            zh, en = f"{zh}（{reason}）", f"{en} ({reason})"
        clock = self.latest(CLOCK, ONLY)
        line = LogLine(
            text=zh,
            english=en,
            at=at or self.backdated or min(self.at, self.now),
            key=key,
            group=self.actor.group,
            automatic=True,
            clock_resets=clock.resets if clock else 0,
        )
        self.save_record(LINES, self.next_line(), line)

    if not TYPE_CHECKING:  # See forms/released.py.
        edit, edited, write = save_sent_fields, with_sent_fields, save_record
        amend, update = set_fields, set_fields_of_any_group
