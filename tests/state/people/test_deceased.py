import pytest

from state.refusal import Conflict
from tests.kit.roll import figures, later, on_the_roll, resident, row, triage

NAMED = {"name": "諸葛測試", "identified_by": "其子"}


@pytest.fixture
def body(tent):
    return later(tent, "casualty.add", status="dead", tag="D1")


def test_the_dead_are_identified_and_then_released(tent, body):
    with pytest.raises(Conflict, match="not been identified"):
        later(tent, "casualty.release", entry=body, released_to="其子")
    later(tent, "casualty.identify", entry=body, **NAMED, mortuary="殯儀館")
    assert "停放於殯儀館 · 身分已確認（其子），尚未發還" in row(tent, body)["whereabouts"]
    later(tent, "casualty.release", entry=body, released_to="其子")
    assert "12/20 08:34 已發還 其子" in row(tent, body)["whereabouts"]
    assert tent.lines()[-2:] == ["罹難者 1 人已確認身分", "罹難者 1 人已發還家屬"]


def test_a_black_tag_is_not_enough_to_identify_somebody_as_dead(tent):
    tent.asked("casualty.identify", entry=triage(tent, "black"), **NAMED)


def test_a_second_device_cannot_give_the_body_another_name_or_another_family(tent, body):
    for _ in range(2):
        later(tent, "casualty.identify", entry=body, **NAMED)
        later(tent, "casualty.release", entry=body, released_to="其子")
    tent.asked("casualty.identify", entry=body, name="上官測試", identified_by="鄰居")
    tent.asked("casualty.release", entry=body, released_to="鄰居")
    assert tent.lines().count("罹難者 1 人已發還家屬") == 1


def test_identifying_a_resident_offers_the_match_that_accounts_for_them(tent, body):
    person = resident(tent, "諸葛測試")
    later(tent, "casualty.identify", entry=body, **NAMED)
    assert list(tent.attention("matches")) == ["matches"]
    later(tent, "casualty.merge", entry=person, into="D1")
    assert on_the_roll(tent, "listed unconfirmed") + figures(tent, "dead") == [1, 0, 1]
