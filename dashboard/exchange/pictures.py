"""Reading an uploaded picture. It is encoded afresh, so only its pixels are kept."""

import io
from contextlib import suppress

from PIL import ExifTags, Image

from forms.fields import Problem
from state.storage.pictures import Picture

MOST_MEGABYTES = 20
MOST_MEGAPIXELS = 65  # a "64 MP" phone gives a little over 64
PHOTO_SIDE, PLAN_SIDE, THUMBNAIL_SIDE = 2048, 4096, 320
_FORMATS = ("JPEG", "PNG", "WEBP")
_TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
_HEIF = (b"ftypheic", b"ftypheix", b"ftypmif1", b"ftypmsf1")


def read_picture(data: bytes, *, plan: bool = False) -> Picture:
    """Returns an uploaded picture turned upright and no larger than a screen needs.

    The camera's metadata, such as the GPS position, is removed. Raises `Problem` if the picture is
    unreadable or too large.
    """
    side = PLAN_SIDE if plan else PHOTO_SIDE
    try:
        source = _opened(data)
        # A drawing keeps its sharp lines and its transparency.
        drawing = plan and source.format == "PNG"
        shrink = min(side / max(source.size), 1)
        source.draft(None, (round(source.width * shrink) or 1, round(source.height * shrink) or 1))
        source.load()  # a PNG's metadata can follow its pixels, so it is loaded first
        turn = _orientation(source)
        # Every step copies the pixels, so the picture is shrunk as early as it can be.
        image = _in_colour(source)
        image.thumbnail((side, side))
        image = _upright(_plain(image, transparent=drawing), turn)
    except (Problem, MemoryError):
        raise
    # Decoders fail in many ways, and a browser's outbox would retry a 500 for ever.
    except Exception:
        raise _refusal(data) from None
    small = image.copy()
    small.thumbnail((THUMBNAIL_SIDE, THUMBNAIL_SIDE))
    kind = "PNG" if drawing else "JPEG"
    return Picture(Image.MIME[kind], *image.size, _saved(small, kind), _saved(image, kind))


def picture_job(data: bytes, progress: object, *, plan: bool) -> Picture:
    """Calls `read_picture` with the arguments that a reader process gives to a job."""
    return read_picture(data, plan=plan)


def _opened(data: bytes) -> Image.Image:
    too_large = Problem(
        f"圖片：最多 {MOST_MEGAPIXELS * 100:,} 萬像素",
        f"Picture: at most {MOST_MEGAPIXELS} megapixels",
        "picture",
    )
    try:
        image = Image.open(io.BytesIO(data), formats=_FORMATS)
    except Image.DecompressionBombError:
        raise too_large from None
    if image.width * image.height > MOST_MEGAPIXELS * 1_000_000:
        raise too_large
    return image


def _orientation(image: Image.Image) -> int:
    """Returns the picture's EXIF orientation, or 1 (upright) if it has none that can be read.

    No other EXIF tag is used, because cameras write some that Pillow cannot write back.
    """
    with suppress(Exception):
        return int(image.getexif().get(ExifTags.Base.Orientation, 1))
    return 1


def _upright(image: Image.Image, orientation: int) -> Image.Image:
    turn = _TURNS.get(orientation)
    return image if turn is None else image.transpose(turn)


def _in_colour(image: Image.Image) -> Image.Image:
    """Returns the picture in a mode that shrinks smoothly, without copying it if it is in one."""
    if image.mode.startswith("I"):
        image = image.point(lambda value: value / 256)  # converting 16-bit grey would clip it
    mode = "RGBA" if image.has_transparency_data else "RGB"
    return image if image.mode == mode else image.convert(mode)


def _plain(image: Image.Image, *, transparent: bool) -> Image.Image:
    if transparent:
        image = image.convert("RGBA")
    if image.mode == "RGBA" and not transparent:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image)
    plain = image if transparent else image.convert("RGB")
    plain.info = {}
    return plain


def _saved(image: Image.Image, kind: str) -> bytes:
    file = io.BytesIO()
    image.save(file, kind, quality=85)
    return file.getvalue()


def _refusal(data: bytes) -> Problem:
    if not data:
        cause = ("檔案是空的", "the file is empty")
    elif data.startswith(b"%PDF"):
        cause = ("這是 PDF，請截圖或另存為 PNG", "this is a PDF: save the page as a PNG")
    elif data[4:12] in _HEIF:
        cause = ("這是 HEIC，請改存為 JPEG", "this is HEIC: save it as a JPEG")
    elif data.startswith((b"\xff\xd8", b"\x89PNG")) or data[8:12] == b"WEBP":
        cause = ("檔案已損壞或不完整", "the file is damaged or cut short")
    else:
        cause = ("不是 JPEG、PNG 或 WebP 圖片", "this is not a JPEG, PNG or WebP image")
    return Problem(f"圖片：{cause[0]}", f"Picture: {cause[1]}", "picture")
