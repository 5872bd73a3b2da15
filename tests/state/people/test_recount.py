"""What is kept up to date write by write equals a recount, and costs what the write changed."""

import random
from collections import Counter

import pytest

from forms.fields import Problem
from forms.scene import toll as rules
from forms.scene.casualties import UNACCOUNTED, Casualty, Source, Status
from forms.scene.persons import TRANSPORTED, Person
from state.attention import needs_attention
from state.command import COMMANDS
from state.people import accounts, boards
from state.people.admissions import not_on_their_list
from state.people.matches import certain
from state.registers import ADMISSIONS, CASUALTIES, SHELTERS, TRIPS
from state.scene import toll
from state.scene.evacuees import headcounts
from tests.kit.crowd import Crowd, listing, lists_of
from tests.kit.roll import two_sites
from tests.kit.site import ROLES, Site
from tests.kit.tent import PLANNING


class Work:
    """Sends random commands about a few people, some of them as if they had waited offline."""

    def __init__(self, tent, seed):
        self.tent, self.chance = tent, random.Random(seed)
        self.sites = two_sites(tent) if seed % 2 else [""]

    def commands(self):
        pick, number, incident = self.chance.choice, self.chance.randrange, self.tent.incident

        def any_of(register):
            return {"entry": pick([each.id for each in incident.entries(register)] or ["none"])}

        one, other = any_of(CASUALTIES), any_of(CASUALTIES)["entry"]
        both, site = {"person_ids": [one["entry"], other]}, {"site_id": pick(self.sites)}
        tag, hospital = {"tag": f"A{number(9)}"}, {"hospital": pick(["馬偕", "國泰"])}
        colour = {"triage": pick([*TRANSPORTED, "black"])}
        figure = {pick(["missing", "trapped", "injured", "dead"]): number(6)}
        question = pick([*toll.questions(incident)] or [None])
        answer = {"question": question.key if question else "none", "up_to": incident.seq}
        if question and question.options:
            answer["counted_as"] = pick(question.options)
        return [
            *[("casualty.add", listing(number(8), pick(list(Source))) | site)] * 3,
            ("casualty.add", {"status": pick(list(Status))} | tag | site),
            *[("casualty.mark", both | {"status": pick(["safe", "away", "inside"])})] * 2,
            ("casualty.unmark", both | {"status": pick(["safe", "inside"])}),
            ("casualty.step", one | {"status": pick(list(Status))}),
            ("casualty.triage", colour | tag | site),
            ("casualty.triage", colour | tag | one),
            ("casualty.transport", both | hospital | {"ambulance": f"中山{number(2)}"}),
            ("casualty.undo_transport", any_of(TRIPS)),
            ("casualty.shelter", both | {"shelter": pick(["甲旅館", "乙旅館"])}),
            (pick(["casualty.leave_shelter", "casualty.visit", "casualty.end_visit"]), both),
            ("casualty.merge", one | {"into": other}),
            ("casualty.merge_all", {"pairs": len(certain(incident))}),
            (pick(["casualty.part", "casualty.part", "casualty.strike"]), one),
            ("casualty.edit", one | site | {"floor": 1 + number(3), "sex": "female"}),
            ("casualty.add_admission", tag | hospital),
            pick([("casualty.admit_all", {}), ("casualty.admit_new", any_of(ADMISSIONS))]),
            ("casualty.answer", answer),
            ("flat.search", site | {"floor": 1, "flat": "1", "state": "cleared"}),
            ("toll.set", figure | {"sheltered": number(4)}),
            ("site.count", figure | {"entry": pick(self.sites)}),
        ]

    def step(self):
        """Sends a command, and takes any of the answers that it offers."""
        type, data = self.chance.choice(self.commands())
        saved_at = self.tent.clock() if self.chance.random() < 0.3 else None
        self.tent.clock.advance(minutes=2)
        if saved_at and self.chance.random() < 0.5:
            saved_at -= (self.tent.clock() - saved_at) * 4
        for _ in range(4):
            try:
                return self.tent.do(type, saved_at=saved_at, **data)
            except Problem as refusal:
                offers = getattr(refusal, "offers", ())
            if not offers:
                return None
            data |= self.chance.choice(offers).data
            assert data.keys() <= COMMANDS[type].declared.keys()
        raise AssertionError(f"{type} keeps asking after it has been answered: {data}")


