from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from forms.fields import Problem
from forms.people.flats import DEEPEST, HIGHEST, Flat, Floor, in_natural_order, read_flat
from tests.kit.tent import taipei

FLOOR = Floor("樓層", "Floor")
floors = st.integers(-DEEPEST, HIGHEST).filter(bool)
noise = st.text("AB棟樓層之號室地下一二十五Ff-0129 .、弄²٣", max_size=14) | st.text(max_size=20)


def floor(typed):
    return FLOOR.read(typed, taipei(20, 9))


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (5, 5),
        (5.0, 5),
        ("５Ｆ", 5),
        ("十二樓", 12),
        ("B1", -1),
        (-2, -2),
        ("地下二樓", -2),
        ("地下室", -1),
    ],
)
def test_a_floor_is_read_as_people_write_it(typed, meant):
    assert floor(typed) == meant


@pytest.mark.parametrize("typed", [0, "B0", 121, "B11", "3-5", "5.5", "頂樓", "-", "-F", True])
def test_what_is_not_one_floor_is_refused(typed):
    with pytest.raises(Problem):
        floor(typed)


@given(floors)
def test_a_floor_is_read_back_from_how_it_is_shown_and_edited(number):
    assert floor(FLOOR.show(number, "zh")) == floor(FLOOR.typed(number)) == number


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("A棟5樓之2", ("A棟", 5, "2")),
        ("測試路三號四樓", ("3號", 4, "")),
        ("測試街94巷1弄1之1號5樓", ("1弄1之1號", 5, "")),
        ("測試路12號之3 7F-1", ("12號之3", 7, "1")),
        ("B棟 B1", ("B棟", -1, "")),
        ("B1棟3樓", ("B1棟", 3, "")),
        ("2樓201房", ("", 2, "201")),
        ("地下室", ("", -1, "")),
        ("3樓或4樓", ("", None, "")),
        ("3至5樓", ("", None, "")),
        ("地下道", ("", None, "")),
        ("地下街出口", ("", None, "")),
        ("第8車廂", ("", None, "")),
    ],
)
def test_a_flat_is_found_in_an_address_or_a_note(text, meant):
    assert read_flat(text) == meant


@given(st.sampled_from(["", "A棟", "甲棟", "12號"]), floors, st.sampled_from(["", "1", "12", "C"]))
def test_a_flat_is_read_back_from_its_label(block, number, flat):
    home = Flat(block, number, flat)
    assert read_flat(home.label.zh).key == home.key


@given(noise)
def test_no_text_breaks_a_reader_or_gives_an_impossible_floor(text):
    found = read_flat(text)
    assert found.key.floor == found.floor
    assert sorted([found.label.zh, text], key=in_natural_order)
    numbers = [] if found.floor is None else [found.floor]
    with suppress(Problem):
        numbers.append(floor(text))
    assert all(each and -DEEPEST <= each <= HIGHEST for each in numbers)


def test_flats_are_ordered_as_they_are_numbered():
    assert sorted(["10", "乙", "2", "甲", "1"], key=in_natural_order) == [
        "1",
        "2",
        "10",
        "甲",
        "乙",
    ]
