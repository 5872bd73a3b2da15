"""The post's answer to who was inside, after edits, moves and late reports."""

from state.scene.boards import inside_then
from tests.kit.crews import ids_of, names_inside, row, send_in
from tests.kit.tent import taipei


def then(tent, minute, *more):
    """Returns the names, the head count and the fields in `more` of each crew inside at 08:MM."""
    return [
        ("".join(one["name"] for one in each["members"]), each["inside"], *map(each.get, more))
        for each in inside_then(tent.incident, taipei(20, 8, minute))["rows"]
    ]


def test_a_name_that_an_edit_takes_off_a_crew_was_inside_until_then(tent):
    crew = send_in(tent, "一組", "甲乙丙")
    tent.clock.advance(minutes=10)
    tent.do("crew.exit", entry=crew, member_ids=ids_of(tent, crew, "甲"))
    tent.clock.advance(minutes=10)
    tent.do("crew.edit", entry=crew, members=[{"name": "丙"}], people=1)
    assert [then(tent, each) for each in (35, 45, 50)] == [
        [("甲乙丙", 3)],
        [("乙丙", 2)],
        [("丙", 1)],
    ]


def test_somebody_who_moves_between_two_crews_inside_was_never_in_both(tent):
    send_in(tent, "一組", "甲乙")
    crew = send_in(tent, "二組", "丙")
    tent.clock.advance(minutes=10)
    tent.do("crew.edit", entry=crew, members=[{"name": "丙"}, {"name": "甲"}], if_taken="moved")
    assert then(tent, 35) == [("甲乙", 2), ("丙", 1)]
    assert then(tent, 40) == [("乙", 1), ("丙甲", 2)]


def test_a_past_stay_that_is_entered_late_takes_nobody_from_their_present_crew(tent):
    resting = send_in(tent, "一組", "甲", standby=True)
    send_in(tent, "二組", "乙")
    send_in(tent, "先遣組", "甲乙", entered_at="0810", out_at="0820")
    assert (len(row(tent, resting)["members"]), names_inside(tent)) == (1, "乙")
    assert then(tent, 15) == [("甲乙", 2)]


def test_a_late_report_does_not_bring_a_later_move_forward(tent):
    crew = send_in(tent, "一組", "甲乙", task="2 樓")
    tent.clock.advance(minutes=20)
    tent.do("crew.edit", entry=crew, task="3 樓")
    late = {"saved_at": taipei(20, 8, 40), "member_ids": ids_of(tent, crew, "乙")}
    tent.do("crew.exit", entry=crew, **late)
    assert then(tent, 45, "task") == [("甲", 1, "2 樓")]
    assert then(tent, 50, "task") == [("甲", 1, "3 樓")]


def test_a_late_in_that_overlaps_the_last_stay_counts_the_crew_once(tent):
    crew = send_in(tent, "一組", "甲乙")
    tent.clock.advance(minutes=20)
    tent.do("crew.exit", entry=crew)
    tent.do("crew.enter", saved_at=taipei(20, 8, 35), entry=crew, if_inside="staying")
    assert then(tent, 40) == then(tent, 50) == [("甲乙", 2)]


def test_a_crew_is_placed_at_its_site_and_the_record_names_each_site_of_a_stay(tent):
    tent.do("site.add", id="east", place="東棟")
    first = send_in(tent, "一組", "甲")
    tent.do("site.add", id="west", place="西棟")
    assert then(tent, 30, "id", "site_id") == [("甲", 1, first, "east")]
    second = send_in(tent, "二組", "乙", site_id="east")
    tent.do("crew.edit", entry=second, site_id="west")
    assert "東棟 → 災點：西棟" in tent.paper("entry-control")


def test_stays_keep_their_order_when_the_posts_time_is_put_back(tent):
    crew = send_in(tent, "一組", "甲")
    tent.clock.advance(minutes=20)
    tent.do("crew.exit", entry=crew)
    tent.post.check_clock()
    tent.clock.advance(minutes=-15)
    tent.do("clock.accept")
    tent.clock.advance(minutes=5)
    tent.do("crew.enter", entry=crew)
    assert [then(tent, each) for each in (20, 37, 40)] == [[("甲", 1)], [], [("甲", 1)]]
