"""The demo's site plan: a few fictional blocks, drawn in greys that suit both themes."""

import io
import random

from PIL import Image, ImageDraw

from dashboard.exchange.pictures import read_picture
from state.storage.pictures import Picture

WIDTH, DEPTH = 440, 300  # metres, with the fallen building near the middle
_PIXELS = 4  # pixels per metre
_GREY = (150, 168, 188)

Box = tuple[float, float, float, float]  # west, south, east, north

_STREETS: list[Box] = [
    *(
        (-220, south, 220, north)
        for south, north in ((-42, -28), (36, 44), (108, 118), (-112, -104))
    ),
    *((west, -150, east, 150) for west, east in ((40, 54), (-66, -58), (128, 138), (-140, -130))),
]
_PARK: Box = (-54, 48, 36, 104)
_OPEN_GROUND: list[Box] = [(58, -24, 124, 32), (58, -100, 124, -46), (-126, -24, -70, 32)]
_BLOCKS = [
    (west, south, east, north)
    for west, east in ((-220, -144), (-126, -70), (-54, 36), (58, 124), (142, 220))
    for south, north in ((-150, -116), (-100, -46), (-24, 32), (48, 104), (122, 150))
]


def site_plan() -> Picture:
    image = Image.new("RGBA", (WIDTH * _PIXELS, DEPTH * _PIXELS))
    pen, chance = ImageDraw.Draw(image), random.Random(1)

    def pixel(east: float, north: float) -> tuple[float, float]:
        return (east + WIDTH / 2) * _PIXELS, (DEPTH / 2 - north) * _PIXELS

    def block(box: Box, shade: int, edge: int = 0, colour: tuple[int, ...] = _GREY) -> None:
        corners = (pixel(box[0], box[3]), pixel(box[2], box[1]))
        pen.rectangle(corners, (*colour, shade), (*colour, edge or shade), 2)

    for street in _STREETS:
        block(street, 70)
    for dash in range(-220, 220, 10):
        block((dash, -35.2, dash + 5, -34.8), 170)
    block(_PARK, 45, colour=(80, 170, 120))
    for _ in range(26):
        east, north = chance.uniform(-50, 32), chance.choice((52, 100)) + chance.uniform(-1, 1)
        pen.circle(pixel(east, north), chance.uniform(1.5, 3) * _PIXELS, (80, 170, 120, 95))
    for box in _BLOCKS:
        if box in _OPEN_GROUND:
            block(box, 12, 80)
        elif box != _PARK and box[:2] != (-54, -24):
            for lot in _lots(box, chance):
                block(lot, 34, 105)
    block((-38, -12, -18, 14), 80, 220)  # block B, cracked but standing
    block((-52, 20, -30, 32), 34, 105)
    for _ in range(260):
        east, north = chance.gauss(12, 6), chance.gauss(-1, 6)
        pen.circle(pixel(east, north), chance.uniform(0.2, 0.9) * _PIXELS, (*_GREY, 190))
    fallen = [pixel(*corner) for corner in ((-12, 11), (13, 8), (11, -12), (-13, -9))]
    pen.polygon(fallen, (*_GREY, 130), (*_GREY, 255), 4)
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=1)
    return read_picture(file.getvalue(), plan=True)


def _lots(box: Box, chance: random.Random) -> list[Box]:
    """Returns the outlines of two rows of buildings that stand back to back in a block."""
    west, south, east, north = box
    middle, lots = (south + north) / 2, []
    for front, back in ((south, middle - 2), (north, middle + 2)):
        edge = west
        while east - edge > 8:
            far = min(edge + chance.uniform(11, 24), east)
            yard = back + (front - back) * chance.uniform(0, 0.25)
            lots.append((edge, min(front, yard), far, max(front, yard)))
            edge = far + 1.5
    return lots
