"""The city's total. Each expected figure is worked out by hand, or counted from the truth."""

import random
from collections import Counter

import pytest

from dashboard.exchange.documents.ground import Ground
from dashboard.exchange.documents.pdf import to_pdf
from forms.city.link import UPLINK
from forms.fields.districts import DISTRICTS
from forms.quick.reports import Quick
from state.city.bundles import make_bundle
from state.city.standing import city_toll
from state.papers.city_summary import city_summary
from state.papers.writer import Writer
from state.quick.reports import next_due
from state.quick.tables import quick_table
from state.refusal import Conflict
from state.registers import LEDGERS
from tests.kit.city import Wire, go_round, read, sync
from tests.kit.ground import at
from tests.kit.reading import pdf_pages
from tests.kit.tent import Tent, taipei

GROUND = Ground(None, {})


@pytest.fixture
def centre(tmp_path):
    return Tent(tmp_path / "eoc", name="應變中心", level="eoc")


@pytest.fixture
def wire(tmp_path, centre):
    return Wire(tmp_path, centre, "甲", district="大安區")


def case(tent, **data):
    return tent.do("case.report", type="collapse", **{"place": "大安區示範路"} | data)


def column(tent, table, heading):
    """Returns a quick report's total, and its figure in each row, for one column."""
    made = quick_table(tent.incident, Quick(table))
    index = [each.en for each in made.heads].index(heading)
    return made.total[index], [row[index] for row in made.rows]


def dead(centre):
    """Returns the city's dead, after checking that the overview and A1a agree."""
    count = city_toll(centre.incident).dead
    assert column(centre, "a1a", "Dead")[0] == read(centre, "stations")["totals"].dead == count
    return count


def questions(centre):
    return [each for each in read(centre, "totals")["overlaps"] if not each["settled"]]


def settle(centre, within=None):
    """Answers the first question: counted in its candidate of this index, or else apart."""
    asked = questions(centre)[0]
    host = "" if within is None else asked["candidates"][within]
    centre.do("overlap.settle", subtotal=asked["subtotal"], within=host)
    return asked["subtotal"]


def test_four_dead_at_a_post_and_two_in_a_case_of_another_district_are_six(centre, wire):
    wire.tent.do("toll.set", dead=4)
    case(centre, place="中山區示範路", dead=2)
    wire.sync()
    assert dead(centre) == 6
    assert column(centre, "a1a", "Dead")[1] == [4, 2]
    assert questions(centre) == []
    assert "大安區|4|\n　甲|4|" in centre.paper("sources", "a1a").replace("|||", "|").replace(
        "|—", ""
    )
    assert "死亡 = 指揮所 4 + 案件 2" in centre.paper("city")


def test_a_case_near_a_post_is_added_and_reported_as_unsettled_until_somebody_rules(centre, wire):
    wire.tent.do("toll.set", dead=4)
    case(centre, dead=2)
    wire.sync()
    assert dead(centre) == 6
    assert centre.attention("overlaps")["overlaps"].text.en.endswith("city total: 1")
    assert "1 項可能重複，尚未確認：最多可能多算死亡 2。" in centre.paper("city")
    assert "1 項可能重複，尚未確認" in centre.paper("quick", "a1a")
    assert "is added for now, so the total may be high" in centre.paper("quick", "a1a", "en")
    centre.do("quick.issue", table="a1a", reviewer="何○儀", approver="王○明")

    subtotal = settle(centre, within=0)
    assert (dead(centre), centre.attention("overlaps")) == (4, {})
    assert column(centre, "a1a", "Homes damaged")[0] == 1  # the post counts no buildings
    assert "尚未確認" not in centre.paper("quick", "a1a")
    assert "尚未確認" in centre.paper("quick", "a1a:1")
    assert centre.lines()[-1] == "全市合計：「應變中心 · 案件 C001 大安區示範路」已計入「甲」"

    centre.do("overlap.reopen", entry=subtotal)
    assert (dead(centre), len(questions(centre))) == (6, 1)
    settle(centre)
    assert (dead(centre), questions(centre)) == (6, [])


