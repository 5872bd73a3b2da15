import pytest

from state.command import COMMANDS
from state.crews.stays import stays
from state.refusal import Conflict, Forbidden, NotFound
from state.registers import ASSIGNMENTS, CREWS, TRIPS
from state.scene.toll import census, toll
from state.undo import UNDOABLE
from tests.kit.crews import ids_of, send_in
from tests.kit.tent import CARE, COMMANDER, DESK, PLANNING, RESCUE, WORKS, taipei


def undo(tent, tap, by=PLANNING):
    tent.do("command.undo", by, command_id=tap)


def status(tent, task):
    return tent.incident.entry(ASSIGNMENTS, task).record.status


@pytest.fixture
def crew(tent):
    """A crew of four that went in at 08:30 for 30 minutes. It is now 08:40."""
    id = tent.do("crew.add", unit="消防局", name="一組", people=4)
    tent.clock.advance(minutes=10)
    return id


@pytest.fixture
def task(tent):
    return tent.do("assignment.add", group="engineering", work="支撐")


def test_undoing_an_out_puts_the_crew_back_inside_on_its_old_clock(tent, crew):
    out = tent.do("crew.exit", DESK, entry=crew)
    tent.clock.advance(minutes=1)
    undo(tent, out, DESK)
    assert tent.inside() == 4
    assert tent.incident.entry(CREWS, crew).record.due == taipei(20, 9)
    assert [each.span for each in stays(tent.incident)] == [(taipei(20, 8, 30), None)]
    assert "4 人仍在熱區內，時限 09:00" in tent.lines()[-1]
    assert len(tent.lines()) == 4  # the opening, In, Out and the undo


def test_an_out_is_undone_although_the_crew_has_been_given_another_task(tent, crew):
    out = tent.do("crew.exit", entry=crew)
    tent.do("crew.edit", DESK, entry=crew, task="三樓")
    undo(tent, out)
    assert (tent.inside(), tent.incident.entry(CREWS, crew).record.task) == (4, "三樓")


def test_an_undone_in_is_no_time_inside(tent, crew):
    waiting = tent.do("crew.add", unit="消防局", name="二組", people=3, standby=True)
    tent.do("crew.exit", entry=crew)
    tent.clock.advance(minutes=5)
    for each in (crew, waiting):
        undo(tent, tent.do("crew.enter", entry=each))
    assert tent.inside() == 0
    assert [each.span for each in stays(tent.incident)] == [(taipei(20, 8, 30), taipei(20, 8, 40))]


@pytest.mark.parametrize(("type", "data"), [("crew.enter", {}), ("crew.air", {"pressure": 250})])
def test_an_in_stands_once_somebody_else_has_news_of_the_crew(tent, crew, type, data):
    tent.do("crew.exit", entry=crew)
    tap = tent.do("crew.enter", entry=crew)
    tent.clock.advance(seconds=3)
    tent.do(type, DESK, entry=crew, **data)
    with pytest.raises(Conflict, match="陳○婷"):
        undo(tent, tap)
    assert tent.inside() == 4


def test_a_second_undo_leaves_what_somebody_else_has_set_since(tent, task):
    tap = tent.do("assignment.edit", WORKS, entry=task, status="done")
    undo(tent, tap, WORKS)
    assert status(tent, task) != "done"
    tent.do("assignment.edit", entry=task, status="done")
    lines = tent.lines()
    undo(tent, tap, WORKS)
    assert (status(tent, task), tent.lines()) == ("done", lines)


def test_taps_are_undone_last_first(tent, task):
    before = status(tent, task)
    taps = [tent.do("assignment.edit", entry=task, status=each) for each in ("blocked", "done")]
    with pytest.raises(Conflict):
        undo(tent, taps[0])
    for tap in reversed(taps):
        undo(tent, tap)
    assert status(tent, task) == before


def test_only_the_sender_undoes_and_only_what_their_role_could_do(tent, task):
    tap = tent.do("assignment.edit", WORKS, entry=task, status="done")
    demoted = DESK.model_copy(update={"device": WORKS.device})
    moved = RESCUE.model_copy(update={"device": WORKS.device})
    for other in (PLANNING, demoted, moved):
        with pytest.raises(Forbidden):
            undo(tent, tap, other)
    assert status(tent, task) == "done"


def test_alarms_signatures_rewording_and_undos_are_never_undone(tent, task):
    tap = tent.do("assignment.edit", entry=task, status="done")
    for sent in (
        tent.do("alarm.raise", kind="evacuate"),
        tent.do("alarm.raise", kind="mayday"),
        tent.do("form.sign", form=1),
        tent.do("assignment.edit", entry=task, work="拆除"),
        tent.do("command.undo", command_id=tap),
    ):
        with pytest.raises(Conflict, match=r"不能復原|cannot be undone"):
            undo(tent, sent)
    with pytest.raises(NotFound):
        undo(tent, "never-sent")
    assert UNDOABLE.keys() <= COMMANDS.keys()


def test_an_acknowledgement_is_undone(tent):
    order = tent.do("order.give", COMMANDER, group="engineering", work="支撐", deadline="1000")
    undo(tent, tent.do("order.acknowledge", WORKS, entry=order), WORKS)
    assert tent.incident.entry(ASSIGNMENTS, order).record.awaits_acknowledgement


def test_a_mark_and_a_step_are_undone_and_the_log_names_nobody(tent):
    person = tent.do("casualty.add", name="王○明", status="missing")
    undo(tent, tent.do("casualty.mark", CARE, person_ids=[person], status="safe"), CARE)
    undo(tent, tent.do("casualty.step", CARE, entry=person, status="dead"), CARE)
    assert census(tent.incident).items[person].status == "missing"
    assert (toll(tent.incident).missing, toll(tent.incident).dead or 0) == (1, 0)
    assert "按錯，已復原" in tent.lines()[-1]
    assert "王○明" not in "".join(tent.lines())


