import math

import pytest
from playwright.sync_api import expect

from forms.fields.coordinates import Point, twd97
from tests.kit.browsing import WALL, go, live, press, save, shown
from tests.kit.ground import at, mbtiles, photo, square, tile_at, vector_tile
from tests.kit.running.served import Served, eventually
from tests.kit.touching import drag, ground_at, middle_of, place, ready, swipe, tap, view

METRE = 1e-5  # in degrees, nearly
PIXEL_AT = """([pane, x, y]) => {
  const canvas = document.querySelector(`[data-current] .leaflet-${pane}-pane canvas`);
  const box = canvas.getBoundingClientRect(), scale = canvas.width / box.width;
  const [left, top] = [(x - box.x) * scale, (y - box.y) * scale];
  return [...canvas.getContext("2d").getImageData(left, top, 1, 1).data];
}"""


def drawn(incident, kind="zones"):
    return incident.served.get(f"/incidents/{incident.id}/map")[kind]


def mapper(devices, incident, **options):
    return ready(devices.open(incident, "lead", "/map", group="emergency_services", **options))


def tool(tab, label):
    press(tab.locator(".toolbar"), label)


def finish(tab, label="完成"):
    press(tab.locator(".map-bar"), label)


def select(tab, name, then=None):
    tab.locator(".shapes button", has_text=name).click()
    if then:
        press(tab.locator("[data-card][data-selected]"), then)


def pixel(tab, pane, x, y):
    return tab.evaluate(PIXEL_AT, [pane, *place(tab, x, y)])


def test_a_finger_draws_and_reshapes_three_zones_and_a_second_screen_keeps_its_view(
    devices, incident
):
    incident.do("mark.add", kind="entry_point", position=at(0, 0))
    tablet, other = mapper(devices, incident), ready(devices.open(incident, "commander", "/map"))
    fitted = view(other)
    swipe(other, (place(other, 100, 60), place(other, 160, 90)))
    swipe(other, *((place(other, side * 150, 80), place(other, side * 80, 80)) for side in (-1, 1)))
    eventually(lambda: view(other)[2] < fitted[2] - 0.5)
    own_view = view(ready(other))
    wall = ready(devices.open(incident, "wall", "/wall"))

    sizes = {"熱區": ("hot", 60), "暖區": ("warm", 110), "冷區": ("cold", 155)}
    for count, (label, (kind, half)) in enumerate(sizes.items(), 1):
        tool(tablet, label)
        corners = [(-half, -half), (half, -half), (half, half), (-half, half)]
        for corner in corners:
            tap(tablet, *corner)
        expect(tablet.locator(".handle")).to_have_count(4)
        finish(tablet)
        expect(other.locator("[data-current] path.shape")).to_have_count(count)
        zone = drawn(incident)[-1]
        assert zone["kind"] == kind
        for saved, corner in zip(zone["outline"], corners, strict=True):
            assert saved == pytest.approx(ground_at(tablet, *corner), abs=METRE)

    ids = [zone["id"] for zone in drawn(incident)]
    for index, (label, (kind, half)) in enumerate(sizes.items()):
        shape = other.locator(f"[data-current] path.shape.{kind}")
        before = shape.get_attribute("d")
        select(tablet, label, "調整形狀")
        drag(tablet, tablet.locator(".handle:not(.middle)").nth(1), 40, -30)
        expect(tablet.locator(".map-bar button", has_text="復原")).to_be_enabled()
        drag(tablet, tablet.locator(".handle.middle").last, -40, 0)
        expect(tablet.locator(".handle:not(.middle)")).to_have_count(5)
        finish(tablet)
        expect(shape).not_to_have_attribute("d", before)
        outline = drawn(incident)[index]["outline"]
        assert outline[1] == pytest.approx(ground_at(tablet, half + 40, -half - 30), abs=METRE)
        assert outline[4] == pytest.approx(ground_at(tablet, -half - 40, 0), abs=METRE)

    tap(tablet, 30, 30)
    press(tablet.locator("[data-card][data-selected]"), "修改")
    save(tablet, kind="暖區", reason="支撐完成")
    for screen in (other.locator("[data-current]"), wall):
        expect(screen.locator("path.shape.warm")).to_have_count(2)
    assert [zone["id"] for zone in drawn(incident)] == ids
    assert view(other) == own_view
    go(other, "forms/9"), go(other, "map")
    assert view(other) == pytest.approx(own_view, abs=METRE)
    press(tablet.locator("[data-card][data-selected]"), "修改")
    press(tablet.locator(".editor"), "修改紀錄")
    expect(tablet.locator("#lookup-result li")).to_have_count(3)
    expect(tablet.locator("#lookup-result li").first).to_contain_text("支撐完成")


def test_a_mouse_draws_three_radii_around_pasted_coordinates_in_english(devices, incident):
    desk = ready(devices.open(incident, "planning", "/map", lang="en", size=WALL))
    expect(desk.locator("[data-current] .credit")).to_contain_text("TWD97 grid")
    tool(desk, "◎ Three radii")
    desk.fill(".locate input", "https://maps.app.goo.gl/AbC")
    press(desk.locator(".locate"), "Go")
    expect(desk.locator(".locate output")).to_contain_text("short links")
    desk.fill(".locate input", "2771114 302552")
    press(desk.locator(".locate"), "Go")
    expect(desk.locator(".map-bar")).to_contain_text("TWD97 302552, 2771114")
    desk.mouse.move(*middle_of(desk.locator(".handle").nth(1)))
    desk.mouse.down()
    desk.mouse.move(*place(desk, 50, 0), steps=4)
    desk.mouse.up()
    finish(desk, "Type it in…")
    save(desk, cold=300)
    hot, _, cold = eventually(lambda: drawn(incident))
    assert hot["centre"] == pytest.approx(at(0, 0), abs=METRE)
    metres_in_a_pixel = 40_075_017 * math.cos(math.radians(25.047)) / 2 ** (8 + view(desk)[2])
    assert (hot["radius"], cold["radius"]) == (pytest.approx(50 * metres_in_a_pixel, abs=1.5), 300)
    for point in ((22.0, 120.7), (25.3, 122.0)):
        assert twd97(Point(*point)) in desk.evaluate("post.geo.inBoth", list(point))


