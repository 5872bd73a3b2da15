import pytest

from tests.kit.site import ROLES, words
from tests.kit.tent import COMMANDER, taipei

READERS = ROLES[:-1]


@pytest.mark.parametrize(
    ("output", "store", "value", "allowed"),
    [
        ("access-result", "access-request", {"asked": 1}, {"planning"}),
        ("lookup-result", "lookup", {"invite": "commander"}, {"planning"}),
        (
            "lookup-result",
            "lookup",
            {"arrival_code": "show"},
            {"planning", "commander", "check_in"},
        ),
        ("lookup-result", "lookup", {"form": 1}, set(READERS)),
        ("log-results", "log-query", {"words": "甲"}, set(READERS)),
        ("search-result", "search-query", {"words": "甲"}, set(READERS)),
        ("page", "path", None, set(READERS)),
    ],
)
def test_each_callback_checks_the_role(site, output, store, value, allowed):
    statuses = {role: site.call(output, store, value, role).status_code for role in READERS}
    assert statuses == {role: 200 if role in allowed else 403 for role in READERS}


def test_revoking_a_device_cuts_its_socket_at_once_and_no_other(site):
    lead, wall = site.watch("lead"), site.watch("wall", "/wall")
    device = site.tent.access.identify(site.token("lead")).device
    assert (
        site.call("access-result", "access-request", {"revoke": device}, "commander").status_code
        == 403
    )
    assert lead.client.is_connected()
    site.call("access-result", "access-request", {"revoke": device})
    assert (lead.client.is_connected(), wall.client.is_connected()) == (False, True)
    assert site.send("log.add", {"text": "甲"}, "lead").status_code == 401


def test_history_shows_the_old_value_its_author_and_the_reason(site):
    site.tent.do("toll.set", COMMANDER, dead=5)
    site.tent.do("toll.set", dead=4, reason="重複計算")
    history = words(site.call("lookup-result", "lookup", {"form": 1}))
    assert '{"children": "5"}, "type": "Del"' in history
    assert " (王○明)" in history
    assert "原因：重複計算" in history


def test_an_earlier_period_is_marked_as_not_live_and_has_no_buttons(site):
    site.tent.need("engineering", "舊工作", "吊車", 3, 1)
    site.tent.clock.now = taipei(20, 21)
    site.tent.need("engineering", "新工作", "吊車", 3, 1)
    past = words(site.call("lookup-result", "lookup", {"form": 6, "period": 1}))
    assert [text in past for text in ("非即時", "舊工作", "新工作", "Button")] == [
        True,
        True,
        False,
        False,
    ]


@pytest.mark.parametrize(
    "value", [{"form": 12}, {"invite": "arriving"}, {"invite": "lead"}, {"period": 9}, "x"]
)
def test_a_senseless_lookup_is_refused(site, value):
    assert site.call("lookup-result", "lookup", value).status_code in (400, 404)
