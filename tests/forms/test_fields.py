from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from forms.check_in import Unit
from forms.fields import Problem, read_values
from forms.fields.names import mask_phones, name_key
from forms.fields.numbers import read_count
from tests.kit.tent import taipei

NOW = taipei(20, 15)


def read_unit(**typed):
    return Unit(**read_values(Unit.declared(), typed, NOW, whole=True))


@pytest.mark.parametrize(
    ("typed", "count"),
    [("１２", 12), ("1,200", 1200), ("１，２００", 1200), (" 12 人", 12), ("3台", 3), (7.0, 7),
     ("兩輛", 2), ("十二", 12), ("二十", 20), ("0", 0)],
)  # fmt: skip
def test_counts_are_read_as_people_type_them(typed, count):
    assert read_count(typed) == count


@pytest.mark.parametrize(
    "typed", ["1,20", "1.5", "-3", "3萬", "1²", "3~5", "約10", "1 2", "人", True]
)
def test_an_unclear_count_is_refused_not_guessed(typed):
    with pytest.raises(Problem, match="whole number"):
        read_count(typed)


@given(st.integers(0, 10**9))
def test_a_count_reads_back_in_either_width(count):
    wide = "".join(chr(ord(char) + 0xFEE0) for char in f"{count:,}")
    assert read_count(f"{count:,}") == read_count(wide) == count


@pytest.mark.parametrize(
    "other", ["台北市消防局", "北市消防局", "臺北市政府消防局", " 臺北市　消防局 "]
)
def test_spellings_of_one_name_share_a_key(other):
    assert name_key("臺北市 消防局") == name_key(other) != name_key("新北市消防局")


@pytest.mark.parametrize(
    "phone",
    ["0912345678", "0912-345-678", "0912 345 678", "０９１２３４５６７８", "+886 912 345 678",
     "02-2720-8889", "(02)27208889", "0227208889", "049-2222111", "0912 - 345 - 678", "0912/345678",
     "039123456", "0912-3456-78", "0912 34 56 78", "02.2720.8889", "(02)-2720-8889",
     "+886 (0)2 2720 8889"],
)  # fmt: skip
def test_a_phone_number_in_text_is_masked(phone):
    assert mask_phones(f"請打{phone}找他") == "請打☎•••找他"


@pytest.mark.parametrize(
    "text", ["0930 抵達，1,200 人", "09201430 報到", "115/09/20 09:30", "0900-1200 15人受困"]
)
def test_times_and_counts_are_not_taken_for_phone_numbers(text):
    assert mask_phones(text) == text


@pytest.mark.parametrize(
    ("typed", "field", "cause"),
    [
        ({"name": " "}, "name", "Unit: is required"),
        ({"name": "甲" * 121}, "name", "at most 120 characters, and this has 121"),
        ({"name": "甲\x00"}, "name", "control character"),
        ({"name": "\ud800"}, "name", "control character"),
        ({"name": "甲", "people": -1}, "people", "between 0 and 100,000"),
        ({"name": "甲", "sector": "軍"}, "sector", "not one of public, private"),
        ({"name": "甲", "peple": 3}, "peple", "no field"),
        (
            {
                "name": "甲",
                "resources": [{"name": "船", "count": 1}, {"name": "車", "count": "多"}],
            },
            "resources.1.count",
            'Resources: row 2: Count: "多"',
        ),
    ],
)
def test_a_refusal_names_the_field_and_the_cause(typed, field, cause):
    with pytest.raises(Problem, match=cause) as refusal:
        read_unit(**typed)
    assert refusal.value.field == field


def test_a_choice_may_be_given_by_its_label_and_blank_rows_are_dropped():
    unit = read_unit(name="甲", sector="民間組織", resources=[{"name": "", "count": ""}])
    assert (unit.sector, unit.resources) == ("private", ())


def test_a_record_reads_back_from_what_its_editor_shows():
    resources = [{"name": "橡皮艇", "count": "2艘"}]
    unit = read_unit(name="甲", people=1200, arrived_at="1430", resources=resources)
    assert read_unit(**unit.typed()) == unit


json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["name", "count", "kind"]), inner)
    ),
    max_leaves=6,
)


@given(st.sampled_from(sorted(Unit.declared())), json_values)
def test_any_json_in_any_field_is_stored_whole_or_refused(name, value):
    with suppress(Problem):
        unit = read_unit(**{"name": "甲", name: value})
        assert Unit.model_validate_json(unit.model_dump_json()) == unit


def test_punctuation_inside_a_number_makes_another_name():
    names = ["2.5噸吊車", "25噸吊車", "2-5噸吊車"]
    assert len(set(map(name_key, names))) == 3
    assert name_key("1－2 樓") == name_key("1~2樓")