def test_a_posts_rescue_lowers_the_trapped_of_a_case_that_it_counts(centre, wire):
    wire.tent.do("toll.set", trapped=3)
    case(centre, trapped=3)
    wire.sync()
    settle(centre, within=0)
    wire.tent.do("toll.set", trapped=0, rescued=3)
    wire.sync()
    assert column(centre, "a3a", "Trapped")[0] == city_toll(centre.incident).trapped == 0


def test_a_ruling_is_asked_again_when_the_case_grows_or_another_post_opens(tmp_path, centre, wire):
    wire.tent.do("toll.set", dead=4)
    entry = case(centre, dead=2)
    wire.sync()
    settle(centre, within=0)
    centre.do("case.edit", entry=entry, dead=5)
    assert (dead(centre), len(questions(centre))) == (9, 1)
    settle(centre)
    other = Wire(tmp_path, centre, "乙", district="大安區")
    other.tent.do("toll.set", dead=5)
    other.sync()
    assert (dead(centre), len(questions(centre))) == (14, 1)
    settle(centre, within=1)
    assert dead(centre) == 9


def test_a_ruling_that_waited_offline_covers_only_what_its_sender_saw(tmp_path, centre, wire):
    wire.tent.do("toll.set", dead=4)
    case(centre, dead=2)
    wire.sync()
    (asked,) = questions(centre)
    other = Wire(tmp_path, centre, "乙", district="大安區")
    other.tent.do("toll.set", dead=2)
    other.sync()
    case(centre, place="大安區另一路", injured=1)
    centre.do("overlap.confirm_all", seen={asked["subtotal"]: [{"dead": 2}, *asked["candidates"]]})
    assert len(questions(centre)) == 2
    centre.do("overlap.confirm_all")
    assert (dead(centre), questions(centre)) == (8, [])


@pytest.mark.parametrize(("east", "sites", "asked"), [(200, 1, 1), (900, 1, 0), (900, 2, 1)])
def test_a_case_far_from_a_post_with_one_site_needs_no_ruling(centre, wire, east, sites, asked):
    wire.tent.do("incident.set", position=at(0, 0))
    wire.tent.do("toll.set", dead=4)
    for number in range(1, sites):  # the position has made the first site
        wire.tent.do("site.add", place=f"{number + 1} 號")
    case(centre, dead=2, position=at(east, 0))
    wire.sync()
    assert len(questions(centre)) == asked


def test_two_stations_are_compared_only_at_one_scene(tmp_path, centre, wire):
    other = Wire(tmp_path, centre, "乙", "scene_station", district="大安區")
    for each in (wire, other):
        each.tent.do("toll.set", dead=4, evacuated=10)
    sync(wire, other)
    assert (dead(centre), questions(centre)) == (8, [])
    for each, east in ((wire, 0), (other, 50)):
        each.tent.do("incident.set", position=at(east, 0))
    sync(wire, other)
    settle(centre, within=0)
    assert dead(centre) == 4


def test_a_return_includes_its_district_unless_an_officer_says_that_it_does_not(centre, wire):
    wire.tent.do("toll.set", dead=4)
    wire.tent.do("damage_return.add", district="大安", dead=3, power=70)
    wire.sync()
    assert (dead(centre), column(centre, "a1a", "Power cut")[0]) == (4, 70)
    centre.do("damage_return.add", district="大安區", dead=5)
    centre.do("damage_return.add", district="北投區", dead=1)
    assert (dead(centre), column(centre, "a1a", "Power cut")[0]) == (6, 70)
    assert "大安區回報（死亡 5、停電(戶) 70）暫視為已含該區其他數字，合計可能偏低" in centre.paper(
        "quick", "a1a"
    )
    subtotal = settle(centre)
    assert dead(centre) == 10
    case(centre, dead=1)
    assert (dead(centre), len(questions(centre))) == (11, 2)
    centre.do("overlap.settle", subtotal=subtotal, within=subtotal)
    assert dead(centre) == 6


def test_a_post_without_a_district_is_not_silently_added_to_a_return(tmp_path, centre):
    wire = Wire(tmp_path, centre, "甲")
    wire.tent.do("toll.set", dead=4)
    wire.tent.check_in("示範分隊", 10)
    wire.sync()
    centre.do("damage_return.add", district="大安區", dead=4)
    assert (dead(centre), len(questions(centre)), len(centre.attention("unplaced"))) == (8, 1, 1)
    centre.do("station.place", entry=wire.tent.id, district="大安")
    assert (dead(centre), centre.attention("unplaced")) == (4, {})
    assert column(centre, "a3a", "District")[1] == ["大安區"]


