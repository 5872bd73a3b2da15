"""POST to DOM change on the demo wall with 30 screens connected, beside one-second polling.

.venv/bin/python -m tests.bench.wall_latency
"""

import argparse
import itertools
import json
import os
import platform
import random
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress

import websocket

from dashboard.valkey import free_port
from tests.bench.timing import listening, percentile, report
from tests.bench.viewers import EVERY_ROLE
from tests.kit.browsing import WALL, Devices, chromium
from tests.kit.running.served import ROOT, Served, eventually
from tests.kit.running.sockets import SocketScreen

TARGET = 15

# Resolves to the time, on the clock that this process shares, at which the text is in the DOM.
WATCH = """([selector, text]) => {
  window.changed = new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (!document.querySelector(selector)?.textContent.includes(text)) return;
      resolve(Date.now());
      observer.disconnect();
    });
    observer.observe(document.body, { subtree: true, childList: true, characterData: true });
  });
}"""


def writes(incident):
    """Four kinds of write in turn, each with the selector and the text that show it arrived."""
    for number in itertools.count(100):
        yield "log.add", {"text": f"量測 {number}。"}, ".events", f"量測 {number}。"
        yield "toll.set", {"rescued": number}, "[data-figure=rescued]", f"{number:,}"
        people = incident.form(8)["totals"]["people"] + 3
        unit = {
            "name": f"量測隊 {number}",
            "people": 3,
            "resources": [{"name": "消防車", "count": 1}],
        }
        yield "unit.check_in", unit, "[data-total=people]", f"{people:,}"
        need = {"group": "logistics", "work": "量測", "resource": "帳篷", "need": number}
        yield "need.set", need, ".shortfalls", f"0/{number:,}"


def measure(tab, incident, steps, count, longest_pause, chance):
    """Random pauses put the writes at every phase of the poll and of the heartbeat."""
    times = []
    for type, data, selector, text in itertools.islice(steps, count):
        tab.evaluate(WATCH, [selector, text])
        time.sleep(0.1 + chance.random() * longest_pause)
        sent = time.time() * 1000
        incident.do(type, **data)
        times.append(tab.evaluate("changed") + 0.5 - sent)  # Date.now() rounds down
    return sorted(times)


def connect_screens(incident, count):
    screens = []

    def drain(screen):
        with suppress(OSError, websocket.WebSocketException):
            while True:
                name, content = screen.receive()
                if name == "closed":
                    return
                screen.last = content

    for role, group, lang in itertools.islice(itertools.cycle(EVERY_ROLE), count):
        path = f"/incidents/{incident.id}" + ("/wall" if role == "wall" else "")
        screen = SocketScreen(incident.served, incident.served.token(role, group), path, lang)
        screen.last = screen.until("screen")
        threading.Thread(target=drain, args=(screen,), daemon=True).start()
        screens.append(screen)
    return screens


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--screens", type=int, default=30)
    parser.add_argument("--writes", type=int, default=200)
    parser.add_argument("--polled-writes", type=int, default=60)
    given, chance = parser.parse_args(), random.Random(2)

    with (
        tempfile.TemporaryDirectory() as folder,
        Served(folder, "--demo") as served,
        chromium() as browser,
    ):
        incident, devices = served.only_incident(), Devices(browser)
        steps = writes(incident)
        screens = connect_screens(incident, given.screens - 1)
        wall = devices.open(incident, "wall", "/wall")
        pushed = measure(wall, incident, steps, given.writes, 0.3, chance)
        last = incident.form(1)["seq"]
        eventually(lambda: {json.loads(screen.last)["to"] for screen in screens} == {last})
        wall.close()
        for screen in screens:
            screen.socket.abort()

        port = free_port()
        command = [sys.executable, "-m", "tests.bench.polling", served.data, incident.id, str(port)]
        with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL) as baseline:
            try:
                eventually(lambda: listening(port))
                poller = devices.blank(WALL)
                poller.goto(f"http://127.0.0.1:{port}")
                poller.wait_for_selector(".events")
                polled = measure(poller, incident, steps, given.polled_writes, 1.0, chance)
            finally:
                baseline.kill()
        print(f"{os.cpu_count()} cores, {platform.machine()}, Chromium {browser.version}")

    print(f"{'POST to DOM, ms':<28}{'writes':>7}{'p50':>9}{'p95':>9}{'max':>9}")
    report(f"push, {given.screens} screens", pushed)
    report("dcc.Interval, 1 screen", polled)
    ratio = percentile(polled, 0.95) / percentile(pushed, 0.95)
    print(f"p95 is {ratio:.1f} times lower than the baseline's (target: {TARGET})")
    return 0 if ratio >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
