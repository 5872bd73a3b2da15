import pytest
from hypothesis import given
from hypothesis import strategies as st

from forms.fields.names import match_key
from forms.fields.search import Fit, Wanted
from forms.supply.resources import resource_key


@pytest.mark.parametrize(
    "spellings",
    [
        ("搜救12", "搜救十二", "搜救 012", "搜救１２", "搜救一二", "搜救拾貳", "搜救Ⅻ", "搜救⑫"),
        ("第1分隊", "第一分隊", "一分隊", "第 01 分隊"),
        ("Rescue 2", "rescue two", "Rescue II", "Rescue Ⅱ", "Rescue 2nd"),
        ("101大樓", "一〇一大樓", "一百零一大樓"),
        ("中山北路2段23號", "中山北路二段廿三號"),
    ],
)
def test_a_name_is_the_same_whichever_way_its_numerals_are_written(spellings):
    assert len(set(map(match_key, spellings))) == 1


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("搜救1", "搜救12"),
        ("搜救1二組", "搜救12組"),
        ("2.05噸", "2.5噸"),
        ("搜救隊伍", "搜救隊5"),
        ("Team X", "Team 10"),
        ("Stone", "St 1"),
        ("10樓", "1樓"),
    ],
)
def test_other_numbers_make_other_names(one, other):
    assert match_key(one) != match_key(other)


def in_chinese(number):
    hundreds, tens, ones = ("零一二三四五六七八九"[int(digit)] for digit in f"{number:03}")
    spoken = f"{hundreds}百" * (number >= 100) + (f"{tens}十" if tens != "零" else "零")
    return (spoken + ones).strip("零").removeprefix("一" * (10 <= number < 20))


@given(st.integers(1, 999), st.integers(1, 999))
def test_two_numbered_names_match_exactly_when_their_numbers_do(one, other):
    assert match_key(f"搜救{in_chinese(one)}") == match_key(f"搜救 {one:04}")
    assert (match_key(f"搜救{in_chinese(one)}") == match_key(f"搜救{other}")) == (one == other)


def test_a_resources_size_is_read_as_a_number_and_its_name_is_not():
    assert resource_key("二十噸吊車") == resource_key("20噸吊車")
    assert resource_key("千斤頂") == "千斤頂"


@pytest.mark.parametrize(
    ("typed", "text", "fit"),
    [
        ("a12", "傷票 A-012 送醫", Fit.WHOLE),
        ("a12", "傷票 A-123 送醫", Fit.PART),
        ("王小明", "尋找 王 小明", Fit.WHOLE),
        ("搜救一", "搜救1 報到", Fit.WHOLE),
        ("台北 吊車", "臺北市的吊車", Fit.WHOLE),
        ("台北 吊車", "臺北市的挖土機", Fit.NONE),
    ],
)
def test_a_search_sees_through_spacing_and_numerals(typed, text, fit):
    assert Wanted(typed).fit(text) is fit
