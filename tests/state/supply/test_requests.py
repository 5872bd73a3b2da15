import threading

import pytest

from forms.fields import Problem
from forms.supply.catalogue import STANDARD, Catalogue, Category
from state.command import Request
from state.refusal import Conflict, Forbidden
from tests.kit.city import read
from tests.kit.ground import at
from tests.kit.tent import DESK, EOC, PLANNING, RESCUE, WORKS, Tent


def approved(tent, resource="挖土機", need=3, have=0, work="清運", **wanted):
    row = tent.need("engineering", work, resource, need, have)
    request = tent.do("request.raise", WORKS, entry=row, **wanted)
    tent.do("request.approve", entry=request)
    return request


def stock(tent, provider, count=2, name="挖土機", **more):
    return tent.do("stock.add", name=name, count=count, provider=provider, **more)


def figures(tent):
    """Form 6's need, have and request, and form 8's vehicles."""
    (six,) = tent.form(6)["totals"].values()
    return six["need"], six["have"], six["request"], tent.form(8)["totals"]["vehicles"]


def sources(tent):
    return [
        (each["provider"], each["available"])
        for each in read(tent, "requests")["rows"][-1]["sources"]
    ]


def test_forms_6_and_8_follow_an_excavator_from_shortfall_to_release(tent):
    source, request = stock(tent, "示範營造公司"), approved(tent, "怪手")
    promise = tent.do("request.commit", entry=request, source=source)
    tent.do("commitment.depart", entry=promise)
    assert figures(tent) == (3, 0, 3, 0)
    assert read(tent, "requests")["rows"][0]["open"] == 1
    tent.do("commitment.arrive", DESK, entry=promise, total=1, people=2)
    assert figures(tent) == (3, 1, 2, 1)
    tent.do("commitment.arrive", WORKS, entry=promise)
    assert figures(tent) == (3, 2, 1, 2)
    (row,) = tent.form(8)["rows"]
    assert (row["name"], row["sector"], row["people"]) == ("示範營造公司", "private", 2)
    tent.do("commitment.release", WORKS, entry=promise, total=1)
    assert figures(tent) == (2, 1, 1, 1)
    tent.do("commitment.release", WORKS, entry=promise, still_needed=True)
    assert figures(tent) == (2, 0, 2, 0)
    assert tent.form(8)["totals"]["people"] == 0
    assert sources(tent) == [("示範營造公司", 2)]


def test_two_people_who_report_one_arrival_or_release_count_it_once(tent):
    promise = tent.do("request.commit", entry=approved(tent), provider="工務局")
    for by in (DESK, WORKS):
        tent.do("commitment.arrive", by, entry=promise, total=2)
    assert figures(tent) == (3, 2, 1, 2)
    for by in (PLANNING, WORKS):
        tent.do("commitment.release", by, entry=promise, total=1)
    assert figures(tent) == (2, 1, 1, 1)


@pytest.mark.parametrize(("row", "vehicles", "after"), [("counted", 1, 0), ("new", 2, 1)])
def test_a_delivery_that_the_desk_checked_in_by_hand_is_asked_about(tent, row, vehicles, after):
    promise = tent.do("request.commit", entry=approved(tent, need=1), provider="臺北市工務局")
    tent.check_in("台北市工務局", 6, {"怪手": 1})
    with pytest.raises(Conflict, match="Is this the same"):
        tent.do("commitment.arrive", entry=promise)
    tent.do("commitment.arrive", entry=promise, row=row)
    assert figures(tent) == (1, 1, 0, vehicles)
    tent.do("commitment.release", entry=promise)
    assert (figures(tent)[3], tent.form(8)["totals"]["people"]) == (after, 6)


def test_people_who_are_sent_count_as_people(tent):
    promise = tent.do("request.commit", entry=approved(tent, "人力", 20), provider="兵役局")
    tent.do("commitment.arrive", entry=promise)
    assert tent.form(8)["totals"]["people"] == 20
    tent.do("commitment.release", entry=promise, total=5)
    assert tent.form(8)["totals"]["people"] == 15


