import json
from contextlib import suppress
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.cli import run
from dashboard.exchange.standards.contents import read_contents
from forms.fields import Problem
from tests.kit.city import read
from tests.kit.standards import SHARED, cap, geocode, needs_shared


def upload(site, data, role="planning"):
    return site.http.post(
        f"{site.api}/alerts", data=data, headers=site.headers(role) | {"Accept-Language": "en"}
    )


def states(tent):
    return {row["identifier"]: row["state"] for row in read(tent, "alerts")["rows"]}


def warnings(tent):
    return [item.text.zh for item in tent.attention("alert:").values()]


@pytest.mark.parametrize(
    ("area", "name", "covers"),
    [
        (geocode("63"), "", True),
        (geocode("6300400"), "", True),
        (geocode("63000040"), "", True),
        (geocode("63000040012"), "", True),
        (geocode("6300400-012"), "", True),
        (geocode("63000030012"), "", False),
        (geocode("65000040012"), "", False),
        (geocode("6300300"), "臺北市大安區", False),
        (geocode("1001701"), "基隆市中山區", False),
        ("<polygon>25.0,121.5 25.1,121.5 25.1,121.6 25.0,121.6 25.0,121.5</polygon>", "", True),
        ("<polygon>25.0,121.6 25.1,121.6 25.1,121.7 25.0,121.6</polygon>", "", False),
        ("<circle>25.06,121.54 1.1</circle>", "", True),  # a hundredth of a degree is 1,009 m
        ("<circle>25.06,121.54 0.9</circle>", "", False),
        ("", "台北市全區", True),
        ("", "臺北市大安區", False),
        ("", "New Taipei City", False),
    ],
)
def test_an_alert_is_shown_where_it_covers_the_post(site, tent, area, name, covers):
    tent.do("incident.set", district="中山區", position="25.06, 121.53")
    assert upload(site, cap(area=area, name=name)).json["added"] == 1
    assert bool(warnings(tent)) == covers


def test_a_post_that_has_given_no_place_sees_alerts_for_anywhere_in_taipei(site, tent):
    upload(site, cap("a", area=geocode("6300300")))
    upload(site, cap("b", area="<circle>25.05,121.7 5</circle>"))
    upload(site, cap("c", area="<circle>23.7,121.5 5</circle>"))
    assert states(tent) == {"a": "in_force", "b": "in_force", "c": "elsewhere"}


@pytest.mark.parametrize("order", [1, -1])
def test_updates_and_cancels_replace_their_alerts_in_whichever_order_they_come(site, tent, order):
    alerts = [
        cap("a"),
        cap("b", kind="Update", replaces="a"),
        cap("c"),
        cap("d", kind="Cancel", replaces="c"),
    ]
    for each in alerts[::order]:
        upload(site, each)
    assert states(tent) == {"a": "updated", "b": "in_force", "c": "cancelled", "d": "cancelled"}
    assert warnings(tent) == ["示警：豪雨 b（至 12/20 12:00）"]
    assert upload(site, alerts[1]).json["known"] == 1
    tent.clock.advance(hours=3, minutes=30)
    assert (states(tent)["b"], warnings(tent)) == ("expired", [])


@pytest.mark.parametrize("status", ["Test", "Exercise", "System", "Draft"])
def test_what_is_not_actual_is_never_shown_as_real_and_cancels_nothing_real(site, tent, status):
    upload(site, cap("real"))
    upload(site, cap("pretend", status))
    upload(site, cap("end", status, "Cancel", replaces="real"))
    assert warnings(tent) == ["示警：豪雨 real（至 12/20 12:00）"]
    assert "pretend" not in str(site.watch("wall", "/wall").read()) + str(tent.lines())
    assert "非實際" in str(dict(site.watch("planning").read()["alerts.listed:False"]))


