"""The short run of `storm.py`."""

import sys

import pytest

from tests.faults.storm import Storm
from tests.kit.running.postgresql import postgresql

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it needs prlimit")


def test_nothing_is_lost_or_doubled_on_sqlite(tmp_path):
    storm = Storm(tmp_path, 614)
    assert storm.run(kills=2) > 20
    assert storm.done == {"kill_server": 2, "kill_redis": 1, "flush_redis": 1, "fill_disk": 1}


def test_nothing_is_lost_or_doubled_on_postgresql(tmp_path, initdb):
    with postgresql(initdb) as server:
        storm = Storm(tmp_path, 615, server)
        assert storm.run(kills=1) > 20
    assert storm.done["stop_postgresql"] == 1