def kept(incident, now):
    return {
        "roll": boards.roll(incident),
        "building": boards.building(incident),
        "transport": boards.transport(incident),
        "sites": accounts.site_lines(incident),
        "toll": (toll.tally(incident), toll.over_time(incident), toll.understated(incident)),
        "questions": toll.questions(incident),
        "lists": (certain(incident), not_on_their_list(incident)),
        "attention": needs_attention(incident, now),
    }


def check_against_a_plain_count(incident):
    people, tally = toll.people(incident), toll.tally(incident)
    assert tally == rules.tally(people, toll.reports(incident), None, headcounts(incident))
    assert toll.unlisted_evacuees(incident)["sheltered"] == tally.unlisted["sheltered"]
    assert accounts.whole(incident).listed == Counter(each.status for each in people)
    waiting = Counter(each.triage for each in people if each.waiting_since)
    assert boards.waiting_counts(incident) == {each: waiting[each] for each in TRANSPORTED}
    lost = [each for each in people if each.status in UNACCOUNTED and each.home.floor]
    drawn = boards.building(incident)["sites"]
    assert sum(each["totals"]["unaccounted"] for each in drawn) == len(lost)
    stays = Counter(each.stay.shelter_id for each in people if each.stay)
    assert stays == Counter({e.id: sum(e.record.housed) for e in incident.entries(SHELTERS)})


@pytest.mark.parametrize("seed", range(4))
def test_after_random_commands_every_kept_figure_equals_a_recount(tent, seed):
    work = Work(tent, seed)
    for _ in range(50):
        for _ in range(work.chance.choice([1, 1, 4])):  # Several can come between two drawings.
            work.step()
        incident, now = tent.incident, tent.clock()
        assert kept(incident, now) == kept(incident.copy(incident.seq), now)
        check_against_a_plain_count(incident)
    toll.forget_people()
    assert kept(incident, now) == kept(tent.another_worker().incident(tent.id), now)
    assert incident.seq > 50


def test_screens_that_were_pushed_random_commands_equal_fresh_ones(site):
    work, roles = Work(site.tent, 5), ("planning", "wall")
    screens = [site.watch(role, "/wall" * (role == "wall")) for role in roles]
    for _ in range(60):
        work.step()
        site.push()
    elsewhere = Site(site.tent, site.tent.another_worker())
    for role, screen in zip(roles, screens, strict=True):
        site.app.fan_out.beat()
        site.push()
        assert screen.read() == elsewhere.watch(role, "/wall" * (role == "wall")).read()


def test_a_write_and_its_pushes_read_few_of_the_people_on_a_long_roll(site, monkeypatch):
    tent, lists = site.tent, lists_of(1500)

    def list_them_all(decision):
        for number, each in enumerate(lists):
            fields = {name: value for name, value in each.items() if name != "status"}
            decision.save_record(CASUALTIES, f"listed{number}", Casualty(**fields))

    tent.post.keep(tent.id, PLANNING, "casualty.added", list_them_all)
    crowd = Crowd(tent.do, [f"listed{number}" for number in range(len(lists))], worked=20)
    screens = [site.watch(role, "/wall" * (role == "wall")) for role in ROLES if role != "arriving"]
    read = set()

    def noting(person, name):
        read.add(id(person))
        return object.__getattribute__(person, name)

    def people_read(type, **data):
        read.clear()
        tent.clock.advance(minutes=1)
        made.append(tent.do(type, **data))
        site.push()
        return len(read)

    def a_round(number):
        journey = {"hospital": f"測試醫院 {number}", "ambulance": f"新車 {number}"}
        return [
            people_read("casualty.add", **crowd.newcomer()),
            people_read("casualty.mark", **crowd.one(), status="safe"),
            people_read("casualty.mark", **crowd.one(), status="inside"),
            people_read("casualty.step", entry=crowd.last, status="contacted"),
            people_read("casualty.triage", triage="red"),
            people_read("casualty.transport", person_ids=made[-1:], **journey),
            people_read("casualty.shelter", **crowd.one(), shelter=f"新旅館 {number}"),
        ]

    made = []
    a_round(1)  # The first write of each kind may build an index of everybody.
    monkeypatch.setattr(Person, "__getattribute__", noting)
    # Those read are the 20 patients, and the others in the person's flat, floor and part.
    assert [count for count in a_round(2) if not 0 < count < 60] == []
    assert all(each.read() and each.seq == tent.incident.seq for each in screens)