def test_in_a_drill_an_exercise_counts_and_says_so_and_a_test_still_does_not(site, tent):
    tent.do("incident.set", drill=True)
    upload(site, cap("a", "Exercise"))
    upload(site, cap("b", "Test"))
    assert warnings(tent) == ["演習示警：豪雨 a（至 12/20 12:00）"]


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("cp950"),
        lambda text: text.replace("UTF-8", "GBK").encode("gbk"),
        lambda text: ("\n " + text.replace("\n", "\r\n")).encode(),
        lambda text: text.replace("cap:1.2", "cap:1.1").encode(),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(saved):
    assert read_contents(saved(cap().decode())).alerts == read_contents(cap()).alerts


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (cap(status="Real"), 'status: "Real" is not one of'),
        (cap(""), "identifier: is required"),
        (cap()[:-20], "not well-formed XML"),
        (b"<html/>", "<html> is not CAP or EDXL"),
        (b"<a>" * 300, "not well-formed XML"),
        (b'<!DOCTYPE alert [<!ENTITY a "aaaa">]><alert>&a;</alert>', "DOCTYPE or entities"),
        (b'<!DOCTYPE alert SYSTEM "alert.dtd"><alert/>', "DOCTYPE or entities"),
        ('<!DOCTYPE a [<!ENTITY a "a">]><a/>'.encode("utf-16"), "DOCTYPE or entities"),
        (b" " * (4 << 20) + b"<a/>", "at most 4 MB"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_an_unreadable_file_is_refused_with_the_cause(site, tent, data, cause):
    assert cause in upload(site, data).json["error"]["message"]
    assert tent.incident.seq == 1


@given(st.integers(0, 700), st.integers(0, 30), st.text("<>/&;,.- 0123456789ae:T+", max_size=12))
def test_a_damaged_alert_is_read_or_refused_and_never_crashes(start, length, inserted):
    text = cap(
        kind="Update",
        replaces="z",
        area="<polygon>25,121 26,121 25,122 25,121</polygon><circle>25,121 3</circle>",
    ).decode()
    with suppress(Problem):
        (alert,) = read_contents((text[:start] + inserted + text[start + length :]).encode()).alerts
        assert set(alert.covering("", None)) <= set(alert.notices)


@pytest.mark.parametrize(
    ("data", "zh", "en"),
    [
        (b'<feed><entry><link href="1.cap"/></entry></feed>', "目錄", "a feed's index"),
        (b"<rss><channel/></rss>", "目錄", "a feed's index"),
        (b"<!DOCTYPE html><title>404</title><p>Not found<br>", "網頁", 'page ("404 Not found")'),
        ("<HTML><script>a<b</script><p>請登入".encode("cp950"), "網頁（「請登入」）", "web page"),
        (b"<html>" + b"<p>long" * 99_999, "網頁", "web page"),
        (
            "<WarningMessage><Warning>請先登入會員。</Warning></WarningMessage>".encode(),
            "請先登入會員。",
            "sign in",
        ),
        (b'{"Warning": "a\\ud800\\u0000b"}', "「ab」", '"ab"'),
        (cap(name="<html>"), "不是完整的 XML", "not well-formed"),
    ],
    ids=range(8),
)
def test_a_refusal_says_what_the_file_really_is(data, zh, en):
    with pytest.raises(Problem) as refusal:
        read_contents(data)
    assert (zh in refusal.value.message.zh, en in refusal.value.message.en) == (True, True)


@given(st.lists(st.sampled_from(
    [b"<html>", b"<!DOCTYPE html>", b"<Warning>", b"</Warning>", b'{"Warning":', b"[", b"1}",
     b"<script>", b"<!--", b"&#0;", b"&#xD800;", b"\0", b"\xff\xfe", b"\xa4\xa4", b"<?xml ?>"]
), max_size=8))  # fmt: skip
def test_any_scrap_of_a_reply_is_refused_in_printable_words(pieces):
    with pytest.raises(Problem) as refusal:
        read_contents(b"".join(pieces))
    assert b"\0" not in refusal.value.message.zh.encode()


@needs_shared
def test_the_awkward_files_give_their_right_answers(site, tent):
    def sent(name):
        return upload(site, (SHARED / "awkward" / name).read_bytes()).json

    assert "a feed's index" in sent("feed-index.xml")["error"]["message"]
    assert "a web page" in sent("web-page.cap")["error"]["message"]
    sent("village-geocode.cap")
    for district, state in (("士林區", "in_force"), ("北投區", "elsewhere")):
        tent.do("incident.set", district=district)
        assert states(tent) == {"demo-village-107": state}


def test_one_bad_entry_of_a_feed_hides_no_other():
    entries = (
        b"<entry>" + each.partition(b"?>")[2] + b"</entry>" for each in (cap(status=""), cap("b"))
    )
    found = read_contents(b"<feed>" + b"".join(entries) + b"</feed>")
    assert ([each.alert_id for each in found.alerts], found.lost) == (["b"], 1)


@pytest.mark.parametrize(
    "url", ["ftp://alerts.test/a", "http://user:word@alerts.test", "http://", "http://a:b"]
)
def test_a_feed_must_be_a_plain_web_address(tent, url):
    with pytest.raises(Problem, match="Address"):
        tent.do("alert_feed.set", url=url)


def printed(capfd, kind, path):
    assert run(["read", kind, str(path)]) == 0
    return json.loads(capfd.readouterr().out)


def test_read_alert_prints_rows_and_fails_with_the_cause(tmp_path, capfd):
    (tmp_path / "a.cap").write_bytes(cap(expires="soon"))
    found = printed(capfd, "alert", tmp_path / "a.cap")
    assert [(row["identifier"], row["headline"]) for row in found["rows"]] == [("a", "豪雨 a")]
    assert [each["field"] for each in found["problems"]] == ["expires"]
    (tmp_path / "a.cap").write_bytes(b"nothing")
    assert run(["read", "alert", str(tmp_path / "a.cap")]) == 1
    assert "not well-formed" in capfd.readouterr().err


@needs_shared
def test_every_official_alert_and_example_is_read(capfd):
    files = [
        *SHARED.glob("alerts/*.[cx][am][pl]"),
        *SHARED.glob("oasis/cap*/examples/*"),
        *SHARED.glob("oasis/*de*/examples/*"),
    ]
    found = {each.name: printed(capfd, "alert", each) for each in files}
    encrypted = found.pop("DE_1.0_Example_Appendix_B2.xml")
    assert (encrypted["rows"], len(encrypted["problems"]) > 2) == ([], True)
    rows = {name: each["rows"][0] for name, each in found.items()}
    assert len(rows) == 13
    assert all(row["identifier"] and row["headline"] for row in rows.values())
    typhoon = rows["fifows_typhoon-warning_201908230536.xml"]
    assert (typhoon["headline"], "颱風動態：根據" in typhoon["info"][0]["description"]) == (
        "海上颱風警報",
        True,
    )
    assert rows["CWB-TSU10401001.xml"]["status"] == "Test"


@needs_shared
def test_the_official_rain_alerts_update_one_another(site, tent):
    tent.do("incident.set", district="信義區")
    tent.clock.now = datetime.fromisoformat("2024-04-24T10:30+08:00")
    for path in SHARED.glob("alerts/*rain*"):
        upload(site, path.read_bytes())
    assert list(states(tent).values()) == ["in_force", "updated", "updated"]


@needs_shared
def test_each_districts_geocode_is_the_official_one():
    rows = [
        line.split("\t")
        for line in (SHARED / "alerts/geocode_103town.txt").read_text("utf-8").splitlines()
    ]
    codes = {row[4]: row[0] for row in rows if row[3] == "臺北市"}
    for district, code in codes.items():
        (alert,) = read_contents(cap(area=geocode(code))).alerts
        assert [each for each in codes if alert.covering(each, None)] == [district]
    assert len(codes) == 12
