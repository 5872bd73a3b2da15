"""Every route, callback and socket event against every role.

What the app has is read from the app. Who may use each is written here by hand, so a new one fails
until somebody has decided. Commands have the same in `test_every_command.py`.
"""

import re

import pytest

from dashboard.exchange.pictures import read_picture
from tests.kit.examples import COMMAND, CONTROL, DESK, READERS, STAFF
from tests.kit.ground import photo
from tests.kit.site import ROLES

ANYBODY = (*ROLES, None)
PLANNING = ("planning",)
NOT_THE_WALL = tuple(each for each in READERS if each != "wall")

# "~" stands for /api/v1/incidents/<incident_id>.
ROUTES = {
    ANYBODY: "GET /healthz, GET /join, POST /join, GET /join/<code>, POST /join/<code>, "
    "GET /arrive/<code>, GET /assets/<filename>, GET /bundles/<name>, POST /api/v1/link/<mark>, "
    "GET /trust, GET /trust/<form>, GET /authority.crt, GET /manifest.webmanifest, "
    "GET /icon-<size>.png, GET /service-worker.js",
    READERS: "GET /, GET /<path>, GET /incidents, GET /incidents/<incident_id>, "
    "GET /incidents/<incident_id>/<page>, "
    "GET /incidents/<incident_id>/wall/<page>, GET /incidents/<incident_id>/forms/<form>, "
    "GET /incidents/<incident_id>/stations/<page>, "
    "GET /_dash-component-suites/<package_name>/<fingerprinted_path>, GET /_dash-layout, "
    "GET /_dash-dependencies, POST /_dash-update-component, GET /_reload-hash, GET /_favicon.ico, "
    "GET /api/v1/openapi.json, GET /api/v1/incidents, POST /api/v1/me, GET /api/v1/coordinates, "
    "GET /api/v1/basemap/<zoom>/<column>/<row>, GET ~/events, POST ~/missing, GET ~/forms/<number>, "
    "GET ~/forms/<number>.<suffix>, GET ~/map, GET ~/crews, GET ~/casualties, GET ~/layers, "
    "GET ~/lists/<kind>.<suffix>, GET ~/imports, GET ~/requests, GET ~/messages, GET ~/teams, "
    "GET /api/v1/addresses, GET /api/v1/addresses/nearest, GET /api/v1/addresses/tiles/<column>/<row>, "
    "GET /api/v1/online-tiles/<zoom>/<column>/<row>, "
    "GET ~/stations, GET ~/totals, GET ~/bulletins, GET ~/alerts, GET ~/link, GET ~/map.<suffix>, "
    "GET ~/roll, GET ~/building, GET ~/transport, GET ~/gauges",
    (*READERS, "arriving"): "POST ~/commands",
    ("arriving",): "GET ~/arrivals/<arrival_id>",
    NOT_THE_WALL: "GET ~/documents/<name>.<suffix>, GET ~/messages/<entry>.xml",
    STAFF: "POST ~/pictures, GET ~/pictures/<picture_id>, POST /api/v1/barcodes",
    (*COMMAND, "lead"): "POST ~/map/imports",
    DESK: "POST ~/imports/<kind>",
    COMMAND: "POST /api/v1/incidents, GET ~/archive.zip, POST ~/alerts, POST ~/messages, "
    "POST ~/link, GET ~/link/keys/<entry>, GET ~/link/bundle, POST ~/link/bundle, "
    "POST ~/tag-series",
    PLANNING: "POST /api/v1/archives, POST ~/purge, GET /api/v1/backup, GET /prepare, "
    "GET /backups, GET /restore, GET /api/v1/backups, POST /api/v1/backups, "
    "POST /api/v1/backups/folder, POST /api/v1/backups/verify, POST /api/v1/backups/restore, "
    "GET /api/v1/standing, POST /api/v1/standing/<name>, "
    "POST /trust/start, POST /trust/export, POST /trust/import",
    CONTROL: "POST ~/scenario, GET ~/scenario.<suffix>, POST ~/imports/scenario",
}  # fmt: skip
RIGHTS = {route: roles for roles, routes in ROUTES.items() for route in routes.split(", ")}
RIGHTS["POST /api/v1/sign-out"] = ANYBODY  # This is tried last, because it ends each role's token.
FILLED = {
    "page": "map",
    "size": "192",
    "name": "roster",
    "suffix": "ods",
    "kind": "units",
    "package_name": "dash",
}

