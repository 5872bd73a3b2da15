"""Lists people in a `Tent`, and reads back what the roll says about them."""

from state.people.boards import roll
from tests.kit.tent import CARE


def later(tent, type, /, by=CARE, **data):
    """Sends a command a minute after the one before."""
    tent.clock.advance(minutes=1)
    return tent.do(type, by, **data)


def offline(tent, **span):
    """Returns the time at which a device saves an entry that it cannot send yet."""
    tent.clock.advance(**span or {"minutes": 1})
    return tent.clock()


def resident(tent, name="", floor=3, flat="1", source="managers", **more):
    listing = {"name": name, "floor": floor, "flat": flat, "source": source, **more}
    return tent.do("casualty.add", CARE, status="unconfirmed", **listing)


def residents(tent, count, **more):
    return [resident(tent, **more) for _ in range(count)]


def mark(tent, status, *ids, **more):
    return later(tent, "casualty.mark", person_ids=list(ids), status=status, **more)


def triage(tent, colour, tag="", **more):
    return later(tent, "casualty.triage", triage=colour, tag=tag, **more)


def send(tent, *ids, hospital="馬偕", **more):
    return later(tent, "casualty.transport", person_ids=list(ids), hospital=hospital, **more)


def two_sites(tent):
    return [tent.do("site.add", place=place) for place in ("測試大樓", "測試旅館")]


def row(tent, id):
    return next(each for each in roll(tent.incident)["rows"] if each["id"] == id)


def statuses(tent, *ids):
    return [row(tent, id)["status"] for id in ids]


def on_the_roll(tent, names):
    totals = roll(tent.incident)["totals"]
    return [totals[name] for name in names.split()]


def figures(tent, names):
    return [tent.form(1)["totals"][name] for name in names.split()]


def queue(tent):
    """Returns how many red, yellow and green patients are waiting."""
    waiting = tent.board("casualties")["waiting"]
    return [waiting[colour] for colour in ("red", "yellow", "green")]


def warnings(tent, *prefixes):
    return {key: each.text.en for one in prefixes for key, each in tent.attention(one).items()}
