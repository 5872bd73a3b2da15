"""The papers of the Hualien replay say first what their readers must know."""

import pytest

from state.papers.catalogue import Document, document
from state.papers.writer import Writer
from tests.kit.hualien import replay

WHERE = "12/19 23:50 花蓮縣花蓮市商校街發生震災。災點 2 處：雲門翠堤大樓、統帥大飯店。"
STOPPED = "全面停工中，自 15:00 起，原因：大樓持續傾斜。熱區內無人。"
PAPERS = [("report", 1), ("report", 2), ("minutes", "2:decision:1"), ("handover", 1)]


@pytest.fixture(scope="module")
def hualien(tmp_path_factory):
    return replay(tmp_path_factory.mktemp("hualien"))


def issued(tent, name, entry):
    return document(Writer(tent.incident, tent.clock(), "zh"), Document(name), str(entry))


def opening(tent, name, entry):
    """The rows of the table that follows a paper's head."""
    rows = issued(tent, name, entry).sections[0].tables[1].rows
    return {label.text: words.text for label, words in rows}


def test_a_first_report_gives_the_figures_and_then_the_requests_by_their_times(hualien):
    assert issued(hualien, "report", 1).text.splitlines()[:9] == [
        "花蓮地震 第 1 報（初報）",
        WHERE,
        "雲門翠堤大樓傾斜，下層旅館遭壓毀，住戶與旅客受困。",
        "人數：",
        "・死亡 5 人、失蹤 60 人、受傷 120 人、受困 12 人、救出 116 人、收容安置 410 人。",
        "・收容處所：中華國小 410 人。",
        "請求支援：",
        "・生命探測器 2（搜索），請於 08:00 前到場。",
        "・吊車 2（支撐大樓），請於 10:00 前到商校街口。",
    ]
    assert list(opening(hualien, "report", 1)) == ["事故概況", "人數", "請求支援"]


def test_a_correcting_report_says_so_with_its_reason_after_the_stop_in_force(hualien):
    said, text = opening(hualien, "report", 2), issued(hualien, "report", 2).text
    assert list(said) == ["事故概況", "停工撤離", "人數", "更正", "較前一報", "請求支援"]
    assert said["停工撤離"] == f"{STOPPED}\n累計停工：20 分。"
    assert said["更正"] == "死亡由 5 人更正為 4 人（醫院核對，一人重複計算）。"
    assert "死亡" not in said["較前一報"]
    places = [text.index(words.splitlines()[0]) for words in said.values()]
    assert (places == sorted(places), text.splitlines()[0].endswith("含更正")) == (True, True)


def test_minutes_and_the_handover_log_open_the_same_way(hualien):
    minutes, log = opening(hualien, "minutes", "2:decision:1"), opening(hualien, "handover", 1)
    assert minutes["事故概況"].startswith(WHERE)
    assert minutes["停工撤離"] == f"{STOPPED}\n累計停工：1 小時 25 分。"
    assert log["停工撤離"] == (
        "15:00 至 17:51 全面停工（大樓持續傾斜），共 2 小時 51 分，"
        "由 王○明 解除（支撐完成，技師同意）。\n累計停工：2 小時 51 分。"
    )
    assert log["請求支援"] == "吊車 2（支撐大樓），請於 17:00 前到商校街口（已逾時）。"


@pytest.mark.parametrize("lang", ["zh", "en"])
@pytest.mark.parametrize(("name", "entry"), PAPERS)
def test_no_paper_reads_like_a_comparison_of_two_databases(hualien, name, entry, lang):
    words = hualien.paper(name, entry, lang)
    assert [each for each in ("→", "已更新", "Updated", "(+", "(-") if each in words] == []


def report(tent, **cover):
    tent.do("report.issue", approver="王○明", **cover)
    return tent.paper("report")


def test_a_slip_that_no_report_carried_is_no_correction_for_the_eoc(tent):
    tent.do("toll.set", dead=5)
    report(tent)
    tent.do("toll.set", dead=60)
    tent.do("toll.set", dead=6, reason="打錯")
    words = report(tent)
    assert ("含更正" in words, "死亡增加 1 人，現為 6 人" in words) == (False, True)


def test_a_correction_is_told_even_when_the_figure_has_moved_on(tent):
    tent.do("toll.set", dead=5, missing=60)
    report(tent)
    tent.do("toll.set", dead=4, reason="重複計算")
    tent.do("toll.set", dead=6)
    tent.do("toll.set", missing=50, correction=True, reason="名冊重複")
    words = report(tent)
    assert "死亡由 5 人更正為 4 人（重複計算）。失蹤由 60 人更正為 50 人（名冊重複）。" in words
    assert "較前一報：死亡增加 2 人，現為 6 人。" in words


def test_a_correction_without_a_reason_says_so_until_the_approver_gives_one(tent):
    tent.do("toll.set", dead=5)
    report(tent)
    tent.do("toll.set", dead=4)
    assert "更正為 4 人（原因未註明）" in tent.paper("draft")
    assert "更正：死亡由 5 人更正為 4 人。醫院重複通報。" in report(tent, correction="醫院重複通報")


def test_a_merge_of_two_listings_is_a_correction_that_names_nobody(tent):
    twins = [tent.do("casualty.add", status="dead", name="歐陽測試") for _ in range(2)]
    report(tent)
    tent.do("casualty.merge", entry=twins[0], into=twins[1], reason="歐陽測試的家屬指認")
    words = report(tent)
    assert ("更正為 1 人（名冊重複登記）" in words, "歐陽" in words) == (True, False)
