import json
import shutil
import tempfile
from functools import partial
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.exchange.bundles import read_sealed, seal, unseal
from dashboard.outward.courier import Neighbourhood
from forms.city.link import Letter
from forms.fields import Problem
from forms.supply.messages import Message, Part
from state.city.bundles import LinkTrouble
from state.city.keys import pair
from state.city.letters import uplink
from state.city.links import exchange_locally, take_call
from state.refusal import Conflict
from state.registers import DELIVERIES, INSTRUCTIONS, RECEIVED
from state.supply.incoming import take
from tests.kit.city import Wire, go_round, read, sync
from tests.kit.examples import PERSONAL, PHONE
from tests.kit.residents import walk_up
from tests.kit.tent import DESK, EOC, Tent


@pytest.fixture
def centre(tmp_path):
    return Tent(tmp_path / "centre", name="應變中心", level="eoc")


@pytest.fixture
def wire(tmp_path, centre):
    return Wire(tmp_path, centre, "松江")


def ask(tent, resource="挖土機", count=2, **wanted):
    row = tent.need("engineering", "清運", resource, count, 0)
    request = tent.do("request.raise", entry=row, **wanted)
    tent.do("request.approve", entry=request, refer=True)
    return request


def requests(tent):
    return read(tent, "requests")["rows"]


def test_figures_go_up_and_are_added_across_posts(tmp_path, centre, wire):
    other = Wire(tmp_path, centre, "大安")
    wire.tent.do("toll.set", dead=2, trapped=1)
    other.tent.do("toll.set", dead=1, trapped=7)
    other.tent.check_in("消防局", 30, {"消防車": 4})
    sync(wire, other)
    board = read(centre, "stations")
    assert [(row["name"], row["people"], row["vehicles"]) for row in board["rows"]] == [
        ("大安", 30, 4),
        ("松江", 0, 0),
    ]
    assert (board["totals"].dead, board["totals"].trapped, board["totals"].injured) == (3, 8, None)
    assert board["rows"][0]["meeting"] == ("指揮決策會議", "Decision meeting")


def test_an_idle_link_writes_nothing(centre, wire):
    before = centre.incident.seq, wire.tent.incident.seq
    sync(wire)
    assert (centre.incident.seq, wire.tent.incident.seq) == before


def test_a_report_and_a_handover_log_go_up_and_the_receipt_comes_down(centre, wire):
    post = wire.tent
    post.do("report.issue", approver="王○明", support="需要吊車")
    post.do("handover.force", seat="commander", name="杜○偉", cause="失聯")
    assert wire.waiting == (3, 0)  # the need in the report is a letter of its own
    wire.sync()
    report, handover = centre.incident.entries(RECEIVED)
    assert centre.paper("received", report.id) == post.paper("report", 1)
    assert "杜○偉" in centre.paper("received", handover.id, "en")
    assert "undelivered" in post.attention()
    for _ in range(2):
        centre.do("paper.acknowledge", EOC, entry=report.id)
    wire.sync()
    assert [each.receiver for each in post.incident.records(DELIVERIES)] == ["方○誠"]
    assert "undelivered" not in post.attention()


def test_reports_issued_before_pairing_go_up_too(tent):
    tent.do("report.issue", approver="王○明")
    centre = tent.beside(name="應變中心", level="eoc")
    go_round(tent)
    assert [each.title for each in centre.incident.records(RECEIVED)] == ["第 1 報（初報）"]


def test_an_instruction_needs_attention_until_it_is_acknowledged(tmp_path, centre, wire):
    other = Wire(tmp_path, centre, "大安")
    centre.do("instruction.send", EOC, station=wire.tent.id, text="關閉瓦斯", urgent=True)
    sync(wire, other)
    ((key, item),) = wire.tent.attention("instruction:").items()
    assert (item.text.zh, item.urgent, other.tent.attention("instruction:")) == (
        "應變中心指示：關閉瓦斯",
        True,
        {},
    )
    wire.tent.do("instruction.acknowledge", entry=key.partition(":")[2], reply="已關閉")
    wire.sync()
    assert wire.tent.attention("instruction:") == {}
    assert [each.reply for each in centre.incident.records(INSTRUCTIONS)] == ["已關閉"]


