import pytest

from forms.fields.names import masking
from state.refusal import Conflict, Forbidden
from state.scene.toll import doubts, over_time
from tests.kit.tent import CARE, RESCUE, WORKS, actor, taipei


def figures(tent, names):
    """Forms 1 and 2 must agree."""
    first, second = ([tent.form(n)["totals"][name] for name in names.split()] for n in (1, 2))
    assert first == second
    return first


def later(tent, type, /, by=CARE, **data):
    tent.clock.advance(minutes=1)
    return tent.do(type, by, **data)


def report(tent, **totals):
    later(tent, "toll.set", actor("planning"), **totals)


def test_listing_people_who_were_reported_in_bulk_adds_nobody_until_there_are_more(tent):
    report(tent, injured=2)
    seen = []
    for tag in ("1", "2", "3"):
        later(tent, "casualty.add", tag=tag, status="injured")
        seen += figures(tent, "injured")
    assert seen == [2, 2, 3]


def test_a_listed_person_moves_the_reported_figures_step_by_step(tent):
    report(tent, trapped=9, contacted=4, rescued=48, injured=31, hospitalised=27, dead=0)
    person = later(tent, "casualty.add", status="trapped", name="呂小芳")
    seen = []
    for status in ("contacted", "rescued", "injured", "hospital", "dead"):
        later(tent, "casualty.step", entry=person, status=status)
        seen.append(figures(tent, "trapped contacted rescued injured hospitalised dead"))
    assert seen == [
        [9, 5, 48, 31, 27, 0],
        [8, 4, 49, 31, 27, 0],
        [8, 4, 49, 32, 27, 0],
        [8, 4, 49, 32, 28, 0],
        [8, 4, 49, 31, 27, 1],
    ]
    assert tent.lines()[3] == "名冊更新：受困 9 → 8、已接觸 5 → 4、救出 48 → 49"


def test_a_later_report_is_a_total_even_when_it_repeats_the_number_of_an_earlier_one(tent):
    report(tent, trapped=9)
    person = later(tent, "casualty.add", status="trapped")
    later(tent, "casualty.step", entry=person, status="rescued")
    report(tent, trapped=9)
    assert figures(tent, "trapped") == [9]


def test_an_editor_opened_before_the_register_moved_a_figure_is_asked_not_obeyed(tent):
    report(tent, dead=2)
    later(tent, "casualty.add", status="dead", counted_as="new")
    with pytest.raises(Conflict, match="Dead"):
        tent.do("toll.set", seen={"dead": "2"}, dead=1)
    tent.do("toll.set", seen={"dead": "3"}, dead=4)
    assert figures(tent, "dead") == [4]


def test_a_report_below_the_register_hides_nobody_and_is_pointed_out(tent):
    people = [later(tent, "casualty.add", status="trapped") for _ in range(2)]
    report(tent, trapped=1)
    assert figures(tent, "trapped") == [2]
    assert tent.attention("under")["understated:trapped"].text.zh == "受困回報 1 人，名冊有 2 人"
    later(tent, "casualty.step", entry=people[0], status="rescued")
    assert (figures(tent, "trapped"), tent.attention("under"), tent.attention("twice")) == (
        [1],
        {},
        {},
    )


def test_a_new_listing_that_may_be_one_of_the_trapped_is_asked_about(tent):
    report(tent, trapped=9)
    person = later(tent, "casualty.add", tag="1", status="hospital")
    assert doubts(tent.incident)[person].options == ("trapped", "same", "new")
    later(tent, "casualty.edit", entry=person, counted_as="trapped")
    assert (figures(tent, "trapped rescued injured"), tent.attention("twice")) == ([8, 1, 1], {})


def test_one_rescue_told_to_planning_and_to_the_medic_is_asked_about_and_counted_once(tent):
    report(tent, trapped=9, rescued=48)
    person = later(tent, "casualty.add", status="trapped")
    report(tent, trapped=8, rescued=49)
    later(tent, "casualty.step", entry=person, status="rescued")
    doubt = doubts(tent.incident)[person]
    assert (figures(tent, "trapped rescued"), tent.attention()["twice"].urgent) == ([7, 50], True)
    later(tent, "casualty.settle", entry=person, step=doubt.step.seq, reported_in=doubt.report[1])
    assert (figures(tent, "trapped rescued"), tent.attention("twice")) == ([8, 49], {})


def test_a_step_dated_before_a_report_is_already_in_it(tent):
    person = tent.do("casualty.add", CARE, status="trapped")
    tent.clock.advance(minutes=20)
    report(tent, trapped=8, rescued=49)
    later(tent, "casualty.step", entry=person, status="rescued", at="0845")
    assert figures(tent, "trapped rescued") == [8, 49]


def test_those_in_hospital_never_outnumber_the_injured_while_the_register_catches_up(tent):
    report(tent, injured=3, hospitalised=2)
    people = [later(tent, "casualty.add", status="injured") for _ in range(3)]
    for person in people[:2]:
        later(tent, "casualty.step", entry=person, status="hospital")
    assert figures(tent, "injured hospitalised") == [3, 2]


