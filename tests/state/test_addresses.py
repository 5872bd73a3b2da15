"""Addresses are read as people write them, and give entries their positions."""

import random

import pytest

from forms.addresses import Precision
from state.addresses.gazetteer import Gazetteer
from state.addresses.index import metres_between
from state.registers import CASES, PROFILE
from tests.kit.doorplates import doorplate_file, give, point
from tests.kit.ground import at
from tests.kit.tent import Tent

HOUSE = "臺北市中山區示範街94巷1弄1號"
SHELTERS = "名稱,緯度,經度\n臺北市中山區示範國民小學,{},{}\n".format(*at(100, 40)).encode()


@pytest.fixture(scope="module")
def gazetteer(tmp_path_factory):
    folder = tmp_path_factory.mktemp("standing")
    give(folder, "addresses", doorplate_file())
    give(folder, "shelters", SHELTERS)
    return Gazetteer(folder)


@pytest.fixture
def tent(tmp_path):
    give(tmp_path / "standing", "addresses", doorplate_file())
    return Tent(tmp_path)


def best(gazetteer, text):
    return [(each.address, each.precision) for each in gazetteer.search(text)[:1]]


@pytest.mark.parametrize(
    "text",
    [
        "示範街94巷1弄1號",
        "示範街９４巷１弄１號",
        "示範街九十四巷一弄一號",
        "台北市中山區示範街 94 巷 1 弄 1 號",
        "10462台灣臺北市中山區示範里5鄰示範街94巷1弄1號",
        "(104)北市中山區示範街94巷1弄1號3樓之2",
        "104 示範街94巷1弄1號地下一樓",
        "示範街94巷1弄1號旁工地，有人受困",
        "房屋下陷：示範街94巷1弄1、3號",
        "示範街94巷1弄1",
        "大直示範街94巷1弄1号",
        "示範里5鄰示範街94巷1弄1號",
        "示範街94巷1弄1號之3",
    ],
)
def test_a_house_is_found_however_it_is_written(gazetteer, text):
    assert best(gazetteer, text) == [(HOUSE, "house")]
    assert metres_between(gazetteer.locate(text).point, point(475, 60)) < 1


@pytest.mark.parametrize(
    ("text", "address", "precision"),
    [
        ("示範街94巷1弄5-2號", "中山區示範街94巷1弄5之2號", "house"),
        ("示範街94巷1弄5號之2", "中山區示範街94巷1弄5之2號", "house"),
        ("演練路1段3號", "中山區演練路一段3號", "house"),
        ("演練路14號", "大安區演練路二段14號", "house"),
        ("大安區演練路7號", "大安區演練路二段7號", "house"),
        ("樂活2路11號", "大安區樂活二路11號", "house"),
        ("示範街50號", "中山區示範街臨50號", "house"),
        ("示範街21號", "中山區示範街19號", "near"),
        ("示範街94巷1弄5之9號", "中山區示範街94巷1弄5號", "near"),
        ("示範街30巷2號", "中山區示範街30號", "near"),
        ("示範街94巷1弄999號", "中山區示範街94巷1弄", "lane"),
        ("示範街94巷", "中山區示範街94巷", "lane"),
        ("示範街999號", "中山區示範街", "street"),
        ("示範街與演練路口", "中山區示範街與演練路口", "crossing"),
        ("示範演練路口", "中山區示範街與演練路口", "crossing"),
        ("演練路一段/示範街交叉口", "中山區演練路一段與示範街口", "crossing"),
    ],
)
def test_a_match_says_how_exact_it_is(gazetteer, text, address, precision):
    assert best(gazetteer, text) == [(f"臺北市{address}", precision)]


