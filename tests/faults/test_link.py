"""Two posts and an EOC as three real processes, with a link that fails."""

import requests

from tests.kit.running.relay import Relay
from tests.kit.running.served import Served, eventually


def work(post, label):
    post.do("report.issue", approver="王○明")
    need = post.do("need.set", group="engineering", work=label, resource="挖土機", need=1)
    post.do("request.approve", entry=post.do("request.raise", entry=need), refer=True)


def answer_everything(centre, label):
    for paper in centre.get("stations")["papers"]:
        centre.do("paper.acknowledge", entry=paper["id"])
    for request in centre.get("requests")["rows"]:
        if request["open"]:
            centre.do("request.commit", entry=request["id"], provider=request["work"])
    centre.do("instruction.send", text=label)


def links(incident):
    return [(each["live"], each["waiting"]) for each in incident.get("link")["links"]]


def settle(*incidents):
    eventually(lambda: all(set(links(each)) == {(True, 0)} for each in incidents), 60)


def test_after_a_cut_and_restarts_every_report_request_and_answer_is_there_once(tmp_path):
    with Served(tmp_path / "eoc") as eoc, Served(tmp_path / "a") as a, Served(tmp_path / "b") as b:
        centre, cut, other = eoc.open(level="eoc"), a.open(name="甲"), b.open(name="乙")
        relay = Relay(eoc.port)
        cut.pair(centre, relay.port)
        other.pair(centre)
        for post in (cut, other):
            work(post, "before")
        settle(centre, cut, other)

        relay.drop_replies = True  # the EOC has these, and the post cannot know it
        work(cut, "unanswered")
        eventually(lambda: len(centre.get("requests")["rows"]) == 3)
        relay.refusing = True
        work(cut, "during")
        work(other, "during")
        eventually(lambda: len(centre.get("requests")["rows"]) == 4)
        answer_everything(centre, "during")
        assert links(cut)[0][1] == 4

        for served in (eoc, a, b):
            served.kill()
        for served in (a, b, eoc):
            served.start()
        work(cut, "after")
        relay.refusing = relay.drop_replies = False
        settle(centre, cut, other)
        answer_everything(centre, "after")
        settle(centre, cut, other)
        relay.close()

        for post, labels in (
            (cut, ["before", "unanswered", "during", "after"]),
            (other, ["before", "during"]),
        ):
            theirs = [row for row in centre.get("requests")["rows"] if row["peer_id"] == post.id]
            assert [row["work"] for row in theirs] == labels
            answers = [
                [each["provider"] for each in row["commitments"]]
                for row in post.get("requests")["rows"]
            ]
            assert answers == [[label] for label in labels]
            papers = [
                each for each in centre.get("stations")["papers"] if each["station_id"] == post.id
            ]
            assert [each["english"][:5] for each in papers] == [
                f"No. {n + 1}" for n in range(len(labels))
            ]
            receipts = [row for row in post.form(9)["rows"] if "簽收" in row["text"]]
            assert len({row["text"] for row in receipts}) == len(receipts) == len(labels)
            assert [each["text"] for each in post.get("stations")["instructions"]] == [
                "during",
                "after",
            ]

        # A key opens nothing but its link.
        key = centre.get(f"link/keys/{centre.do('link.issue_key', name='丙')}")["key"]
        headers = {"Authorization": f"Bearer {key}"}
        assert (
            requests.get(f"{eoc.url}/api/v1/incidents", headers=headers, timeout=9).status_code
            == 401
        )
        assert all("Traceback" not in each.output for each in (eoc, a, b))
