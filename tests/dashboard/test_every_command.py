"""For every command: pushes keep each screen true, and only the right roles get through."""

import copy

import jsonschema
import pytest

from dashboard.openapi import description
from forms.tables.kinds import IMPORTABLES
from state.command import COMMANDS
from tests.kit import city
from tests.kit.examples import ALARM, EXAMPLES, PERSONAL, PHONE, RESCUER
from tests.kit.reading import odf_content
from tests.kit.site import ROLES, Site, words

BOARDS = ("map", "crews", "casualties", "building", "transport", "gauges")
AUDIENCES = [
    ("wall", "/wall", "zh"),
    ("planning", "", "zh"),
    ("commander", "", "en"),
    ("lead", "", "zh"),
    ("check_in", "", "en"),
    ("eoc", "", "zh"),
    ("controller", "", "en"),
]


def test_every_command_has_an_example():
    # Opening an incident has no earlier screen; its roles are tested below.
    assert {*EXAMPLES, *city.EXAMPLES} == set(COMMANDS) - {"incident.open"}


@pytest.mark.parametrize("type", EXAMPLES)
def test_only_its_roles_send_it_and_the_old_screen_plus_the_pushes_is_a_fresh_screen(site, type):
    site.furnish(type)
    # The other roles take turns, and the next test covers them all.
    another = AUDIENCES[2 + list(EXAMPLES).index(type) % (len(AUDIENCES) - 2)]
    seen_only_by = {"drill": AUDIENCES[-1], "inject": AUDIENCES[-1], "group": AUDIENCES[3]}
    turn = list(EXAMPLES).index(type) % 3 == 0 and another
    audiences = list(filter(None, [*AUDIENCES[:2], seen_only_by.get(type.partition(".")[0], turn)]))
    watchers = [site.watch(*audience) for audience in audiences]
    before = copy.deepcopy([watcher.read() for watcher in watchers])

    example, seq = EXAMPLES[type], site.tent.incident.seq
    for role in ROLES:
        if role in example.allowed:  # it gets as far as being told that there is no such field
            assert site.send(type, {"unknown": 1}, role).status_code == 400, role
        else:
            assert site.send(type, example.data, role).status_code == 403, role
    assert site.send(type, example.data, None).status_code == 401
    assert site.tent.incident.seq == seq

    reply = site.send(type, example.data, example.allowed[-1])
    assert reply.status_code == 200, reply.json
    site.push()

    after = [watcher.read() for watcher in watchers]
    assert after != before
    assert {watcher.seq for watcher in watchers} == {reply.json["seq"]}
    restarted = Site(site.tent, site.tent.another_worker())
    assert after == [restarted.watch(*audience).read() for audience in audiences]


def test_after_all_the_commands_every_roles_screen_equals_a_fresh_one(site):
    site.furnish("alarm.lift")
    watchers = [site.watch(*audience) for audience in AUDIENCES]
    for type, example in EXAMPLES.items():
        assert site.send(type, example.data, example.allowed[0]).status_code == 200, type
        site.push()
    restarted = Site(site.tent, site.tent.another_worker())
    fresh = [restarted.watch(*audience).read() for audience in AUDIENCES]
    assert [watcher.read() for watcher in watchers] == fresh


@pytest.mark.parametrize("type", city.EXAMPLES)
def test_a_command_between_stations_keeps_to_its_roles_and_keeps_screens_true(tent, type):
    stations, (name, example) = city.City(tent), city.EXAMPLES[type]
    site, data = Site(getattr(stations, name)), stations.data(type)
    audiences = [*AUDIENCES[:2], ("eoc", "", "en")]
    watchers = [site.watch(*audience) for audience in audiences]
    before = copy.deepcopy([watcher.read() for watcher in watchers])
    for role in set(ROLES) - set(example.allowed):
        assert site.send(type, data, role).status_code == 403, role
    reply = site.send(type, data, example.allowed[-1])
    assert reply.status_code == 200, reply.json
    site.push()
    restarted = Site(site.tent, tent.another_worker())
    after = [watcher.read() for watcher in watchers]
    assert before != after == [restarted.watch(*audience).read() for audience in audiences]
    routes = ("events", "link", "requests", "messages", "teams", "stations")
    public = "".join(words(site.get(f"{site.api}/{route}", "eoc")) for route in routes)
    assert PHONE not in watchers[0].traffic + watchers[2].traffic + public
    assert "無法顯示" not in watchers[0].traffic + watchers[1].traffic


