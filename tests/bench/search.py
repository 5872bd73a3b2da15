"""How long the search box takes with 25,000 cases and 20,000 log lines.

.venv/bin/python -m tests.bench.search
"""

import tempfile
import time
from pathlib import Path

import sqlalchemy

from layouts.kit.viewer import RenderContext, Viewer
from layouts.pages.navigation import pages_of
from layouts.panels.found import found_entries
from state.roles import Role
from tests.kit.site import Site
from tests.kit.tables import emic_cases
from tests.kit.tent import Tent

WORDS = ("瓦斯", "示範路", "示範路 123", "回報", "1", "a12")


def build(folder):
    """Fills an incident through the real commands, but without waiting for the disk."""
    tent = Tent(folder)
    tent.post.log.engine.dispose()
    sqlalchemy.event.listen(
        tent.post.log.engine, "connect", lambda opened, _: opened.execute("PRAGMA synchronous=OFF")
    )
    Site(tent).take("cases", emic_cases(25_000), apply=True)
    for number in range(20_000):
        tent.do("log.add", text=f"第 {number} 次回報：搜索中，未發現新的受困者。")
    return tent


def milliseconds(tent, role, words):
    """Returns the processor time of one search that follows a write."""
    tent.do("log.add", text="又一筆")
    viewer, began = Viewer(role, None, "zh"), time.process_time()
    found_entries(RenderContext(tent.incident, viewer, tent.clock()), words, pages_of(viewer))
    return round((time.process_time() - began) * 1000)


def main():
    with tempfile.TemporaryDirectory() as folder:
        tent = build(Path(folder))
        print(f"first search: {milliseconds(tent, Role.PLANNING, WORDS[0])} ms")
        for role in (Role.PLANNING, Role.EOC):
            print(role, {words: milliseconds(tent, role, words) for words in WORDS})


if __name__ == "__main__":
    main()
