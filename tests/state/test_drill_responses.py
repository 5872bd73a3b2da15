"""What counts as a response to an inject, and what the end of a drill does to its time limit."""

import pytest

from forms.drill import Inject
from state.attention import needs_attention
from state.drill.limits import overlong_limits
from state.drill.scores import score_sheets
from state.drill.timeline import released
from tests.kit.site import Site
from tests.kit.tent import Tent, actor

CONTROLLER = actor("controller")
ARRIVAL = {"minute": 0, "title": "支援抵達", "expects": "unit.check_in", "within": 5}


def begun(tmp_path, *injects, minutes=60, speed=1, scoring="injects"):
    tent = Tent(tmp_path, drill=True)
    outline = {"name": "演練", "minutes": minutes, "scoring": scoring}
    tent.do("drill.load", CONTROLLER, injects=list(injects), **outline)
    tent.do("drill.pace", CONTROLLER, speed=speed)
    return tent


def out(tent):
    return released(tent.incident, tent.clock())


def timeliness(tent):
    marks = score_sheets(tent.incident, tent.clock())[3]
    return next(each.points for each in marks if not each.item)


def alerts(tent):
    return [each for each in needs_attention(tent.incident, tent.clock()) if each.kind == "inject"]


@pytest.mark.parametrize(
    ("scoring", "acts_after", "points", "flagged"),
    [
        ("injects", None, 0, True),
        ("injects", 5, 30, False),
        ("injects", 6, 0, False),
        ("emis", None, 20, True),
        ("emis", 6, 20, False),
    ],
)
def test_words_stand_in_for_an_expected_action_only_on_the_official_sheets(
    tmp_path, scoring, acts_after, points, flagged
):
    tent = begun(tmp_path, ARRIVAL, scoring=scoring)
    tent.do("inject.answer", inject=1, text="不知道，先不管")
    assert len(alerts(tent)) == (scoring == "injects")
    if acts_after:
        tent.clock.advance(minutes=acts_after)
        tent.check_in("甲隊")
    tent.do("drill.end", CONTROLLER)
    said = "只有文字回報，未做預期處置" in tent.paper("review")
    assert (timeliness(tent), said) == (points, flagged)


def test_an_inject_outlives_the_drills_minutes_only_until_its_limit(tmp_path):
    tent = begun(tmp_path, ARRIVAL | {"within": 15, "notes": "參考答案"}, minutes=10)
    tent.clock.advance(minutes=12)
    assert (len(alerts(tent)), "參考答案" in tent.paper("review")) == (1, False)
    tent.clock.advance(minutes=4)
    tent.check_in("甲隊")
    [inject] = out(tent)
    assert (inject.waiting, inject.done, alerts(tent)) == (False, False, [])
    assert "15 分鐘|未回應||單位報到\n參考答案" in tent.paper("review")


def test_a_limit_that_outlasts_the_drill_says_how_long_the_drill_must_be(tmp_path):
    later, spare = {"minute": 8, "title": "停電"}, {"held": True, "title": "餘震"}
    tent = begun(tmp_path, ARRIVAL, later, spare, minutes=10)
    assert list(overlong_limits(tent.incident, tent.clock()).values()) == [23, 15]
    assert "延長為 23 分鐘" in str(Site(tent).watch("controller").read())
    tent.do("drill.set", CONTROLLER, minutes=23)
    assert overlong_limits(tent.incident, tent.clock()) == {}


@pytest.mark.parametrize(
    ("title", "text", "details"),
    [
        ("瓦斯外洩", "瓦斯外洩。", ""),
        ("餘震", "餘震，大樓傾斜", "大樓傾斜"),
        ("大樓倒塌…", "大樓倒塌，20 人受困", "20 人受困"),
        ("Gas leak", "Gas leak. Two are hurt", "Two are hurt"),
        ("圍牆", "圍牆倒塌", "圍牆倒塌"),
        ("規模 5", "規模 5.6 餘震", "規模 5.6 餘震"),
    ],
)
def test_a_text_is_shown_without_an_opening_that_repeats_its_title(title, text, details):
    assert Inject(title=title, text=text).details == details
