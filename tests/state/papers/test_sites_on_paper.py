"""With two sites, papers say where the work is. `two_sites` lists what is at each."""

from state.features.signatures import sign_off
from state.papers.tables import data_tables
from state.papers.writer import Writer
from tests.kit.residents import resident, two_sites


def sheet(tent, form):
    table = data_tables(Writer(tent.incident, tent.clock(), "zh"), form)[0]
    return [dict(zip(table.heads, row, strict=True)) for row in table.rows]


def test_a_handover_names_each_crews_tasks_and_hazards_site(tent):
    two_sites(tent)
    tent.do("handover.force", seat="deputy", name="楊○成", cause="失聯")
    log = tent.paper("handover", 1)
    # The first crew and task were given no site, since there was only one.
    for expected in (
        "中山分隊 甲組|3|災點：東棟大樓\n破門",
        "大同分隊 乙組|5|災點：西側旅館\n開孔",
        "架設支撐\n災點：東棟大樓|",
        "吊掛樓板\n災點：西側旅館|",
        "瓦斯洩漏\n（西側旅館）|氣爆",
        "倒塌\n（全部災點）|",
        "東棟大樓|—|—|—|—|—|3\n西側旅館|1|—|7|—|—|5\n合計|1|—|7|—|—|8",
    ):
        assert expected in log
    assert "各災點清點" not in log


def test_a_report_gives_the_roll_by_site_and_says_where_a_local_hazard_is(tent):
    east, west = two_sites(tent)
    resident(tent, "王○明", None, "", site_id=east)
    tent.do("known_total.set", site_id=west, people=20, safe=9)
    report = tent.paper("draft")
    # At the hotel, 9 are safe and 1 is dead, which leaves 10 of 20.
    assert "東棟大樓|1|—|0|1\n西側旅館|0|20|10|10" in report
    assert "危害：瓦斯洩漏（西側旅館）、倒塌" in report


def test_forms_4_and_7_name_sites_on_paper_and_in_spreadsheets(tent):
    two_sites(tent)
    assert "■ Gas leak\n(西側旅館)" in tent.printed(4, "en")
    assert "架設支撐\n災點：東棟大樓" in tent.printed(7)
    assert [each["災點"] for each in sheet(tent, 4)] == ["西側旅館", "全部災點"]
    assert [each["災點"] for each in sheet(tent, 7)] == ["東棟大樓", "西側旅館"]


def test_striking_the_second_site_takes_the_sites_off_the_papers_again(tent):
    tent.do("site.strike", entry=two_sites(tent)[1], reason="重複")
    assert "東棟大樓" not in tent.printed(4) + tent.printed(7)
    assert "熱區內人員" not in tent.printed(3)
    assert "災點" not in sheet(tent, 7)[0]
    assert "INSARAG 編號" not in sheet(tent, 3)[0]


def test_form_3_has_each_sites_figures_and_only_the_insarag_fields_that_are_filled(tent):
    two_sites(tent)
    form = tent.printed(3)
    assert "死亡：1　失蹤：—　受困：7　受傷：—　救出：—　熱區內人員：5" in form
    assert (
        "中山路 9 號\nINSARAG 編號：C-12b\n災點分級：A 確認存活，12 小時內可救出\n"
        "已完成的搜索層級：ASR 3 快速搜索"
    ) in form
    assert form.count("INSARAG") == 1


def test_a_crew_going_in_does_not_void_the_signature_on_a_sites_survey(tent):
    _, west = two_sites(tent)
    tent.do("form.sign", form=3, site=west)
    tent.clock.advance(minutes=5)
    tent.do("crew.add", unit="特搜隊", people=4, site_id=west)
    assert "熱區內人員：9" in tent.printed(3)
    assert not sign_off(tent.incident, 3, site=west).changed_since
    tent.do("site.edit", entry=west, search_level="4")
    assert sign_off(tent.incident, 3, site=west).changed_since
