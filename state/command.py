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
from state.staging import Staged

Decide = Callable[[Decision], object]
Follow = Callable[[Decision, str], None]
RecordType = type[Record]

COMMANDS: "Registry[Command]" = Registry(
    lambda subject: ((each.type, each) for each in subject.all_commands)
)


@dataclass(frozen=True)
class Request:
    """A command as it arrives from a device or a program, before its values are read."""

    id: str
    type: str
    data: Mapping[str, object]
    seen: Mapping[str, object] = field(default_factory=dict)
    at: datetime | None = None  # when the person pressed Save
    by: str = ""  # who pressed Save, if the device may have changed hands since
    after: str = ""  # the id of the sender's last command that the post acknowledged
    attached: str = ""  # identifies anything sent besides `data`, such as a file
    # A command that names things by number carries the incident's version on its sender's screen.
    saw: str = ""
    resent: bool = False  # the command is being sent again after a restore

    @property
    def digest(self) -> str:
        """Returns a hash that tells a retry from a different command that reuses the id."""
        text = json.dumps([self.type, self.data], sort_keys=True) + self.attached
        return hashlib.sha256(text.encode()).hexdigest()[:32]


@dataclass(frozen=True, eq=False)
class Command:
    """A type of command: who may send it, the fields it takes, and the function that decides."""

    type: str  # imperative: unit.check_in
    event: str  # past tense: unit.checked_in
    title: Text
    roles: frozenset[Role]
    takes: tuple[RecordType, ...]
    decide: Decide
    edits: bool = False  # the command carries only the fields that it changes
    personal: bool = False  # only roles with the CARE clearance may send it
    listed: bool = True  # False for a command that is made for a single use and not registered
    eoc_too: bool = False  # the EOC's role may send it in the EOC's own incident
    folded: tuple[str, ...] = ()  # the fields that its editor folds away under "More fields"
    staged: Staged | None = None  # a single-use command's long run of changes, made ready earlier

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
    """Returns the followers of each register, by the register's name.

    A follower is a function that adds to the event whenever any command changes an entry of that
    register.
    """
    found: dict[str, list[Follow]] = {}
    for subject in subjects():
        for register, follow in subject.followers:
            found.setdefault(register.name, []).append(follow)
    return found


def follow_up(decision: Decision) -> None:
    """Runs the followers once for each entry written, including entries that followers write."""
    done = 0
    while waiting := list(decision.written)[done:]:
        done += len(waiting)
        for kind, entry_id in waiting:
            for follow in _followers().get(kind, ()):
                follow(decision, entry_id)


def setting(noun: str, register: Register[Any], roles: frozenset[Role]) -> Command:
    """Makes the command `NOUN.set`, which fills in or changes the only entry of a register."""

    @command(f"{noun}.set", f"{noun}.changed", register.title, roles, register.record, edits=True)
    def decide(decision: Decision) -> None:
        decision.save_sent_fields(register, ONLY)

    return decide


def _answers(register: Register[Any]) -> list[RecordType]:
    """Returns the records of hidden fields in which a sender answers a register's questions.

    The questions are which entry a name means, and whether a new entry repeats another.
    """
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
    folded: tuple[str, ...] = (),
) -> Command:
    title = Text(f"修改{register.title.zh}", f"Edit {register.title.en.lower()}")
    takes: tuple[RecordType, ...] = (Target, register.record, Reason, *also, *_answers(register))

    @command(f"{noun}.edit", f"{noun}.edited", title, roles, *takes, edits=True, folded=folded)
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
    """Makes the command `NOUN.strike`, which takes an entry made in error out of every total.

    The entry stays in the history.
    """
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