@pytest.mark.parametrize(
    "text",
    [
        "新北市示範街1號",
        "基隆市中山區示範街1號",
        "板橋區示範街1號",
        "西屯區示範街1號",
        "220示範街1號",
        "新北示範街1號",
        "廟前街3號",
        *(
            f"{town}示範街1號"
            for town in ("鳳山區", "竹北市", "樹林", "左營區", "北縣", "高市", "東區")
        ),
        *(
            f"{town}示範街1號"
            for town in ("礁溪鄉德陽村", "埔里鎮南門里", "永和中正里", "火警，員林")
        ),
        "示範街1號(新北市新店區)",
        "沒有這條路1號",
        "",
    ],
)
def test_another_citys_street_is_never_taken_for_ours(gazetteer, text):
    assert gazetteer.search(text) == []


def test_a_missing_number_is_placed_between_its_neighbours(gazetteer):
    assert metres_between(gazetteer.locate("示範街21號").point, point(105, 8)) < 1


def test_what_could_be_two_places_or_only_a_street_is_not_placed(gazetteer):
    assert [each.district for each in gazetteer.search("演練路7號")] == ["中山區", "大安區"]
    assert [gazetteer.locate(each) for each in ("演練路7號", "示範街", "示範")] == [None] * 3
    assert gazetteer.locate("演練路7號", "大安區").address == "臺北市大安區演練路二段7號"


def test_landmarks_coordinates_and_beginnings_are_suggested(gazetteer):
    school = [("臺北市中山區示範國民小學", "landmark")]
    assert best(gazetteer, "示範國小") == best(gazetteer, "示範國小操場") == school
    assert {each.precision for each in gazetteer.search("示範")} == {"landmark", "street"}
    assert best(gazetteer, "https://maps.example/?q=25.05,121.55") == [
        ("25.050000, 121.550000", "point")
    ]


def test_the_nearest_address_is_given_only_nearby(gazetteer):
    assert gazetteer.nearest(point(476, 65)).address == HOUSE
    assert gazetteer.nearest(point(476, 195)).address.endswith("5之2號")
    assert gazetteer.nearest(point(476, 400)) is None


def test_no_text_breaks_the_reader_and_a_house_is_always_one_whose_number_was_typed(gazetteer):
    chance = random.Random(16)
    pieces = [
        "示範街",
        "演練路",
        "二段",
        "94巷",
        "1弄",
        "號",
        "之",
        "-",
        "臨",
        "與",
        "中山區",
        "樓",
        " ",
        "'",
        "%",
        "\0",
        "²",
        "十",
        "里",
    ]
    pieces += ["1", "5", "21", "99999999999999999999"]
    houses = 0
    for _ in range(1500):
        text = chance.choice(pieces[:2]) + "".join(chance.choices(pieces, k=chance.randint(0, 6)))
        for match in gazetteer.search(text):
            if match.precision is Precision.HOUSE:
                houses += 1
                assert any(each in text for each in "15十²"), text
                assert "示範街21" not in match.address
    assert houses > 20


def test_opening_with_an_address_places_the_incident_and_its_first_site(tent):
    opened = tent.beside(name="下陷", place="示範街94巷1弄1號")
    profile = opened.incident.the(PROFILE)
    assert (profile.district, profile.looked_up) == ("中山區", "house")
    assert [row["place"] for row in opened.form(3)["rows"]] == ["示範街94巷1弄1號"]
    (mark,) = opened.board("map")["marks"]
    assert (mark["kind"], mark["position"]) == ("site", profile.position)
    assert opened.lines()[-1] == f"依地址標出災點：{HOUSE}（門牌）"


def test_a_base_or_an_unknown_place_gets_no_site(tent):
    base = tent.beside(name="據點", level="staging_base", place="示範街1號")
    lost = tent.beside(name="他處", place="新北市示範街1號")
    assert (base.form(3)["rows"], base.incident.the(PROFILE).district) == ([], "中山區")
    assert (lost.form(3)["rows"], lost.incident.the(PROFILE).position) == ([], None)


