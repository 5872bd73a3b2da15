from contextlib import closing

import pytest

from dashboard.installation import Options, open_access, utc_now
from state.roles import Role
from tests.kit.browsing import COUNT_NOTES
from tests.kit.ground import at
from tests.kit.running.relay import Relay
from tests.kit.running.served import Served, eventually

MAP = "document.querySelector('[data-current] [data-map]').leaflet"
GROUND_AT = f"""(clientX, clientY) => {{
  const {{ lat, lng }} = {MAP}.mouseEventToLatLng({{ clientX, clientY }});
  return [lat, lng];
}}"""
METRE = 1e-5  # in degrees, nearly


@pytest.fixture
def incident(tmp_path):
    with Served(tmp_path) as served:
        yield served.open()
        assert "Traceback" not in served.output


@pytest.fixture
def relay(incident):
    with closing(Relay(incident.served.port)) as link:
        yield link


def join(device, incident, relay):
    code = open_access(Options(incident.served.data), "real", utc_now).invite(Role.PLANNING).code
    device.visit(relay.port, "/join")
    device.type("[name=code]", code)
    device.type("[name=name]", "Lin\n")
    device.live()


def check_in(device, name, people):
    device.click("[data-current] button", "＋ 單位報到")
    device.type('.editor .fields > [data-field="name"] input', name)
    device.type('.editor .fields > [data-field="people"] input', str(people))
    device.click(".editor [type=submit]")
    device.sees_no("#editor")


def draw_a_hot_zone(device):
    """Returns the places on the ground that were clicked."""
    device.click('nav [data-tab="map"]')
    device.until(f"() => {MAP}.getPane('plans').firstChild && !{MAP}._animatingZoom")
    device.click(".toolbar button", "熱區")
    device.sees(".map-bar")
    x, y = map(round, device.middle_of("[data-current] .map-canvas"))
    corners = [(x - 80, y - 60), (x + 80, y - 60), (x, y + 70)]
    for count, corner in enumerate(corners, 1):
        device.driver.click(*corner)
        device.until("(n) => document.querySelectorAll('.handle:not(.middle)').length === n", count)
    ground = [device.run(GROUND_AT, *corner) for corner in corners]
    device.click(".map-bar button", "完成")
    return ground


def test_a_device_joins_checks_in_goes_offline_catches_up_draws_and_gets_the_alarm(
    device, incident, relay
):
    incident.do("mark.add", kind="entry_point", position=at(0, 0))
    device.resize(1024, 768)
    join(device, incident, relay)
    assert device.run("() => isSecureContext") is False
    device.run(f"() => {COUNT_NOTES}")

    device.click('nav [data-tab="forms"]')
    device.click('[data-form-tab="forms/8"]')
    check_in(device, "Fire", 30)
    device.sees("[data-current] td.title", "Fire")

    relay.silent = True
    device.sees("#stale", "連線中斷")
    check_in(device, "Medics", 12)
    device.sees("#outbox-button", "1")
    incident.do("unit.check_in", name="國軍", people=100)
    assert incident.form(8)["totals"]["people"] == 130
    device.sees("[data-current] [data-total=people]", "30")

    relay.silent = False
    device.sees("[data-current] [data-total=people]", "142")
    device.sees("#outbox-button", "都已儲存")
    device.sees_no("#stale")
    assert sorted(row["name"] for row in incident.form(8)["rows"]) == ["Fire", "Medics", "國軍"]

    corners = draw_a_hot_zone(device)
    device.sees("[data-current] path.shape.hot")
    (zone,) = incident.get("map")["zones"]
    assert zone["outline"] == [pytest.approx(each, abs=2 * METRE) for each in corners]

    notes = device.run("() => notes")
    incident.do("alarm.raise", kind="evacuate", message="餘震")
    device.sees("#alarm", "餘震")
    device.until("(before) => notes > before && document.body.dataset.sound === 'on'", notes)
    device.click("#alarm button", "收到")
    device.sees_no("#alarm")
    answered = ("alarm.answered", "Lin")
    eventually(lambda: answered in [(e["type"], e["actor"]["name"]) for e in incident.events()])
    assert device.faults() == []
