import pytest

from forms.fields import Problem
from state.crews.stays import tiredness, workload
from state.refusal import Conflict
from state.registers import CREWS, MEMBERS
from state.scene.boards import inside_then
from tests.kit.crews import ids_of, names_inside, row, send_in
from tests.kit.tent import ARRIVING, DESK, taipei


def listed(tent):
    return [(each.name, each.unit) for each in tent.incident.records(MEMBERS)]


def test_members_come_from_a_check_in_a_teams_own_phone_and_a_pasted_list(tent):
    unit = tent.check_in("消防局", members="甲\n乙")
    team = tent.do("arrival.submit", ARRIVING, name="示範協會", people=1, members="丙")
    assert len(listed(tent)) == 2
    tent.do("arrival.confirm", DESK, entry=team)
    tent.do("member.add", unit="消防局", members="甲、乙、乙")
    tent.do("unit.edit", entry=unit, name="市消防局")
    assert listed(tent) == [
        ("甲", "市消防局"),
        ("乙", "市消防局"),
        ("丙", "示範協會"),
        ("乙", "市消防局"),
    ]


def test_the_api_takes_a_crew_by_its_names_alone_and_shows_them_only_to_staff(site):
    crew = {"unit": "消防局", "members": [{"name": "王○明"}, {"name": "李○華"}]}
    assert site.send("crew.add", crew).status_code == 200
    (shown,), (on_the_wall,) = (
        site.get(f"{site.api}/crews", e).json["rows"] for e in ("check_in", "wall")
    )
    assert ([each["name"] for each in shown["members"]], shown["inside"]) == (["王○明", "李○華"], 2)
    assert (on_the_wall["members"], on_the_wall["inside"]) == ([], 2)
    assert site.send("crew.add", {"unit": "消防局"}).json["error"]["field"] == "people"


def test_a_crew_may_have_more_people_than_names_and_never_fewer(tent):
    send_in(tent, "一組", "甲乙", people=5)
    send_in(tent, "二組", "丙丁戊", people=1)
    assert tent.inside() == 8


def test_somebody_inside_joins_another_crew_only_when_the_sender_says_so(tent):
    send_in(tent, "一組", "甲乙丙")
    with pytest.raises(Conflict, match="甲 is recorded as inside, with 消防局 一組"):
        send_in(tent, "二組", "甲丁")
    send_in(tent, "二組", "甲丁", if_taken="moved")
    assert [(e["name"], e["inside"], len(e["members"])) for e in tent.board("crews")["rows"]] == [
        ("一組", 2, 2),
        ("二組", 2, 2),
    ]
    assert names_inside(tent) == "".join(sorted("甲乙丙丁"))


def test_a_crew_that_waited_offline_is_counted_whole_though_one_name_is_taken(tent):
    send_in(tent, "一組", "甲乙")
    tent.clock.advance(minutes=5)
    send_in(tent, "二組", "甲丁", saved_at=taipei(20, 8, 31))
    assert (tent.inside(), [each.name for each in row(tent, "二組")["members"]]) == (4, ["丁"])


def test_somebody_who_is_resting_moves_to_a_new_crew_unasked(tent):
    send_in(tent, "一組", "甲乙", standby=True)
    send_in(tent, "二組", "甲")
    assert [each.name for each in row(tent, "一組")["members"]] == ["乙"]
    assert len(listed(tent)) == 2


def test_part_of_a_crew_comes_out_by_name_and_the_last_name_brings_the_crew_out(tent):
    crew = send_in(tent, "一組", "甲乙丙")
    for _ in ("once", "and repeated"):
        tent.do("crew.exit", entry=crew, member_ids=ids_of(tent, crew, "乙"))
        assert (tent.inside(), names_inside(tent)) == (2, "丙甲")
    tent.do("crew.enter", entry=crew, member_ids=ids_of(tent, crew, "乙"))
    assert tent.inside() == 3
    tent.do("crew.exit", entry=crew, member_ids=ids_of(tent, crew, "甲乙丙"))
    assert (tent.inside(), bool(row(tent, crew)["out_at"])) == (0, True)
    assert not any(name in "".join(tent.lines()) for name in "甲乙丙")


def test_a_name_that_comes_out_may_be_the_one_who_was_counted_out_already(tent):
    crew = send_in(tent, "一組", "甲乙丙")
    tent.do("crew.edit", entry=crew, came_out=1)
    tent.do("crew.exit", entry=crew, member_ids=ids_of(tent, crew, "甲"))
    assert tent.inside() == 2


def test_a_member_is_renamed_in_their_crew_and_cannot_be_struck_out_while_inside(tent):
    crew = send_in(tent, "一組", "甲")
    (member,) = ids_of(tent, crew, "甲")
    tent.do("member.edit", entry=member, name="乙")
    assert names_inside(tent) == "乙"
    with pytest.raises(Problem, match="is recorded as inside"):
        tent.do("member.strike", entry=member)


