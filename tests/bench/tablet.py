"""How soon a tablet with an empty cache is usable: a quarter of the CPU, and 20 Mbit/s.

.venv/bin/python -m tests.bench.tablet
"""

import argparse
import statistics
import tempfile

from tests.kit.browsing import HOST, Devices, chromium
from tests.kit.running.served import Served

# Resolves once the whole screen is in, and a frame with it has been painted.
USABLE = """window.usable = new Promise((resolve) => {
  new MutationObserver(() => {
    if (document.body?.dataset.link === "live")
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
  }).observe(document, { subtree: true, attributeFilter: ["data-link"] });
});"""
BYTES = (
    """performance.getEntriesByType("resource").reduce((sum, each) => sum + each.transferSize, 0)"""
)
LINK = {"offline": False, "latency": 10, "downloadThroughput": 2.5e6, "uploadThroughput": 2.5e6}


def cold(devices, incident, role, group):
    tab, base = devices.blank(), f"http://{HOST}:{incident.served.port}"
    tab.context.add_cookies(
        [{"name": "post_token", "value": incident.served.token(role, group), "url": base}]
    )
    tab.add_init_script(USABLE)
    tools = tab.context.new_cdp_session(tab)
    tools.send("Network.enable")
    tools.send("Network.emulateNetworkConditions", LINK)
    tools.send("Emulation.setCPUThrottlingRate", {"rate": 4})
    tab.goto(f"{base}/incidents/{incident.id}", wait_until="commit")
    found = tab.evaluate("usable") / 1000, tab.evaluate(BYTES) / 1000
    tab.context.close()
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--loads", type=int, default=5)
    given = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        Served(folder, "--demo") as served,
        chromium() as browser,
    ):
        incident, devices = served.only_incident(), Devices(browser)
        for role, group in (("lead", "engineering"), ("check_in", None), ("planning", None)):
            seconds, sizes = zip(
                *(cold(devices, incident, role, group) for _ in range(given.loads)), strict=True
            )
            print(
                f"{role:<10} median {statistics.median(seconds):.2f} s, longest "
                f"{max(seconds):.2f} s, {max(sizes):.0f} kB over HTTP"
            )


if __name__ == "__main__":
    main()
