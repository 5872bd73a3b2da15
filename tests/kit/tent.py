"""A post in this process, on a real database, with a clock that the test moves."""

import copy
import secrets
from datetime import datetime, timedelta
from itertools import chain

import pytest

from dashboard.installation import Options, open_access, open_post
from forms.catalogue import Board
from forms.fields.times import TAIPEI
from forms.organisation import Group
from forms.quick.reports import Quick
from state.attention import needs_attention
from state.command import Request
from state.features.cycle import in_period
from state.papers.catalogue import Document, document, form_paper
from state.papers.writer import Writer
from state.quick.tables import quick_table
from state.refusal import Conflict
from state.roles import Actor, Role
from state.scene.boards import board
from state.sheets import sheet


def taipei(day, hour, minute=0):
    """Returns a Taipei time in December 2026, which is ROC year 115."""
    return datetime(2026, 12, day, hour, minute, tzinfo=TAIPEI)


def actor(role, group=None, name=None):
    return Actor(
        name=name or f"{role}○",
        role=Role(role),
        group=group and Group(group),
        device=f"{role}{group}",
    )


PLANNING = actor("planning", name="林○華")
COMMANDER = actor("commander", name="王○明")
DESK = actor("check_in", name="陳○婷")
RESCUE = actor("lead", "emergency_services", "張○豪")
WORKS = actor("lead", "engineering", "李○宏")
CARE = actor("lead", "humanitarian", "黃○芬")
SUPPLY = actor("lead", "logistics", "吳○慧")
EOC = actor("eoc", name="方○誠")
ARRIVING = actor("arriving")


def words_of(paper):
    tables = [table for section in paper.sections for table in section.tables]
    rows = (
        [table.heading, *("|".join(cell.text for cell in row) for row in table.rows)]
        for table in tables
    )
    return "\n".join([paper.title, paper.text, *chain.from_iterable(rows)])


class Clock:
    def __init__(self, now):
        self.now = now

    def __call__(self):
        return self.now

    def advance(self, **span):
        self.now += timedelta(**span)


class Tent:
    """A post with one open incident, to which a test sends commands directly.

    Onset is 12/20 08:00 and the post is set up at 08:30, unless the test says otherwise.
    """

    def __init__(self, folder, database=None, redis=None, command_id=None, now=None, **opening):
        self.clock = Clock(now or taipei(20, 8, 30))
        self.options = Options(folder, database, redis)
        self.post = self.another_worker()
        self.access = open_access(self.options, "real", self.clock)
        data = {"name": "測試事件", "onset_at": "115/12/20 08:00"} | opening
        self.id = self.post.open(
            PLANNING, Request(command_id or secrets.token_hex(8), "incident.open", data)
        )

    def beside(self, **opening):
        """Opens another incident on the same installation, and returns a `Tent` for it."""
        other = copy.copy(self)
        other.id = self.post.open(PLANNING, Request(secrets.token_hex(8), "incident.open", opening))
        return other

    def another_worker(self):
        return open_post(self.options, self.clock)

    @property
    def incident(self):
        return self.post.incident(self.id)

    def do(self, type, /, by=PLANNING, seen=None, id=None, saved_at=None, **data):
        """Sends a command and returns its id, which is the id of the entry that it adds."""
        request = Request(id or secrets.token_hex(8), type, data, seen or {}, saved_at)
        self.post.submit(self.id, by, request)
        return request.id

    def check_in(self, name, people=10, resources=None, **more):
        listed = [{"name": kind, "count": count} for kind, count in (resources or {}).items()]
        return self.do("unit.check_in", DESK, name=name, people=people, resources=listed, **more)

    def need(self, group, work, resource, need, have, **more):
        row = {"group": group, "work": work, "resource": resource, "need": need, "have": have}
        return self.do("need.set", **row, **more)

    def form(self, number, period=None):
        incident, span = in_period(self.incident, period, self.clock())
        return sheet(incident, number, span)

    def board(self, name):
        return board(self.incident, Board(name), self.clock())

    def paper(self, name, entry="", lang="zh"):
        """Returns all the text of a document, with one line for each table row."""
        writer = Writer(self.incident, self.clock(), lang)
        return words_of(document(writer, Document(name), str(entry)))

    def lines(self):
        return [row["text"] for row in self.form(9)["rows"]]

    def attention(self, prefix=""):
        items = needs_attention(self.incident, self.clock())
        return {item.key: item for item in items if item.key.startswith(prefix)}

    def asked(self, type, /, by=PLANNING, **data):
        """Sends a command that must raise `Conflict`.

        Returns the data that each offered answer adds.
        """
        seq = self.incident.seq
        with pytest.raises(Conflict) as asked:
            self.do(type, by, **data)
        assert self.incident.seq == seq
        return [dict(offer.data) for offer in asked.value.offers]

    def inside(self):
        return self.board("crews")["totals"]["people"]

    def printed(self, form, lang="zh"):
        """Returns all the text of a printed form, with one line for each table row."""
        return words_of(form_paper(Writer(self.incident, self.clock(), lang), form))

    def quick(self, table, heading):
        """Returns the total of a quick report's column, which is found by its English heading."""
        found = quick_table(self.incident, Quick(table))
        return found.total[[each.en for each in found.heads].index(heading)]
