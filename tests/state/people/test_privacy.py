import pytest

from state.attention import needs_attention
from state.registers import ALARMS
from state.roles import Role
from tests.kit.roll import later, mark, resident, residents, send, triage
from tests.kit.site import words
from tests.kit.tent import COMMANDER

# Everything personal that these tests enter holds one of these.
SECRETS = ("機密", "SECRET", "0900000111")
ROUTES = ("roll", "building", "transport", "casualties", "events?after=0", "forms/9", "forms/1")


@pytest.fixture
def everybody(tent):
    person = resident(
        tent, "諸葛機密", phone="0900000111", household="機密戶", list_name="機密名單"
    )
    resident(tent, "諸葛機密", source="registry", id_number="SECRET001", family="機密家屬")
    mark(tent, "inside", person, said_by="機密鄰居")
    triage(tent, "red", "SECRET1", entry=person)
    send(tent, person, ambulance="中山91")
    later(tent, "casualty.add_admission", tag="SECRET1", hospital="馬偕", condition="機密傷勢")
    later(tent, "casualty.add_admission", name="上官機密", hospital="馬偕")
    later(tent, "casualty.admit_all")
    evacuee = [resident(tent, "公孫機密")]
    later(tent, "casualty.shelter", person_ids=evacuee, shelter="甲旅館", room="機密房")
    later(tent, "casualty.visit", person_ids=evacuee, escort="機密陪同", minutes=1)
    body = later(tent, "casualty.add", status="dead", tag="SECRET2", place="機密位置")
    later(tent, "casualty.identify", entry=body, name="司馬機密", identified_by="機密指認")
    later(tent, "casualty.release", entry=body, released_to="機密領回")
    later(tent, "casualty.strike", entry=resident(tent, "東方機密"), reason="機密原因")


def leaked(text):
    return [each for each in SECRETS if each in text]


def test_nothing_personal_reaches_a_role_that_is_not_cleared(site, everybody):
    assert leaked(words(site.get(f"{site.api}/roll"))) == list(SECRETS)
    for role in ("lead", "check_in", "wall", "eoc"):
        replies = {route: site.get(f"{site.api}/{route}", role) for route in ROUTES}
        assert replies["roll"].json["totals"]["listed"] == 4
        assert [route for route, reply in replies.items() if leaked(words(reply))] == []
        screen = site.watch(role, "/wall" * (role == "wall"))
        assert screen.read()
        assert leaked(screen.traffic) == []


def test_the_log_and_the_warnings_name_nobody_even_for_the_care_roles(tent, everybody):
    items = needs_attention(tent.incident.seen_by(Role.PLANNING), tent.clock())
    assert {"matches", "admissions", "visitors"} <= {each.key for each in items}
    assert leaked(repr([tent.form(9), items])) == []


def test_a_name_that_is_typed_as_a_flat_or_a_searcher_is_masked_on_the_wall(site):
    resident(site.tent, "諸葛機密", flat="諸葛機密")
    later(site.tent, "flat.search", floor=2, state="searching", searcher="諸葛機密")
    screen = site.watch("wall", "/wall")
    assert screen.read()
    assert leaked(screen.traffic) == []
    assert leaked(words(site.get(f"{site.api}/building", "wall"))) == []


def test_the_roll_and_the_queue_are_served_under_their_fixed_names(site):
    safe, _, _ = residents(site.tent, 3, name="王○明", block="A", floor="B1")
    mark(site.tent, "safe", safe)
    triage(site.tent, "red")
    ours, theirs = (site.get(f"{site.api}/roll", role).json for role in ("planning", "wall"))
    assert (ours["totals"]["listed"], ours["totals"]["unconfirmed"]) == (4, 2)
    first = [ours["rows"][0][name] for name in ("name", "block", "floor", "flat")]
    assert (len(ours["rows"]), first) == (4, ["王○明", "A", -1, "1"])
    assert (theirs["totals"], theirs["rows"]) == (ours["totals"], [])
    waiting = site.get(f"{site.api}/casualties", "wall").json["waiting"]
    assert waiting == {"red": 1, "yellow": 0, "green": 0}


def test_a_seats_holder_is_named_on_the_wall_although_a_resident_has_that_name(site):
    site.tent.do("seat.assign", seat="commander", name="諸葛同名")
    resident(site.tent, "諸葛同名")
    site.tent.do("log.add", text="諸葛同名 骨折")
    assert "諸葛同名" in words(site.get(f"{site.api}/forms/5", "wall"))
    assert "諸葛同名" not in words(site.get(f"{site.api}/forms/9", "wall"))


def test_whoever_gives_or_lifts_an_order_is_named_although_a_resident_has_that_name(tent):
    officer = COMMANDER.model_copy(update={"name": "諸葛同名"})
    resident(tent, "諸葛同名")
    order = later(tent, "alarm.raise", officer, kind="stop_work", message="諸葛同名 受困")
    later(tent, "alarm.lift", officer, entry=order, reason="誤報")
    shown = tent.incident.seen_by(Role.WALL).entry(ALARMS, order)
    assert (shown.first.stamp.actor.name, shown.record.lifted_by) == ("諸葛同名", "諸葛同名")
    assert shown.record.message == "○○○ 受困"
