import gzip
import random
import re
import sqlite3
from contextlib import closing

import pytest
import redis

from dashboard import api
from dashboard.openapi import description
from dashboard.valkey import free_port
from state.storage import database
from tests.kit.site import Site
from tests.kit.tent import Tent


def test_the_fixed_interface(site):
    base = f"/api/v1/incidents/{site.post('/api/v1/incidents', {'name': '甲'}).json['id']}"
    resources = [{"name": "消防車", "count": 3}, {"name": "橡皮艇", "count": 2}]
    commands = {
        "log.add": {"text": "開始搜救"},
        "unit.check_in": {
            "name": "消防局",
            "sector": "public",
            "people": 9,
            "resources": resources,
        },
        "need.set": {
            "group": "emergency_services",
            "work": "搜救",
            "resource": "吊車",
            "need": 3,
            "have": 1,
        },
    }
    bodies = [{"id": type, "type": type, "data": data} for type, data in commands.items()]
    assert [site.post(f"{base}/commands", body).json for body in bodies] == [
        {"seq": n} for n in (2, 3, 4)
    ]

    events = site.get(f"{base}/events?after=1").json["events"]
    assert [(each["seq"], each["command_id"]) for each in events] == list(enumerate(commands, 2))
    assert site.get(f"{base}/forms/9").json["rows"][1]["text"] == "開始搜救"
    assert site.get(f"{base}/forms/6").json["totals"] == {
        "吊車": {"need": 3, "have": 1, "request": 2}
    }
    board = site.get(f"{base}/forms/8").json
    assert [board["totals"][name] for name in ("people", "vehicles", "boats")] == [9, 3, 2]
    assert (board["rows"][0]["name"], board["rows"][0]["arrived_at"]) == (
        "消防局",
        "2026-12-20T08:30:00+08:00",
    )


def test_opening_an_incident_twice_under_one_command_id_opens_one(site):
    body = {"name": "甲", "command_id": "once"}
    assert site.post("/api/v1/incidents", body).json == site.post("/api/v1/incidents", body).json
    assert len(site.get("/api/v1/incidents").json["incidents"]) == 2


def test_events_come_in_pages(site, monkeypatch):
    monkeypatch.setattr(api, "EVENTS_PER_PAGE", 2)
    for text in "甲乙":
        site.send("log.add", {"text": text})
    pages = [site.get(f"{site.api}/events?after={after}").json for after in (0, 2, 3)]
    assert [(len(page["events"]), page["more"]) for page in pages] == [
        (2, True),
        (1, False),
        (0, False),
    ]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"type": "log.add", "data": {"text": "甲"}}, "id"),
        ({"id": "x" * 129, "type": "log.add", "data": {"text": "甲"}}, "id"),
        ({"id": "\ud800", "type": "log.add", "data": {"text": "甲"}}, "id"),
        ({"id": "a", "type": "log.ad", "data": {}}, "type"),
        ({"id": "a", "type": ["log.add"], "data": {}}, "type"),
        ({"id": "a", "type": "log.add", "data": "甲"}, "data"),
        ({"id": "a", "type": "log.add", "data": {"text": 5}}, "text"),
        ({"id": "a", "type": "log.add", "data": {"text": "甲"}, "at": "2026-12-20T08:00"}, "at"),
        ({"id": "a", "type": "toll.set", "data": {"dead": float("nan")}}, "dead"),
        ({"id": "a", "type": "unit.edit", "data": {"people": 5}}, "entry"),
        ([], None),
    ],
)
def test_a_bad_command_is_refused_with_its_field(site, body, field):
    reply = site.post(f"{site.api}/commands", body)
    assert (reply.status_code, reply.json["error"]["field"]) == (400, field)
    assert site.tent.incident.seq == 1


@pytest.mark.parametrize(
    ("raw", "status"),
    [
        (b"{", 400),
        (b"\xff\xfe\x00", 400),
        (b"[" * 100_000, 400),
        (b'{"a":' * 9 + b"1" + b"}" * 9, 400),
        (b" " * 600_000, 413),
    ],
    ids=["cut short", "not text", "bottomless", "too deep", "too large"],
)
def test_an_unreadable_or_oversized_body_is_refused_in_the_same_shape(site, raw, status):
    reply = site.http.post(f"{site.api}/commands", data=raw, headers=site.headers("planning"))
    assert (reply.status_code, set(reply.json["error"])) == (status, {"message", "field"})


