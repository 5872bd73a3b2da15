"""What a device deletes when it signs out, is revoked, or finds that an incident was purged."""

import pytest
from playwright.sync_api import Error, expect

from dashboard.installation import Options, open_access, utc_now
from state.roles import Role
from tests.kit.browsing import HOST, go, live, log, press
from tests.kit.ground import at, photo
from tests.kit.people import all_saved
from tests.kit.running.served import eventually
from tests.kit.trusting import everything_stored, join, kept, stale


def holding_a_name(secure, tablet):
    incident = secure.open()
    tab = join(tablet.start(), secure, Role.PLANNING)
    incident.do("casualty.add", name="王○明", status="injured")
    log(tab, "已送達的")
    all_saved(tab)
    assert "王○明" in everything_stored(kept(tab, incident))
    return incident, tab


def forgot(tab):
    def clean():
        try:
            stored = everything_stored(tab)
        except Error:  # The page was being left.
            return False
        return "王○明" not in stored and "已送達的" not in stored

    eventually(clean)


def test_signing_out_offline_clears_the_device_and_keeps_what_is_unsent(secure, tablet_of):
    incident, tab = holding_a_name(secure, tablet_of(secure))
    token = tab.context.cookies()[0]["value"]
    secure.kill()
    log(stale(tab), "還沒送出的")
    press(tab, "選單")
    press(tab, "登出")
    expect(tab.locator(".question-box")).to_contain_text("還有 1 筆")
    press(tab, "確定")
    expect(tab.locator("h1")).to_have_text("連不上指揮所")
    forgot(tab)

    secure.start()
    eventually(lambda: tab.wait_for_timeout(200) or secure.access.is_revoked(token))
    eventually(lambda: tab.wait_for_timeout(200) or token not in str(tab.context.cookies()))
    tab.wait_for_selector("[name=code]")
    all_saved(join(tab, secure, Role.PLANNING, name="陳○安"))
    assert incident.typed_lines() == ["已送達的", "還沒送出的"]


@pytest.mark.parametrize("when", ["open", "closed"])
@pytest.mark.parametrize("what", ["revoked", "purged"])
def test_revoking_and_purging_clear_the_device(secure, tablet_of, what, when):
    tablet = tablet_of(secure)
    incident, tab = holding_a_name(secure, tablet)
    device = tab.evaluate("post.settings.device")
    if when == "closed":
        tablet.close()
    if what == "revoked":
        open_access(Options(secure.data), "real", utc_now).revoke(device)
    else:
        incident.do("incident.close", reason="結束", despite="anything")
        url = f"{secure.url}/api/v1/incidents/{incident.id}/purge"
        assert secure.http.post(url, json={"name": "測試事件"}).ok
    if when == "closed":
        tab = tablet.start()
        tab.goto(f"https://{HOST}:{secure.port}/")
    forgot(tab)
    secure.kill()
    tab.goto(f"https://{HOST}:{secure.port}/incidents/{incident.id}")
    expect(tab.locator("h1")).to_have_text("連不上指揮所")


def sign_out(tab):
    press(tab, "選單")
    press(tab, "登出")
    press(tab, "確定")


def test_an_entry_that_is_saved_while_signing_out_leaves_no_copy(secure, tablet_of):
    incident, tab = holding_a_name(secure, tablet_of(secure))
    secure.kill()
    log(stale(tab), "王○明的家屬到了")
    sign_out(tab)
    expect(tab.locator("h1")).to_have_text("連不上指揮所")
    tab.context.add_init_script(SIGN_OUT_FAILS)
    secure.start()
    eventually(lambda: tab.wait_for_timeout(200) or len(incident.typed_lines()) == 2)
    forgot(tab)
    assert "林○華" not in everything_stored(tab)


SIGN_OUT_FAILS = """{
  const real = fetch;
  window.fetch = (url, ...rest) =>
    String(url).startsWith("/api/v1/sign-out") && location.pathname.startsWith("/join")
      ? Promise.reject(new TypeError("Failed to fetch"))
      : real(url, ...rest);
}"""


def test_a_sign_out_that_never_arrived_does_not_end_the_next_persons_token(secure, tablet_of):
    incident, tab = holding_a_name(secure, tablet_of(secure))
    secure.kill()
    sign_out(stale(tab))
    expect(tab.locator("h1")).to_have_text("連不上指揮所")
    tab.goto("about:blank")
    tab.context.add_init_script(SIGN_OUT_FAILS)
    secure.start()
    log(kept(join(tab, secure, Role.PLANNING, name="陳○安"), incident), "接班")
    all_saved(tab)
    assert incident.events()[-1]["actor"]["name"] == "陳○安"


