"""Makes a style sheet of the icons in use, from the SVG files in the `lucide` package.

The icons travel inside the page's styles, so one that is first shown offline still appears.
"""

from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from urllib.parse import quote
from zipfile import ZipFile

from layouts.kit.icons import ICONS, is_icon
from layouts.pages.navigation import PAGES


def drawings_of(names: Iterable[str]) -> dict[str, str]:
    """Returns the SVG of each icon."""
    with files("lucide").joinpath("lucide.zip").open("rb") as packed, ZipFile(packed) as icons:
        return {name: " ".join(icons.read(f"{name}.svg").decode().split()) for name in names}


@cache
def icon_styles() -> bytes:
    """Returns a variable `--icon-NAME` and a rule for `data-icon="NAME"` for each icon.

    Raises `KeyError` if a page names an icon that the set lacks.
    """
    names = sorted({*ICONS, *(page.mark for page in PAGES.values() if is_icon(page.mark))})
    rules = (
        f':root {{ --icon-{name}: url("data:image/svg+xml,{quote(svg, safe=" =/:")}"); }}\n'
        f'[data-icon="{name}"] {{ --icon: var(--icon-{name}); }}'
        for name, svg in drawings_of(names).items()
    )
    return "\n".join(rules).encode()