def test_sources_come_by_mode_then_capability_then_distance(tent):
    tent.do("incident.set", position=at(0, 0))
    tent.check_in("工務局", 4, {"挖土機": 1})
    stock(tent, "善心人士", mode="offer", position=at(10, 0), capability="PC200")
    stock(tent, "遠", position=at(5000, 0), name="怪手 PC-200")
    stock(tent, "近但小", position=at(100, 0), capability="PC120")
    stock(tent, "近", position=at(800, 0), name="大型挖掘機", capability="PC200")
    stock(tent, "待命", mode="standby", position=at(9000, 0), count=None)
    stock(tent, "別種", name="吊車", mode="standby")
    approved(tent, capability="pc 200")
    expected = [("", 1), ("待命", 1), ("近", 2), ("遠", 2), ("近但小", 2), ("善心人士", 2)]
    assert sources(tent) == expected


def test_what_is_on_scene_and_unclaimed_is_handed_over_at_once_and_only_once(tent):
    tent.check_in("工務局", 4, {"挖土機": 1})
    first, second = approved(tent, need=1), approved(tent, need=1, work="開路")
    promise = tent.do("request.commit", entry=first, source="scene")
    with pytest.raises(Conflict, match="has 0 left"):
        tent.do("request.commit", entry=second, source="scene")
    assert figures(tent) == (2, 1, 1, 1)
    tent.do("commitment.release", entry=promise)
    tent.do("request.commit", entry=second, source="scene")
    assert figures(tent) == (1, 1, 0, 1)


def test_two_dispatchers_on_two_workers_cannot_commit_the_same_excavator(tmp_path, database):
    tent = Tent(tmp_path, database)
    source, outcomes = stock(tent, "工務局", 1), []
    requests = [approved(tent, work=str(index)) for index in range(6)]
    workers, ready = [tent.another_worker() for _ in requests], threading.Barrier(6)

    def commit(worker, request):
        worker.incident(tent.id)
        ready.wait()
        try:
            data = {"entry": request, "source": source}
            outcomes.append(
                worker.submit(tent.id, PLANNING, Request(request + "!", "request.commit", data))
            )
        except Conflict as conflict:
            outcomes.append(str(conflict))

    threads = [
        threading.Thread(target=commit, args=each) for each in zip(workers, requests, strict=True)
    ]
    [each.start() for each in threads]
    [each.join() for each in threads]
    assert sorted(isinstance(each, int) for each in outcomes) == [False] * 5 + [True]
    assert "Count: 工務局 has 0 left. The rest are committed elsewhere" in outcomes
    [each.log.engine.dispose() for each in (tent.post, *workers)]


def test_a_withdrawn_commitment_frees_its_source_and_reopens_the_request(tent):
    source, request = stock(tent, "工務局", 1), approved(tent, need=1)
    first = tent.do("request.commit", entry=request, source=source)
    tent.do("commitment.withdraw", entry=first)
    tent.do("request.commit", entry=request, source=source)
    tent.do("commitment.arrive", entry=first)  # it turns up after all
    assert "more are out" in tent.attention()[f"stock:{source}"].text.en


def test_a_shortfall_is_requested_once_and_comes_back_when_declined(tent):
    row = tent.need("engineering", "清運", "吊車", 3, 1)
    with pytest.raises(Conflict, match="2 are short"):
        tent.do("request.raise", entry=row, count=3)
    request = tent.do("request.raise", entry=row)
    with pytest.raises(Conflict, match="is requested"):
        tent.do("request.raise", entry=row)
    with pytest.raises(Conflict, match="to approve"):
        tent.do("request.commit", entry=request, provider="甲")
    tent.do("request.approve", entry=request)
    tent.do("request.commit", entry=request, provider="甲", count=1)
    with pytest.raises(Conflict, match="only 1"):
        tent.do("request.commit", entry=request, provider="乙", count=2)
    tent.do("request.decline", entry=request, grounds="沒有了")
    assert [each["count"] for each in read(tent, "requests")["unrequested"]] == [1]


