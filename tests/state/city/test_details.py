"""What the EOC holds of a station beyond its row, and how its figures have moved."""

import json

import pytest

from forms.city.link import UPLINK
from state.city import details
from state.city.bundles import make_bundle
from state.city.changes import a_while_ago, toll_history
from state.city.details import stored_detail
from state.city.standing import city_toll
from state.registers import STATION_BLOCKS, STATION_DETAILS, STATIONS
from tests.kit.city import Wire, go_round, sync
from tests.kit.tent import Tent, taipei

PHONE = "0912-345-678"


@pytest.fixture
def centre(tmp_path):
    return Tent(tmp_path / "centre", name="應變中心", level="eoc")


@pytest.fixture
def wire(tmp_path, centre):
    return Wire(tmp_path, centre, "松江")


def held(wire):
    wire.sync()
    return stored_detail(wire.centre.incident, wire.tent.id)


def resident(tent, name, status="unconfirmed", block="A", floor=3, flat="1", **more):
    home = {"block": block, "floor": floor, "flat": flat}
    return tent.do("casualty.add", name=name, status=status, **home, **more)


def test_the_eoc_gets_each_sites_toll_and_each_blocks_counts_by_floor(wire):
    post = wire.tent
    north = post.do("site.add", place="北棟")
    post.do("block.add", name="A", floors=4, flats="2")
    resident(post, "沈小美", "trapped")
    resident(post, "周大同", flat="2")
    resident(post, "司徒測試", "safe", floor=2)
    post.do("flat.search", block="A", floor=4, flat="1", state="searching")
    post.do("flat.search", block="A", floor=1, flat="1", state="cleared")
    post.do("site.count", entry=post.do("site.add", place="南棟"), injured=5)
    post.do("casualty.triage", triage="red", site_id=north, fresh=True, tag="T1-1")

    detail = held(wire)
    assert [(e.name, e.toll.trapped, e.unaccounted) for e in detail.sites] == [
        ("北棟", 1, 2),
        ("南棟", None, 0),
    ]
    assert detail.sites[1].toll.injured == 5
    (block,) = detail.blocks
    # The counts are of the listed, unaccounted for, sought, flats, cleared and being searched.
    assert (block.site, block.name, block.whole) == ("北棟", "A", (3, 2, 1, 8, 1, 1))
    assert block.floors == ((4, (0, 0, 0, 2, 0, 1)), (3, (2, 2, 1, 2, 0, 0)))
    assert (detail.roll.listed, detail.roll.unaccounted, detail.roll.unconfirmed) == (4, 2, 1)
    assert [(e.colour, e.triaged, e.waiting) for e in detail.triage] == [("red", 1, 1)]


def test_only_gauges_in_breach_are_sent_and_one_that_fell_back_stays_until_it_is_reviewed(wire):
    post = wire.tent
    gauges = {name: post.do("gauge.add", name=name, unit="mm", warn=1, stop=3) for name in "甲乙丙"}
    for name, value in (("甲", 0.5), ("乙", 2), ("丙", 4), ("丙", 0.5)):
        post.clock.advance(minutes=1)
        post.do("gauge.read", entry=gauges[name], value=value)
    assert [(e.name, e.stop, e.reading[1], e.fell_back) for e in held(wire).breaches] == [
        ("丙", True, "4 mm", True),
        ("乙", False, "2 mm", False),
    ]
    post.do("gauge.review", entry=gauges["丙"])
    assert [each.name for each in held(wire).breaches] == ["乙"]


def test_no_name_phone_or_flat_of_a_casualty_or_a_resident_reaches_the_eoc(wire):
    post, typed = wire.tent, f"沈小美 3樓之777 {PHONE}"
    post.do("incident.set", place=typed, category=typed)
    post.do("briefing.set", structure=typed, situation=typed, progress=typed, problems=typed)
    post.do("plan.set", objectives=typed)
    post.do("site.add", place=typed, contact="周大同", contact_phone=PHONE)
    post.check_in("沈小美的家屬", phone=PHONE)
    gauge = post.do("gauge.add", name="沈小美家 3樓之777 的牆", unit="mm", stop=1)
    post.do("gauge.read", entry=gauge, value=2)
    # The name is listed last, so that it has to be masked in what was typed before.
    resident(post, "沈小美", "trapped", block="沈小美", flat="之777", family=PHONE)
    resident(post, "周大同", block="B", flat="之888")
    post.do("flat.search", block="B", floor=3, flat="之888", state="searching", searcher="周大同")
    post.do("site.add", place="南棟")
    post.do("known_total.set", people=9, source=typed)

    sent = wire.up().model_dump_json()
    detail = held(wire)
    assert all((detail.sites, detail.breaches, detail.units, detail.roll, len(detail.blocks) == 2))
    stored = [each.record.model_dump_json() for each in wire.centre.incident.between(0, 10**6)[1]]
    for secret in ("沈小美", "周大同", "345-678", "之777", "之888", '"777"', '"888"'):
        assert secret not in sent + "".join(stored)


