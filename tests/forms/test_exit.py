import os
import subprocess
import sys

from tests.kit.running.served import ROOT

# The codec registry is emptied late in Python's shutdown, so it keeps the times alive until then.
HOLDS_A_TIME = """
import codecs
from forms.scene.crews import Crew
crews = [Crew(unit="a", people=1, entered_at="2026-12-20T08:00:00+08:00") for _ in range(50)]
crews.append(crews)
codecs.register(lambda name, held=crews: None)
"""


def test_a_process_that_still_holds_parsed_times_exits_cleanly():
    # The debug allocator overwrites freed memory, which makes a use of it crash every time.
    environment = os.environ | {"PYTHONMALLOC": "debug"}
    ended = subprocess.run([sys.executable, "-c", HOLDS_A_TIME], cwd=ROOT, env=environment)
    assert ended.returncode == 0
