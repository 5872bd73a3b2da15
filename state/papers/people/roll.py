"""The roll: the counts for any reader, and a check-list of everybody for those who may see it."""

from collections.abc import Iterator
from itertools import groupby

from forms.columns import Column, Columns
from forms.fields import Text
from forms.fields.times import day_and_clock
from forms.people.flats import HIGHEST, Flat, in_natural_order
from forms.scene.casualties import SOUGHT, UNACCOUNTED, Casualty, HomeVisit, Status
from forms.scene.persons import Person
from forms.staff.paper import Cell, Paper, Section, Table
from state.features.sites import NO_SITE, site_names, site_rule
from state.papers.people.building import building_sections
from state.papers.people.counts import has_roll, reconciliation, site_tables
from state.papers.printable import MOST_PRINTED, Document, single
from state.papers.writer import Writer, lines, table
from state.people.shelters import visitors
from state.people.whereabouts import hospital_of, linked_names, sources, whereabouts
from state.registers import SHELTERS
from state.roles import Clearance
from state.scene.toll import census

# Lists that overlap put more people on a roll than were there, so it is allowed extra lines.
MOST_NAMED = 2 * MOST_PRINTED
NAME, HOME, ABOUT = Text("姓名", "Name"), Text("住處", "Home"), Text("性別年齡", "Sex, age")
COUNTS_ONLY = Text(
    "本文件只有人數。姓名只有指揮官、計畫組幕僚、緊急服務組與人道服務組可以列印。",
    "This copy has counts only. Names are printed for the commander, planning, emergency services "
    "and humanitarian services.",
)
_TOO_MANY = Text(
    f"名冊超過 {MOST_NAMED:,} 人，未列出姓名。請改用 XLSX 或 ODS。",
    f"There are over {MOST_NAMED:,} people, so no names are printed. Take them as XLSX or ODS.",
)


def note(w: Writer, text: Text) -> Table:
    return table((1,), [[Cell(w.of(text), style="note")]])


def described(w: Writer, person: Person) -> str:
    """Gives a person's sex, age and nationality, as far as they are known."""
    sex, age = person.fact("sex"), person.fact("age")
    foreign = w.say("外籍", "foreign") if person.fact("foreign") else ""
    pieces = (sex and w.of(sex.label), "" if age is None else str(age))
    return " ".join(filter(None, (*pieces, person.fact("nationality") or foreign)))


def _fact(name: str, width: float) -> Column[Person]:
    return Column(name, Casualty.label(name), width, lambda each: each.fact(name))


def _check_list_columns(w: Writer) -> Columns[Person]:
    names = linked_names(w.incident)

    def home(person: Person) -> list[str]:
        flat = w.of(person.home._replace(block="").label)
        return [" ".join(filter(None, (flat, person.fact("household")))), person.fact("place")]

    def status(person: Person) -> Cell:
        return Cell(w.of(person.status_label), style="label" if person.status in SOUGHT else "")

    def where(person: Person) -> list[Text | str]:
        if person.status is Status.DEAD:
            return [Text("見「罹難者」頁", 'See the page "The dead"')]
        # Somebody who is still looked for may be recognised by their description.
        looked_for = person.status in UNACCOUNTED
        return [whereabouts(person, names), person.fact("condition") if looked_for else ""]

    return Columns[Person](
        Column("tick", Text("✓", "✓"), 0.65, lambda e: "□" if e.status in UNACCOUNTED else "✓"),
        Column("home", Text("樓層、戶", "Flat"), 2.5, home),
        Column("name", NAME, 3.3, lambda each: each.called),
        Column("about", ABOUT, 2.1, lambda each: described(w, each)),
        Column(
            "contact",
            Text("電話、家屬", "Phone, family"),
            3.7,
            lambda each: [each.fact("phone"), each.fact("family")],
        ),
        Column("sources", Text("名單來源", "Listed by"), 3.7, sources),
        Column("status", Text("狀態", "Status"), 2.8, status),
        Column("where", Text("下落與消息來源", "Whereabouts, and who said so"), 8.2, where),
    )


def _by_door(person: Person) -> tuple[object, ...]:
    """Orders people as somebody would call at their doors, with those who have no floor last."""
    flat = person.home.key
    return (
        not flat.block,
        in_natural_order(flat.block),
        flat.block,
        flat.floor or HIGHEST + 1,
        in_natural_order(flat.flat),
        in_natural_order(person.fact("household") or ""),
        person.listings[0].listed[1],
        in_natural_order(person.id),
    )


def _block(w: Writer, columns: Columns[Person], site: str, people: list[Person]) -> Table:
    """Returns one block's table. Its name is in the head, so that a loose page says where it is."""
    lost = sum(each.status in UNACCOUNTED for each in people)
    counts = w.say(
        f"{len(people):,} 人，尚未確認 {lost:,} 人",
        f"{len(people):,} listed, {lost:,} not accounted for",
    )
    block = w.of(Flat(max(each.home.block for each in people)).block_label)
    title = Cell(" · ".join(filter(None, (site, block, counts))), style="label")
    listed = w.table_of(columns, people)
    return listed._replace(rows=(tuple(columns.spread(tick=title)), *listed.rows), head=2)