def test_a_step_that_waited_offline_takes_its_place_in_time(tent):
    person = tent.do("casualty.add", CARE, status="trapped")
    tent.clock.advance(minutes=30)
    tent.do("casualty.step", CARE, entry=person, status="hospital", hospital="馬偕")
    tent.do("casualty.step", RESCUE, saved_at=taipei(20, 8, 40), entry=person, status="contacted")
    assert figures(tent, "trapped rescued hospitalised") == [0, 1, 1]


def test_a_wrong_step_is_corrected_and_the_figures_are_as_if_it_had_never_been(tent):
    tent.clock.advance(seconds=10)
    tent.do("toll.set", missing=5, dead=2)
    tent.clock.advance(seconds=10)
    person = tent.do("casualty.add", CARE, status="missing")
    tent.do("casualty.step", CARE, entry=person, status="dead")
    with pytest.raises(Conflict, match="recorded as dead"):
        later(tent, "casualty.step", entry=person, status="safe")
    steps = [{"status": status, "at": "115/12/20 08:30"} for status in ("missing", "safe")]
    later(tent, "casualty.edit", entry=person, steps=steps, reason="認錯人")
    assert figures(tent, "missing dead") == [4, 2]
    later(tent, "casualty.strike", entry=person)
    assert figures(tent, "missing dead") == [5, 2]


def test_a_missing_person_who_is_a_patient_under_a_tag_is_merged_and_can_be_parted(tent):
    report(tent, missing=5, injured=31)
    later(tent, "casualty.add", tag="A012", status="hospital", hospital="臺大醫院")
    sought = later(tent, "casualty.add", status="missing", name="沈小美", foreign=True)
    later(tent, "casualty.merge", entry=sought, into="a-12")
    (person,) = tent.board("casualties")["rows"]
    assert (person["tag"], person["name"], person["status"]) == ("A012", "沈小美", "hospital")
    assert figures(tent, "missing injured") == [4, 31]
    report(tent, missing=3)
    assert figures(tent, "missing") == [3]
    later(tent, "casualty.part", entry=sought)
    assert len(tent.board("casualties")["rows"]) == 2


def test_a_tag_that_is_listed_already_is_asked_about(tent):
    later(tent, "casualty.add", tag="A012", status="injured", triage="yellow")
    with pytest.raises(Conflict, match="A012 is already listed"):
        later(tent, "casualty.add", tag="ａ１２", status="hospital")
    later(tent, "casualty.add", tag="a12", status="hospital", name="沈小美", if_listed="same")
    assert figures(tent, "injured hospitalised") == [1, 1]
    later(tent, "casualty.add", tag="A012", status="injured", if_listed="another")
    assert figures(tent, "injured hospitalised") == [2, 1]


def test_the_load_per_hospital_adds_up_to_form_1_and_follows_a_transfer(tent):
    report(tent, hospitalised=5)
    for hospital, triage in (("台大", "red"), ("NTU Hospital", "green"), ("馬偕醫院", "red")):
        person = later(tent, "casualty.add", status="hospital", hospital=hospital, triage=triage)
    later(tent, "casualty.step", entry=person, status="hospital", hospital="臺大醫院")
    loads = [
        (each["hospital"], each["by_triage"]) for each in tent.board("casualties")["hospitals"]
    ]
    assert loads == [("臺大醫院", {"red": 2, "green": 1}), (None, {"unknown": 2})]


def test_a_foreign_national_is_flagged_until_family_services_has_the_case(tent):
    person = later(tent, "casualty.add", status="injured", foreign=True)
    assert tent.attention()["foreign"].group == "humanitarian"
    later(tent, "casualty.edit", entry=person, family_served=True)
    assert tent.attention("foreign") == {}


def test_the_series_over_time_ends_on_form_1s_figures(tent):
    report(tent, trapped=3)
    person = later(tent, "casualty.add", status="trapped")
    later(tent, "casualty.step", entry=person, status="rescued")
    report(tent, trapped=4)
    series = [(at.minute, toll.trapped) for at, toll in over_time(tent.incident)]
    assert series == [(31, 3), (32, 3), (33, 2), (34, 4)]


def test_of_the_leads_only_rescue_and_care_keep_the_register(tent):
    tent.do("casualty.add", RESCUE, status="missing")
    for lead in (WORKS, actor("lead", "planning"), actor("lead", "logistics")):
        with pytest.raises(Forbidden):
            tent.do("casualty.add", lead, status="missing")


def test_names_are_masked_in_any_spacing_and_placeholders_are_not():
    names = [
        "王小明（3樓）",
        "Ann Lee",
        "不詳",
        "王",
        "張志強 男 45歲",
        "陳大文，陳小文",
        "林 美玲(馬偕)",
    ]
    mask = masking(names)
    assert mask("王 小明、ANN LEE、張志強、陳大文、陳小文、林美玲") == "、".join(["○○○"] * 6)
    untouched = "3樓瓦斯洩漏；Ann Leeson；王先生；45歲姓名不詳；送馬偕"
    assert mask(untouched) == untouched


