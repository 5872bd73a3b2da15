import pytest
from playwright.sync_api import expect

from tests.kit.browsing import Devices, chromium
from tests.kit.relay import Relay
from tests.kit.served import Served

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