def test_only_planning_and_the_commander_open_an_incident(site):
    statuses = [site.post("/api/v1/incidents", {"name": "甲"}, role).status_code for role in ROLES]
    assert statuses == [200, 200, 403, 403, 403, 403, 403, 401]


def test_the_passing_of_time_alone_is_pushed(site):
    site.send("assignment.add", {"group": "engineering", "work": "支撐", "deadline": "0900"})
    wall = site.watch("wall", "/wall")
    assert "任務逾時" not in str(wall.read())
    site.tent.clock.advance(hours=13)
    site.app.fan_out.beat()
    site.push()
    assert "任務逾時：支撐" in str(wall.read())
    assert wall.screen == Site(site.tent).watch("wall", "/wall").read()


def test_a_change_to_one_of_200_units_pushes_that_row_alone(site):
    units = [site.tent.check_in(f"第 {index} 隊") for index in range(200)]
    desk = site.watch("check_in")
    desk.read()
    whole, desk.traffic = len(desk.traffic), ""
    site.send("unit.edit", {"entry": units[7], "call_sign": "新代號"})
    site.push()
    desk.read()
    assert "新代號" in desk.traffic
    assert len(desk.traffic) < whole / 50


def every_file(site, role):
    paths = [f"forms/{n}.{suffix}" for n in range(1, 10) for suffix in ("odt", "ods")]
    paths += [f"lists/{kind}.ods" for kind, each in IMPORTABLES.items() if not each.personal]
    for kind in ("people", "admissions"):
        assert site.get(f"{site.api}/lists/{kind}.ods", role).status_code == 403
    if role != "wall":
        paths += [
            f"documents/{each}" for each in ("quick.odt?entry=a5a:1", "cases.odt", "review.odt")
        ]
        names = ("plan", "report", "draft", "press", "visitor", "roster", "checklists")
        names += ("roll", "transport", "entry-control")
        paths += [f"documents/{name}.odt" for name in names]
        paths += [f"documents/handover.odt?entry={number}" for number in (1, 3, 4)]
    return "".join(odf_content(site.file(path, role)) for path in paths)


def all_that_reaches(site, role, page):
    """While every command is sent: what this screen is pushed or can ask for, and planning's."""
    watcher, staff = site.watch(role, page), site.watch("planning")
    pages = [{"form": form} for form in range(1, 10)] + [{"board": board} for board in BOARDS]
    shows = [("wall.show", shown, "planning") for shown in pages]
    steps = [(type, each.data, each.allowed[0]) for type, each in EXAMPLES.items()]
    site.furnish()
    for step in [*shows, (*ALARM[2:], "commander", "alarm"), *steps[:-1]]:
        assert site.send(*step).status_code == 200, step
        site.push()
    alarm = site.get(f"{site.api}/crews").json["alarm"]["id"]
    for step in [("alarm.lift", {"entry": alarm, "anyway": True}), *shows]:
        assert site.send(*step).status_code == 200, step
        site.push()
    watcher.read(), staff.read()
    replies = [site.call("log-results", "log-query", {"page": 1}, role, page)]
    replies += [site.call("lookup-result", "lookup", {"form": n}, role, page) for n in range(1, 10)]
    if role != "planning":
        routes = [*(f"forms/{n}" for n in range(1, 10)), *BOARDS, "roll", "events"]
        replies += [site.get(f"{site.api}/{route}", role) for route in routes]
    assert {reply.status_code for reply in replies} == {200}
    replies.append(site.wind_back(site.tent.clock(), role, page))
    files = "" if role == "planning" else every_file(site, role)
    history = {"kind": "casualties", "entry": "person"}
    assert site.call("lookup-result", "lookup", history, role, page).status_code == 403
    return watcher.traffic + "".join(map(words, replies)) + files, staff.traffic