# (output, input, value): each request that a callback tells apart.
CALLBACKS = {
    ("page.children", "path", None): READERS,
    ("log-results.children", "log-query", (("page", 1),)): READERS,
    ("search-result.children", "search-query", (("words", "消防"),)): READERS,
    ("past-wall.data", "past-moment", (("at", 1797726600000),)): READERS,
    ("access-result.children", "access-request", (("asked", 1),)): PLANNING,
    ("lookup-result.children", "lookup", (("form", 8),)): READERS,
    ("lookup-result.children", "lookup", (("kind", "casualties"), ("entry", "person"))): COMMAND,
    ("lookup-result.children", "lookup", (("document", "roster"),)): NOT_THE_WALL,
    ("lookup-result.children", "lookup", (("find", "places"),)): NOT_THE_WALL,
    ("lookup-result.children", "lookup", (("invite", "wall"),)): PLANNING,
    ("lookup-result.children", "lookup", (("arrival_code", "show"),)): DESK,
    ("lookup-result.children", "lookup", (("key", "none"),)): COMMAND,
}


def routes_of(site):
    for rule in site.app.flask.url_map.iter_rules():
        path = re.sub(r"<[^>]*?(\w+)>", r"<\1>", rule.rule).replace(
            "/api/v1/incidents/<incident_id>", "~"
        )
        yield from (f"{method} {path}" for method in rule.methods - {"HEAD", "OPTIONS"})


def shut_out(reply):
    if reply.request.path.startswith("/api/v1/link/"):
        return False  # the link has a key of its own
    return reply.status_code in (401, 403) or reply.location == "/join"


def test_every_route_admits_exactly_its_roles(site, tent):
    site.furnish()
    assert set(routes_of(site)) == RIGHTS.keys()
    values = FILLED | {
        "incident_id": tent.id,
        "picture_id": tent.post.pictures.add(tent.id, read_picture(photo((9, 9)))),
    }
    for route, allowed in RIGHTS.items():
        method, path = route.split()
        path = re.sub(
            r"<(\w+)>",
            lambda name: values.get(name[1], "1"),
            path.replace("~", site.api).replace("/trust/<form>", "/trust/import"),
        )
        path = path.replace("roster.ods", "roster.odt") + "?built_in"
        for number, role in enumerate(ANYBODY):
            own = {"REMOTE_ADDR": f"127.0.0.{number + 1}"}  # wrong codes are counted by address
            reply = site.http.open(
                path, method=method, headers=site.headers(role), json={}, environ_base=own
            )
            assert shut_out(reply) == (role not in allowed), (route, role, reply.status_code)
            assert reply.status_code < 500, (route, role)
            assert reply.headers["X-Content-Type-Options"] == "nosniff"
            assert "frame-ancestors 'none'" in reply.headers["Content-Security-Policy"]


def test_every_callback_admits_exactly_its_roles(site):
    site.furnish()
    on_the_server = {
        name for name, each in site.app.dash.callback_map.items() if "callback" in each
    }
    assert on_the_server == {output for output, _, _ in CALLBACKS}
    for (output, store, value), allowed in CALLBACKS.items():
        name, prop = output.split(".")
        for role in ANYBODY:
            reply = site.call(name, store, dict(value or ()), role, prop=prop)
            assert shut_out(reply) == (role not in allowed), (output, value, role)
            assert reply.status_code < 500


@pytest.mark.parametrize("page", ["", "/wall"])
def test_a_socket_can_only_connect_and_only_for_a_device(site, page):
    assert {name: set(events) for name, events in site.app.sockets.server.handlers.items()} == {
        "/": {"connect", "disconnect"}
    }
    assert [role for role in ANYBODY if site.watch(role, page).client.is_connected()] == [
        each for each in ROLES if each in READERS
    ]