def test_the_eoc_commits_part_and_declines_the_rest_and_gets_its_excavator_back(centre, wire):
    post, source = wire.tent, centre.do("stock.add", name="怪手", count=1, provider="示範營造")
    ask(post)
    wire.sync()
    (request,) = requests(centre)
    assert (request["requester"], request["count"]) == ("松江", 2)
    promise = centre.do("request.commit", EOC, entry=request["id"], source=source)
    centre.do("commitment.depart", EOC, entry=promise)
    centre.do("request.decline", EOC, entry=request["id"], grounds="只有一台")
    wire.sync()
    assert [item.text.zh for item in post.attention("commitment:").values()] == [
        "挖土機 1 運送中（示範營造）"
    ]
    assert "只有一台" in next(iter(post.attention("message:").values())).text.zh
    (coming,) = requests(post)[0]["commitments"]
    post.do("commitment.arrive", DESK, entry=coming["id"])
    ask(post, "怪手 PC200", 1)
    wire.sync()
    assert requests(centre)[1]["sources"] == []
    post.do("commitment.release", entry=coming["id"])
    wire.sync()
    assert [each["available"] for each in requests(centre)[1]["sources"]] == [1]


def test_what_a_post_finds_by_itself_or_cancels_is_known_at_the_eoc(centre, wire):
    post = wire.tent
    request = post.do("request.raise", entry=post.need("engineering", "清運", "吊車", 3, 0))
    post.do("request.approve", entry=request)
    post.do("request.commit", entry=request, provider="鄰居", count=1)
    post.do("request.approve", entry=request, refer=True)
    wire.sync()
    assert requests(centre)[0]["open"] == 2
    post.do("request.cancel", entry=request)
    wire.sync()
    assert (requests(centre)[0]["status"], requests(centre)[0]["open"]) == ("cancelled", 0)


def test_a_question_is_answered_in_the_requests_thread(centre, wire):
    wire.tent.do("message.write", entry=ask(wire.tent), kind="RequestQuote", text="一天多少？")
    wire.sync()
    (question,) = centre.attention("message:").values()
    with pytest.raises(Problem, match="needs one"):
        centre.do("message.write", EOC, entry=question.spot, text="含司機")
    centre.do(
        "message.write", EOC, entry=question.spot, text="含司機", response="Accept", price="12000"
    )
    wire.sync()
    assert centre.attention("message:") == {}
    (answer,) = wire.tent.attention("message:").values()
    assert answer.text.zh == "應變中心 報價：含司機 / 同意 · 挖土機 2 · 12000"


def test_nothing_personal_leaves_the_post_even_if_it_was_queued_before_the_listing(wire):
    post = wire.tent
    ask(post, note=f"為了救歐陽測試，家屬 {PHONE}")
    post.do("report.issue", approver="王○明", support="歐陽測試需轉院")
    post.do("casualty.add", **PERSONAL, status="trapped", family=PHONE)
    sent = seal(wire.up(), "key", "up").decode()
    assert [each for each in (*PERSONAL.values(), PHONE) if each in sent] == []
    assert "為了救○○○" in sent
    assert "○○○需轉院" in sent


STEPS = st.lists(
    st.tuples(st.sampled_from(["ask", "tell", "up", "down", "lose", "again"]), st.integers(1, 3)),
    max_size=25,
)


@settings(max_examples=20)
@given(STEPS)
def test_letters_are_applied_once_and_in_order_however_bundles_are_lost_or_repeated(steps):
    with tempfile.TemporaryDirectory() as folder:
        centre = Tent(Path(folder), name="應變中心", level="eoc")
        wire, asked, told, seen = Wire(Path(folder), centre, "松江"), [], [], []
        for index, (step, number) in enumerate(steps):
            if step == "ask":
                asked.append(f"資源{index}")
                ask(wire.tent, asked[-1])
            elif step == "tell":
                told.append(str(index))
                centre.do("instruction.send", text=told[-1])
            elif step == "again" and seen:
                wire.deliver(seen[number * 7 % len(seen)])
            else:
                seen.append(wire.down(number) if step == "down" else wire.up(number))
                if step != "lose":
                    wire.deliver(seen[-1])
        wire.sync()
        assert [row["resource"] for row in requests(centre)] == asked
        assert [each.text for each in wire.tent.incident.records(INSTRUCTIONS)] == told