def test_the_same_cases_imported_at_a_post_and_at_the_eoc_count_once(centre, wire):
    for tent, count in ((wire.tent, 3), (centre, 2)):
        for number in range(count):
            case(tent, place=f"中山區{number}路", households=10)
    wire.sync()
    assert column(centre, "a1a", "Homes damaged")[0] == 50
    settle(centre, within=0)
    assert column(centre, "a1a", "Homes damaged")[0] == 30


def test_the_eocs_lists_hold_the_posts_rows_and_add_up_to_its_figures(centre, wire):
    post, here = wire.tent, {"district": "大安區"}
    post.do("shelter.add", name="示範國小", men=10, women=20, phone="0912345678", **here)
    post.do("evacuation.add", place="示範大樓", actual=50, **here)
    post.do("volunteers.add", service="社工", people=6, **here)
    post.do("flood.add", place="示範地下道", households=2, **here)
    post.do("toll.set", evacuated=80)
    centre.do("shelter.add", name="示範國民小學", men=15, women=20, **here)
    wire.sync()
    assert column(centre, "a4a", "Evacuated") == (80, [50, 30])
    assert "甲 未分列" in centre.paper("quick", "a4a")
    assert next_due(centre.incident, Quick.A4A) == taipei(20, 9)
    assert column(centre, "a5a", "People now") == (65, [35, 30])
    assert (column(centre, "a7a", "People")[0], column(centre, "a8a", "Homes flooded")[0]) == (6, 2)
    assert "0912345678" not in wire.up().model_dump_json()
    settle(centre, within=0)
    assert column(centre, "a5a", "People now") == (35, [35])
    toll = city_toll(centre.incident)
    assert (toll.evacuated, toll.sheltered) == (80, 35)


def test_a_team_that_goes_through_a_base_to_a_post_turns_out_once(centre):
    post = centre.beside(name="甲", district="大安區")
    base = centre.beside(name="據點", level="staging_base", district="中山區")
    go_round(centre)
    team = base.check_in("示範消防隊", 24)
    base.check_in("示範工兵連", 40)
    base.do("team.send", entry=team, to="甲")
    go_round(centre)
    assert column(centre, "a3a", "People in all") == (64, [64])
    post.do("team.arrive", entry=read(post, "teams")["rows"][0]["id"])
    go_round(centre)
    assert column(centre, "a3a", "People in all") == (64, [24, 40])


def test_a_ledger_travels_and_is_stored_only_as_far_as_it_has_changed(centre, wire):
    rows = [wire.tent.do("shelter.add", name=name, district="大安", men=1) for name in "子丑"]
    wire.sync()

    def sent():
        return make_bundle(wire.tent.incident, UPLINK, centre.clock(), heard=wire.down()).ledger

    assert sent() is None
    wire.tent.do("shelter.strike", entry=rows[0], reason="誤植")
    assert len(sent()) == 1
    seq = centre.incident.seq
    wire.sync()
    (kept,) = centre.incident.entries(LEDGERS)
    assert (kept.record.name, kept.seq <= seq) == ("丑", True)


def test_a_ruling_must_name_an_overlap_and_belongs_to_the_eoc(centre, wire):
    wire.tent.do("toll.set", dead=4)
    case(centre, dead=2)
    wire.sync()
    with pytest.raises(Conflict, match="does not overlap"):
        centre.do("overlap.settle", subtotal=questions(centre)[0]["subtotal"], within="other")
    with pytest.raises(Conflict, match="only the EOC"):
        wire.tent.do("overlap.confirm_all")