def test_one_more_is_one_more_though_they_have_been_missing_since_before_the_report(tent):
    report(tent, missing=3)
    later(tent, "casualty.add", status="missing", at="0800", counted_as="new")
    assert figures(tent, "missing") == [4]


def test_a_first_death_told_twice_is_asked_about(tent):
    person = later(tent, "casualty.add", status="trapped")
    report(tent, dead=1)
    later(tent, "casualty.step", entry=person, status="dead")
    assert list(tent.attention("twice")) == ["twice"]


def test_a_figure_in_doubt_is_not_built_on_unasked(tent):
    report(tent, trapped=9, rescued=0)
    later(tent, "casualty.add", status="rescued")
    with pytest.raises(Conflict, match="may count a listed person twice"):
        report(tent, trapped=10)
    report(tent, trapped=7, recounted=True)
    assert (figures(tent, "trapped rescued"), tent.attention("twice")) == ([7, 1], {})


def test_a_death_that_fits_an_old_report_is_asked_about_while_people_are_trapped(tent):
    report(tent, dead=2, trapped=9)
    tent.clock.advance(hours=3)
    person = later(tent, "casualty.add", status="dead")
    assert (figures(tent, "dead trapped"), list(tent.attention("unplaced"))) == (
        [2, 9],
        ["unplaced"],
    )
    later(tent, "casualty.edit", entry=person, counted_as="trapped")
    assert figures(tent, "dead trapped") == [3, 8]


def test_undoing_a_merge_asks_whose_the_steps_since_then_are(tent):
    sought = later(tent, "casualty.add", status="missing", name="王小明")
    patient = later(tent, "casualty.add", tag="A1", status="hospital")
    later(tent, "casualty.merge", entry=patient, into=sought)
    later(tent, "casualty.step", entry=sought, status="dead")
    with pytest.raises(Conflict, match="Whose are the steps"):
        later(tent, "casualty.part", entry=patient)
    later(tent, "casualty.part", entry=patient, since="go")
    rows = tent.board("casualties")["rows"]
    assert {row["tag"]: row["status"] for row in rows} == {"NT1": "missing", "A1": "dead"}


def test_a_familys_report_never_sends_a_patient_back_to_missing(tent):
    later(tent, "casualty.add", tag="A1", status="hospital")
    later(tent, "casualty.add", tag="A1", status="missing", name="王小明", if_listed="same")
    sought = later(tent, "casualty.add", status="missing")
    later(tent, "casualty.merge", entry=sought, into="A1")
    later(tent, "casualty.edit", entry=sought, steps=[{"status": "missing", "at": "0834"}])
    assert figures(tent, "missing hospitalised") == [None, 1]


def test_a_rescue_dated_before_the_listing_is_asked_about_and_not_swallowed(tent):
    tent.clock.advance(minutes=30)
    person = later(tent, "casualty.add", status="trapped")
    with pytest.raises(Conflict, match="Which holds now"):
        later(tent, "casualty.step", entry=person, status="rescued", at="0855")
    later(tent, "casualty.step", entry=person, status="rescued", at="0855", overtakes=True)
    assert figures(tent, "trapped rescued") == [0, 1]


@pytest.mark.parametrize(
    ("listed", "typed"),
    [
        ("John Smith Jr.", "John Smith Jr."),
        ("John Smith, male", "john smith"),
        ("王小明45歲", "王小明"),
        ("王明、李華", "李華"),
        ("歐陽 娜娜", "歐陽娜娜"),
        ("Đỗ Thị Hà", "Đỗ Thị Hà"),
        ("三樓 王小明", "王小明"),
    ],
)
def test_a_name_is_found_among_what_was_typed_with_it(listed, typed):
    assert masking([listed])(f"三樓：{typed} 已救出") == "三樓：○○○ 已救出"


def test_a_merge_does_not_let_an_older_found_safe_call_off_a_rescue(tent):
    safe = later(tent, "casualty.add", tag="1", status="safe")
    trapped = later(tent, "casualty.add", status="contacted")
    with pytest.raises(Conflict, match="Which holds now"):
        later(tent, "casualty.merge", entry=trapped, into="1")
    later(tent, "casualty.merge", entry=trapped, into="1", holds="contacted")
    assert figures(tent, "trapped") == [1]
    with pytest.raises(Conflict, match="undo that first"):
        later(tent, "casualty.strike", entry=safe)


def test_undoing_the_second_of_two_merges_keeps_the_first(tent):
    statuses = {"C": "trapped", "B": "missing", "A": "hospital"}
    ids = {tag: later(tent, "casualty.add", tag=tag, status=each) for tag, each in statuses.items()}
    later(tent, "casualty.merge", entry=ids["A"], into="B")
    later(tent, "casualty.merge", entry=ids["B"], into="C")
    later(tent, "casualty.part", entry=ids["B"])
    assert figures(tent, "trapped missing injured") == [1, 0, 1]
