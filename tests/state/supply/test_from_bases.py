import random
from contextlib import suppress

import pytest

from forms.fields import Problem
from state.refusal import Conflict
from state.registers import COMMITMENTS, INBOX, INSTRUCTIONS, REQUESTS, TEAMS, UNITS
from state.supply.board import followed
from tests.kit.city import Wire, sync
from tests.kit.tent import DESK, Tent


class Asked:
    """松江 is short of 3 dogs, and the EOC has asked the base, whose two teams have 2 each."""

    def __init__(self, folder):
        self.centre = Tent(folder / "centre", name="應變中心", level="eoc")
        levels = {"據點": "staging_base", "松江": "forward_post", "大安": "forward_post"}
        self.wires = [Wire(folder, self.centre, name, level) for name, level in levels.items()]
        self.base, self.post, _ = (each.tent for each in self.wires)
        for name in ("甲隊", "乙隊"):
            self.base.check_in(name, 12, {"搜救犬": 2}, id=name)
        need = self.post.need("emergency_services", "搜索", "搜救犬", 3, 0)
        self.post.do("request.approve", entry=self.post.do("request.raise", entry=need), refer=True)
        sync(*self.wires)
        (self.request,) = (each.id for each in self.centre.incident.entries(REQUESTS))
        self.ask()

    def ask(self, **more):
        asking = {"station": self.base.id, "request": self.request, "text": "請派"}
        self.centre.do("instruction.send", **asking, **more)
        sync(*self.wires)

    def send(self, team, to="松江"):
        self.base.clock.advance(minutes=1)
        self.base.do("team.send", entry=team, to=to)
        sync(*self.wires)

    def check_in(self, name):
        (team,) = (each for each in self.post.incident.records(TEAMS) if each.name == name)
        self.post.do("team.arrive", DESK, entry=team.team_id)
        sync(*self.wires)

    def send_back(self):
        self.post.clock.advance(minutes=1)
        self.post.do("team.send", entry=self.post.incident.entries(UNITS)[0].id, to="據點")
        sync(*self.wires)

    def counts(self):
        """How many are open, awaited and present. The post and the EOC must agree."""
        ends = set()
        for tent in (self.post, self.centre):
            (state,) = (each.state for each in followed(tent.incident).values())
            ends.add((state.open, state.awaited, sum(each.present for each in state.commitments)))
        (agreed,) = ends
        return agreed

    @property
    def have(self):
        return self.post.form(6)["totals"]["搜救犬"]["have"]

    @property
    def unsent(self):
        return self.base.incident.records(INSTRUCTIONS)[-1].unsent


@pytest.fixture
def city(tmp_path):
    return Asked(tmp_path)


def test_teams_that_the_base_sends_meet_the_request_and_are_on_form_8_once(city):
    city.send("甲隊")
    assert (city.counts(), city.unsent, city.base.attention("instruction:")) == ((1, 2, 0), 1, {})
    city.send("乙隊")
    assert (city.counts(), city.unsent, city.have) == ((0, 3, 0), 0, 0)
    coming = city.post.incident.entries(COMMITMENTS)[0].id
    with pytest.raises(Conflict, match="check 甲隊 in first"):
        city.post.do("commitment.arrive", entry=coming)
    city.check_in("甲隊")
    city.check_in("乙隊")
    assert (city.counts(), city.have) == ((0, 0, 3), 3)
    city.post.do("commitment.release", entry=coming)
    rows = [
        (each.name, each.people, each.resources[0].count)
        for each in city.post.incident.records(UNITS)
    ]
    assert (rows, city.have) == ([("甲隊", 12, 2), ("乙隊", 12, 2)], 1)


def test_a_redirected_team_reopens_the_request_and_one_sent_elsewhere_does_not_count(city):
    city.send("乙隊", "大安")
    city.send("甲隊")
    city.send("甲隊")
    assert city.counts() == (1, 2, 0)
    city.send("甲隊", "大安")
    assert (city.counts(), city.unsent) == ((3, 0, 0), 3)
    city.send("甲隊")
    assert (city.counts(), city.unsent) == ((1, 2, 0), 1)


def test_a_team_that_checks_in_before_its_commitment_is_heard_of_still_counts(city):
    base, post, _ = city.wires
    city.base.do("team.send", entry="甲隊", to="松江")
    base.deliver(base.up(most=1))
    post.sync()
    city.post.do("team.arrive", entry=city.post.incident.entries(TEAMS)[0].id)
    assert city.have == 0
    sync(*city.wires)
    assert (city.counts(), city.have) == ((1, 0, 2), 2)


def test_only_what_the_desk_saw_arrives_until_somebody_vouches_for_the_rest(city):
    city.send("甲隊")
    city.post.check_in("甲隊", 12, {"搜救犬": 1})
    sync(*city.wires)
    assert (city.counts(), city.have) == ((1, 1, 1), 1)
    city.post.do("commitment.arrive", entry=city.post.incident.entries(COMMITMENTS)[0].id)
    assert (city.have, len(city.post.form(8)["rows"])) == (2, 1)