@pytest.mark.parametrize(
    ("role", "page"), [("wall", "/wall"), ("planning", "/wall"), ("wall", ""), ("eoc", "")]
)
def test_nothing_private_reaches_the_wall_or_the_eoc(site, role, page):
    traffic, plannings = all_that_reaches(site, role, page)
    for private in (
        PHONE,
        PHONE.replace("-", ""),
        "蘇○雄",
        RESCUER,
        "歐陽",
        *PERSONAL.values(),
        "size=small",
    ):
        assert private in plannings
        assert private not in traffic
    assert "住戶來電 ☎•••，找○○○" in traffic


@pytest.mark.parametrize("role", ["lead", "check_in"])
def test_staff_outside_the_care_groups_learn_nothing_of_a_casualty(site, role):
    traffic, plannings = all_that_reaches(site, role, "")
    for personal in PERSONAL.values():
        assert personal in plannings
        assert personal not in traffic
    assert PHONE in traffic


def test_the_openapi_description_accepts_each_example():
    operation = description()["paths"]["/api/v1/incidents/{incident_id}/commands"]["post"]
    validator = jsonschema.Draft202012Validator(
        operation["requestBody"]["content"]["application/json"]["schema"]
    )
    for type, example in (
        EXAMPLES | {type: pair[1] for type, pair in city.EXAMPLES.items()}
    ).items():
        assert validator.is_valid({"id": "a", "type": type, "data": example.data}), type
        assert not validator.is_valid({"id": "a", "type": type, "data": {"unknown": 1}}), type


def test_a_panel_that_cannot_be_drawn_says_so_and_does_not_hold_up_an_alarm(
    tent, monkeypatch, caplog
):
    site = Site(tent)
    desk = site.watch("check_in")
    with monkeypatch.context() as broken:
        broken.setattr("layouts.crews.rows.countdown", None)
        site.send("crew.add", {"unit": "消防局", "people": 4})
        site.send("alarm.raise", {"kind": "evacuate"})
        site.push()
        assert "這個區塊無法顯示" in str(desk.read()["crews.inside_rows"])
        assert "緊急撤離" in str(desk.screen["alarm_banners.banner"])
    assert "Could not draw crews.inside_rows" in caplog.text
    site.app.fan_out.beat()
    site.push()
    assert "消防局" in str(desk.read()["crews.inside_rows"])


def test_a_flood_of_writes_to_one_incident_does_not_silence_another(site):
    quiet, beats = copy.copy(site), []
    quiet.tent = site.tent.beside(name="另一處")
    site.watch("wall", "/wall")
    other = quiet.watch("wall", "/wall")

    def write(drew_for):
        if len(beats) < 4:
            site.send("log.add", {"text": "搜索中"})
            beats.append([each["name"] for each in other.client.get_received()].count("beat"))

    site.tent.clock.advance(seconds=2)
    write(0)
    site.app.fan_out.beat()
    site.app.fan_out.push(write)
    assert sum(beats) == 1


def test_a_write_between_every_two_drawings_starves_no_screen(site):
    watchers, written = [site.watch(*audience) for audience in AUDIENCES[:4]], []

    def write(drew_for):
        if len(written) < 12:
            written.append(site.send("log.add", {"text": f"第 {len(written)} 則"}).json["seq"])
        if len(written) == 11:
            for watcher in watchers:
                watcher.read()
            assert watchers[0].seq >= written[-3]
            assert min(watcher.seq for watcher in watchers) >= written[3]

    write(0)
    site.app.fan_out.push(write)
    restarted = Site(site.tent, site.tent.another_worker())
    fresh = [restarted.watch(*audience).read() for audience in AUDIENCES[:4]]
    assert [watcher.read() for watcher in watchers] == fresh
    assert len(written) == 12
