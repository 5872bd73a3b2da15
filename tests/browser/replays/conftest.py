import pytest

from tests.kit.browsing import fill, live, submit
from tests.kit.people import COUNT_TAPS
from tests.kit.running.served import Served


@pytest.fixture
def begin(devices, tmp_path):
    """Returns a function that opens an incident from the first screen of an empty installation.

    The function returns planning's tablet, which counts its taps, the wall, and the incident.
    """
    with Served(tmp_path) as served:

        def open_incident(**profile):
            tablet = devices.blank()
            tablet.context.add_init_script(COUNT_TAPS)
            tablet.goto(served.link)
            fill(tablet, **profile)
            submit(tablet)
            live(tablet)
            incident = served.only_incident()
            return tablet, devices.open(incident, "wall", "/wall"), incident

        yield open_incident
        assert "Traceback" not in served.output
