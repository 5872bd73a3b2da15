"""The rows that an incident's own registers give to the quick reports that are lists."""

from collections.abc import Sequence
from itertools import takewhile

from forms.city.totals import Source, Subtotal
from forms.fields.districts import district_name
from forms.quick.registers import Evacuation, Flood, Shelter, Volunteers
from forms.quick.reports import Quick
from state import registers
from state.incident import Incident
from state.scene.evacuees import history_of

SOURCE_OF = {
    Quick.A4A: Source.EVACUATION,
    Quick.A5A: Source.SHELTER,
    Quick.A7A: Source.VOLUNTEERS,
    Quick.A8A: Source.FLOOD,
}


def _ever(history: Sequence[Shelter], name: str) -> int | None:
    """Returns a shelter's running total of men or women, as `name` says.

    That is the total that was typed, or else the most who were there at once. `history` must have
    the newest version first.
    """
    counts = [getattr(each, name) for each in history]
    given: int | None = getattr(history[0], f"{name}_ever")
    return (
        max((each for each in counts if each is not None), default=None) if given is None else given
    )


def as_reported(history: Sequence[Shelter]) -> Shelter:
    """Returns a shelter as A5a shows it: with its running totals, and empty once it has closed."""
    latest = history[0]
    men, women = _ever(history, "men"), _ever(history, "women")
    # A typed running total overrides the counts before it, so only later counts are used.
    since = takewhile(lambda each: each.unsplit_ever == latest.unsplit_ever, history)
    most = max(sum(latest.housed), *(each.people for each in since))
    over_the_split = most - (men or 0) - (women or 0)
    emptied = {"men": 0, "women": 0, "unsplit": 0} if latest.closed_at else {}
    ever = {
        "men_ever": men,
        "women_ever": women,
        "unsplit_ever": max(latest.unsplit_ever, over_the_split),
    }
    return latest.model_copy(update=emptied | ever)


def _row(
    source: Source,
    entry_id: str,
    record: Evacuation | Shelter | Volunteers | Flood,
    **figures: int | None,
) -> Subtotal:
    return Subtotal.model_validate(
        {
            "source": source,
            "entry_id": entry_id,
            "district": district_name(record.district),
            "figures": {name: count for name, count in figures.items() if count is not None},
            "name": record.name if isinstance(record, Shelter) else record.place,
            source.value: record,
        }
    )


def own_rows(incident: Incident, table: Quick) -> list[Subtotal]:
    """Returns a subtotal for each entry of the register that feeds one of the lists."""

    def gather() -> list[Subtotal]:
        source = SOURCE_OF[table]
        if table is Quick.A4A:
            moves = incident.entries(registers.EVACUATIONS)
            return [_row(source, e.id, e.record, evacuated=e.record.actual) for e in moves]
        if table is Quick.A7A:
            shifts = incident.entries(registers.VOLUNTEERS)
            return [_row(source, e.id, e.record, volunteers=e.record.people) for e in shifts]
        if table is Quick.A8A:
            return [
                _row(source, e.id, e.record, floods=1) for e in incident.entries(registers.FLOODS)
            ]
        return [
            _row(source, entry.id, shelter, sheltered=shelter.holds if counted else None)
            for entry in incident.entries(registers.SHELTERS)
            for history in [history_of(entry)]
            for shelter, counted in [(as_reported(history), any(e.counted for e in history))]
        ]

    return incident.memo.get((own_rows, table), gather)