def test_a_drawing_survives_a_reload_and_waits_on_the_map_while_offline(devices, incident, relay):
    incident.do("mark.add", kind="post", position=at(0, 0))
    tablet = mapper(devices, incident, port=relay.port)
    tool(tablet, "熱區")
    for corner in ((-90, -90), (90, -90), (-90, 90), (90, 90)):
        tap(tablet, *corner)
    expect(tablet.locator(".map-bar")).to_contain_text("邊線交叉了")
    expect(tablet.locator(".map-bar .primary")).to_be_disabled()
    tablet.reload()
    ready(live(tablet))
    tablet.locator(".handle").nth(2).tap()
    finish(tablet, "刪除此點")
    relay.silent = True
    finish(tablet)
    expect(tablet.locator("path.unsent")).to_be_visible()
    relay.silent = False
    expect(tablet.locator("[data-current] path.shape.hot")).to_have_count(1)
    expect(tablet.locator("path.unsent")).to_have_count(0)
    assert len(drawn(incident)[0]["outline"]) == 3


def test_a_tap_that_puts_a_team_in_the_hot_zone_warns_until_its_entry_is_recorded(
    devices, incident
):
    name = '<img src=x onerror="throw 1">隊'
    incident.do("zone.rings", centre=at(0, 0), hot=20, warm=40, cold=80)
    incident.do("unit.check_in", name=name, people=9)
    incident.do("weather.set", wind="w", wind_force=4)
    tablet = mapper(devices, incident)
    expect(shown(tablet).locator(".wind .arrow")).to_have_css("rotate", "270deg")
    tool(tablet, "＋ 放置…")
    press(tablet.locator("#palette"), name)
    tap(tablet, 10, 10)
    finish(tablet)
    card = tablet.locator("[data-card][data-selected]")
    expect(card).to_contain_text(f"{name} 在熱區內，但沒有進入紀錄")
    press(card, "登記進入")
    save(tablet, people=5)
    expect(shown(tablet).locator(".pin.inside")).to_have_text(f"5{name}")
    expect(tablet.locator(".map-warnings button")).to_have_count(0)

    tool(tablet, "＋ 放置…")
    press(tablet.locator("#palette"), "媒體接待區 9×9 m")
    tap(tablet, -90, 0)
    drag(tablet, tablet.locator(".handle").last, 80, 80)
    finish(tablet)
    expect(card).to_contain_text("媒體接待區位於暖區")
    area = drawn(incident, "marks")[-1]
    assert (area["width"], area["depth"], area["turned"]) == (9, 9, pytest.approx(90, abs=3))
    tool(tablet, "替代道路")
    tap(tablet, -200, -100), tap(tablet, 200, -100)
    finish(tablet)
    expect(go(tablet, "forms/2").locator("path.detour")).to_be_attached()
    expect(shown(tablet).locator(".legend")).to_contain_text("替代道路")


def test_a_site_plan_is_uploaded_then_moved_sized_and_turned(devices, incident):
    incident.do("zone.add", kind="cold", outline=square(100))
    tablet, other = mapper(devices, incident), ready(devices.open(incident, "eoc", "/map"))
    with tablet.expect_file_chooser() as chooser:
        tool(tablet, "平面圖…")
    chooser.value.set_files({"name": "空拍.jpg", "mimeType": "image/jpeg", "buffer": photo()})
    eventually(lambda: pixel(other, "plans", -30, -30)[0] > 200)  # its red quarter, top left
    (landed,) = drawn(incident, "site_plans")
    start, centre = middle_of(tablet.locator(".handle").nth(1)), place(tablet, 0, 0)
    east, south = (start[axis] - centre[axis] for axis in (0, 1))
    swipe(tablet, (start, (centre[0] - south / 2, centre[1] + east / 2)))  # a right turn, half size
    finish(tablet)
    eventually(lambda: pixel(other, "plans", 20, -30)[0] > 200)
    (plan,) = drawn(incident, "site_plans")
    assert (plan["name"], plan["turned"]) == ("空拍", pytest.approx(90, abs=3))
    assert plan["width"] == pytest.approx(landed["width"] / 2, rel=0.05)


@pytest.mark.parametrize("vector", [True, False])
def test_a_basemap_is_drawn_with_its_credit_from_the_posts_own_server(devices, tmp_path, vector):
    lake = "POLYGON ((0 0, 0 4096, 4096 4096, 4096 0, 0 0))"
    data = vector_tile({"water": [(lake, {})]}) if vector else photo((256, 256), "PNG")
    path = mbtiles(tmp_path / "map.mbtiles", {tile_at(14): data}, attribution="© <b>測試</b>圖資")
    with Served(tmp_path, "--basemap", str(path)) as served:
        incident = served.open()
        incident.do("mark.add", kind="post", position=at(0, 0))
        tablet = mapper(devices, incident)
        expect(shown(tablet).locator(".credit")).to_have_text("© 測試圖資")
        if vector:
            assert pixel(tablet, "streets", 40, 40) == [0xB9, 0xD8, 0xEE, 255]
        else:
            tile = shown(tablet).locator("img.leaflet-tile-loaded").first
            expect(tile).to_have_js_property("naturalWidth", 256)
