"""How a type of command is declared, and the envelope in which one arrives."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any

from forms.fields import Declared, Record, Text
from forms.fields.times import earlier
from forms.incident import Level
from forms.organisation import Group
from forms.references import WhichShelter, WhichUnit
from forms.released import declared_by_another_program
from state.decision import Decision, Late, Reason, Target
from state.entry import Entry
from state.registers import ONLY, R, Register
from state.registry import Registry, subjects
from state.repeats import Separate, ask_if_repeated
from state.roles import Clearance, Role, clearance_of

Decide = Callable[[Decision], object]
Follow = Callable[[Decision, str], None]
RecordType = type[Record]

COMMANDS: "Registry[Command]" = Registry(
    lambda subject: ((each.type, each) for each in subject.all_commands)
)


@dataclass(frozen=True)
class Request:
    id: str
    type: str
    data: Mapping[str, object]
    seen: Mapping[str, object] = field(default_factory=dict)
    at: datetime | None = None  # when the person pressed Save
    by: str = ""  # who that was, if the device may have changed hands since
    after: str = ""  # the id of the last command that its sender had acknowledged
    attached: str = ""  # stands for what came with it and is not in `data`, such as a file
    saw: str = ""  # the incident's version on its sender's screen, if it names things by number
    resent: bool = False  # after a restore

    @property
    def digest(self) -> str:
        """Tells a retry from another command that reuses the id."""
        text = json.dumps([self.type, self.data], sort_keys=True) + self.attached
        return hashlib.sha256(text.encode()).hexdigest()[:32]


@dataclass(frozen=True, eq=False)
class Command:
    type: str  # imperative: unit.check_in
    event: str  # past tense: unit.checked_in
    title: Text
    roles: frozenset[Role]
    takes: tuple[RecordType, ...]
    decide: Decide
    edits: bool = False  # carries only the fields that it changes
    personal: bool = False  # for the care roles alone
    listed: bool = True  # False for one that a route makes for a single use
    eoc_too: bool = False  # the EOC's role may send it in the EOC's own incident
    folded: tuple[str, ...] = ()  # the fields that its editor folds away under "More fields"

    def __post_init__(self) -> None:
        if unknown := set(self.folded) - self.declared.keys():
            raise ValueError(f"{self.type} folds away fields that it lacks: {sorted(unknown)}")
        if self.listed and declared_by_another_program():
            COMMANDS[self.type] = self

    def allows(self, role: Role, group: Group | None, level: Level = Level.FORWARD_POST) -> bool:
        if self.eoc_too and role is Role.EOC:
            return level is Level.EOC
        cleared = not self.personal or clearance_of(role, group) is Clearance.CARE
        return role in self.roles and cleared

    @property
    def may_be_late(self) -> bool:
        return Late in self.takes

    @cached_property
    def declared(self) -> Mapping[str, Declared]:
        return {name: each for record in self.takes for name, each in record.declared().items()}


def command(
    type: str,
    event: str,
    title: Text,
    roles: frozenset[Role],
    *takes: type[Record],
    edits: bool = False,
    personal: bool = False,
    eoc_too: bool = False,
    folded: tuple[str, ...] = (),
) -> Callable[[Decide], Command]:
    return lambda decide: Command(
        type, event, title, roles, takes, decide, edits, personal, eoc_too=eoc_too, folded=folded
    )


@cache
def _followers() -> dict[str, list[Follow]]:
    """A follower adds to the event whenever any command changes an entry of its register."""
    found: dict[str, list[Follow]] = {}
    for subject in subjects():
        for register, follow in subject.followers:
            found.setdefault(register.name, []).append(follow)
    return found


def follow_up(decision: Decision) -> None:
    """Each entry is followed once, those that a follower writes included."""
    done = 0
    while waiting := list(decision.written)[done:]:
        done += len(waiting)
        for kind, entry_id in waiting:
            for follow in _followers().get(kind, ()):
                follow(decision, entry_id)


def setting(noun: str, register: Register[Any], roles: frozenset[Role]) -> Command:
    """Fill in or change the only entry of a register."""

    @command(f"{noun}.set", f"{noun}.changed", register.title, roles, register.record, edits=True)
    def decide(decision: Decision) -> None:
        decision.save_sent_fields(register, ONLY)

    return decide


def _answers(register: Register[Any]) -> list[RecordType]:
    """The hidden fields that answer a register's questions: which is meant, and is it a repeat."""
    which: dict[str, RecordType] = {"units": WhichUnit, "shelters": WhichShelter}
    chosen = [which[register.reference.to]] if register.reference else []
    return [*chosen, *([Separate] if register.known_by else [])]


def adding(
    noun: str, register: Register[Any], roles: frozenset[Role], first: Decide | None = None
) -> Command:
    title = Text(f"新增{register.title.zh}", f"Add {register.title.en.lower()}")

    @command(f"{noun}.add", f"{noun}.added", title, roles, register.record, *_answers(register))
    def decide(decision: Decision) -> None:
        if first:
            first(decision)
        if moment := decision.values.get(register.happened_in):
            decision.backdated = moment if earlier(moment, decision.at) else None
        decision.save_sent_fields(register, decision.command_id)
        ask_if_repeated(decision, register, decision.command_id)

    return decide


def editing(
    noun: str,
    register: Register[R],
    roles: frozenset[Role],
    then: Callable[[Decision, R, R], None] = lambda decision, before, after: None,
    *also: type[Record],
) -> Command:
    title = Text(f"修改{register.title.zh}", f"Edit {register.title.en.lower()}")
    takes: tuple[RecordType, ...] = (Target, register.record, Reason, *also, *_answers(register))

    @command(f"{noun}.edit", f"{noun}.edited", title, roles, *takes, edits=True)
    def decide(decision: Decision) -> None:
        entry = decision.target(register)
        after = decision.save_sent_fields(register, entry.id)
        ask_if_repeated(decision, register, entry.id)
        then(decision, entry.record, after)

    return decide


def striking(
    noun: str,
    register: Register[R],
    roles: frozenset[Role],
    first: Callable[[Decision, Entry[R]], None] = lambda decision, entry: None,
    *also: type[Record],
) -> Command:
    """Take an entry made in error out of every total. It stays in the history."""
    title = Text(f"劃除{register.title.zh}", f"Strike out {register.title.en.lower()}")

    @command(f"{noun}.strike", f"{noun}.struck", title, roles, Target, Reason, *also)
    def decide(decision: Decision) -> None:
        entry = decision.target(register, struck=True)
        first(decision, entry)
        decision.save_record(register, entry.id, entry.record, struck=True)
        if not entry.struck:
            subject = register.subject(entry.record)
            decision.note(f"{title.zh}：{subject.zh}", f"{title.en}: {subject.en}")

    return decide


if not TYPE_CHECKING:  # See forms/released.py.

    def following(register):
        def listed(follow):
            _followers().setdefault(register.name, []).append(follow)
            return follow

        return listed
