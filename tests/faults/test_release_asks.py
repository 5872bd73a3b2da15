"""Needs, replies and closings when one end of the link is the released version."""

import pytest

from tests.faults.test_link import settle
from tests.faults.test_release import release, unapplied  # noqa: F401 (a fixture)
from tests.kit.running.release import ServedRelease
from tests.kit.running.served import Served, eventually


@pytest.fixture(scope="module")
def servers(tmp_path_factory, release):  # noqa: F811
    folder = tmp_path_factory.mktemp("versions")
    with ServedRelease(folder / "old", command=release) as old, Served(folder / "new") as new:
        yield old, new
        assert all("Traceback" not in each.output for each in (old, new))


def test_the_eoc_drops_nothing_that_a_released_post_asks(servers):
    old, new = servers
    centre, post = new.open(level="eoc"), old.open(name="甲")
    post.pair(centre)
    for support in ("飲水\n吊車", "飲水", ""):
        post.do("report.issue", approver="王○明", support=support)
    need = post.do("need.set", group="engineering", work="清運", resource="挖土機", need=1)
    post.do("request.approve", entry=post.do("request.raise", entry=need), refer=True)
    post.do("unit.check_in", name="分隊", people=10)
    settle(post, centre)
    water, crane = centre.get("stations")["support"]
    assert (water["text"], crane["text"]) == ("飲水", "吊車")

    centre.do("support.close", entry=water["id"], outcome="provided", details="200 箱")
    settle(centre, post)
    (told,) = post.get("stations")["instructions"]
    assert told["text"] == "支援事項「飲水」已支援：200 箱"
    post.do("instruction.acknowledge", entry=told["id"], reply="還缺杯子")
    post.do("incident.close", despite="anything")
    eventually(lambda: centre.get("stations")["leftovers"])
    settle(post, centre)
    board = centre.get("stations")
    assert [each["text"] for each in board["replies"]] == ["還缺杯子"]
    assert [each["text"] for each in board["support"]] == ["飲水", "吊車", "還缺杯子"]
    assert [each["text"] for each in board["leftovers"]] == ["R1 挖土機 1", "10 人未登記離場"]

    heir = old.open(name="乙")
    heir.pair(centre)
    settle(heir, centre)
    for each in board["leftovers"]:
        centre.do("leftover.hand_over", entry=each["id"], to="乙")
    settle(centre, post, heir)
    assert len(heir.get("stations")["instructions"]) == 2
    assert [(each["requester"], each["open"]) for each in centre.get("requests")["rows"]] == [
        ("甲", 0),
        ("乙", 1),
    ]
    post.do("incident.reopen")
    eventually(lambda: len(heir.get("stations")["instructions"]) == 3)
    settle(centre, post, heir)
    (request,) = post.get("requests")["rows"]
    assert (request["status"], request["reason"]) == ("declined", "指揮所撤除，由應變中心轉給乙")
    assert unapplied(centre) == unapplied(post) == unapplied(heir) == []


def test_a_released_eoc_reads_a_replys_need_in_its_text(servers):
    old, new = servers
    centre, post = old.open(level="eoc"), new.open(name="丙")
    post.pair(centre)
    settle(post, centre)
    centre.do("instruction.send", station=post.id, text="回報瓦斯")
    settle(centre, post)
    (told,) = post.get("stations")["instructions"]
    post.do("instruction.acknowledge", entry=told["id"], support="偵測器")
    settle(post, centre)
    assert [each["reply"] for each in centre.get("stations")["instructions"]] == [
        "【請求支援】偵測器"
    ]
    assert unapplied(centre) == unapplied(post) == []