@pytest.mark.parametrize("restored", ["松江", "centre"])
def test_after_either_end_is_restored_nothing_is_doubled_or_skipped(
    tmp_path, centre, wire, restored
):
    tent, file = centre if restored == "centre" else wire.tent, tmp_path / restored / "post.sqlite"
    ask(wire.tent, "甲")
    wire.sync()
    tent.post.log.engine.dispose()
    shutil.copy(file, tmp_path / "backup")
    ask(wire.tent, "乙")
    wire.sync()
    tent.post.log.engine.dispose()
    shutil.copy(tmp_path / "backup", file)
    tent.post = tent.another_worker()
    ask(wire.tent, "丙")
    wire.sync()
    assert [row["resource"] for row in requests(centre)] == ["甲", "乙", "丙"]


def test_an_older_file_changes_no_figure_and_a_file_says_how_old_the_data_is(centre, wire):
    centre.clock.advance(minutes=1)
    Neighbourhood(centre.post).go_round([centre.incident])
    files = []
    for dead in (1, 2):
        wire.tent.do("toll.set", dead=dead)
        centre.clock.advance(hours=1)
        files.append(wire.up(None))
    centre.clock.advance(hours=1)
    for file in reversed(files):
        wire.deliver(file, live=False)
    (row,) = read(centre, "stations")["rows"]
    assert (row["toll"].dead, row["live"], row["heard_at"]) == (2, False, files[1].made_at)
    assert centre.attention("silent:")


def test_a_key_is_good_for_one_station_and_ends_when_it_is_revoked(tmp_path, centre, wire):
    other = Wire(tmp_path, centre, "大安")
    fresh = centre.post.links.issued(centre.id, centre.do("link.issue_key", name="新的"))
    for secret in (other.secret, fresh):
        with pytest.raises(LinkTrouble, match="another station"):
            take_call(centre.post, secret, wire.up(), live=True)
    centre.do("link.revoke_key", entry=wire.key_id)
    centre.do("instruction.send", text="等你回來")
    with pytest.raises(LinkTrouble, match="revoked"):
        wire.sync()
    wire.secret = fresh
    wire.sync()
    assert wire.tent.attention("instruction:")


def test_a_post_cannot_speak_of_another_posts_request(tmp_path, centre, wire):
    other = Wire(tmp_path, centre, "大安")
    request = ask(wire.tent)
    wire.sync()
    wire.tent.do("request.cancel", entry=request)
    other.deliver(other.up().model_copy(update={"letters": wire.up().letters}))
    assert requests(centre)[0]["status"] == "approved"
    assert other.down().directory is None


def test_a_drill_and_a_real_incident_do_not_link(tmp_path, centre):
    with pytest.raises(LinkTrouble, match="drill"):
        Wire(tmp_path, centre, "演習", drill=True)
    drill = centre.beside(name="同機演習", drill=True)
    go_round(drill)
    assert read(centre, "stations")["rows"] == []


def test_a_letter_that_cannot_be_applied_is_pointed_out_and_holds_up_no_other(centre, wire):
    ask(wire.tent)
    bundle = wire.up()
    bad = (
        Letter(letter_id="a", kind="hologram"),
        Letter(letter_id="b", kind="paper", body={"kind": 3}),
    )
    wire.deliver(bundle.model_copy(update={"letters": bad + bundle.letters}))
    assert (len(centre.attention("letter:")), len(requests(centre))) == (2, 1)


def test_a_file_passes_as_an_editor_saves_it_and_not_once_it_is_altered(wire):
    wire.tent.do("toll.set", dead=1)
    bundle = wire.up()
    text = json.dumps(json.loads(seal(bundle, "key", "up")), indent=2).replace("\n", "\r\n")
    assert unseal(read_sealed(text.encode("utf-16")), "key", "up") == bundle
    with pytest.raises(Problem, match="altered"):
        unseal(read_sealed(text.replace('"dead": 1', '"dead": 0').encode()), "key", "up")
    with pytest.raises(Problem, match="this end exported it"):
        unseal(read_sealed(text.encode()), "key", "down")
    with pytest.raises(Problem, match="not a link file"):
        read_sealed(text.encode()[:-9])


