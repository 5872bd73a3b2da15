"""Two posts and an EOC as three real processes, with a link that fails."""

import copy
import io
from collections import Counter
from itertools import dropwhile, product

import openpyxl
import requests

from tests.kit.running.relay import Relay
from tests.kit.running.served import Served, eventually

FIGURES = {"dead": "死亡(人)", "injured": "受傷(人)", "trapped": "受困人數(人)"}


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


class Census:
    """The true casualties, which the test keeps by itself while it tells each to whoever knows."""

    def __init__(self):
        self.people = []  # each is [district, the post that counts them or None, status]

    def add(self, count, status, district, post=None):
        self.people += [[district, post, status] for _ in range(count)]

    def change(self, post, old, new, count=1):
        for person in [each for each in self.people if each[1:] == [post, old]][:count]:
            person[2] = new

    def report(self, post, **more):
        counts = Counter(status for _, at, status in self.people if at is post)
        post.do("toll.set", **{name: counts[name] for name in FIGURES}, **more)

    def by_district(self):
        return Counter((where, status) for where, _, status in self.people if status in FIGURES)

    def check(self, centre):
        """Compares the EOC's overview, its districts and the spreadsheets of A1a and A3a."""
        truth, whole = self.by_district(), Counter(status for _, _, status in self.people)
        totals, printed = centre.get("stations")["totals"], Counter()
        assert {name: totals[name] for name in FIGURES} == {name: whole[name] for name in FIGURES}
        rows = centre.get("totals")["rows"]
        shown = {(row["district"], e): row["figures"].get(e, 0) for row in rows for e in FIGURES}
        assert +Counter(shown) == truth
        for table in ("a1a", "a3a"):
            address = f"{centre.served.url}/api/v1/incidents/{centre.id}/lists/{table}.xlsx"
            data = io.BytesIO(centre.served.http.get(address, timeout=60).content)
            lines = openpyxl.load_workbook(data, read_only=True).active.values
            heads, *body = dropwhile(lambda line: line[:1] != ("鄉鎮市區別",), lines)
            for row, (index, head) in product(body, enumerate(heads)):
                if head in FIGURES.values() and row[0] != "總計":
                    printed[row[0], head] += row[index] or 0
        assert +printed == {(where, FIGURES[name]): n for (where, name), n in truth.items()}


def links(incident):
    return [(each["live"], each["waiting"]) for each in incident.get("link")["links"]]


def settle(*incidents):
    eventually(lambda: all(set(links(each)) == {(True, 0)} for each in incidents), 60)


def test_after_a_cut_and_restarts_every_report_request_and_answer_is_there_once(tmp_path):
    with Served(tmp_path / "eoc") as eoc, Served(tmp_path / "a") as a, Served(tmp_path / "b") as b:
        centre = eoc.open(level="eoc")
        cut, other = a.open(name="甲", district="中山區"), b.open(name="乙", district="大同區")
        relay = Relay(eoc.port)
        cut.pair(centre, relay.port)
        other.pair(centre)
        for post in (cut, other):
            work(post, "before")
        census = Census()
        for count, status in ((5, "dead"), (7, "trapped"), (3, "injured")):
            census.add(count, status, "中山區", cut)
        census.add(2, "trapped", "大同區", other)
        for post in (cut, other):
            census.report(post)
        # The EOC hears of two dead whom no post counts, and of three of the first post's trapped.
        census.add(2, "dead", "中山區")
        for place, people in (("中山區甲路", {"dead": 2}), ("中山區乙路", {"trapped": 3})):
            centre.do("case.report", type="collapse", place=place, **people)
        census.add(6, "injured", "北投區")
        centre.do("damage_return.add", district="北投區", injured=6)
        settle(centre, cut, other)
        eventually(lambda: centre.get("stations")["totals"]["trapped"] == 7 + 2 + 3)
        apart, same = centre.get("totals")["overlaps"]
        centre.do("overlap.settle", subtotal=apart["subtotal"])
        centre.do("overlap.settle", subtotal=same["subtotal"], within=same["candidates"][0])
        census.check(centre)

        relay.drop_replies = True  # the EOC has these, and the post cannot know it
        work(cut, "unanswered")
        eventually(lambda: len(centre.get("requests")["rows"]) == 3)
        relay.refusing = True
        work(cut, "during")
        work(other, "during")
        eventually(lambda: len(centre.get("requests")["rows"]) == 4)
        answer_everything(centre, "during")
        assert links(cut)[0][1] == 4

        # The cut post finds eight more trapped and corrects its dead, and its alarm comes and goes.
        before = copy.copy(census)
        before.people = [list(each) for each in census.people]
        census.add(8, "trapped", "中山區", cut)
        census.report(cut)
        census.change(cut, "dead", "counted twice")
        census.report(cut, correction=True, reason="同一人重複計算")
        cut.do("alarm.lift", entry=cut.do("alarm.raise", kind="stop_work", message="餘震"))
        before.check(centre)

        for served in (eoc, a, b):
            served.kill()
        for served in (a, b, eoc):
            served.start()
        work(cut, "after")
        relay.refusing = relay.drop_replies = False
        settle(centre, cut, other)
        answer_everything(centre, "after")
        settle(centre, cut, other)
        census.check(centre)

        # The other post closes with somebody still trapped, who stays in the city's total.
        census.change(other, "trapped", "injured")
        census.report(other)
        other.do("incident.close", despite="anything")
        eventually(lambda: any(row["withdrawn"] for row in centre.get("stations")["rows"]))
        settle(centre, cut, other)
        census.check(centre)
        assert centre.get("stations")["totals"]["trapped"] == 16
        relay.close()

        bulletins = centre.get("bulletins")["rows"]
        heard = [each for each in bulletins if each["station_id"] == cut.id]
        assert [each["kind"] for each in heard] == [
            "toll",
            "toll",
            "correction",
            "stop_work",
            "all_clear",
        ]
        assert (heard[1]["was"]["trapped"], heard[1]["now"]["trapped"]) == (7, 15)
        assert (bulletins[-1]["station_id"], bulletins[-1]["grave"]) == (other.id, True)
        logged = [row["text"] for row in centre.form(9)["rows"]]
        for words in ("同一人重複計算", "餘震", "受困 1 人"):
            assert sum(words in line for line in logged) == 1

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
