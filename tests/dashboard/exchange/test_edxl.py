import pytest

from dashboard.exchange.standards.contents import read_contents
from dashboard.exchange.standards.edxl_writer import write_message
from forms.supply.messages import Kind, Message, Part
from state.registers import STOCK
from state.supply.messages import BY_HAND
from tests.kit.city import read
from tests.kit.site import Site
from tests.kit.standards import SHARED, assert_valid, needs_shared
from tests.kit.tent import Tent, taipei

FULL = Part(
    answers_id="1",
    order_id="o1",
    resource="挖土機 <&>",
    capability="PC200",
    count=2,
    response="Accept",
    reason="可",
    status="travelling",
    owner="示範營造",
    purpose="清運",
    place="演練路",
    position=(25.06, 121.53),
    due=taipei(20, 10),
    price="12000",
)


def message(kind, *parts, **more):
    return Message(
        message_id="m", kind=kind, sent_at=taipei(20, 9), thread_id="t", parts=parts, **more
    )


def written(one, drill=False):
    return write_message(one, "abc", "測試事件", drill=drill)


def upload(site, data):
    return site.http.post(
        f"{site.api}/messages",
        data=data,
        headers=site.headers("planning") | {"Accept-Language": "en"},
    )


def said(site):
    rows = read(site.tent, "messages")["rows"]
    return [site.file(f"messages/{row['id']}.xml") for row in rows if not row["incoming"]]


@needs_shared
@pytest.mark.parametrize("kind", Kind)
def test_each_of_the_16_is_valid_with_every_field_and_with_none(kind):
    assert len(Kind) == 16
    everything = {
        "preceding_id": "p",
        "recalls_id": "r",
        "cancels": True,
        "sender": "甲",
        "text": "說明\uffff",
    }
    assert_valid(written(message(kind, FULL, Part(line_id="2"), **everything)))
    assert_valid(written(message(kind), drill=True))


@pytest.mark.parametrize("kind", Kind)
def test_each_of_the_16_reads_back(kind):
    ((back, status),) = read_contents(
        written(message(kind, FULL, sender="甲", text="一\n二"), True)
    ).messages
    assert (status, back.kind, back.sender, back.text, back.sent_at) == (
        "Exercise",
        kind,
        "甲",
        "一\n二",
        taipei(20, 9),
    )
    kept = {"resource", "capability", "count", "purpose", "place", "position", "due"}
    assert back.parts[0].model_dump(include=kept) == FULL.model_dump(include=kept)
    assert kind is not Kind.COMMIT or back.parts == (FULL,)


def a_request(tent):
    request = tent.do("request.raise", entry=tent.need("engineering", "清運", "怪手", 3, 0))
    tent.do("request.approve", entry=request)
    return request


@needs_shared
def test_every_message_that_the_screens_can_cause_is_valid(site, tent):
    request = a_request(tent)
    first, second = (tent.do("request.commit", entry=request, provider="甲", count=1) for _ in "ab")
    for step in ("depart", "arrive", "release"):
        tent.do(f"commitment.{step}", entry=first)
    tent.do("commitment.withdraw", entry=second)
    for kind in BY_HAND:
        tent.do("message.write", entry=request, kind=kind, text="內容", response="Provisional")
    tent.do("request.cancel", entry=request)
    files = said(site)
    assert {read_contents(each).messages[0][0].kind for each in files} == set(Kind)
    for each in files:
        assert_valid(each)