def test_a_post_cannot_become_the_eoc(tent):
    with pytest.raises(Conflict, match="cannot become"):
        tent.do("incident.set", level="eoc")


def test_a_request_with_a_question_written_before_its_approval_still_goes_up(centre, wire):
    post = wire.tent
    request = post.do("request.raise", entry=post.need("engineering", "清運", "吊車", 3, 0))
    post.do("message.write", entry=request, text="幾噸？")
    post.do("request.approve", entry=request, refer=True)
    wire.sync()
    assert (len(requests(centre)), len(centre.attention("message:"))) == (1, 1)


def test_a_second_eoc_learns_what_the_first_had_supplied(tmp_path, centre, wire):
    ask(wire.tent)
    wire.sync()
    centre.do("request.commit", entry=requests(centre)[0]["id"], provider="甲")
    wire.sync()
    wire.tent.do("commitment.arrive", entry=requests(wire.tent)[0]["commitments"][0]["id"])
    wire.sync()
    spare = wire.centre = Tent(tmp_path / "spare", name="備援中心", level="eoc")
    wire.secret = spare.post.links.issued(spare.id, spare.do("link.issue_key", name="松江"))
    wire.tent.post.keep(wire.tent.id, EOC, "link.paired", pair)
    wire.sync()
    (row,) = requests(spare)
    assert (row["open"], [each["arrived"] for each in row["commitments"]]) == (0, [2])


def test_files_still_get_through_after_the_post_is_restored(tmp_path, centre, wire):
    post, file = wire.tent, tmp_path / "松江" / "post.sqlite"
    shutil.copy(file, tmp_path / "backup")
    centre.do("instruction.send", text="一")
    for index in range(9):
        post.do("log.add", text=str(index))
    wire.sync()
    post.post.log.engine.dispose()
    shutil.copy(tmp_path / "backup", file)
    post.post = post.another_worker()
    centre.do("instruction.send", text="二")
    with pytest.raises(Conflict, match="earlier letters are missing"):
        wire.deliver(wire.down(None), live=False)
    centre.clock.advance(minutes=30)
    wire.deliver(wire.up(None), live=False)
    wire.deliver(wire.down(None), live=False)
    assert [each.text for each in post.incident.records(INSTRUCTIONS)] == ["一", "二"]


def test_a_commitment_that_comes_as_edxl_is_known_at_both_ends(centre, wire):
    ask(wire.tent)
    wire.sync()
    thread = requests(centre)[0]["thread_id"]
    promise = Message(
        message_id="m",
        kind="CommitResource",
        sent_at=centre.clock(),
        thread_id=thread,
        sender="鄰縣",
        parts=(Part(count=2),),
    )
    centre.post.keep(centre.id, EOC, "message.taken", lambda decision: take(decision, promise))
    wire.sync()
    assert [each["provider"] for each in requests(wire.tent)[0]["commitments"]] == ["鄰縣"]


def test_a_reports_drawing_of_the_building_reaches_the_eoc_as_it_was_issued(centre, wire):
    walk_up(wire.tent)
    issued = wire.tent.do("report.issue", approver="王○明")
    wire.sync()
    (received,) = read(centre, "stations")["papers"]
    paper = centre.incident.frozen(received["id"], "zh")
    assert paper == wire.tent.incident.frozen(issued, "zh") != paper.in_released_styles()


def test_a_local_exchange_that_is_under_way_does_not_undo_a_pairing_with_another_eoc(centre):
    post = centre.beside(name="松江")
    go_round(centre)
    centre.do("instruction.send", text="回報瓦斯")
    address = "http://eoc.test"
    post.post.keep(post.id, DESK, "link.paired", partial(pair, url=address, station_id="other"))
    exchange_locally(post.post, post.incident, centre.incident, "eoc")
    peer = uplink(post.incident)
    assert (peer.url, peer.local, peer.station_id) == (address, False, "other")
    assert post.incident.records(INSTRUCTIONS) == []
