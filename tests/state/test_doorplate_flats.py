"""Drawing a building from the doorplates at its address."""

import sqlite3
from contextlib import closing

import pytest

from dashboard.standing.store import StandingData
from forms.addresses import each_house
from forms.people.flats import read_flat
from state.refusal import NotFound
from state.registers import BLOCKS
from tests.kit.doorplates import doorplate_file, doorplate_rows, give

HOUSE = "示範街94巷1弄1號"


@pytest.fixture
def gazetteer(tent):
    give(tent.post.gazetteer.folder, "addresses", doorplate_file())
    return tent.post.gazetteer


def test_a_registry_address_lands_in_a_flat_that_its_doorplate_draws(gazetteer):
    flats = gazetteer.flats_at(f"臺北市中山區{HOUSE}3樓旁")
    assert flats == [("1弄1號", -1, ""), ("1弄1號", 1, ""), ("1弄1號", 3, "1")]
    assert read_flat("臺北市中山區示範里1鄰示範街９４巷１弄１號三樓之１") in flats
    assert read_flat("示範街94巷1弄5-2號地下一層") in gazetteer.flats_at("示範街94巷1弄5號之2")


def test_the_citys_remarks_and_second_spellings_add_no_flat(tent):
    heads, row = doorplate_rows()[:2]
    numbers = [
        "１號十樓之１０(查權狀)",
        "1號十樓之2.",
        "一號地下室",
        "１號(臨時建物)",
        "１號",
        "１號地下之３",
    ]
    rows = [heads, *([*row[:8], each, *row[9:]] for each in numbers)]
    give(tent.post.gazetteer.folder, "addresses", "\n".join(map(",".join, rows)).encode())
    flats = [each[1:] for each in tent.post.gazetteer.flats_at("示範街1號")]
    assert flats == [(-1, ""), (-1, "3"), (1, ""), (10, "2"), (10, "10")]


@pytest.mark.parametrize("numbers", ["1、3、5號", "1號、3號及5號", "1, 3, 5", "1至5號"])
def test_a_terrace_is_a_block_for_each_number(gazetteer, numbers):
    blocks = {each.block for each in gazetteer.flats_at(f"示範街94巷1弄{numbers}")}
    assert blocks == {"1弄1號", "1弄3號", "1弄5號"}
    assert each_house(numbers, beside=HOUSE) == [f"示範街94巷1弄{each}號" for each in (1, 3, 5)]


@pytest.mark.parametrize("address", ["示範街21號", "示範街", "演練路5號", f"新北市{HOUSE}", ""])
def test_no_flats_are_guessed_for_a_missing_or_ambiguous_house(gazetteer, address):
    assert gazetteer.flats_at(address) == []


def test_the_sites_own_address_is_drawn_and_a_missing_number_is_logged(tent, gazetteer):
    tent.do("site.add", place=HOUSE)
    tent.do("block.look_up")
    tent.do("block.look_up", address="1、3、9")
    assert [(each.name, each.doorplates) for each in tent.incident.records(BLOCKS)] == [
        (name, ((-1, ""), (1, ""), (3, "1"))) for name in ("1弄1號", "1弄3號")
    ]
    assert tent.lines()[-1] == "查無門牌，未畫出：示範街94巷1弄9號"


def test_an_index_without_floors_still_finds_houses_and_is_built_again(
    tent, gazetteer, monkeypatch
):
    with closing(sqlite3.connect(gazetteer.doorplates.path)) as index:
        index.executescript("DROP TABLE flats; ALTER TABLE houses DROP COLUMN id")
    assert gazetteer.locate(HOUSE).precision == "house"
    with pytest.raises(NotFound, match="without floors"):
        tent.do("block.look_up", address=HOUSE)
    started = []
    monkeypatch.setattr(StandingData, "prepare", lambda _, dataset, *more: started.append(dataset))
    StandingData(tent.post).catch_up(None)
    assert started == ["addresses"]
