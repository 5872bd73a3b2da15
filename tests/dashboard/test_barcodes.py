from io import BytesIO

import pytest
import zxingcpp
from PIL import Image


def frame(*codes, size=(640, 480), kind="JPEG"):
    picture, saved = Image.new("L", size, 255), BytesIO()
    for at, code in enumerate(codes):
        drawn = zxingcpp.create_barcode(code, zxingcpp.BarcodeFormat.QRCode).to_image(scale=6)
        picture.paste(Image.fromarray(drawn), (40 + 300 * at, 100))
    picture.save(saved, kind)
    return saved.getvalue()


def read(site, body, role="check_in"):
    headers = {"Authorization": f"Bearer {site.token(role)}"}
    return site.http.post("/api/v1/barcodes", data=body, headers=headers)


def test_every_code_in_a_frame_is_read_for_staff(site):
    assert sorted(read(site, frame("A-1", "紅02")).json["codes"]) == ["A-1", "紅02"]
    assert read(site, frame()).json == {"codes": []}
    assert read(site, frame("A-1"), "wall").status_code == 403


@pytest.mark.parametrize(
    "body", [b"", frame("A")[:900], frame(kind="PNG"), frame(size=(1281, 10))], ids=range(4)
)
def test_what_is_not_a_small_jpeg_is_refused(site, body):
    assert read(site, body).json["error"]["field"] == "frame"
