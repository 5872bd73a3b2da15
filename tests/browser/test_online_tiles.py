from playwright.sync_api import expect

from tests.kit.browsing import shown
from tests.kit.ground import at, photo
from tests.kit.running import mapped
from tests.kit.running.served import Served
from tests.kit.running.website import website
from tests.kit.touching import ready

TILES = "img.leaflet-tile"


def filled(tab):
    expect(shown(tab).locator(TILES).first).to_be_visible()
    expect(shown(tab).locator(f"{TILES}:not(.leaflet-tile-loaded)")).to_have_count(0)


def test_a_slow_online_map_fills_in_and_is_there_for_a_new_tablet_without_a_link(devices, tmp_path):
    picture = photo((256, 256))
    with website() as source, Served(tmp_path, command=mapped.command(source)) as served:
        source.answer = lambda path: picture
        source.answering.clear()
        incident = served.open()
        incident.do("mark.add", kind="post", position=at(0, 0))
        tablet = ready(devices.open(incident, "planning", "/map"))
        tablet.wait_for_event(
            "response", lambda reply: reply.status == 204 and "tiles" in reply.url
        )
        source.answering.set()
        filled(tablet)
        expect(shown(tablet).locator(".credit")).to_contain_text("NLSC")

        source.answer = lambda path: None
        served.kill()
        served.start()
        filled(ready(devices.open(incident, "planning", "/map")))
        assert "Traceback" not in served.output
