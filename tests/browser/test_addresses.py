"""Preparing the laptop, and typing addresses, from the screen."""

import re

import pytest
from playwright.sync_api import expect

from tests.kit.browsing import HOST, PHONE, TABLET, WALL, field, fill, go, live, shown, submit
from tests.kit.doorplates import doorplate_file
from tests.kit.running.served import ROOT, Served

SHARED = ROOT.parent / "shared/data"
SOME = re.compile(r"^[1-9]\d*$")


def first_screen(devices, served, lang="zh", size=TABLET):
    tab, base = devices.blank(size), f"http://{HOST}:{served.port}"
    cookies = {"post_token": served.token("planning", None, "林○華"), "post_lang": lang}
    tab.context.add_cookies([{"name": k, "value": v, "url": base} for k, v in cookies.items()])
    tab.goto(base)
    return tab


def upload(tab, dataset, name, data):
    card = tab.locator(f"[data-spot={dataset}]")
    with tab.expect_file_chooser() as chooser:
        card.locator("button").click()
    chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})
    return card


def open_at(tab, typed, suggested):
    tab.click(".door > p > a")
    fill(tab, name="民宅下陷", place=typed)
    tab.locator(".suggestions button", has_text=suggested).first.click()
    submit(tab)
    return live(tab)


def test_a_laptop_is_prepared_and_an_address_then_places_the_incident(devices, tmp_path):
    with Served(tmp_path) as served:
        tab = first_screen(devices, served, "en", PHONE)
        expect(tab.locator(".preparation").last).to_contain_text(
            "Still missing: basemap, doorplates"
        )
        tab.click("a[href='/prepare']")
        card = upload(tab, "addresses", "<i>wrong.csv", b"a,b\n1,2\n")
        expect(card.locator(".problem")).to_contain_text(
            "<i>wrong.csv: this is not a doorplate file", timeout=60_000
        )
        upload(tab, "addresses", "doorplates.csv", doorplate_file())
        expect(card).to_contain_text("doorplates.csv · 70 house numbers", timeout=60_000)

        open_at(tab, "示範街94巷1弄1號3樓", "臺北市中山區示範街94巷1弄1號The house")
        incident = served.only_incident()
        assert incident.form(3)["rows"][0]["place"] == "臺北市中山區示範街94巷1弄1號3樓"
        wall = devices.open(incident, "wall", "/wall")
        expect(wall.locator("[data-map]")).to_have_attribute("data-house-numbers", SOME)

        desk = devices.open(incident, "planning", "/map")
        shown(desk).locator(".locate input").fill("示範街21號")
        shown(desk).locator(".suggestions button", has_text="鄰近門牌").click()
        expect(shown(desk).locator(".locate output")).to_contain_text("示範街19號 · 鄰近門牌")
        shown(desk).locator(".leaflet-container").click(position={"x": 200, "y": 200})
        expect(shown(desk).locator(".locate output")).to_contain_text(
            "最近的門牌：臺北市中山區示範街"
        )

        go(desk, "forms/3").get_by_role("button", name="新增災點").click()
        fill(desk, place="示範街21號")
        desk.locator(".editor .suggestions button").click()
        expect(field(desk, "place")).to_have_value("示範街21號")  # It is not the neighbour's.
        fill(desk, place="演練路7號")
        desk.locator(".editor .suggestions button", has_text="二段").click()
        expect(field(desk, "place")).to_have_value("臺北市大安區演練路二段7號")


def test_dazhi_is_on_the_wall_with_its_streets_and_house_numbers(devices, tmp_path):
    files = {"basemap": "basemap/taipei.mbtiles", "addresses": "addresses/taipei-doorplates.zip"}
    if not all((SHARED / each).exists() for each in files.values()):
        pytest.skip("the shared Taipei tiles and doorplates are not here")
    with Served(tmp_path) as served:
        tab = first_screen(devices, served)
        tab.click("a[href='/prepare']")
        cards = [
            upload(tab, name, path, (SHARED / path).read_bytes()) for name, path in files.items()
        ]
        for card in cards:
            expect(card).to_contain_text("已備妥", timeout=300_000)
        open_at(tab, "大直街94巷1弄1號", "臺北市中山區大直街94巷1弄1號門牌")
        incident = served.only_incident()
        place = incident.form(1)["incident"]
        assert (place["district"], place["position"]) == (
            "中山區",
            pytest.approx([25.08469, 121.54765], abs=1e-5),
        )
        wall = devices.open(incident, "wall", "/wall", size=WALL)
        expect(wall.locator(".pin .words")).to_have_text("大直街94巷1弄1號")
        expect(wall.locator(".credit")).to_contain_text("OpenStreetMap")
        expect(wall.locator("[data-map]")).to_have_attribute("data-house-numbers", SOME)
        desk = devices.open(incident, "planning", "/forms/3")
        shown(desk).get_by_role("button", name="新增災點").click()
        fill(desk, place="台北車站")
        desk.locator(".editor .suggestions button").first.click()
        expect(field(desk, "place")).to_have_value(re.compile(r"車站 \(25\.04\d+, 121\.51\d+\)$"))
        submit(desk)
        expect(wall.locator(".pin")).to_have_count(2)
        headers = {"Authorization": f"Bearer {served.token('planning')}"}
        for text, precision in (("忠孝東路與復興南路口", "crossing"), ("大直分隊", "landmark")):
            reply = served.http.get(
                f"{served.url}/api/v1/addresses", params={"text": text}, headers=headers
            )
            assert reply.json()["matches"][0]["precision"] == precision
