"""A kept page on a bad link, in several tabs, and with each kind of content."""

from playwright.sync_api import expect

from state.roles import Role
from tests.kit.browsing import HOST, go, go_under, live, log, shown
from tests.kit.people import all_saved, triage
from tests.kit.tables import emic_cases
from tests.kit.trusting import join, kept, stale


def test_a_chart_that_was_never_seen_does_not_reload_a_kept_page(secure, tablet_of):
    incident = secure.open()
    incident.do("need.set", group="logistics", work="清運", resource="挖土機", need=2)
    tab = kept(join(tablet_of(secure).start(), secure, Role.PLANNING), incident)
    secure.kill()
    tab.reload()
    stale(tab).evaluate("window.same = true")
    go(tab, "forms/6").locator(".chart").scroll_into_view_if_needed()
    expect(shown(tab).locator(".chart")).to_contain_text("這個功能需要連線")
    log(go(tab, "").page, "還在")
    assert tab.evaluate("window.same")


def test_english_the_map_triage_and_the_wall_work_from_what_was_kept(secure, tablet_of):
    incident = secure.open()
    incident.take("cases", emic_cases(30))
    tab = tablet_of(secure).start()
    tab.context.add_cookies([{"name": "post_lang", "value": "en", "url": f"http://{HOST}"}])
    join(tab, secure, Role.PLANNING)
    go(tab, "damage").locator(".map-window").scroll_into_view_if_needed()
    expect(shown(tab).locator(".dot").first).to_be_attached()
    go_under(tab, "transport")
    expect(tab.locator(".next-tag b")).to_have_text("T1-1")
    incident.do("casualty.add", name="王○明", status="injured")
    kept(tab, incident)
    wall = tab.context.new_page()
    wall.goto(f"https://{HOST}:{secure.port}/incidents/{incident.id}/wall")
    kept(wall, incident)

    secure.kill()
    wall.reload()
    expect(stale(wall).locator("#stale")).to_contain_text("is not current")
    wall.close()
    tab.goto(f"https://{HOST}:{secure.port}/")
    expect(stale(tab).locator("#stale")).to_contain_text("Keep working")
    expect(go_under(tab, "roll")).to_contain_text("王○明")
    go_under(tab, "transport")
    triage(tab, "red")
    tab.reload()
    triage(stale(tab), "green")
    go(tab, "damage").locator(".map-window").scroll_into_view_if_needed()
    expect(shown(tab).locator(".dot").first).to_be_attached()
    secure.start()
    all_saved(live(tab))
    assert {"T1-1", "T1-2"} < {each["tag"] for each in incident.get("casualties")["rows"]}


HIDDEN = "Object.defineProperty(document, 'hidden', { value: true })"


def test_the_icon_opens_the_incident_in_use_and_not_that_of_a_hidden_tab(secure, tablet_of):
    drill = secure.open(name="上午的演練")
    hidden = kept(join(tablet_of(secure).start(), secure, Role.PLANNING), drill)
    hidden.evaluate(HIDDEN)
    real, tab = secure.open(name="大樓倒塌"), hidden.context.new_page()
    tab.goto(f"https://{HOST}:{secure.port}/incidents/{real.id}")
    kept(tab, real)
    drill.do("toll.set", dead=1)
    kept(hidden, drill)
    secure.kill()
    tab.goto(f"https://{HOST}:{secure.port}/")
    assert real.id in stale(tab).url


# The page arrives, and then the proxy in front of the post has lost its server.
PROXY_FAILS = """{
  const real = fetch;
  window.fetch = (url, ...rest) =>
    String(url).startsWith("/_dash-layout")
      ? Promise.resolve(new Response("Bad Gateway", { status: 502 }))
      : real(url, ...rest);
}"""


def test_a_page_that_fails_half_way_gives_way_to_the_kept_one(secure, tablet_of):
    incident = secure.open()
    tab = kept(join(tablet_of(secure).start(), secure, Role.PLANNING), incident)
    tab.context.add_init_script(PROXY_FAILS)
    tab.reload()
    log(live(tab), "照常輸入")
    all_saved(tab)
    assert tab.url.endswith(incident.id)


# Pages take the service worker longer than its patience, although the socket is quick.
SLOW_PAGES = """() => {
  const real = fetch;
  self.fetch = async (request, ...rest) => {
    if (request.mode === "navigate") await new Promise((later) => setTimeout(later, 5000));
    return real(request, ...rest);
  };
}"""


def test_an_outdated_kept_page_waits_for_a_slow_server(secure, tablet_of):
    incident = secure.open()
    tab = kept(join(tablet_of(secure).start(), secure, Role.PLANNING), incident)
    tab.context.service_workers[0].evaluate(SLOW_PAGES)
    before = tab.evaluate("post.settings.build")
    incident.do("incident.set", level="scene_station")
    changed = "before => window.post?.settings && post.settings.build !== before"
    tab.wait_for_function(changed, arg=before)
    assert live(tab).url.endswith(incident.id)


def test_a_tablet_hears_alarms_again_after_the_demo_has_run_in_the_posts_place(secure, tablet_of):
    incident = secure.open()
    tab = kept(join(tablet_of(secure).start(), secure, Role.PLANNING), incident)
    secure.kill()
    secure.command.append("--demo")
    secure.start()
    tab.wait_for_selector("body[data-link=revoked]", state="attached")
    secure.kill()
    secure.command.pop()
    secure.start()
    incident.do("alarm.raise", kind="evacuate")
    expect(tab.locator("#alarm")).to_be_visible()