def _check_lists(w: Writer, everybody: list[Person]) -> Iterator[Section]:
    rule, names, columns = site_rule(w.incident), site_names(w.incident), _check_list_columns(w)
    for site in (*rule.ids, ""):
        name = (names.get(site) or w.of(NO_SITE)) if len(names) > 1 else ""
        here = (each for each in everybody if each.site(rule) == site)
        blocks = groupby(here, key=lambda each: each.home.key.block)
        if tables := tuple(_block(w, columns, name, list(people)) for _, people in blocks):
            title = w.say("逐戶核對表", "Check-list")
            yield Section(w.pair(title, name) if name else title, tables, landscape=True)


def home_of(w: Writer, person: Person) -> str:
    """Names a person's flat, with its site if there are several."""
    names = site_names(w.incident)
    site = names.get(person.site(site_rule(w.incident)), "") if len(names) > 1 else ""
    return f"{site} {w.of(person.home.label)}".strip()


def _visits(w: Writer, everybody: list[Person]) -> list[Table]:
    visits = [
        (person, visit)
        for person in everybody
        for listing in person.listings
        for visit in listing.casualty.visits
    ]
    visits.sort(key=lambda each: (each[1].came_out is not None, each[1].went_in))

    def came_out(visit: HomeVisit) -> Cell:
        if visit.came_out:
            return Cell(day_and_clock(visit.came_out))
        late = w.say("（逾時）", " (overdue)") * (visit.due <= w.now)
        return Cell(w.say("尚未撤出", "Still inside") + late, style="label")

    columns = Columns[tuple[Person, HomeVisit]](
        Column("name", NAME, 4, lambda each: each[0].called),
        Column("home", HOME, 6, lambda each: home_of(w, each[0])),
        Column("in", HomeVisit.label("went_in"), 3, lambda each: day_and_clock(each[1].went_in)),
        Column("due", Text("應撤出", "Due out"), 3, lambda each: day_and_clock(each[1].due)),
        Column("out", HomeVisit.label("came_out"), 4, lambda each: came_out(each[1])),
        Column("escort", HomeVisit.label("escort"), 4, lambda each: each[1].escort),
    )
    heading = w.say("返家取物", "Visits home")
    return [w.table_of(columns, visits, heading=heading)] if visits else []


def _dead(w: Writer, everybody: list[Person]) -> list[Table]:
    names = linked_names(w.incident)

    def done(person: Person, when: str, who: str, otherwise: str) -> str:
        at = person.fact(when)
        return lines(day_and_clock(at) if at else otherwise, person.fact(who) or "")

    unknown, kept = w.say("尚未確認", "Not yet"), w.say("尚未發還", "Not yet")
    columns = Columns[Person](
        Column("name", NAME, 4, lambda each: [each.called, described(w, each)]),
        Column("home", HOME, 4, lambda each: home_of(w, each)),
        _fact("condition", 4),
        Column(
            "body",
            Casualty.label("mortuary"),
            3.5,
            lambda each: each.fact("mortuary") or hospital_of(each, names),
        ),
        Column(
            "identified",
            Text("身分確認", "Identified"),
            4.5,
            lambda each: done(each, "identified_at", "identified_by", unknown),
        ),
        Column(
            "released",
            Text("發還家屬", "Released to the family"),
            4.5,
            lambda each: done(each, "released_at", "released_to", kept),
        ),
    )
    dead = [each for each in everybody if each.status is Status.DEAD]
    return [w.table_of(columns, dead, heading=w.say("罹難者", "The dead"))] if dead else []


def _named(w: Writer) -> Iterator[Section]:
    everybody = sorted(census(w.incident).items.values(), key=_by_door)
    yield from _check_lists(w, everybody)
    # The dead have a page of their own, so that it need not go to the cordon with the rest.
    for tables in (_visits(w, everybody), _dead(w, everybody)):
        yield from (Section(e.heading, (e._replace(heading=""),), landscape=True) for e in tables)


def _housed(w: Writer) -> list[Table]:
    counts = [
        (each.name, staying)
        for each in w.incident.records(SHELTERS)
        if (staying := sum(each.housed) - each.housed.left)
    ]
    if visiting := visitors(w.incident).total():
        counts.append((w.say("返家取物中", "Visiting home now"), visiting))
    rows = [[name, w.count(count)] for name, count in counts]
    heading = w.say("名冊上的安置與返家人數", "Housed and visiting, of those on the roll")
    return [table((13, 3), rows, heading=heading)] if rows else []


def roll(w: Writer) -> Paper:
    title = w.of(Document.ROLL.label)
    tables, named = [reconciliation(w), *site_tables(w), *_housed(w)], list[Section]()
    if w.incident.clearance is not Clearance.CARE:
        tables.append(note(w, COUNTS_ONLY))
    elif len(census(w.incident).items) > MOST_NAMED:
        tables.append(note(w, _TOO_MANY))
    else:
        named = list(_named(w))
    buildings = building_sections(w, every_search=True)
    return w.paper(title, Section(title, tuple(tables)), *buildings, *named)


PAPERS = (single(Document.ROLL, roll, lambda w: has_roll(w.incident)),)