def test_a_refusal_is_in_chinese_unless_english_is_asked_for(site):
    body = {"id": "a", "type": "log.add", "data": {}}
    languages = ({}, {"Accept-Language": "en"})
    replies = [site.post(f"{site.api}/commands", body, **each).json for each in languages]
    messages = [reply["error"]["message"] for reply in replies]
    assert messages == ["重要工作紀實：必須填寫", "What happened: is required"]


@pytest.mark.parametrize(
    "path", ["/forms/0", "/forms/10", "/forms/6?period=2", "0/forms/1", "/nothing"]
)
def test_what_does_not_exist_is_a_404_with_a_message(site, path):
    reply = site.get(site.api + path)
    assert reply.status_code == 404
    assert reply.json["error"]["message"]


def test_the_openapi_description_lists_every_api_route(site):
    rules = [
        rule for rule in site.app.flask.url_map.iter_rules() if rule.endpoint.startswith("api.")
    ]
    routes = {
        (re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", rule.rule), method.lower())
        for rule in rules
        for method in rule.methods - {"HEAD", "OPTIONS"}
    }
    assert routes == {
        (path, verb) for path, verbs in description()["paths"].items() for verb in verbs
    }
    assert site.get("/api/v1/openapi.json").json["openapi"] == "3.1.0"


def test_cached_forms_follow_each_write_and_keep_audiences_apart(tmp_path, redis_url):
    site = Site(Tent(tmp_path, redis=redis_url))
    unit = site.tent.check_in("甲", phone="0912345678")

    def row(role):
        return site.get(f"{site.api}/forms/8", role).json["rows"][0]

    assert [row(role)["phone"] for role in ("planning", "wall", "lead")] == [
        "0912345678",
        "",
        "0912345678",
    ]
    with redis.Redis.from_url(redis_url) as client:
        assert client.info()["keyspace_hits"] == 1
    site.tent.do("unit.edit", entry=unit, people=3)
    assert row("wall")["people"] == 3
    assert site.get("/healthz", None).json["redis"] == "ok"


def test_without_redis_the_post_works_and_its_health_says_so(tmp_path):
    site = Site(Tent(tmp_path, redis=f"redis://127.0.0.1:{free_port()}"))
    assert site.send("log.add", {"text": "甲"}).status_code == 200
    assert site.get(f"{site.api}/forms/9").json["rows"][-1]["text"] == "甲"
    health = site.get("/healthz", None)
    assert (health.status_code, health.json["status"], health.json["redis"]) == (
        200,
        "degraded",
        "down",
    )


def test_a_commit_held_up_by_another_program_is_not_acknowledged_and_recovers(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(database, "BUSY_SECONDS", 0.1)
    monkeypatch.setattr(
        database, "wal_is_safe", lambda version: False
    )  # a WAL's readers block none
    site = Site(Tent(tmp_path))
    site.token("planning")
    with closing(sqlite3.connect(tmp_path / "post.sqlite")) as reader:
        reader.execute("BEGIN")
        reader.execute("SELECT * FROM events").fetchall()
        assert site.send("log.add", {"text": "甲"}, id="held").status_code == 503
    assert site.get("/healthz", None).json["database"] == "last write failed"
    assert site.tent.lines()[1:] == []
    assert site.send("log.add", {"text": "甲"}, id="held").json == {"seq": 2}
    assert site.get("/healthz", None).json["status"] == "ok"


def test_a_large_answer_is_compressed_once_and_only_for_those_who_ask(site):
    packed = gzip.compress(random.Random(1).randbytes(9000))

    @site.app.flask.get("/api/v1/packed")  # as the basemap's tiles are
    def already_packed():
        return packed, {"Content-Type": "application/json", "Content-Encoding": "gzip"}

    asking = {"Accept-Encoding": "gzip"}
    assert site.get("/api/v1/packed", **asking).data == packed
    plain = site.get("/api/v1/openapi.json").data
    assert gzip.decompress(site.get("/api/v1/openapi.json", **asking).data) == plain
