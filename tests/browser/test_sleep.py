"""What iOS does to a page that sleeps or goes to the background, imitated in Chromium."""

from urllib.parse import urljoin

import pytest
from playwright.sync_api import expect

from tests.kit.browsing import COUNT_NOTES, PHONE, press
from tests.kit.ground import at, photo
from tests.kit.running.served import eventually
from tests.kit.touching import ready

# The contexts are real. `ios.interrupt()` stops them as a call does, and nothing plays until
# `ios.allow()` says what it takes: nothing, a tap, or a new context that is opened in a tap.
AUDIO = """{
  const Real = AudioContext, contexts = [];
  let needs = "nothing";
  navigator.audioSession = { type: "auto" };
  const tapping = () => ["pointerup", "touchend", "click"].includes(window.event?.type);
  window.AudioContext = class extends Real {
    constructor() {
      super();
      contexts.push(this);
      this.inTap = tapping();
      if (!this.allowed()) this.stop("suspended");
    }
    allowed = () =>
      ({ nothing: true, tap: tapping(), "new context": this.inTap && !this.old })[needs];
    stop(state) { this.shown = state; this.old = true; super.suspend(); }
    get state() { return this.shown ?? super.state; }
    resume() {
      if (!this.allowed()) return Promise.reject(new DOMException("", "InvalidStateError"));
      this.shown = null;
      return super.resume();
    }
  };
  window.ios = {
    interrupt(state = "interrupted") { needs = "never"; contexts.at(-1).stop(state); },
    allow(what) { needs = what; },
  };
}"""
# A sleeping page runs no timers. They stay stopped after `wake()`, so that whatever happens next
# was done at once, and not by a later retry.
SLEEP = """{
  let stopped = false;
  for (const name of ["setTimeout", "setInterval"]) {
    const real = window[name];
    window[name] = (run, delay, ...rest) =>
      real(() => (stopped && delay > 100) || run(...rest), delay);
  }
  const hide = (value) => {
    Object.defineProperty(document, "hidden", { value, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
  };
  window.sleep = () => { stopped = true; hide(true); };
  window.wake = () => hide(false);
}"""
# `storage.lose(n, how)` closes every connection, and makes the next n openings fail or hang.
STORAGE = """{
  const open = IDBFactory.prototype.open, connections = [];
  let failures = 0, manner;
  IDBFactory.prototype.open = function (...given) {
    if (failures-- > 0) {
      const request = { error: new DOMException("Connection lost", "UnknownError") };
      if (manner === "fail") setTimeout(() => request.onerror(new Event("error")));
      return request;
    }
    const request = open.apply(this, given);
    request.addEventListener("success", () => connections.push(request.result));
    return request;
  };
  window.storage = {
    lose(count, how) {
      connections.forEach((each) => each.close());
      [failures, manner] = [count, how];
    },
  };
}"""
STORED = """() => new Promise((done) => {
  indexedDB.open("command-post").onsuccess = ({ target: { result } }) => {
    result.transaction("pictures").objectStore("pictures").count().onsuccess =
      (event) => done(event.target.result);
  };
})"""


def sound_is(tab, state):
    expect(tab.locator("body")).to_have_attribute("data-sound", state)


def listening(devices, incident, **options):
    tablet = devices.open(incident, "check_in", script=AUDIO + COUNT_NOTES + SLEEP, **options)
    tablet.tap("h1")
    sound_is(tablet, "on")
    return tablet


def test_sound_asks_to_be_heard_in_silent_mode(devices, incident):
    assert listening(devices, incident).evaluate("navigator.audioSession.type") == "playback"


@pytest.mark.parametrize("state", ["interrupted", "suspended", "running"])
def test_lost_sound_is_shown_and_comes_back_by_itself(devices, incident, state):
    """A context that is "running" here has a clock that stands still, as iOS can leave it."""
    tablet = listening(devices, incident)
    expect(tablet.locator("#sound-lost")).to_be_hidden()
    tablet.evaluate("(state) => ios.interrupt(state)", state)
    expect(tablet.locator("#sound-lost")).to_have_text("沒有聲音，點一下畫面開啟警報聲")
    tablet.evaluate("post.sound.chime(2)")
    assert tablet.evaluate("notes") == 0
    tablet.evaluate("ios.allow('nothing')")
    expect(tablet.locator("#sound-lost")).to_be_hidden()
    assert tablet.evaluate("notes") == 2


