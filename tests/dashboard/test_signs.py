import re
from io import BytesIO
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from dashboard.signs import SIGNS, sign_font

ROOT = Path(__file__).parents[2]
# These are punctuation, mathematics, numerals, the mask in a name, and Chrome's own menu sign.
TYPOGRAPHY = set("→↑↓−①②③○◯⋮")


def test_every_sign_on_a_screen_is_drawn_from_the_icon_set():
    files = [*ROOT.glob("layouts/**/*.py"), *ROOT.glob("assets/s*/**/*.*s")]
    used = {sign for each in files for sign in re.findall("[←-⯿＋‖]", each.read_text())}
    assert "⚠" in used
    assert used - TYPOGRAPHY <= SIGNS.keys()


def drawn(sign):
    picture = Image.new("1", (96, 96))
    font = ImageFont.truetype(BytesIO(sign_font()), 96)
    ImageDraw.Draw(picture).text((0, 0), sign, fill=1, font=font)
    return picture


def test_each_sign_has_a_drawing_of_its_own():
    assert all(drawn(sign).getbbox() for sign in SIGNS)
    assert len({drawn(sign).tobytes() for sign in SIGNS}) == len(SIGNS)
    assert [bool(drawn(star).getpixel((48, 50))) for star in "★☆"] == [True, False]
