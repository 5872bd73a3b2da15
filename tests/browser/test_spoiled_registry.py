"""A laptop whose registry maps `.js` to text/plain, before and after an upgrade."""

import sys

from tests.kit.browsing import HOST, live
from tests.kit.running import windows
from tests.kit.running.served import ROOT, Served

EARLIER_VERSION = f"""
import mimetypes, sys
sys.path.insert(0, {str(ROOT)!r})
from dashboard import launch
launch._patch()
from dashboard import bundling, cli
bundling._CACHE_EDITION = ""
bundling.overrule_the_system = lambda: mimetypes.add_type("text/plain", ".js")
cli.run(sys.argv[1:])
"""


def test_a_browser_that_cached_scripts_of_the_wrong_type_recovers(tmp_path, devices):
    earlier = (sys.executable, "-c", EARLIER_VERSION)
    with Served(tmp_path, command=earlier) as served:
        base, tab = f"http://{HOST}:{served.port}", devices.blank()
        token = {"name": "post_token", "value": served.token("planning"), "url": base}
        tab.context.add_cookies([token])
        page = f"{base}/incidents/{served.open().id}"
        tab.goto(page)
        assert any("MIME type ('text/plain')" in fault for fault in devices.faults)
        tab.goto("about:blank")
        devices.faults.clear()

        served.kill()
        served.command[: len(earlier)] = windows.COMMAND
        served.start()
        tab.goto(page)
        live(tab)
