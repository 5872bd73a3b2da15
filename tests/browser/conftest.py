import pytest
from playwright.sync_api import expect

from tests.kit.browsing import Devices, chromium
from tests.kit.running import wound
from tests.kit.running.relay import Relay
from tests.kit.running.served import Served
from tests.kit.tent import taipei
from tests.kit.trusting import Tablet

expect.set_options(timeout=20_000)


@pytest.fixture(scope="package")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def devices(browser):
    opened = Devices(browser)
    yield opened
    opened.close()
    assert opened.faults == []


@pytest.fixture(scope="package")
def served(tmp_path_factory):
    with Served(tmp_path_factory.mktemp("served")) as server:
        yield server
        assert "Traceback" not in server.output


@pytest.fixture
def incident(served):
    return served.open()


@pytest.fixture(scope="package")
def demo(tmp_path_factory):
    with Served(tmp_path_factory.mktemp("demo"), "--demo") as server:
        yield server.only_incident()


@pytest.fixture
def relay(served):
    link = Relay(served.port)
    yield link
    link.close()


@pytest.fixture
def post(tmp_path):
    """An incident on a server of its own, whose clock the test can put forward."""
    wound.set_clock(tmp_path, taipei(20, 8, 30))
    with Served(tmp_path, command=wound.COMMAND) as served:
        yield served.open(onset_at="115/12/20 08:00")
        assert "Traceback" not in served.output


@pytest.fixture
def secure(tmp_path):
    with Served(tmp_path / "post", "--https") as served:
        yield served
        assert "Traceback" not in served.output


@pytest.fixture
def tablet_of(browser, certutil, tmp_path):
    made = []

    def make(served=None, *arguments):
        authority = served and served.data / "authority.crt"
        made.append(Tablet(browser, tmp_path / f"tablet{len(made)}", authority, arguments))
        return made[-1]

    yield make
    for each in made:
        each.close()
        assert each.faults == []
