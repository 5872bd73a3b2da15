"""The toll against a recount of an imagined population, about which the post is told in pieces."""

import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from state.refusal import Conflict
from state.registers import CASUALTIES
from tests.kit.tent import CARE, Tent

FIGURES = ("dead", "missing", "injured", "hospitalised", "trapped", "contacted", "rescued")
NEXT = {
    "missing": ("trapped", "contacted", "injured", "dead", "safe"),
    "trapped": ("contacted", "rescued", "hospital", "dead", "safe"),
    "contacted": ("rescued", "injured", "dead"),
    "rescued": ("injured", "hospital", "safe"),
    "injured": ("hospital", "dead"),
    "hospital": ("hospital", "dead"),
    "dead": (),
    "safe": (),
}
FIRST = ("missing", "trapped", "contacted", "injured", "hospital", "dead")


@dataclass
class Somebody:
    status: str
    rescued: bool = False
    listings: list = field(default_factory=list)

    def moves(self, status):
        freed = self.status in ("trapped", "contacted") and status in ("injured", "hospital")
        self.status, self.rescued = status, self.rescued or freed or status == "rescued"


def recount(population):
    statuses = Counter(each.status for each in population)
    return {
        "dead": statuses["dead"],
        "missing": statuses["missing"],
        "injured": statuses["injured"] + statuses["hospital"],
        "hospitalised": statuses["hospital"],
        "trapped": statuses["trapped"] + statuses["contacted"],
        "contacted": statuses["contacted"],
        "rescued": sum(each.rescued for each in population),
    }


class Story:
    """Each method is one way in which news reaches the post. Whoever tells it, tells the truth."""

    def __init__(self, tent):
        self.tent, self.population = tent, []

    def pick(self, number, wanted):
        found = [each for each in self.population if wanted(each)]
        return found[number % len(found)] if found else None

    def add(self, **data):
        return self.tent.do("casualty.add", CARE, **data)

    def report(self, number, choice):
        self.tent.do("toll.set", **recount(self.population), recounted=True)

    def more_in_bulk(self, number, choice):
        self.population += [Somebody(FIRST[choice % len(FIRST)]) for _ in range(1 + number % 3)]
        self.report(0, 0)

    def somebody_new(self, number, choice):
        person = Somebody(FIRST[choice % len(FIRST)])
        person.listings.append(self.add(status=person.status, counted_as="new"))
        self.population.append(person)

    def one_of_the_bulk_is_listed(self, number, choice):
        if person := self.pick(number, lambda each: not each.listings and not each.rescued):
            person.listings.append(self.add(status=person.status))

    def one_of_the_bulk_turns_up(self, number, choice):
        sought = ("missing", "trapped", "contacted", "injured")
        unlisted = lambda each: not each.listings and each.status in sought and not each.rescued  # noqa: E731
        if person := self.pick(number, unlisted):
            was, options = person.status, NEXT[person.status]
            person.moves(options[choice % len(options)])
            person.listings.append(self.add(status=person.status, counted_as=was))

    def step(self, number, choice):
        if person := self.pick(number, lambda each: NEXT[each.status]):
            options = NEXT[person.status]
            person.moves(options[choice % len(options)])
            if person.listings:
                entry = person.listings[choice % len(person.listings)]
                self.tent.do("casualty.step", CARE, entry=entry, status=person.status)
            else:
                self.report(0, 0)

    def duplicate(self, number, choice):
        if person := self.pick(number, lambda each: each.listings):
            again = self.add(status=person.status, counted_as="new")
            pair = (again, person.listings[0]) if choice % 2 else (person.listings[0], again)
            self.tent.do("casualty.merge", CARE, entry=pair[0], into=pair[1])
            person.listings.append(again)

    def wrong_step_corrected(self, number, choice):
        if person := self.pick(number, lambda each: len(each.listings) == 1 and NEXT[each.status]):
            (entry,) = person.listings
            right = self.tent.incident.entry(CASUALTIES, entry).record.typed()["steps"]
            self.tent.do("casualty.step", CARE, entry=entry, status=list(NEXT)[choice % len(NEXT)])
            self.tent.do("casualty.edit", CARE, entry=entry, steps=right)

    def false_listing_struck(self, number, choice):
        entry = self.add(status=FIRST[choice % len(FIRST)])
        self.tent.do("casualty.strike", CARE, entry=entry)

    def wrong_merge_undone(self, number, choice):
        single = [each.listings[0] for each in self.population if len(each.listings) == 1]
        if len(single) > 1:
            one, other = single[number % len(single)], single[(number + 1) % len(single)]
            try:
                self.tent.do("casualty.merge", CARE, entry=one, into=other)
            except Conflict as question:
                self.tent.do(
                    "casualty.merge", CARE, entry=one, into=other, **question.offers[1].data
                )
            self.tent.do("casualty.part", CARE, entry=one)


NEWS = [name for name in vars(Story) if name not in ("pick", "add") and not name.startswith("_")]
news = st.tuples(
    st.sampled_from([*NEWS, "step", "step"]),
    st.integers(0, 30),
    st.integers(0, 30),
    st.sampled_from([0, 7, 50, 4000]),
)


@settings(max_examples=25)
@given(st.lists(news, min_size=8, max_size=30))
def test_casualty_totals_always_equal_a_recount(told):
    with tempfile.TemporaryDirectory() as folder:
        tent = Tent(Path(folder))
        story = Story(tent)

        def shown(form):
            return {name: tent.form(form)["totals"][name] or 0 for name in FIGURES}

        for kind, number, choice, seconds in told:
            tent.clock.advance(seconds=seconds)
            getattr(story, kind)(number, choice)
            assert shown(1) == shown(2) == recount(story.population)
        tent.post = tent.another_worker()
        board = tent.board("casualties")
        assert shown(1) == recount(story.population)
        assert len(board["rows"]) == sum(bool(each.listings) for each in story.population)
        assert sum(each["people"] for each in board["hospitals"]) == shown(1)["hospitalised"]
