import io
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageOps

from dashboard.exchange.pictures import read_picture
from forms.fields import Problem
from tests.kit.ground import at, photo

ORIENTATION, GPS = 0x0112, 0x8825


def opened(data):
    return Image.open(io.BytesIO(data))


def upload(site, data, role="check_in", query=""):
    return site.http.post(f"{site.api}/pictures{query}", data=data, headers=site.headers(role))


def test_a_photo_is_turned_upright_and_loses_where_it_was_taken():
    notes = Image.Exif()
    notes[ORIENTATION], notes[GPS] = 6, {1: "N"}
    picture = read_picture(photo(exif=notes, comment=b"secret"))
    image = opened(picture.body)
    assert image.size == (picture.width, picture.height) == (40, 60)
    assert image.getpixel((35, 5))[0] > 200  # the red quarter, now top right
    assert (dict(image.getexif()), b"secret" in picture.body) == ({}, False)


def test_a_large_photo_is_shrunk_and_a_plan_is_kept_larger():
    data = photo((6000, 3000))
    picture = read_picture(data)
    assert (opened(picture.body).size, opened(picture.thumbnail).size) == ((2048, 1024), (320, 160))
    assert read_picture(data, plan=True).width == 4096


@pytest.mark.parametrize(
    ("kind", "mode"),
    [("JPEG", "CMYK"), ("PNG", "P"), ("PNG", "RGBA"), ("WEBP", "RGB"), ("JPEG", "RGB")],
)
@pytest.mark.parametrize("plan", [False, True])
def test_pictures_as_cameras_and_scanners_save_them_keep_their_colours(kind, mode, plan):
    image = opened(read_picture(photo(kind=kind, mode=mode), plan=plan).body).convert("RGB")
    assert image.getpixel((5, 5)) == pytest.approx((255, 0, 0), abs=30)


@pytest.mark.parametrize(
    ("mode", "colour", "expected"),
    [("RGBA", (0, 0, 0, 0), 255), ("I;16", 0x8000, 128), ("1", 1, 255)],
)
def test_transparency_and_deep_grey_do_not_turn_black_or_white(mode, colour, expected):
    file = io.BytesIO()
    Image.new(mode, (8, 8), colour).save(file, "PNG")
    pixel = opened(read_picture(file.getvalue()).body).getpixel((4, 4))
    assert pixel == pytest.approx((expected,) * 3, abs=3)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7 ...", "PDF"),
        (b"\0\0\0\x18ftypheic", "HEIC"),
        (b'<svg xmlns="http://www.w3.org/2000/svg"><script>1</script></svg>', "not a JPEG"),
        (photo((400, 400))[:900], "cut short"),
        (photo((400, 400), "PNG")[:200], "cut short"),
    ],
    ids=["empty", "pdf", "heic", "svg", "jpeg", "png"],
)
def test_what_is_not_a_picture_is_refused_with_its_cause(data, cause):
    with pytest.raises(Problem, match=cause):
        read_picture(data)


@pytest.mark.filterwarnings("ignore:Image size")
@pytest.mark.parametrize("side", [8100, 10_000, 14_000])
def test_a_small_file_of_too_many_pixels_is_refused(side):
    file = io.BytesIO()
    Image.new("1", (side, side)).save(file, "PNG")
    with pytest.raises(Problem, match="65 megapixels"):
        read_picture(file.getvalue())


@given(st.sampled_from(["JPEG", "PNG", "WEBP"]), st.integers(0, 600), st.binary(max_size=4))
def test_a_damaged_file_is_refused_or_gives_a_sound_picture(kind, place, noise):
    data = photo(kind=kind)
    with suppress(Problem):
        picture = read_picture(data[:place] + noise + data[place + len(noise) :])
        assert opened(picture.body).size == (picture.width, picture.height)


def test_photos_are_for_staff_and_a_site_plan_is_for_every_screen(site):
    assert [upload(site, photo(), role).status_code for role in ("wall", "eoc")] == [403, 403]
    picture_id = upload(site, photo()).json["picture_id"]
    address = f"{site.api}/pictures/{picture_id}"

    def statuses():
        return [site.get(address, role).status_code for role in ("lead", "wall", "eoc", None)]

    site.send("photo.attach", {"picture_id": picture_id, "to": "line", "subject_id": "1"})
    assert statuses() == [200, 403, 403, 401]
    site.send("site_plan.add", {"picture_id": picture_id, "position": at(0, 0), "width": 60})
    assert statuses() == [200, 200, 200, 401]
    assert site.get(address).mimetype == "image/jpeg"


def test_an_upload_is_limited_in_size_and_in_number(site, monkeypatch):
    padded = photo() + bytes(20 * 1024 * 1024)
    assert upload(site, padded[:1_000_000]).status_code == 200
    reply = upload(site, padded)
    assert (reply.status_code, reply.json["error"]["message"]) == (413, "圖片：最大 20 MB")
    monkeypatch.setattr("dashboard.routes.scene.MOST_PICTURES", 1)
    assert upload(site, photo(colour="green")).status_code == 409


def test_a_photo_needs_something_to_be_attached_to(site):
    picture = {"picture_id": upload(site, photo()).json["picture_id"]}
    for to, subject in (("line", "99"), ("site", "x"), ("hazard", "dragons")):
        reply = site.send("photo.attach", picture | {"to": to, "subject_id": subject})
        assert (reply.status_code, reply.json["error"]["field"]) == (404, "subject_id")


@pytest.mark.parametrize("orientation", range(1, 9))
def test_every_orientation_is_undone_as_pillow_would(orientation):
    notes = Image.Exif()
    notes[ORIENTATION] = orientation
    data = photo(kind="PNG", exif=notes)
    ours = opened(read_picture(data, plan=True).body).convert("RGB")
    assert ours.tobytes() == ImageOps.exif_transpose(opened(data)).tobytes()
