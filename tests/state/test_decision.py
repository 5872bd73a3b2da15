import pytest

from state.refusal import Conflict, NotFound
from tests.kit.tent import COMMANDER


def toll(tent, *names):
    return [tent.form(1)["totals"][name] for name in names]


def test_edits_to_different_fields_merge(tent):
    tent.do("toll.set", dead=2, seen={"dead": ""})
    tent.do("toll.set", COMMANDER, injured=9, seen={"injured": ""})
    assert toll(tent, "dead", "injured", "missing") == [2, 9, None]


def test_a_clash_on_one_field_comes_back_with_both_values_and_stores_nothing(tent):
    tent.do("toll.set", dead=2)
    tent.do("toll.set", COMMANDER, dead=3, seen={"dead": "2"})
    tent.do("toll.set", missing=1)
    with pytest.raises(Conflict) as conflict:
        tent.do("toll.set", dead=4, injured=9, seen={"dead": "2", "injured": ""})
    (clash,) = conflict.value.clashes
    assert (clash.field, clash.theirs.zh, clash.yours.zh, clash.by.zh) == (
        "dead",
        "3",
        "4",
        "王○明",
    )
    assert toll(tent, "dead", "injured") == [3, None]
    tent.do("toll.set", dead=4, seen={"dead": clash.current})
    assert toll(tent, "dead") == [4]


def test_two_people_entering_the_same_value_is_no_clash(tent):
    tent.do("weather.set", humidity=80, seen={"humidity": ""})
    tent.do("weather.set", COMMANDER, humidity="８０％", seen={"humidity": ""})
    assert tent.form(1)["filled"]["by"] == "林○華"


def test_an_edit_may_build_on_the_senders_own_edit_as_it_was_typed(tent):
    unit = tent.check_in("甲")
    typed = {
        "people": "１，２００",
        "arrived_at": "0815",
        "resources": [{"name": "船", "count": "2艘"}],
    }
    tent.do("unit.edit", entry=unit, **typed)
    tent.do("unit.edit", entry=unit, people=5, arrived_at="0820", resources=[], seen=typed)
    assert tent.form(8)["totals"]["people"] == 5


def test_lowering_the_death_count_writes_the_old_value_and_the_reason(tent):
    tent.do("toll.set", dead=5)
    tent.do("toll.set", COMMANDER, dead=4, reason="重複計算")
    assert toll(tent, "dead") == [4]
    assert tent.lines()[-1] == "更正：死亡由 5 人更正為 4 人（重複計算）"


def test_more_contacted_than_trapped_is_pointed_out_and_holds_up_no_figure(tent):
    tent.do("toll.set", trapped=9, contacted=4)
    assert (toll(tent, "not_contacted"), tent.attention("toll")) == ([5], {})
    tent.do("toll.set", trapped=3, dead=2)
    assert toll(tent, "dead", "not_contacted") == [2, 0]
    assert tent.attention()["toll"].text.zh == "已接觸 4 人多於受困 3 人"


@pytest.mark.parametrize(("choice", "rescued"), [(0, 6), (1, 7)])
def test_two_people_who_each_add_one_are_asked_whether_it_is_the_same_one(tent, choice, rescued):
    tent.do("toll.set", rescued=4)
    tent.do("toll.set", rescued=5, seen={"rescued": "4"})
    queued = {"rescued": 5, "seen": {"rescued": "4"}}
    with pytest.raises(Conflict, match="林○華 has also entered 4 → 5") as conflict:
        tent.do("toll.set", COMMANDER, **queued)
    tent.do("toll.set", COMMANDER, rescued=6, seen={"rescued": "5"})  # queued behind it
    tent.do("toll.set", COMMANDER, **queued, **conflict.value.offers[choice].data)
    assert toll(tent, "rescued") == [rescued]


def test_two_first_reports_of_a_death_are_queried_too(tent):
    tent.do("toll.set", dead=1, seen={"dead": ""})
    with pytest.raises(Conflict, match="0 → 1"):
        tent.do("toll.set", COMMANDER, dead="１", seen={"dead": ""})


def test_a_signature_that_waited_offline_does_not_vouch_for_what_others_changed(tent):
    signed_at = tent.clock()
    tent.clock.advance(hours=1)
    tent.do("briefing.set", COMMANDER, saved_at=signed_at, progress="本人離線時寫的")
    tent.do("form.sign", COMMANDER, saved_at=signed_at, form=1)
    assert not tent.form(1)["signed"]["changed_since"]
    tent.do("toll.set", dead=7)
    tent.do("form.sign", COMMANDER, saved_at=signed_at, form=1)
    assert tent.form(1)["signed"]["changed_since"]


def test_a_missing_or_struck_entry_cannot_be_edited(tent):
    with pytest.raises(NotFound):
        tent.do("site.edit", entry="nothing", people=3)
    site = tent.do("site.add", place="A 棟")
    tent.do("site.strike", entry=site)
    with pytest.raises(Conflict, match="struck"):
        tent.do("site.edit", entry=site, people=3)


def test_a_signature_shows_whether_the_form_changed_after_it(tent):
    tent.do("form.sign", COMMANDER, form=1)
    assert (tent.form(1)["signed"]["name"], tent.form(1)["signed"]["changed_since"]) == (
        "王○明",
        False,
    )
    tent.do("weather.set", sky="雨")
    assert (tent.form(1)["filled"]["by"], tent.form(1)["signed"]["changed_since"]) == (
        "林○華",
        True,
    )
    tent.do("form.sign", COMMANDER, form=1)
    assert not tent.form(1)["signed"]["changed_since"]


def test_hazards_ticked_and_unticked_by_two_people_merge(tent):
    tent.do("hazards.set", hazards=["fall"])
    tent.do("hazards.set", hazards=["fall", "gas_leak"], seen={"hazards": ["fall"]})
    tent.do("hazards.set", COMMANDER, hazards=["electric_shock"], seen={"hazards": ["fall"]})
    assert tent.form(2)["hazards"] == ("gas_leak", "electric_shock")


def test_changes_to_different_resources_of_a_unit_merge_and_to_the_same_one_clash(tent):
    def rows(**counts):
        return [{"name": name, "count": count} for name, count in counts.items()]

    unit = tent.check_in("甲", resources={"消防車": 10, "救護車": 5, "船": 1})
    seen = {"resources": rows(消防車=10, 救護車=5, 船=1)}
    tent.do("unit.edit", entry=unit, seen=seen, resources=rows(消防車=12, 救護車=5, 船=1, 吊車=1))
    tent.do("unit.edit", COMMANDER, entry=unit, seen=seen, resources=rows(消防車=10, 救護車=7))
    stored = {each.name: each.count for each in tent.form(8)["rows"][0]["resources"]}
    assert stored == {"消防車": 12, "救護車": 7, "吊車": 1}
    with pytest.raises(Conflict):
        tent.do("unit.edit", entry=unit, seen=seen, resources=rows(消防車=11, 救護車=5, 船=1))


@pytest.mark.parametrize(
    ("first", "second"), [(["水箱車"], ["水箱消防車"]), (["消防車", "怪手"], ["消防車", "挖土機"])]
)
def test_one_resource_under_two_peoples_names_for_it_is_not_counted_twice(tent, first, second):
    def rows(names):
        return [{"name": name, "count": 3} for name in names]

    unit, seen = tent.check_in("甲", resources={"消防車": 3}), {"resources": rows(["消防車"])}
    tent.do("unit.edit", entry=unit, seen=seen, resources=rows(first))
    with pytest.raises(Conflict):
        tent.do("unit.edit", COMMANDER, entry=unit, seen=seen, resources=rows(second))