@pytest.mark.parametrize("needs", ["tap", "new context"])
def test_a_silenced_alarm_says_so_and_sounds_at_any_tap(devices, incident, needs):
    phone = listening(devices, incident, size=PHONE, lang="en")
    phone.evaluate("sleep(), wake(), ios.interrupt()")
    sound_is(phone, "lost")
    phone.evaluate("(needs) => ios.allow(needs)", needs)
    incident.do("alarm.raise", kind="evacuate")
    expect(phone.get_by_role("alertdialog").get_by_text("No sound. Tap anywhere")).to_be_visible()
    assert phone.evaluate("notes") == 0
    button = phone.locator("#alarm button").bounding_box()
    phone.tap("#alarm h2")
    expect(phone.locator("#alarm .silent")).to_be_hidden()
    assert phone.evaluate("notes") == 1
    assert phone.locator("#alarm button").bounding_box() == button


def test_a_tablet_that_wakes_during_an_evacuation_gets_the_alarm_without_waiting_for_a_timer(
    devices, incident, relay
):
    tablet = listening(devices, incident, port=relay.port)
    tablet.evaluate("sleep(), ios.interrupt()")
    sound_is(tablet, "lost")
    relay.silent = True  # The socket still looks open, as it does after a sleep.
    incident.do("alarm.raise", kind="evacuate", message="餘震")
    eventually(lambda: relay.lost_replies)
    relay.silent = False
    assert tablet.locator("#alarm").count() == 0
    tablet.evaluate("ios.allow('nothing'), wake()")
    expect(tablet.locator("#alarm")).to_contain_text("餘震")
    eventually(lambda: tablet.evaluate("notes"))


def photographer(devices, incident):
    """Returns a tablet whose uploads fail until it is told to `unroute_all`."""
    incident.do("mark.add", kind="post", position=at(0, 0))
    tablet = ready(devices.open(incident, "planning", "/map", script=STORAGE))
    tablet.route("**/pictures?*", lambda route: route.abort())
    return tablet


def choose_a_picture(tablet):
    with tablet.expect_file_chooser() as chooser:
        press(tablet.locator(".toolbar"), "平面圖…")
    chooser.value.set_files({"name": "空拍.jpg", "mimeType": "image/jpeg", "buffer": photo()})
    expect(tablet.locator("#outbox-button")).to_contain_text("1")


def arrives(incident):
    plans = eventually(lambda: incident.get("map")["site_plans"], 60)
    assert [plan["name"] for plan in plans] == ["空拍"]


@pytest.mark.parametrize(("count", "how"), [(0, "close"), (4, "fail"), (1, "hang")])
def test_a_waiting_picture_is_sent_after_the_storage_was_lost(devices, incident, count, how):
    tablet = photographer(devices, incident)
    choose_a_picture(tablet)
    tablet.evaluate("([count, how]) => storage.lose(count, how)", [count, how])
    tablet.unroute_all()
    arrives(incident)


def test_a_picture_that_cannot_be_stored_is_sent_from_memory(devices, incident):
    tablet = photographer(devices, incident)
    tablet.evaluate("storage.lose(Infinity, 'fail')")
    choose_a_picture(tablet)
    expect(tablet.locator(".question-box")).to_contain_text("請不要關閉或重新整理")
    tablet.unroute_all()
    arrives(incident)


def test_a_picture_in_memory_is_stored_once_it_can_be_and_outlives_a_reload(devices, incident):
    tablet = photographer(devices, incident)
    tablet.evaluate("storage.lose(Infinity, 'fail')")
    choose_a_picture(tablet)
    tablet.evaluate("storage.lose(0), document.dispatchEvent(new Event('visibilitychange'))")
    eventually(lambda: tablet.evaluate(STORED))
    tablet.reload()
    tablet.unroute_all()
    arrives(incident)


def test_storage_that_stays_lost_asks_for_a_reload_which_sends_the_picture(devices, incident):
    tablet = photographer(devices, incident)
    choose_a_picture(tablet)
    tablet.evaluate("storage.lose(Infinity, 'fail')")
    expect(tablet.locator(".question-box")).to_contain_text("請重新整理這一頁")
    tablet.reload()
    tablet.unroute_all()
    arrives(incident)


def test_a_revoked_device_keeps_its_unsent_picture_and_sweeps_away_an_old_one(devices, incident):
    tablet, access = photographer(devices, incident), incident.served.access
    choose_a_picture(tablet)
    tablet.evaluate("post.pictureStore.put('0:sent long ago', new ArrayBuffer(1))")
    cookies = {each["name"]: each["value"] for each in tablet.context.cookies()}
    access.revoke(access.identify(cookies["post_token"]).device)
    expect(tablet.locator("body")).to_have_attribute("data-link", "revoked")
    tablet.evaluate("const later = Date.now() + 3600e3; Date.now = () => later; null")
    tablet.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    eventually(lambda: tablet.evaluate(STORED) == 1)

    token = {"name": "post_token", "value": incident.served.token("planning")}
    tablet.context.add_cookies([token | {"url": urljoin(tablet.url, "/")}])
    tablet.reload()
    tablet.unroute_all()
    arrives(incident)
