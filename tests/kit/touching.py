"""Touch gestures on the map, sent through Chromium's own touch input."""

from playwright.sync_api import expect

_MAP = "document.querySelector('[data-current] [data-map], .wall [data-map]').leaflet"


def ready(tab):
    tab.wait_for_function(f"() => {_MAP}?.getPane('plans').firstChild && !{_MAP}._animatingZoom")
    return tab


def view(tab):
    return tab.evaluate(f"() => [{_MAP}.getCenter().lat, {_MAP}.getCenter().lng, {_MAP}.getZoom()]")


def place(tab, x, y):
    """Returns the screen position that is `x` pixels right of the map's middle and `y` below it."""
    box = tab.locator("[data-current] .map-canvas, .wall .map-canvas").bounding_box()
    return box["x"] + box["width"] / 2 + x, box["y"] + box["height"] / 2 + y


def ground_at(tab, x, y):
    script = f"([x, y]) => {_MAP}.containerPointToLatLng({_MAP}.getSize().divideBy(2).add([x, y]))"
    found = tab.evaluate(script, [x, y])
    return [found["lat"], found["lng"]]


def tap(tab, x, y):
    tab.touchscreen.tap(*place(tab, x, y))


def middle_of(locator):
    expect(locator).to_be_visible()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def swipe(tab, *fingers):
    """Swipes with one or more fingers. Each finger is a pair of points: its start and its end."""
    session = tab.context.new_cdp_session(tab)

    def send(kind, share):
        points = [
            {"id": index, "x": a[0] + (b[0] - a[0]) * share, "y": a[1] + (b[1] - a[1]) * share}
            for index, (a, b) in enumerate(fingers)
        ]
        touching = points if kind != "touchEnd" else []
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touching})

    send("touchStart", 0)
    for step in range(1, 7):
        send("touchMove", step / 6)
    tab.wait_for_timeout(120)  # resting before the finger lifts keeps the map from coasting
    send("touchEnd", 1)
    session.detach()


def drag(tab, handle, right, down):
    x, y = middle_of(handle)
    swipe(tab, ((x, y), (x + right, y + down)))
