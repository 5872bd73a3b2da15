"""Reads a triage tag from a camera's frame, for browsers that cannot do so themselves."""

from io import BytesIO

import gevent
from flask import Blueprint

from dashboard.guard import require
from dashboard.routes.bodies import uploaded
from forms.fields import Problem, Text
from forms.fields.kinds import Json
from state.roles import STAFF

LONGEST_SIDE = 1280


def _codes_in(frame: bytes) -> list[str] | None:
    """Returns the text of each barcode in a JPEG, or None if it is not one or is too large."""
    import zxingcpp
    from PIL import Image

    try:
        with Image.open(BytesIO(frame), formats=["JPEG"]) as picture:
            if max(picture.size) > LONGEST_SIDE:
                return None
            return [each.text for each in zxingcpp.read_barcodes(picture.convert("L"))]
    except (OSError, ValueError, Image.DecompressionBombError):
        return None


def blueprint() -> Blueprint:
    api = Blueprint("barcodes", __name__)

    @api.post("/api/v1/barcodes")
    def read() -> Json:
        require(*STAFF)
        frame = uploaded(1, "frame", Text("影像", "Frame"))
        codes = gevent.get_hub().threadpool.apply(_codes_in, (frame,))
        if codes is None:
            raise Problem(
                f"影像：必須是 JPEG，長寬最多 {LONGEST_SIDE} 像素",
                f"Frame: must be a JPEG of at most {LONGEST_SIDE} pixels each way",
                "frame",
            )
        return {"codes": codes}

    return api