def test_the_post_says_who_was_inside_at_any_moment_and_where(tent):
    def then(hour, minute):
        rows = inside_then(tent.incident, taipei(20, hour, minute))["rows"]
        return [
            (e["task"], "".join(one["name"] for one in e["members"]), e["inside"]) for e in rows
        ]

    crew = send_in(tent, "一組", "甲乙", task="2 樓")
    tent.clock.advance(minutes=10)
    tent.do("crew.exit", entry=crew, member_ids=ids_of(tent, crew, "乙"))
    tent.do("crew.edit", entry=crew, task="3 樓")
    tent.clock.advance(minutes=10)
    tent.do("crew.exit", entry=crew)
    tent.clock.advance(minutes=10)
    tent.do("crew.edit", entry=crew, members=[{"name": "甲"}, {"name": "丙"}], task="4 樓")
    tent.do("crew.enter", entry=crew)
    assert then(8, 29) == []
    assert then(8, 35) == [("2 樓", "甲乙", 2)]
    assert then(8, 45) == [("3 樓", "甲", 1)]
    assert then(8, 55) == []
    assert then(9, 0) == [("4 樓", "甲丙", 2)]
    assert (
        "12/20 08:30|12/20 08:50|20|一組\n消防局|2|甲、乙 (08:30–08:40)|2 樓 → 3 樓"
        in tent.paper("entry-control")
    )


def test_time_inside_follows_a_member_from_crew_to_crew_and_a_tired_one_is_pointed_out(tent):
    def tired(crew):
        warning = tiredness(tent.incident, tent.incident.entry(CREWS, crew), tent.clock())
        return warning and warning.zh

    first = send_in(tent, "一組", "甲乙")
    (member,) = ids_of(tent, first, "甲")
    tent.clock.advance(minutes=40)
    tent.do("crew.exit", entry=first)
    tent.clock.advance(minutes=5)
    assert tired(first) == "還需休息 15 分"
    second = send_in(tent, "二組", "甲丙", standby=True)
    assert tired(second) == "甲：還需休息 15 分"
    tent.clock.advance(minutes=15)
    assert tired(second) is None

    tent.do("crew.enter", entry=second)
    tent.clock.advance(minutes=200)
    tent.do("crew.exit", entry=second)
    tent.clock.advance(minutes=60)
    assert tuple(workload(tent.incident, member, tent.clock())) == (2, 240, 240, 200, 60)
    assert tired(second) == "甲：12 小時內已作業 4 小時"
    tent.clock.advance(hours=7)
    assert tired(second) is None


def test_a_crew_with_no_names_is_pointed_out_by_its_own_stays(tent):
    crew = send_in(tent, "一組", people=4)
    tent.clock.advance(minutes=8)
    tent.do("crew.exit", entry=crew)
    entry = tent.incident.entry(CREWS, crew)
    assert tiredness(tent.incident, entry, tent.clock()).en == "8 more min of rest"


@pytest.mark.parametrize("names", ["甲乙", "甲乙丙"])
def test_moving_somebody_who_may_be_the_one_already_out_counts_nobody_else_out(tent, names):
    crew = send_in(tent, "一組", names)
    tent.do("crew.edit", entry=crew, came_out=1)
    send_in(tent, "二組", "甲", if_taken="moved")
    assert row(tent, crew)["inside"] == len(names) - 1


@pytest.mark.parametrize("standby", [False, True])
def test_a_crew_entered_again_with_a_smaller_count_is_not_out_before_all_its_names(tent, standby):
    crew = send_in(tent, "一組", "甲乙丙丁", standby=True)
    tent.do("crew.add", unit="消防局", name="一組", people=2, same_as=crew, standby=standby)
    tent.do("crew.enter", entry=crew)
    tent.do("crew.exit", entry=crew, member_ids=ids_of(tent, crew, "甲乙"))
    assert (tent.inside(), names_inside(tent)) == (2, "丁丙")


def test_a_namesake_who_joins_a_crew_does_not_replace_the_one_inside(tent):
    tent.check_in("消防局", members="王○明\n王○明")
    first, second = ({"name": "王○明", "member_id": e.id} for e in tent.incident.entries(MEMBERS))
    crew = tent.do("crew.add", unit="消防局", name="一組", members=[first])
    for again in (second, first, {"name": "王○明"}):
        tent.do("crew.add", unit="消防局", name="一組", members=[again], same_as=crew)
        assert (tent.inside(), names_inside(tent)) == (2, "王○明王○明")


def test_a_removed_crew_that_turns_out_to_have_gone_in_keeps_the_names_that_are_free(tent):
    crew = send_in(tent, "一組", "甲乙", standby=True)
    tent.do("crew.strike", entry=crew)
    send_in(tent, "二組", "甲", standby=True)
    tent.do("crew.enter", entry=crew)
    assert (tent.inside(), names_inside(tent)) == (2, "乙")


def test_no_change_to_a_member_shows_their_name_to_the_wall_or_the_eoc(site):
    site.send("unit.check_in", {"name": "消防局", "people": 4, "members": "南宮○甲\n南宮○乙"})
    crew = {"unit": "消防局", "name": "一組", "members": [{"name": "南宮○甲"}]}
    first, second = (each.id for each in site.tent.incident.entries(MEMBERS))
    for type, data, id in (
        ("crew.add", crew, "crew"),
        ("member.edit", {"entry": first, "name": "南宮○丙"}, "rename"),
        ("crew.edit", {"entry": "crew", "members": [{"name": "南宮○丁"}]}, "swap"),
        ("member.strike", {"entry": second}, "strike"),
    ):
        assert site.send(type, data, id=id).status_code == 200
    assert "南宮" not in "".join(site.tent.lines())
    for role, page in (("wall", "/wall"), ("eoc", "")):
        answers = [site.get(f"{site.api}/{each}", role).json for each in ("events", "crews")]
        assert "南宮" not in str([answers, site.watch(role, page).read()])
