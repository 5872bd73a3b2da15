"""The released version and this one at the two ends of a link, as real processes."""

import pytest

from tests.faults.test_link import answer_everything, settle, work
from tests.kit.reading import pdf_text
from tests.kit.running.release import ServedRelease, check_out
from tests.kit.running.served import Served, eventually


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    return check_out(tmp_path_factory.mktemp("release"))


def unapplied(incident):
    changes = (change for event in incident.events() for change in event["changes"])
    return [each for each in changes if each["kind"] == "inbox" and each["values"].get("problem")]


@pytest.mark.parametrize("older", ["eoc", "post"])
def test_either_end_may_be_on_the_release(tmp_path, release, older):
    with ServedRelease(tmp_path / "old", command=release) as old, Served(tmp_path / "new") as new:
        eoc, station = (old, new) if older == "eoc" else (new, old)
        centre, post = eoc.open(level="eoc"), station.open(name="甲", district="大安區")
        post.do("toll.set", dead=4, trapped=7)
        post.do("alarm.raise", kind="stop_work", message="餘震")
        if older == "eoc":  # The report then has a drawing of the building, which is new.
            post.do("block.add", name="A棟", floors=3, flats="1、2")
        post.pair(centre)
        work(post, "first")
        settle(centre, post)
        answer_everything(centre, "first")
        settle(centre, post)

        assert centre.get("stations")["totals"]["dead"] == 4
        assert [each["provider"] for each in post.get("requests")["rows"][0]["commitments"]] == [
            "first"
        ]
        assert [each["text"] for each in post.get("stations")["instructions"]] == ["first"]
        assert centre.get("stations")["rows"][0].get("detail") is None
        if older == "post":
            inferred = [(each["kind"], each["grave"]) for each in centre.get("bulletins")["rows"]]
            assert inferred == [("alarm", True), ("toll", True)]
        assert unapplied(centre) == unapplied(post) == []
        (paper,) = centre.get("stations")["papers"]
        address = f"{eoc.url}/api/v1/incidents/{centre.id}/documents/received.pdf"
        printed = eoc.http.get(address, params={"entry": paper["id"]}, timeout=60)
        assert "餘震" in pdf_text(printed.content)

        # Once the older end is upgraded, the EOC has the post's cases, and its alarm once.
        post.do("case.report", type="collapse", place="北投區示範路", dead=2)
        old.upgrade()
        eventually(lambda: centre.get("stations")["totals"]["dead"] == 6, 60)
        settle(centre, post)
        rows = centre.get("bulletins")["rows"]
        alarms = [
            each for each in rows if each["kind"] in ("alarm", "stop_work") and not each["ended_at"]
        ]
        assert ["餘震" in each["text"] + each["reason"] for each in alarms] == [True]
        assert unapplied(centre) == unapplied(post) == []
        assert all("Traceback" not in each.output for each in (old, new))
