"""A tablet with a profile of its own, which can be closed and opened again."""

import os
import subprocess

from dashboard.installation import Options, open_access, utc_now
from tests.kit.browsing import HOST, TABLET, live
from tests.kit.running import programs


class Tablet:
    """A whole Chromium. It trusts `authority`, if one is given, and checks certificates."""

    def __init__(self, browser, folder, authority=None, arguments=()):
        self.launcher, self.folder, self.arguments = browser.browser_type, folder, arguments
        self.context, self.faults = None, []
        store = folder / ".pki" / "nssdb"
        store.mkdir(parents=True)
        self._certutil = [programs.certutil(), "-d", f"sql:{store}"]
        subprocess.run([*self._certutil, "-N", "--empty-password"], check=True)
        if authority:
            self.trust(authority)

    def trust(self, authority):
        subprocess.run(
            [*self._certutil, "-A", "-t", "C,,", "-n", "post", "-i", authority], check=True
        )

    def start(self):
        rules = f"MAP {HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        self.context = self.launcher.launch_persistent_context(
            self.folder / "profile",
            executable_path=programs.chromium(),
            args=[f"--host-resolver-rules={rules}", "--no-proxy-server", *self.arguments],
            env=os.environ | {"HOME": str(self.folder)},
            viewport=TABLET,
            has_touch=True,
        )
        self.context.set_default_timeout(30_000)
        self.context.on("weberror", lambda error: self.faults.append(error.error.stack))
        return self.context.pages[0]

    def close(self):
        if self.context:
            self.context.close()
        self.context = None


def join(tab, served, role, port=None, name="林○華", scheme="https"):
    code = open_access(Options(served.data), "real", utc_now).invite(role).code
    tab.goto(f"{scheme}://{HOST}:{port or served.port}/join/{code}")
    tab.fill("[name=name]", name)
    tab.click("[type=submit]")
    return live(tab)


def stale(tab):
    tab.wait_for_selector("body[data-link=stale]", state="attached")
    return tab


def kept(tab, incident):
    """Waits until the device has stored a screen that shows every event so far."""
    tab.wait_for_selector(f'body[data-kept="{len(incident.events())}"]', state="attached")
    return tab


_EVERYTHING = """async () => {
  const texts = [JSON.stringify(localStorage), JSON.stringify(sessionStorage)];
  for (const name of await caches.keys()) {
    const replies = name === "kept-program" ? [] : await (await caches.open(name)).matchAll();
    for (const reply of replies) texts.push(await reply.text());
  }
  return texts.join();
}"""


def everything_stored(tab):
    return tab.evaluate(_EVERYTHING)
