"""The EOC's view with 50 simulated posts, each calling over HTTP as a real one does.

.venv/bin/python -m tests.bench.eoc
"""

import argparse
import multiprocessing
import random
import tempfile
import time
from pathlib import Path

from dashboard.installation import utc_now
from dashboard.outward.courier import CALL_EVERY_SECONDS, call_the_eoc
from state.city.keys import pair
from tests.bench.timing import cpu_seconds, heading, report
from tests.bench.wall_latency import WATCH
from tests.kit.browsing import Devices, chromium
from tests.kit.ground import at
from tests.kit.running.served import Served, eventually
from tests.kit.tent import PLANNING, Tent


def simulated(folder, number, url, key):
    chance = random.Random(number)
    place = at(chance.uniform(-5000, 6000), chance.uniform(-6000, 6000))
    tent = Tent(Path(folder) / str(number), name=f"第 {number} 指揮所", position=place, onset_at="")
    tent.post.clock = utc_now
    tent.post.links.pair(tent.id, key)
    tent.post.keep(tent.id, PLANNING, "link.paired", lambda decision: pair(decision, url=url))
    tent.check_in("消防局", 30 + number, {"消防車": 4})
    request = tent.do("request.raise", entry=tent.need("engineering", "清運", "挖土機", 2, 0))
    tent.do("request.approve", entry=request, refer=True)
    tent.do("report.issue", approver="王○明")
    return tent


def keep_calling(folder, url, keys):
    """Each post calls every two seconds, and its figures change on one call in ten."""
    posts, chance = (
        [simulated(folder, n, url, key) for n, key in enumerate(keys, 1)],
        random.Random(1),
    )
    due = time.monotonic()
    while True:
        for tent in posts:
            if chance.random() < 0.1:
                tent.do("toll.set", injured=chance.randrange(50))
            call_the_eoc(tent.post, tent.id)
            due = max(due + CALL_EVERY_SECONDS / len(posts), time.monotonic() - 1)
            time.sleep(max(due - time.monotonic(), 0))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--posts", type=int, default=50)
    parser.add_argument("--changes", type=int, default=100)
    parser.add_argument("--screenshot", type=Path)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, Served(folder) as served, chromium() as browser:
        centre = served.open(name="應變中心", level="eoc")
        entries = [centre.do("link.issue_key", name=str(n)) for n in range(given.posts)]
        own, *keys = (centre.get(f"link/keys/{each}")["key"] for each in entries)
        others = multiprocessing.get_context("spawn").Process(
            target=keep_calling, args=(folder, served.url, keys), daemon=True
        )
        others.start()
        post = simulated(folder, 0, served.url, own)
        call_the_eoc(post.post, post.id)
        eventually(lambda: len(centre.get("requests")["rows"]) == given.posts, 180)

        devices, began = Devices(browser), time.perf_counter()
        desk = devices.open(centre, "eoc")
        desk.wait_for_selector(f".stations tbody tr:nth-child({given.posts})")
        loaded = time.perf_counter() - began
        wall, times = devices.open(centre, "wall", "/wall"), []
        began, busy = time.perf_counter(), cpu_seconds(served.process.pid)
        for number in range(1000, 1000 + given.changes):
            post.do("toll.set", rescued=number)
            wall.evaluate(WATCH, ["[data-figure=rescued]", f"{number:,}"])
            sent = time.time() * 1000
            call_the_eoc(post.post, post.id)
            times.append(wall.evaluate("changed") + 0.5 - sent)
            time.sleep(random.uniform(0.1, 0.4))
        share = (cpu_seconds(served.process.pid) - busy) / (time.perf_counter() - began)
        live = sum(row["live"] for row in centre.get("stations")["rows"])
        if given.screenshot:
            wall.screenshot(path=given.screenshot)
        others.kill()

    heading("Call to DOM, ms")
    report(f"EOC wall, {given.posts} posts", sorted(times))
    print(f"{live} posts live; desk loaded in {loaded:.1f} s; server used {share:.0%} of a core")


if __name__ == "__main__":
    main()
