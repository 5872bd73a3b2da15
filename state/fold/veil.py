"""What is withheld from a reader who is not cleared for everything."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, cast

from forms.fields.names import mask_phones, masking
from forms.fields.record import public_values
from forms.staff.paper import Paper, Underlay
from state.entry import Entry
from state.event import Event
from state.registers import LINES, REGISTERS, R
from state.roles import Clearance

# At most about this many veiled log lines are cached. The wall shows every line once, and few are
# read again.
LINES_KEPT = 5000


class Veil:
    """Hides from entries, papers and events whatever a clearance may not see.

    Staff lose what identifies casualties. The public also loses every private field, and phone
    numbers and casualties' names wherever they were typed. The author of an entry is staff, whose
    name stays even if a casualty shares it.
    """

    def __init__(
        self, clearance: Clearance, names: Iterable[str] = (), inner: "Veil | None" = None
    ) -> None:
        """Makes a veil that masks `names`. The casualty register is left to `inner`, if given.

        That register needs no list of names, because its name fields are blanked whole.
        """
        self._inner = inner
        self._public = clearance is Clearance.PUBLIC
        self._mask = masking(names) if self._public else mask_phones
        self._veiled: dict[Entry[Any], Entry[Any]] = {}
        self._lines: dict[Entry[Any], Entry[Any]] = {}

    def entry(self, entry: Entry[R]) -> Entry[R]:
        """Returns an entry as this clearance may see it.

        The result is cached, because screens find changes by identity.
        """
        if not (self._public or entry.register.personal):
            return entry
        if entry.register.personal and self._inner:
            return self._inner.entry(entry)
        kept = self._lines if entry.register is LINES else self._veiled
        if entry not in kept:
            if len(self._lines) > LINES_KEPT:
                del self._lines[next(iter(self._lines))]
            stamp = entry.stamp
            reason = "" if entry.register.personal else self._mask(stamp.reason)
            stamp = replace(stamp, actor=stamp.actor.public(), reason=reason)
            kept[entry] = entry.veiled(entry.record.public(self._mask), stamp, self.entry)
        return kept[entry]

    def text(self, text: str) -> str:
        return self._mask(text) if self._public else text

    def record(self, record: R) -> R:
        return record.public(self._mask) if self._public else record

    def paper(self, paper: Paper) -> Paper:
        return cast(Paper, self._masked(paper)) if self._public else paper

    def _masked(self, piece: Any) -> Any:
        if isinstance(piece, Underlay):
            return piece  # an id can look like a phone number
        if isinstance(piece, tuple):
            inside = map(self._masked, piece)
            return type(piece)(*inside) if hasattr(piece, "_fields") else tuple(inside)
        return self._mask(piece) if isinstance(piece, str) else piece

    def event(self, event: Event, personal_from: int | None) -> Event:
        """Returns an event without what this clearance may not see.

        Once anything is hidden the previous hash is removed too, because it could confirm a guess
        at the hidden text.
        """
        changes = [each for each in event.changes if not REGISTERS[each.kind].personal]
        shown: dict[str, Any] = {
            "reason": "" if event.type.startswith("casualty.") else event.reason
        }
        if self._public or (personal_from and event.seq > personal_from):
            shown["previous_hash"] = ""
        if self._public:
            shown |= {
                "actor": event.actor.public(),
                "reason": self._mask(shown["reason"]),
            }
            for index, change in enumerate(changes):
                values = public_values(REGISTERS[change.kind].record, change.values, self._mask)
                changes[index] = change.model_copy(update={"values": values})
        return event.model_copy(update=shown | {"changes": tuple(changes)})
