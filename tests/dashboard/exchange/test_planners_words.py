"""A planner's own words and habits in a table of injects, and what the preview makes of them."""

import pytest

from forms.expected_responses import response_within
from forms.tables.signatures import is_signature_row
from tests.kit.site import Site
from tests.kit.tent import Tent

TABLE = """項次,發布時間,狀況內容,受令單位,預期處置作為
1,09:00,大樓倒塌。約 20 人受困。,消防局,"1.成立指揮所
2.回報"
2,09:10,現場瓦斯外洩，有濃烈異味。,工務局,劃定警戒區，通知瓦斯公司
3,09:30,餘震。,各編組,下令停工撤離、點名
4,09:45,可以採訪嗎？,指揮官,
承辦人：王○明,科長：,,局長：,
"""


def test_the_preview_says_who_is_told_and_what_is_scored(tmp_path):
    site = Site(Tent(tmp_path, drill=True))
    headers = site.headers("controller") | {"Accept-Language": "zh-TW"}
    preview = site.http.post(f"{site.api}/imports/scenario", data=TABLE, headers=headers).json
    assert preview["heads"] == [
        "時間",
        "狀況",
        "會通知",
        "預期處置",
        "時限（分鐘）",
        "管制官備註",
        "內容",
    ]
    assert [row[1:4] + row[5:] for row in preview["first"]] == [
        [
            "大樓倒塌",
            "緊急服務組、計畫組、指揮官",
            "只需回報處置",
            "1.成立指揮所\n2.回報",
            "約 20 人受困。",
        ],
        [
            "現場瓦斯外洩，有濃烈異味",
            "工程處置組、計畫組、指揮官",
            "劃定警戒區",
            "劃定警戒區，通知瓦斯公司",
            "",
        ],
        ["餘震", "所有參演人員", "發出警報", "下令停工撤離、點名", ""],
        ["可以採訪嗎？", "計畫組、指揮官", "只需回報處置", "", ""],
    ]
    assert (preview["refused"], preview["problems"][-1]["message"]) == (0, "簽核欄，已略過")
    assert preview["columns"][-1]["sample"] == "1.成立指揮所 2.回報"


@pytest.mark.parametrize(
    ("words", "response"),
    [
        ("先點名，再劃定警戒區", "crew.call_roll"),
        ("彙整後發布速報Ａ４ａ", "quick.issue:a4a"),
        ("不要發出警報，先危險評估", "hazard.assess"),
        ("Call the gas company and draw a zone", "zone.add"),
        ("Do not raise an alarm. Tell the committee", None),
    ],
)
def test_the_first_response_that_the_words_ask_for_is_taken(words, response):
    assert response_within(words) == response


@pytest.mark.parametrize(
    ("cells", "signs"),
    [
        (["承辦人", "王○明", "單位主管", "機關首長"], True),
        (["製表：王○明　　審核：　　科長："], True),
        (["Prepared by:", "Approved by:"], True),
        (["承辦人", "王○明", "0912-000-000"], False),
        (["科長", "王○明", "主任"], False),
        (["承辦人：現場回報大樓二度傾斜，請立即派員處理並回報", "科長："], False),
    ],
)
def test_a_row_for_signatures_is_told_from_a_row_of_data(cells, signs):
    assert is_signature_row(cells) == signs


def test_other_lists_pass_over_their_signatures_too(tmp_path):
    table = "單位,人數\n中山分隊,12\n承辦人：,科長：\n"
    preview = Site(Tent(tmp_path)).take("units", table.encode(), apply=False).json
    assert (preview["row_count"], preview["refused"]) == (1, 0)