def test_an_undone_trip_puts_all_its_patients_back_or_none(tent):
    people = [tent.do("casualty.triage", triage="red") for _ in range(2)]
    journey = {"person_ids": people, "hospital": "馬偕醫院", "ambulance": "中山91"}
    trip = tent.do("casualty.transport", **journey)
    undo(tent, trip)
    undo(tent, trip)
    assert tent.board("casualties")["waiting"]["red"] == 2
    assert tent.incident.entries(TRIPS) == []
    trip = tent.do("casualty.transport", **journey)
    tent.do("casualty.step", CARE, entry=people[1], status="dead")
    with pytest.raises(Conflict):
        undo(tent, trip)
    assert census(tent.incident).items[people[0]].status == "hospital"


def test_an_out_stands_once_the_crew_has_been_made_up_anew(tent, crew):
    out = tent.do("crew.exit", entry=crew)
    tent.do("crew.edit", DESK, entry=crew, people=2)
    with pytest.raises(Conflict, match="陳○婷"):
        undo(tent, out)


def test_an_out_stands_once_a_member_has_gone_in_with_another_crew(tent):
    out = tent.do("crew.exit", entry=send_in(tent, "一組", "甲乙"))
    send_in(tent, "二組", "甲丙")
    with pytest.raises(Conflict):
        undo(tent, out)
    assert tent.inside() == 2


def test_an_in_stands_once_the_crew_has_called_for_help(tent, crew):
    tent.do("crew.exit", entry=crew)
    tap = tent.do("crew.enter", entry=crew)
    tent.do("alarm.raise", DESK, kind="mayday", crew_id=crew)
    with pytest.raises(Conflict, match="陳○婷"):
        undo(tent, tap)
    assert tent.inside() == 4


def test_the_undo_of_an_earlier_tap_does_not_clear_somebody_elses_change_away(tent):
    crew = send_in(tent, "一組", "甲乙")
    member = {"entry": crew, "member_ids": ids_of(tent, crew, "甲")}
    tent.do("crew.exit", **member)
    tent.clock.advance(minutes=28)
    extension, back_in = tent.do("crew.extend", entry=crew), tent.do("crew.enter", **member)
    tent.do("crew.edit", DESK, entry=crew, task="甲在三樓")
    undo(tent, extension)
    with pytest.raises(Conflict, match="陳○婷"):
        undo(tent, back_in)
    assert tent.inside() == 2


def test_a_closed_incident_undoes_only_the_taps_that_it_still_takes(tent, crew, task):
    out, done = (
        tent.do("crew.exit", entry=crew),
        tent.do("assignment.edit", entry=task, status="done"),
    )
    tent.do("incident.close", despite="anything")
    undo(tent, out)
    with pytest.raises(Conflict, match=r"結案|closed"):
        undo(tent, done)
    assert (tent.inside(), status(tent, task)) == (4, "done")


def test_a_mark_stands_once_the_person_has_been_seen_at_a_shelter(tent):
    person = tent.do("casualty.add", name="王○明", status="missing")
    mark = tent.do("casualty.mark", person_ids=[person], status="safe")
    shelter = tent.do("shelter.add", district="中山區", name="大直國小")
    tent.do("casualty.shelter", CARE, person_ids=[person], shelter_id=shelter)
    with pytest.raises(Conflict, match="黃○芬"):
        undo(tent, mark)
    assert not toll(tent.incident).missing


def test_a_death_stands_once_the_body_has_been_identified(tent):
    person = tent.do("casualty.add", status="trapped")
    step = tent.do("casualty.step", entry=person, status="dead")
    tent.do("casualty.identify", CARE, entry=person, name="王○明", identified_by="家屬")
    with pytest.raises(Conflict, match="黃○芬"):
        undo(tent, step)
    assert toll(tent.incident).dead == 1


def test_a_step_is_undone_although_somebody_has_added_a_phone_number(tent):
    person = tent.do("casualty.add", status="trapped")
    step = tent.do("casualty.step", entry=person, status="dead")
    tent.do("casualty.edit", CARE, entry=person, phone="0912-345-678")
    undo(tent, step)
    assert toll(tent.incident).trapped == 1


def test_an_undone_triage_removes_a_new_patient_and_gives_a_known_one_their_colour_back(tent):
    tent.do("casualty.triage", triage="red", tag="A1")
    for tag in ("A1", "A2"):
        undo(tent, tent.do("casualty.triage", triage="green", tag=tag))
    waited = tent.clock()
    tent.clock.advance(minutes=1)
    undo(tent, tent.do("casualty.triage", triage="black", tag="A1", saved_at=waited))
    assert tent.board("casualties")["waiting"] == {"red": 1, "yellow": 0, "green": 0}
    assert toll(tent.incident).injured == 1


def test_a_new_patient_stays_once_another_listing_has_been_merged_into_them(tent):
    patient = tent.do("casualty.triage", triage="red", tag="A1")
    resident = tent.do("casualty.add", name="王○明", status="unconfirmed")
    tent.do("casualty.merge", CARE, entry=resident, into="A1")
    with pytest.raises(Conflict, match="黃○芬"):
        undo(tent, patient)
    assert tent.board("casualties")["waiting"]["red"] == 1


def test_an_out_and_then_an_in_are_undone_for_a_crew_on_air(tent):
    crew = tent.do("crew.add", unit="消防局", people=4, standby=True, pressure=280)
    taps = [tent.do(type, entry=crew) for type in ("crew.enter", "crew.exit")]
    for tap, inside in zip(reversed(taps), (4, 0), strict=True):
        undo(tent, tap)
        assert tent.inside() == inside
