"""Chromium, and the few gestures that every browser test needs."""

from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from forms.fields.times import roc
from tests.kit.running import programs, wound

# Browsers treat localhost as a secure context. A tablet on plain http does not get one, so the
# tests use another host name.
HOST = "post.test"
WALL = {"width": 1920, "height": 1080}
TABLET = {"width": 1180, "height": 820}
PHONE = {"width": 390, "height": 844}


@contextmanager
def chromium():
    path = programs.chromium()
    rules = f"MAP {HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with sync_playwright() as playwright:
        arguments = [f"--host-resolver-rules={rules}", "--no-proxy-server"]
        yield playwright.chromium.launch(executable_path=path, args=arguments)


class Devices:
    """Opens an isolated browser context for each device, and collects their errors in `faults`."""

    def __init__(self, browser):
        self.browser, self.contexts, self.faults = browser, [], []

    def blank(self, size=TABLET, **options):
        context = self.browser.new_context(viewport=size, has_touch=size != WALL, **options)
        context.set_default_timeout(20_000)
        context.on("weberror", lambda error: self.faults.append(error.error.stack))
        context.on("console", self._console)
        context.on("request", self._request)
        self.contexts.append(context)
        return context.new_page()

    def _console(self, message):
        # Many tests cause refusals and lost connections on purpose, so those errors are not faults.
        expected = ("Failed to load resource", "WebSocket connection", "Failed to fetch")
        expected += ("Clear-Site-Data",)  # Chromium says that it ignores this header on plain http.
        if message.type == "error" and not any(text in message.text for text in expected):
            self.faults.append(message.text)

    def _request(self, request):
        own = (f"http://{HOST}:", f"https://{HOST}:", "http://127.0.0.1:", "data:")
        if not request.url.startswith(own):
            self.faults.append(f"a request left the post: {request.url}")

    def open(
        self,
        incident,
        role,
        page="",
        *,
        group=None,
        name="林○華",
        lang="zh",
        port=None,
        size=None,
        script=None,
    ):
        tab = self.blank(size or (WALL if page == "/wall" else TABLET))
        base = f"http://{HOST}:{port or incident.served.port}"
        cookies = {"post_token": incident.served.token(role, group, name), "post_lang": lang}
        tab.context.add_cookies([{"name": k, "value": v, "url": base} for k, v in cookies.items()])
        if script:
            tab.context.add_init_script(script)
        tab.goto(f"{base}/incidents/{incident.id}{page}")
        return live(tab)

    def close(self):
        for context in self.contexts:
            context.close()


def live(tab):
    tab.wait_for_selector("body[data-link=live]", state="attached")
    return tab


def shown(tab):
    """Returns a locator for the page in view, among all the pages that the role has loaded."""
    return tab.locator("[data-current]")


def go(tab, page):
    """Opens a page as a person would: by its tab, through More, or by the row of forms."""
    in_row = tab.locator(f'[data-form-tab="{page}"]')
    if in_row.count():
        if not in_row.is_visible():
            go(tab, "forms")
        in_row.click()
    elif tab.is_visible(f'nav [data-tab="{page}"]'):
        tab.click(f'nav [data-tab="{page}"]')
    else:
        tab.click("nav .unfold")
        tab.click(f'#more [data-tab="{page}"]')
    return shown(tab)


def go_under(tab, page):
    """Opens one of the pages that share the tab for people."""
    if not shown(tab).locator(".subtabs").count():
        go(tab, "casualties")
    shown(tab).locator(f'[data-subtab="{page}"]').click()
    return shown(tab)


def press(scope, label):
    scope.get_by_role("button", name=label, exact=True).click()


def field(tab, name):
    return (
        tab.locator(f'.editor .fields > [data-field="{name}"]')
        .locator("input, textarea, select")
        .first
    )


def fill(tab, **values):
    tab.wait_for_selector(".editor")
    for name, value in values.items():
        control = field(tab, name)
        if not control.is_visible():
            tab.click(".editor summary")
        if control.get_attribute("type") in ("radio", "checkbox"):
            tab.locator(f'.editor [data-field="{name}"]').get_by_label(value, exact=True).check()
        elif control.evaluate("node => node.tagName") == "SELECT":
            control.select_option(label=value)
        else:
            control.fill(str(value))


def add_row(tab, name, /, **cells):
    rows = tab.locator(f'.editor .fields > [data-field="{name}"]')
    rows.locator(".add-row").click()
    for column, value in cells.items():
        rows.locator(".row").last.locator(f'[data-field="{column}"] input').fill(str(value))


def submit(tab):
    tab.click(".editor [type=submit]")


def save(tab, **values):
    """Fills in the open editor and saves it."""
    fill(tab, **values)
    submit(tab)
    tab.wait_for_selector("#editor", state="detached")


def log(tab, text):
    box = shown(tab).locator(".line-box input")
    box.fill(text)
    box.press("Enter")


def wind_on(incident, moment, *tabs):
    wound.set_clock(incident.served.folder, moment)
    for tab in tabs:
        expect(tab.locator(".bar .clock").first).to_have_text(roc(moment))


def tap(scope, label):
    """Clicks a button after a pause, so that the page does not ignore the click as a bounce.

    The page counts two quick taps on one spot as one, because a gloved finger bounces.
    """
    button = scope.get_by_role("button", name=label, exact=True).first
    button.page.wait_for_timeout(700)
    button.click()


def downloaded(tab, gesture):
    with tab.expect_download() as download:
        gesture()
    return download.value.path().read_bytes()


COUNT_NOTES = """{
  const start = OscillatorNode.prototype.start;
  window.notes = 0;
  OscillatorNode.prototype.start = function (at) { window.notes++; start.call(this, at); };
}"""