@pytest.mark.parametrize("seed", range(6))
def test_true_rulings_give_the_true_dead_of_every_district(centre, seed):
    """Each scene is known to a post, to the EOC or to both, and a district may send a return."""
    chance, truth, post_of = random.Random(seed), Counter(), {}
    for number in range(7):
        district, count = chance.choice(["大安區", "中山區", "北投區"]), chance.randint(1, 9)
        truth[district] += count
        known, post = chance.choice(["post", "eoc", "both"]), None
        if known != "eoc":
            post = centre.beside(name=f"第{number}所", district=district)
            post.do("toll.set", dead=count)
        if known != "post":
            heard = chance.randint(1, 9) if post else count
            post_of[case(centre, place=f"{district}{number}路", dead=heard)] = post and post.id
    for district in chance.sample(sorted(truth), chance.randint(0, len(truth))):
        centre.do("damage_return.add", district=district, dead=chance.randint(0, truth[district]))
    go_round(centre)
    every = {one["id"]: one for row in read(centre, "totals")["rows"] for one in row["subtotals"]}
    for asked in questions(centre):
        own = every[asked["subtotal"]]
        hosts = (
            e for e in asked["candidates"] if every[e]["station_id"] == post_of.get(own["entry_id"])
        )
        within = own["id"] if own["source"] == "return" else next(hosts, "")
        centre.do("overlap.settle", subtotal=own["id"], within=within)
    assert {
        row["district"]: row["figures"]["dead"] for row in read(centre, "totals")["rows"]
    } == truth
    assert (dead(centre), questions(centre)) == (truth.total(), [])


def test_the_mayors_summary_stays_on_one_page_past_every_limit(centre):
    districts = [*(each.zh for each in DISTRICTS), "板橋區", "三重區"]
    posts = [centre.beside(name=each + "很長的名稱" * 8, district=each) for each in districts]
    go_round(centre)
    centre.do("activation.add", level="one")
    for post, district in zip(posts, districts, strict=True):
        post.do("toll.set", dead=10, missing=20, injured=300, trapped=40, rescued=50)
        post.do("alarm.raise", kind="stop_work")
        post.do("alarm.raise", kind="mayday")
        post.do("toll.set", missing=19, correction=True, reason="與家屬核對" * 20)
        need = post.need("engineering", "清運", f"{district}專用的重型機具", 2, 0)
        post.do("request.approve", entry=post.do("request.raise", entry=need), refer=True)
        case(centre, place="示範路" * 60, district=district, dead=1)
    for post in posts[:3]:
        post.do("incident.close", despite="anything")
    figures = ("houses", "building_fires", "hazmat_fires", "other_fires", "water", "power", "gas")
    centre.do("damage_return.add", district="大安區", **dict.fromkeys(figures, 12345))
    go_round(centre)
    for lang in ("zh", "en"):
        paper = city_summary(Writer(centre.incident, centre.clock(), lang))
        (page,) = pdf_pages(to_pdf(paper, GROUND).data)
        assert "154" in page
        assert "154" in paper.text
        assert len(paper.text) < 5000  # the most that one LINE message holds


def turnout(centre):
    go_round(centre)
    return column(centre, "a3a", "People in all")[0]


def move(centre, sender, unit_id, to, receiver):
    """Sends a station's only team to another, checks it in there, and returns its row there."""
    sender.do("team.send", entry=unit_id, to=to)
    go_round(centre)
    receiver.do("team.arrive", entry=read(receiver, "teams")["rows"][0]["id"])
    return read(receiver, "teams")["rows"][0]["unit_id"]


def test_a_team_that_is_released_on_the_road_has_turned_out(centre):
    centre.beside(name="甲")
    base = centre.beside(name="據點", level="staging_base")
    go_round(centre)
    base.do("team.send", entry=base.check_in("示範消防隊", 24), to="甲")
    base.do("team.release", entry=read(base, "teams")["rows"][0]["id"])
    assert turnout(centre) == 24


def test_a_team_that_goes_to_another_base_and_back_turns_out_once(centre):
    home = centre.beside(name="甲", level="staging_base")
    base = centre.beside(name="據點", level="staging_base")
    go_round(centre)
    unit_id = move(centre, home, home.check_in("示範消防隊", 24), "據點", base)
    assert turnout(centre) == 24
    move(centre, base, unit_id, "甲", home)
    assert turnout(centre) == 24


def test_the_eocs_closing_names_the_citys_trapped_and_is_not_refused_for_them(centre, wire):
    wire.tent.do("toll.set", trapped=3, sheltered=40)
    wire.sync()
    centre.do("incident.close")
    assert centre.lines()[-1].endswith("未結事項：失蹤或受困 3、仍在收容安置 40")
