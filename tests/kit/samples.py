"""Values that a person might type, for any declared field."""

from tests.kit.ground import at, square

_TYPED = {
    "count": lambda field, turn: min(field.most, 900) - turn,
    "measure": lambda field, turn: 1.5 + turn,
    "number": lambda field, turn: 1.5 + turn,
    "moment": lambda field, turn: f"115/12/20 08:1{turn}",
    "flag": lambda field, turn: bool(turn),
    "choice": lambda field, turn: list(field.of)[-turn].value,
    "ticks": lambda field, turn: [list(field.of)[-turn].value],
    "members": lambda field, turn: [required_values(field.of, turn)],
    "links": lambda field, turn: [],
    "link": lambda field, turn: "",
    "rows": lambda field, turn: [required_values(field.of, turn)],
}


def sample(field, turn=0):
    """Returns a valid value for a field. A `turn` of 0 and of 1 give different values."""
    if getattr(field, "control", "") in _TYPED:
        return _TYPED[field.control](field, turn)
    by_kind = {"Position": at(turn, 7), "Points": square(turn + 9), "Floor": 3 + turn}
    return by_kind.get(type(field).__name__, "甲乙"[turn] + "樣本")


def required_values(record, turn=0):
    fields = {name: each.field for name, each in record.declared().items()}
    return {name: sample(field, turn) for name, field in fields.items() if field.required}
