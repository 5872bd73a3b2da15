import re

import pytest

from state.roles import Role
from tests.kit.site import Site
from tests.kit.tent import Tent

OPEN = {"/healthz", "/join", "/join/<code>", "/arrive/<code>", "/assets/<path:filename>"}
OPEN |= {"/api/v1/link/<mark>", "/bundles/<name>", "/api/v1/sign-out"}
OPEN |= {"/trust", "/authority.crt", "/manifest.webmanifest", "/service-worker.js"}
OPEN |= {"/icon-<any('180', '192', '512'):size>.png", "/trust/<any(import, export):form>"}


def every_closed_route(site):
    for rule in site.app.flask.url_map.iter_rules():
        path = rule.rule.replace("<incident_id>", site.tent.id)
        path = re.sub(r"<any\((\w+).*?>", r"\1", path)
        if rule.rule not in OPEN:
            for method in rule.methods - {"HEAD", "OPTIONS"}:
                yield method, re.sub(r"<.*?>", "1", path)


@pytest.mark.parametrize(
    "who", ["nobody", "a wrong token", "a join code", "an arriving team", "revoked"]
)
def test_every_route_but_the_few_open_ones_needs_a_device(site, who):
    revoked = site.tent.access.admit("甲", Role.PLANNING)
    site.tent.access.revoke(site.tent.access.identify(revoked).device)
    token = {
        "nobody": "",
        "a wrong token": "cp" + "x" * 43,
        "a join code": site.tent.access.invite(Role.PLANNING).code,
        "an arriving team": site.token("arriving"),
        "revoked": revoked,
    }[who]
    headers = {"Authorization": f"Bearer {token}"}
    routes = set(every_closed_route(site))
    assert {("GET", "/_dash-layout"), ("POST", "/_dash-update-component")} < routes
    if who == "an arriving team":
        routes.remove(("POST", f"{site.api}/commands"))
        routes.remove(("GET", f"{site.api}/arrivals/1"))
    for method, path in routes:
        reply = site.http.open(path, method=method, headers=headers)
        assert reply.status_code == 401 or reply.location == "/join", path
    auth = {"pathname": f"/incidents/{site.tent.id}"}
    assert not site.app.sockets.test_client(
        site.app.flask, headers=headers, auth=auth
    ).is_connected()


def test_an_arriving_teams_code_shows_nothing_and_opens_no_other_incident(site):
    site.tent.check_in("機密單位", standby="機密地點")
    page = site.get(f"/arrive/{site.token('arriving')}", None)
    assert page.status_code == 200
    assert not re.search(r"測試事件|機密|\\u6a5f\\u5bc6", page.text)
    other = site.post("/api/v1/incidents", {"name": "乙"}).json["id"]
    body = {"id": "a", "type": "arrival.submit", "data": {"name": "甲"}}
    assert site.post(f"/api/v1/incidents/{other}/commands", body, "arriving").status_code == 401
    assert site.http.post(f"/join/{site.token('arriving')}", data={"name": "甲"}).status_code == 400


def test_self_check_ins_are_rate_limited(site):
    replies = [site.send("arrival.submit", {"name": "甲"}, "arriving") for _ in range(21)]
    assert [reply.status_code for reply in replies] == [200] * 20 + [429]


def test_joining_takes_a_name_and_sets_a_lasting_httponly_cookie(site):
    code = site.tent.access.invite(Role.CHECK_IN).code
    assert "Set-Cookie" not in site.http.get(f"/join/{code}").headers
    nameless = site.http.post("/join", data={"code": code, "name": " "})
    assert (nameless.status_code, "姓名：必須填寫" in nameless.text) == (400, True)
    cookie = site.http.post("/join", data={"code": code, "name": "陳○婷"}).headers["Set-Cookie"]
    assert re.fullmatch(r"post_token=.*; Max-Age=34560000; HttpOnly; Path=/; SameSite=Lax", cookie)
    actor = site.tent.access.identify(re.match("post_token=(.*?);", cookie)[1])
    assert (actor.name, actor.role) == ("陳○婷", "check_in")


def test_guessing_codes_is_cut_off_even_for_a_right_guess(site):
    def join(code, address="127.0.0.2"):
        form = {"code": code, "name": "甲"}
        return site.http.post("/join", data=form, environ_base={"REMOTE_ADDR": address}).status_code

    code = site.tent.access.invite(Role.PLANNING).code
    assert [join(f"AAAAAAA{digit}") for digit in range(10)] == [400] * 10
    assert (join(code), join(code, "127.0.0.3")) == (429, 303)


def test_what_was_typed_on_the_join_page_comes_back_as_text(site):
    page = site.http.post("/join", data={"code": '"><script>', "name": "<b>甲"}).text
    assert 'value="&quot;&gt;&lt;script&gt;"' in page
    assert "<b>" not in page


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.test"},
        {"Origin": "http://localhost:81"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_a_cross_site_request_is_refused_though_it_carries_the_cookie(site, headers):
    body = {"id": "a", "type": "log.add", "data": {"text": "甲"}}
    cookie = {"Cookie": f"post_token={site.token('planning')}"}
    for path in (f"{site.api}/commands", "/_dash-update-component", "/join"):
        assert site.post(path, body, None, **cookie, **headers).status_code == 403
    own = site.post(f"{site.api}/commands", body, None, **cookie, Origin="http://localhost")
    assert own.status_code == 200


def test_pages_may_load_nothing_from_elsewhere_and_may_not_be_framed(site):
    policy = site.get(f"/incidents/{site.tent.id}/wall").headers["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "frame-ancestors 'none'" in policy
    assert "unsafe" not in re.search("script-src[^;]*", policy)[0]


def test_each_role_starts_on_its_own_screen(tmp_path):
    site = Site(Tent(tmp_path))
    home = f"/incidents/{site.tent.id}"
    assert [site.get("/", role).location for role in ("wall", "lead")] == [f"{home}/wall", home]
    assert site.get("/incidents/000000000000/wall").status_code == 404