def test_a_browser_that_refuses_the_service_worker_can_sign_out(secure, tablet_of):
    incident, tab = secure.open(), tablet_of(secure).start()
    incident.do("casualty.add", name="王○明", status="injured")
    # A browser does this after somebody has clicked past its warning about the certificate.
    tab.context.add_init_script("navigator.serviceWorker.register = () => Promise.reject()")
    sign_out(join(tab, secure, Role.PLANNING))
    tab.wait_for_selector("[name=code]")
    forgot(tab)


def test_a_tablet_that_joined_on_https_can_join_on_plain_http_again(secure, tablet_of):
    incident, tab = holding_a_name(secure, tablet_of(secure))
    secure.kill()
    secure.command.remove("--https")
    for file in secure.data.glob("authority.*"):
        file.unlink()
    secure.start()
    log(join(tab, secure, Role.PLANNING, name="陳○安", scheme="http"), "改用 http")
    all_saved(tab)
    assert incident.events()[-1]["actor"]["name"] == "陳○安"


def test_signing_out_on_plain_http_clears_https_at_its_next_contact(secure, tablet_of):
    incident, tab = secure.open(), tablet_of(secure).start()
    incident.do("casualty.add", name="王○明", status="injured")
    address = f"://{HOST}:{secure.port}"
    cookie = {"name": "post_token", "value": secure.token("planning"), "url": f"http{address}"}
    tab.context.add_cookies([cookie])
    tab.goto(f"https{address}")
    assert "王○明" in everything_stored(kept(tab, incident))
    tab.goto(f"http{address}")
    sign_out(live(tab))
    tab.wait_for_url(f"https{address}/join")
    forgot(tab)


def test_another_tab_does_not_keep_the_screen_of_whoever_joined_before(secure, tablet_of):
    incident, first = holding_a_name(secure, tablet_of(secure))
    second = kept(join(first.context.new_page(), secure, Role.CHECK_IN, name="陳○安"), incident)
    second.close()
    incident.do("toll.set", trapped=3)
    expect(first.locator("#my-name")).to_have_text("陳○安")
    assert "王○明" not in everything_stored(kept(first, incident))


def test_a_photo_is_kept_only_where_purging_can_delete_it(secure, tablet_of):
    incident, tablet = secure.open(), tablet_of(secure)
    picture = incident.upload(photo())
    tab = kept(join(tablet.start(), secure, Role.PLANNING), incident)
    url = f"/api/v1/incidents/{incident.id}/pictures/{picture}"
    show = "url => Object.assign(new Image(), { src: url }).decode()"
    tab.evaluate(show, url)
    eventually(lambda: tab.evaluate("url => caches.match(url).then(Boolean)", url))
    secure.kill()
    tab.reload()
    stale(tab).evaluate(show, url)
    tablet.close()
    files = [each for each in tablet.folder.glob("**/Cache_Data/*") if each.is_file()]
    cached = b"".join(each.read_bytes() for each in files)
    assert (b"/bundles/" in cached, picture.encode() in cached) == (True, False)


PICTURES_HELD = "async () => { let n = 0; await post.pictureStore.tidy(() => ++n); return n; }"


def test_signing_out_deletes_a_picture_that_has_just_been_sent(secure, tablet_of):
    incident = secure.open()
    incident.do("mark.add", kind="post", position=at(0, 0))
    tab = join(tablet_of(secure).start(), secure, Role.PLANNING)
    with tab.expect_file_chooser() as chooser:
        press(go(tab, "map").locator(".toolbar"), "平面圖…")
    chooser.value.set_files({"name": "空拍.jpg", "mimeType": "image/jpeg", "buffer": photo()})
    eventually(lambda: tab.wait_for_timeout(200) or incident.get("map")["site_plans"], 60)
    all_saved(tab)
    assert tab.evaluate(PICTURES_HELD) == 1
    sign_out(tab)
    tab.wait_for_selector("[name=code]")
    assert tab.evaluate(PICTURES_HELD) == 0


def test_a_screen_over_72_hours_old_is_deleted_when_it_is_opened(secure, tablet_of):
    _, tab = holding_a_name(secure, tablet_of(secure))
    secure.kill()
    tab.context.add_init_script("{const now = Date.now; Date.now = () => now() + 73 * 3600e3;}")
    tab.reload(wait_until="commit")
    expect(tab.locator("h1")).to_have_text("連不上指揮所")
    assert not [name for name in tab.evaluate("caches.keys()") if name.startswith("kept:")]