def test_a_looked_up_position_follows_the_address_until_a_person_gives_one(tent):
    def placed():
        case = tent.incident.records(CASES)[0]
        return (
            case.district,
            case.looked_up,
            case.position and round(metres_between(case.position, point(0, 0)), -1),
        )

    case = tent.do("case.report", type="fallen_tree", place="示範街20號")
    assert placed() == ("中山區", "house", 100)
    tent.do("case.edit", entry=case, place="樂活二路11號")
    assert placed() == ("大安區", "house", 2200)
    tent.do("case.edit", entry=case, place="某處")
    assert placed() == ("", None, None)
    tent.do("case.edit", entry=case, position=at(0, 50))
    tent.do("case.edit", entry=case, place="示範街20號")
    assert placed()[1:] == (None, 50)


def test_a_sites_mark_follows_its_address_until_a_person_moves_it(tent):
    def marked():
        (mark,) = tent.board("map")["marks"]
        return round(metres_between(mark["position"], point(0, 0)), -1)

    site = tent.do("site.add", place="示範街20號")
    tent.do("site.edit", entry=site, place="示範街40號")
    assert marked() == 200
    tent.do("mark.add", kind="site", subject_id=site, position=at(0, 70))
    tent.do("site.edit", entry=site, place="示範街2號")
    assert marked() == 70


def test_a_positions_box_takes_an_exact_address_but_not_a_neighbours(tent):
    tent.do("mark.add", kind="post", position="示範街20號")
    assert metres_between(tent.board("map")["marks"][0]["position"], point(100, -8)) < 1
    with pytest.raises(Exception, match="is not a position"):
        tent.do("mark.add", kind="post", position="示範街21號")


@pytest.mark.parametrize("district", ["新北市新店區", "新店區", "基隆市中正區", "大安區"])
def test_an_entry_whose_own_district_is_far_away_is_not_placed(gazetteer, district):
    assert gazetteer.locate("示範街1號", district) is None
    assert gazetteer.locate("示範街1號", "中山") == gazetteer.locate("示範街1號", "臺北市") != None  # noqa: E711


def test_a_house_in_a_distant_district_is_suggested_but_not_taken(gazetteer):
    assert best(gazetteer, "大安區示範街94巷1弄1號") == [(HOUSE, "house")]
    assert gazetteer.locate("大安區示範街94巷1弄1號") is None


def test_the_coordinates_of_a_chosen_suggestion_settle_where_it_is(gazetteer):
    assert gazetteer.locate("臺北101演練路7號 (25.033000, 121.564000)").point == (25.033, 121.564)


def test_a_mark_goes_with_an_address_that_is_not_found_but_stays_under_a_name(tent):
    site = tent.do("site.add", place="示範街20號")
    tent.do("site.edit", entry=site, place="A 棟")
    assert len(tent.board("map")["marks"]) == 1
    tent.do("site.edit", entry=site, place="沒有這條路9號")
    assert (tent.board("map")["marks"], "查不到" in "".join(tent.lines()[-2:])) == ([], True)
    tent.do("site.edit", entry=site, place="示範街2號")
    assert len(tent.board("map")["marks"]) == 1


def test_correcting_the_incidents_address_moves_the_site_that_came_from_it(tent):
    opened = tent.beside(name="下陷", place="示範街20號")
    opened.do("incident.set", place="樂活二路11號")
    assert [row["place"] for row in opened.form(3)["rows"]] == ["樂活二路11號"]
    assert opened.board("map")["marks"][0]["position"] == opened.incident.the(PROFILE).position


def test_a_merge_prefers_a_given_position_to_a_guess_and_gives_it_back(tent):
    tent.do("case.report", type="fallen_tree", place="示範街94巷")
    other = tent.do("case.report", type="fallen_tree", position=at(9, 9))
    tent.do("case.merge", entry=other, of="C001")
    first = tent.incident.records(CASES)[0]
    assert (first.position, first.looked_up) == (point(9, 9), None)
    tent.do("case.part", entry=other)
    assert tent.incident.records(CASES)[0].looked_up == "lane"
