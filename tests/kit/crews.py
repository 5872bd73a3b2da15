"""Sends crews in by name, and reads the crew board."""


def send_in(tent, name, members="", **more):
    """Adds a crew whose id is its name. Each character of `members` is one member's name."""
    named = [{"name": each} for each in members]
    return tent.do("crew.add", id=name, unit="消防局", name=name, members=named, **more)


def row(tent, crew):
    return next(each for each in tent.board("crews")["rows"] if each["id"] == crew)


def ids_of(tent, crew, names):
    return [each.member_id for each in row(tent, crew)["members"] if each.name in names]


def names_inside(tent):
    rows = (each for each in tent.board("crews")["rows"] if each["inside"])
    return "".join(sorted(one.name for each in rows for one in each["members"] if not one.out_at))