def test_a_request_that_form_6_no_longer_needs_is_pointed_out(tent):
    request = approved(tent)
    assert tent.attention("request:") == {}
    tent.need("engineering", "清運", "挖土機", 3, 2)
    assert "no longer" in tent.attention()[f"request:{request}"].text.en


def test_a_lead_acts_for_their_own_group_and_the_eocs_role_not_at_a_post(tent):
    row = tent.need("engineering", "清運", "吊車", 1, 0)
    with pytest.raises(Forbidden):
        tent.do("request.raise", RESCUE, entry=row)
    with pytest.raises(Forbidden):
        tent.do("request.commit", EOC, entry=approved(tent), provider="甲")


def test_an_alias_that_staff_add_joins_form_6_and_the_lists(tent):
    tent.need("engineering", "甲", "鐵牛", 2, 0)
    tent.need("logistics", "乙", "傾卸車", 1, 0)
    tent.do("catalogue.set", name="傾卸車", aliases="鐵牛")
    assert tent.form(6)["totals"] == {"鐵牛": {"need": 3, "have": 0, "request": 3}}
    stock(tent, "運輸行", name="砂石車")
    approved(tent, "鐵牛")
    assert (read(tent, "requests")["rows"][0]["resource"], sources(tent)) == (
        "傾卸車",
        [("運輸行", 2)],
    )
    with pytest.raises(Conflict, match="already means Excavator"):
        tent.do("catalogue.set", name="千斤頂", category="equipment", aliases="怪手")
    with pytest.raises(Problem, match="Class: is required"):
        tent.do("catalogue.set", name="千斤頂")


def test_the_standard_catalogue_has_five_classes_and_no_name_with_two_meanings():
    assert {each.category for each in STANDARD} == set(Category)
    assert len(Category) == 5
    assert all(Catalogue().named(key) is item for item in STANDARD for key in item.keys)
    assert Catalogue().find("怪手").functions == ("esf3", "esf9")


def test_resource_lists_print_with_what_is_still_free(tent):
    source = stock(tent, "示範營造", 5, mode="standby", phone="0912-345-678")
    tent.do("request.commit", entry=approved(tent), source=source, count=2)
    assert "待命\n資源|主類|數量|可調度" in tent.paper("resources")
    assert "挖土機 |裝備機具|5|3|示範營造|||0912-345-678" in tent.paper("resources")
    stock(tent, "工務局", None, name="大型怪手")
    assert "合計\n資源|數量|可調度\n挖土機|6|4\n" in tent.paper("resources")
    assert "|部分調派|1|示範營造 2 已調派" in tent.paper("requests")
    assert "Excavator|怪手、挖掘機" in tent.paper("catalogue", lang="en")


@pytest.mark.parametrize(
    ("type", "change"), [("need.strike", {}), ("need.edit", {"resource": "吊車"})]
)
def test_a_row_of_form_6_stays_what_it_is_while_it_has_a_request(tent, type, change):
    request = approved(tent)
    row = read(tent, "requests")["rows"][0]["need_id"]
    with pytest.raises(Conflict, match="has the request R1"):
        tent.do(type, entry=row, **change)
    tent.do("request.cancel", entry=request)
    tent.do(type, entry=row, **change)


def test_a_row_made_by_hand_is_matched_resource_by_resource_and_topped_up(tent):
    promises = [
        tent.do("request.commit", entry=approved(tent, name, 2), provider="工務局")
        for name in ("怪手", "吊車")
    ]
    tent.check_in("工務局", 6, {"挖土機": 1, "吊車": 2})
    for promise in promises:
        tent.do("commitment.arrive", entry=promise, row="counted")
    assert [tent.form(8)["totals"][each] for each in ("units", "vehicles")] == [1, 4]