def test_the_base_is_told_when_another_source_has_met_the_request(city):
    city.centre.do("request.commit", entry=city.request, provider="犬協", count=2)
    sync(*city.wires)
    assert city.unsent == 1
    city.post.do("request.cancel", entry=city.post.incident.entries(REQUESTS)[0].id)
    sync(*city.wires)
    assert (city.unsent, "應變中心請派的搜救犬不必再派" in city.base.lines()) == (0, True)
    city.send("甲隊")
    assert city.counts() == (0, 2, 0)


def test_asking_again_and_crossing_letters_commit_no_more_than_was_requested(city):
    city.ask()
    city.centre.do("request.commit", entry=city.request, provider="犬協", count=2)
    for team in ("甲隊", "乙隊"):
        city.base.do("team.send", entry=team, to="松江")
    sync(*city.wires)
    assert [len(each.sent) for each in city.base.incident.records(INSTRUCTIONS)] == [0, 2]
    assert city.counts() == (0, 3, 0)


def test_what_a_team_never_brought_is_open_again_once_it_has_left(city):
    city.send("甲隊")
    city.post.check_in("甲隊", 12, {"搜救犬": 1})
    city.send_back()
    assert (city.counts(), city.unsent) == ((2, 0, 1), 2)
    with pytest.raises(Conflict, match="check 甲隊 in first"):
        city.post.do("commitment.arrive", entry=city.post.incident.entries(COMMITMENTS)[0].id)


def test_a_team_that_is_sent_again_without_a_release_is_not_committed_again(city):
    city.send("甲隊")
    city.check_in("甲隊")
    city.send_back()
    city.base.do("team.arrive", entry=city.base.incident.entries(TEAMS)[0].id)
    city.send("甲隊")
    city.check_in("甲隊")
    assert (city.counts(), city.have, city.unsent) == ((1, 0, 2), 2, 1)


def test_a_team_that_turns_up_counts_though_its_commitment_was_withdrawn(city):
    city.send("甲隊")
    city.centre.do("commitment.withdraw", entry=city.centre.incident.entries(COMMITMENTS)[0].id)
    sync(*city.wires)
    assert (city.counts(), city.unsent) == ((3, 0, 0), 3)
    city.check_in("甲隊")
    assert (city.counts(), city.have, city.unsent) == ((1, 0, 2), 2, 1)


def test_when_a_request_reopens_the_teams_on_their_way_fill_it_and_the_base_is_asked_for_more(city):
    city.send("甲隊")
    city.send("乙隊")
    city.send("甲隊", "大安")
    assert (city.counts(), city.unsent) == ((1, 2, 0), 1)


def test_a_spare_team_steps_in_for_a_withdrawn_source_and_asking_again_replaces_the_first(city):
    city.centre.do("request.commit", entry=city.request, provider="犬協", id="other")
    sync(*city.wires)
    city.send("甲隊")
    city.centre.do("commitment.withdraw", entry="other")
    sync(*city.wires)
    assert city.counts() == (1, 2, 0)
    city.ask(count=9)
    assert [each.unsent for each in city.base.incident.records(INSTRUCTIONS)] == [0, 1]


def test_a_base_asked_for_part_by_phone_has_its_team_counted_when_the_letter_comes(city):
    need = city.post.need("engineering", "搜索", "人力", 30, 0)
    city.post.do("request.approve", entry=city.post.do("request.raise", entry=need), refer=True)
    sync(*city.wires)
    request = city.centre.incident.entries(REQUESTS)[-1].id
    city.centre.do("instruction.send", station=city.base.id, request=request, count=20, text="請派")
    city.base.do("team.send", entry="甲隊", to="松江")
    sync(*city.wires)
    city.check_in("甲隊")
    assert (city.post.form(6)["totals"]["人力"]["have"], city.unsent) == (12, 8)


@pytest.mark.parametrize("seed", range(3))
def test_whatever_crosses_on_the_link_only_what_is_coming_or_has_come_is_counted(city, seed):
    dice, base, post, centre = random.Random(seed), city.base, city.post, city.centre

    def any_of(tent, register):
        return dice.choice(tent.incident.entries(register)).id

    steps = [
        lambda: base.do("team.send", entry=any_of(base, UNITS), to="松江"),
        lambda: base.do("team.send", entry=any_of(base, UNITS), to="大安"),
        lambda: post.do("team.arrive", entry=any_of(post, TEAMS)),
        lambda: post.do("team.send", entry=any_of(post, UNITS), to="據點"),
        lambda: base.do("team.arrive", entry=any_of(base, TEAMS)),
        lambda: centre.do("commitment.withdraw", entry=any_of(centre, COMMITMENTS)),
    ]
    for _ in range(40):
        centre.clock.advance(minutes=1)
        with suppress(Problem, IndexError):
            dice.choice(steps)()
        for wire in dice.choices(city.wires, k=2):
            wire.deliver(dice.choice([wire.up, wire.down])(dice.choice([1, 20])))
    sync(*city.wires * 2)
    _, awaited, present = city.counts()
    teams = post.incident.records(TEAMS)
    coming = sum((each.leg, each.station_id) == ("on_the_way", post.id) for each in teams)
    assert awaited <= 2 * coming
    assert city.have == present <= 2 * len(post.incident.records(UNITS))
    letters = (each for tent in (base, post, centre) for each in tent.incident.records(INBOX))
    assert not any(each.problem for each in letters)
