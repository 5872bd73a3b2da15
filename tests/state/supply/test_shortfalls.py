import pytest

from state.refusal import Forbidden
from state.registers import REQUESTS
from tests.kit.tent import RESCUE, WORKS

ROW = {"group": "engineering", "work": "清運", "resource": "怪手"}


def test_one_event_lists_the_need_and_requests_what_is_short(tent):
    seq = tent.incident.seq
    tent.do("need.request", WORKS, **ROW, need=3, have=1, capability="長臂", report_place="東側")
    (request,) = tent.incident.records(REQUESTS)
    assert (request.count, request.capability, request.place) == (2, "長臂", "東側")
    assert tent.incident.seq == seq + 1


def test_a_larger_need_requests_only_the_difference(tent):
    for need in (2, 5, 5, 1):
        tent.do("need.request", WORKS, **ROW, need=need)
    assert [each.count for each in tent.incident.records(REQUESTS)] == [2, 3]


def test_a_need_can_be_listed_without_a_request(tent):
    tent.do("need.set", **ROW, need=2)
    tent.do("need.request", **ROW, need=3, only_list=True)
    assert (tent.incident.records(REQUESTS), len(tent.form(6)["rows"])) == ([], 1)


def test_a_lead_cannot_request_for_another_group(tent):
    with pytest.raises(Forbidden):
        tent.do("need.request", RESCUE, **ROW, need=2)
