"""No command ends a warning or alters a safety figure without a line in the log."""

import tempfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forms.fields import Problem
from tests.kit.examples import EXAMPLES, FURNISHING, PICTURE
from tests.kit.ground import at, square
from tests.kit.tent import Tent, actor

HERE = {"district": "中山區"}


def test_a_longer_limit_for_an_overdue_crew_is_logged(tent):
    crew = tent.do("crew.add", unit="甲隊", people=4)
    tent.clock.advance(minutes=31)
    tent.do("crew.edit", entry=crew, minutes=90, reason="現場指揮同意")
    assert tent.lines()[-1] == "甲隊 時限改為 90 分，10:00 應撤出（原為 09:00）（現場指揮同意）"


@pytest.mark.parametrize(
    ("first", "change", "words"),
    [
        (("crew.add", {"unit": "甲隊", "people": 4, "entered_at": "0810"}), {"entered_at": "0825"}, "08:55 應撤出"),
        (("assignment.add", {"group": "engineering", "work": "支撐", "deadline": "0820"}), {"deadline": "1200"}, "改為 12/20 12:00"),
        (("case.report", {"type": "fallen_tree", "place": "甲路", "trapped": 3}), {"trapped": 0}, "受困由 3 改為 0"),
        (("flood.add", HERE | {"place": "地下室", "trapped": 2}), {"trapped": 1}, "受困人員數由 2 改為 1"),
        (("damage_return.add", HERE | {"dead": 2}), {"dead": 1}, "由 2 改為 1"),
        (("danger_area.add", HERE | {"place": "河濱", "terrain": "river"}), {"lifted": True}, "已解除"),
        (("shelter.add", HERE | {"name": "國小", "men": 9}), {"men": 4}, "收容安置 9 → 4"),
        (("site.add", {"place": "A 棟", "people": 90}), {"people": 9}, "由 90 改為 9"),
        (("casualty.add", {"status": "injured", "triage": "red"}), {"steps": [{"status": "injured", "triage": "green"}]}, "紅 1 → 0"),
    ],
)  # fmt: skip
def test_an_edit_to_a_safety_figure_is_logged(tent, first, change, words):
    type, data = first
    tent.do(f"{type.partition('.')[0]}.edit", entry=tent.do(type, **data), **change)
    assert words in tent.lines()[-1]


def test_a_change_with_no_line_of_its_own_says_which_warning_it_ended(tent):
    tent.do("zone.add", kind="hot", outline=square(20))
    mark = tent.do("mark.add", kind="media", position=at(5, 5))
    tent.do("mark.edit", entry=mark, position=at(90, 90))
    assert "不再警示：" in tent.lines()[-1]
    assert "位於熱區" in tent.lines()[-1]
    count = len(tent.lines())
    tent.do("mark.edit", entry=mark, position=at(95, 90))
    assert len(tent.lines()) == count


def test_a_line_about_the_casualty_register_names_nobody(tent):
    person = tent.do("casualty.add", status="dead", name="歐陽測試", foreign=True)
    tent.do("casualty.edit", entry=person, family_served=True, reason="歐陽測試的家屬已到")
    tent.do("casualty.strike", entry=person, reason="歐陽測試重複")
    assert "外籍人士 1 人待家屬服務" in tent.lines()[-2]
    assert "歐陽" not in "".join(tent.lines())


@settings(max_examples=10)
@given(
    st.lists(
        st.tuples(st.sampled_from(sorted(EXAMPLES)), st.integers(0, 90)), min_size=20, max_size=30
    )
)
def test_whatever_ends_a_warning_or_moves_a_figure_writes_a_line(steps):
    with tempfile.TemporaryDirectory() as folder:
        tent = Tent(Path(folder))
        tent.post.pictures.add(tent.id, PICTURE)
        for id, role, type, data in FURNISHING:
            tent.do(type, actor(role), id=id, **data)

        def watched():
            return (
                tent.attention().keys(),
                (tent.form(1)["totals"], tent.inside()),
                len(tent.lines()),
            )

        for type, minutes in steps:
            tent.clock.advance(minutes=minutes)
            warnings, figures, lines = watched()
            with suppress(Problem):
                tent.do(type, actor(EXAMPLES[type].allowed[0]), **EXAMPLES[type].data)
            after = watched()
            assert after[2] > lines or (warnings <= after[0] and figures == after[1]), type
