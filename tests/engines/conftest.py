import shutil

import pytest

from tests.kit.engines import chromium, firefox, webkit
from tests.kit.engines.device import Device
from tests.kit.running import programs
from tests.kit.running.served import Served

ENGINES = {"chromium": chromium, "webkit": webkit, "firefox": firefox}


@pytest.fixture(scope="module", params=ENGINES)
def device(request, tmp_path_factory):
    name = request.param
    if not (program := getattr(programs, name)()):
        # With apt, scripts/test installs every engine, so a missing one is a fault.
        (pytest.fail if shutil.which("apt-get") else pytest.skip)(f"{name} is not installed")
    folder = tmp_path_factory.mktemp(name)
    with ENGINES[name].launch(program, folder) as driver:
        yield Device(driver, folder)


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    with Served(tmp_path_factory.mktemp("demo"), "--demo") as server:
        yield server
        assert "Traceback" not in server.output