def test_two_systems_see_a_request_through_by_edxl_files_alone(site, tent, tmp_path):
    other = Site(Tent(tmp_path / "other", name="鄰縣"))

    def exchange():
        for sender, receiver in ((site, other), (other, site)):
            assert {upload(receiver, each).status_code for each in said(sender)} <= {200}

    source = other.tent.do("stock.add", name="挖土機", count=2, provider="鄰縣工務局")
    a_request(tent)
    exchange()
    (theirs,) = read(other.tent, "requests")["rows"]
    other.tent.do("request.commit", entry=theirs["id"], source=source)
    exchange()
    (coming,) = read(tent, "requests")["rows"][0]["commitments"]
    assert (coming["count"], coming["provider"]) == (2, "鄰縣工務局")
    tent.do("commitment.arrive", entry=coming["id"])
    tent.do("commitment.release", entry=coming["id"], total=1)
    exchange()
    exchange()
    (lent,) = read(other.tent, "requests")["rows"][0]["commitments"]
    assert (lent["arrived"], lent["released"]) == (2, 1)


def test_an_offer_becomes_a_source_and_a_question_waits_for_its_answer(site, tent):
    a_request(tent)
    upload(site, written(message(Kind.OFFER, FULL.model_copy(update={"resource": "怪手"}))))
    (source,) = read(tent, "requests")["rows"][0]["sources"]
    assert (source["mode"], source["provider"], source["available"]) == ("offer", "示範營造", 2)
    upload(site, written(message(Kind.ASK_RETURN, FULL).model_copy(update={"message_id": "n"})))
    _, question = tent.attention("message:").values()
    tent.do("message.write", entry=question.spot, text="明天", response="Decline")
    ((answer, _),) = read_contents(said(site)[-1]).messages
    assert (answer.kind, answer.preceding_id, answer.thread_id) == (
        "ResponseToRequestReturn",
        "n",
        "t",
    )


@pytest.mark.parametrize("drill", [True, False])
def test_a_drill_writes_exercise_and_neither_kind_enters_the_other(site, tent, drill):
    tent.do("incident.set", drill=drill)
    a_request(tent)
    assert read_contents(said(site)[0]).messages[0][1] == ("Exercise" if drill else "Actual")
    refusal = upload(site, written(message(Kind.REQUEST, FULL), not drill))
    assert (refusal.status_code, refusal.json["error"]["field"]) == (409, "distributionStatus")


@needs_shared
def test_every_official_example_is_read_into_its_thread(site, tent):
    paths = sorted(SHARED.glob("oasis/edxl-rm-1.0/examples/*"), reverse=True)
    assert [upload(site, each.read_bytes()).json["added"] for each in paths] == [1] * 7
    rows = {row["thread_id"]: row for row in read(tent, "requests")["rows"]}
    second = rows["RequestResource.2"]
    assert (second["resource"], second["capability"], second["count"], second["open"]) == (
        "Track Dozer",
        "Type I",
        4,
        2,
    )
    assert any(
        "Declined · Track Dozer #48" in each.text.en for each in tent.attention("message:").values()
    )


def test_an_offer_follows_its_updates_and_its_cancellation(site, tent):
    counts, earlier = [], ""
    for id, parts in (("a", [2]), ("b", [3]), ("c", [1]), ("d", [])):
        offer = message(Kind.OFFER, *(Part(resource="吊車", count=each) for each in parts))
        recall = {"message_id": id, "recalls_id": earlier, "cancels": not parts}
        upload(site, written(offer.model_copy(update=recall)))
        counts.append([each.count for each in tent.incident.records(STOCK)])
        earlier = id
    assert counts == [[2], [3], [1], []]


def test_a_quantity_that_cannot_be_read_is_left_for_a_person_and_an_update_keeps_the_old_one(
    site, tent
):
    asking = written(message(Kind.REQUEST, Part(resource="吊車", count=5)))
    upload(site, asking)
    upload(
        site,
        written(message(Kind.REQUEST, Part(resource="吊車"), recalls_id="m")).replace(
            b"MessageID>m<", b"MessageID>n<", 1
        ),
    )
    upload(
        site, asking.replace(b">5<", b">about 40<").replace(b">m<", b">o<").replace(b">t<", b">u<")
    )
    assert [row["count"] for row in read(tent, "requests")["rows"]] == [5, 1]
    assert "about 40" in list(tent.attention("message:").values())[-1].text.en