def test_a_base_is_sent_no_detail_by_a_post_or_by_the_eoc(tmp_path, centre, wire):
    base, beside = (
        Wire(tmp_path, centre, "據點", "staging_base"),
        wire.tent.beside(name="隔壁據點", level="staging_base"),
    )
    wire.tent.do("briefing.set", situation="三樓壓潰")
    sync(wire, base)
    go_round(wire.tent)
    assert held(wire).situation == "三樓壓潰"
    assert (
        "三樓壓潰"
        not in make_bundle(wire.tent.incident, beside.id, centre.clock()).model_dump_json()
    )
    for each in (base.tent, beside):
        assert each.incident.entry(STATIONS, wire.tent.id).record.detail is None
        assert each.incident.count(STATION_DETAILS) == 0


def test_finding_one_resident_stores_one_block_and_a_quiet_station_stores_nothing(wire):
    post, centre = wire.tent, wire.centre
    post.do("briefing.set", situation="三樓壓潰")
    found = [resident(post, f"住戶{block}", block=block) for block in "ABC"]
    wire.sync()
    seq = centre.incident.seq
    wire.sync()
    assert centre.incident.seq == seq

    post.do("casualty.step", entry=found[1], status="safe")
    wire.sync()
    changes = [c for event in centre.post.log.read(centre.id, seq) for c in event.changes]
    assert [c.entry for c in changes if c.kind == STATION_BLOCKS.name] == [f"{post.id}:1"]
    assert "三樓壓潰" not in json.dumps([c.values for c in changes], ensure_ascii=False)


def test_a_block_that_is_struck_out_goes_and_can_come_back(wire):
    blocks = [wire.tent.do("block.add", name=name, floors=2) for name in "AB"]
    assert [each.name for each in held(wire).blocks] == ["A", "B"]
    wire.tent.do("block.strike", entry=blocks[0])
    assert [each.name for each in held(wire).blocks] == ["B"]
    wire.tent.do("block.add", name="C", floors=2)
    assert [each.name for each in held(wire).blocks] == ["B", "C"]


def test_long_lists_and_texts_are_cut_and_keep_the_blocks_with_most_to_find(wire, monkeypatch):
    monkeypatch.setattr(details, "MOST_ROWS", 2)
    monkeypatch.setattr(details, "MOST_FLOORS", 2)
    for block, floors in (("A", [1]), ("B", [1, 2]), ("C", [1, 2, 2])):
        for at, floor in enumerate(floors):
            resident(
                wire.tent, f"住戶{block}{'甲乙丙'[at]}", block=block, floor=floor, flat=str(at)
            )
    wire.tent.do("briefing.set", situation="長" * 600)
    detail = held(wire)
    assert [(e.name, e.whole.unaccounted, len(e.floors)) for e in detail.blocks] == [
        ("B", 2, 0),
        ("C", 3, 2),
    ]
    assert (detail.omitted, detail.situation) == ((("blocks", 1),), "長" * 500 + "…")


def test_a_station_that_goes_back_to_an_older_version_has_no_detail_until_it_is_upgraded(wire):
    wire.tent.do("block.add", floors=2)
    before = held(wire)
    bundle = wire.up()
    older = {"standing": bundle.standing.model_copy(update={"detail": None}), "express": None}
    wire.deliver(bundle.model_copy(update=older))
    assert stored_detail(wire.centre.incident, wire.tent.id) is None
    assert held(wire) == before


def test_an_eoc_on_an_older_version_is_not_sent_the_detail(wire):
    wire.deliver(wire.down().model_copy(update={"express": None}))
    assert make_bundle(wire.tent.incident, UPLINK, wire.tent.clock()).standing.detail is None


def test_the_history_has_each_change_of_the_toll_and_the_city_can_be_read_as_it_was(wire):
    post, centre = wire.tent, wire.centre

    def half_an_hour_ago():
        return city_toll(a_while_ago(centre.incident, centre.clock())).trapped

    seen = []
    for trapped in (7, 15, 15, 9):
        centre.clock.advance(minutes=20)
        post.do("toll.set", trapped=trapped)
        post.check_in(f"分隊{len(seen)}")
        wire.sync()
        seen.append(half_an_hour_ago())
    assert seen == [None, None, 7, 15]
    assert [(e.at, e.toll.trapped) for e in toll_history(centre.incident, post.id)] == [
        (taipei(20, 8, 50), 7),
        (taipei(20, 9, 10), 15),
        (taipei(20, 9, 50), 9),
    ]
    assert city_toll(a_while_ago(centre.incident, taipei(20, 9, 25))).trapped == 7
