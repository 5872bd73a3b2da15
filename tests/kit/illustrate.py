"""Takes the guide's pictures from the demo.

.venv/bin/python -m tests.kit.illustrate [--basemap FILE]
"""

import io
import sys
import tempfile

from PIL import Image

from tests.kit.browsing import Devices, chromium
from tests.kit.running.served import ROOT, Served

# The level of the incident, the role, its group, and the page.
PICTURES = {
    "wall": ("forward_post", "wall", None, "/wall"),
    "planning": ("forward_post", "planning", None, ""),
    "commander": ("forward_post", "commander", None, "/cycle"),
    "lead": ("forward_post", "lead", "engineering", ""),
    "roll": ("forward_post", "lead", "humanitarian", "/roll"),
    "building": ("forward_post", "lead", "emergency_services", "/building"),
    "triage": ("forward_post", "lead", "emergency_services", "/transport"),
    "check-in": ("forward_post", "check_in", None, ""),
    "base": ("staging_base", "planning", None, ""),
    "eoc": ("eoc", "eoc", None, ""),
    "controller": ("forward_post", "controller", None, "/drill"),
}


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        Served(folder, "--demo", *sys.argv[1:]) as served,
        chromium() as browser,
    ):
        for name, (level, role, group, page) in PICTURES.items():
            for lang in ("zh",) if name == "wall" else ("zh", "en"):
                tab = Devices(browser).open(
                    served.only_incident(level), role, page, group=group, lang=lang
                )
                tab.wait_for_timeout(2000)  # for the map's tiles
                picture = Image.open(io.BytesIO(tab.screenshot())).convert("RGB")
                small = picture.quantize(128, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
                small.save(ROOT / f"docs/guide/pictures/{name}-{lang}.png", optimize=True)
                tab.context.close()


if __name__ == "__main__":
    main()
