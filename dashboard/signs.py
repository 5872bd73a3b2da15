"""Draws the signs that stand inside labels, such as ✓ and ⚠, from the same set as the icons.

A label stays plain text, which can be copied, spoken and searched. Without this font each device
would draw the signs from a font of its own, and an iPad would draw several as coloured emoji.
"""

from functools import cache
from io import BytesIO
from typing import TYPE_CHECKING, Any

from dashboard.icons import drawings_of

if TYPE_CHECKING:
    from shapely import Geometry

SIGNS = {
    "＋": "plus",
    "✓": "check",
    "✕": "x",
    "⚠": "triangle-alert",
    "△": "triangle",
    "◔": "clock",
    "◷": "history",
    "↶": "undo-2",
    "↻": "rotate-cw",
    "↔": "move-horizontal",
    "⇄": "arrow-left-right",
    "↳": "corner-down-right",
    "▶": "play",
    "‖": "pause",
    "▾": "chevron-down",
    "▴": "chevron-up",
    "★": "star",
    "☆": "star",
    "●": "circle-small",
    "◌": "circle-dashed",
    "◎": "target",
    "◉": "circle-dot",
    "◐": "contrast",
    "◆": "diamond",
    "☑": "square-check",
    "☐": "square",
    "✚": "cross",
    "✎": "pencil",
    "♪": "volume-2",
    "⚑": "flag",
    "⌂": "house",
    "⚙": "settings",
}
_FILLED = "▶★●◆✚"
# Lucide draws on a grid of 24. The stroke is heavier than its own 2, because signs are small.
_GRID, _STROKE = 24, 2.6
_EM, _ASCENT = 960, 840
_STEPS_IN_A_CURVE = 6

Point = tuple[float, float]


def font_rule(url: str) -> bytes:
    """Returns the style rule that makes a browser take the signs, and nothing else, from `url`."""
    signs = ", ".join(f"U+{ord(sign):X}" for sign in SIGNS)
    rule = f'font-family: Signs; src: url("{url}"); font-weight: 100 900; unicode-range: {signs};'
    return f"\n@font-face {{ {rule} font-display: swap; }}".encode()


@cache
def sign_font() -> bytes:
    """Returns a TrueType font of the signs. Its libraries load late, to keep the start quick."""
    from fontTools.fontBuilder import FontBuilder

    drawings = drawings_of(SIGNS.values())
    names = {sign: f"uni{ord(sign):04X}" for sign in SIGNS}
    glyphs = {".notdef": _glyph(None)} | {
        names[sign]: _glyph(_outline(drawings[icon], sign in _FILLED))
        for sign, icon in SIGNS.items()
    }
    font = FontBuilder(_EM)
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap({ord(sign): name for sign, name in names.items()})
    font.setupGlyf(glyphs)
    font.setupHorizontalMetrics({name: (_EM, glyph.xMin) for name, glyph in glyphs.items()})
    font.setupHorizontalHeader(ascent=_ASCENT, descent=_ASCENT - _EM)
    font.setupNameTable({"familyName": "Signs", "styleName": "Regular"})
    font.setupOS2(usWinAscent=_ASCENT, usWinDescent=_EM - _ASCENT)
    font.setupPost()
    saved = BytesIO()
    font.save(saved)
    return saved.getvalue()


def _outline(svg: str, filled: bool) -> "Geometry":
    """Returns the area that an icon's strokes cover. A font can only fill, and cannot stroke."""
    from shapely import LineString, Polygon, union_all

    strokes = _strokes(svg)
    areas = [LineString(each * 2 if len(each) == 1 else each) for each in strokes]
    areas = [each.buffer(_STROKE / 2, quad_segs=4) for each in areas]
    areas += [Polygon(each).buffer(0) for each in strokes if filled]
    return union_all(areas).simplify(0.02)


def _strokes(svg: str) -> list[list[Point]]:
    from fontTools.misc.bezierTools import segmentPointAtT
    from fontTools.pens.recordingPen import RecordingPen
    from fontTools.svgLib import SVGPath

    pen = RecordingPen()
    SVGPath.fromstring(svg.encode()).draw(pen)
    strokes: list[list[Point]] = []
    for step, points in pen.value:
        if step == "moveTo":
            strokes.append([points[0]])
        elif step == "closePath":
            strokes[-1].append(strokes[-1][0])
        elif points:
            segment, steps = (strokes[-1][-1], *points), range(1, _STEPS_IN_A_CURVE + 1)
            strokes[-1] += [segmentPointAtT(segment, at / _STEPS_IN_A_CURVE) for at in steps]
    return strokes


def _glyph(outline: "Geometry | None") -> Any:
    from fontTools.pens.ttGlyphPen import TTGlyphPen
    from shapely import get_parts, get_rings, orient_polygons

    pen, scale = TTGlyphPen(None), _EM / _GRID
    for ring in get_rings(get_parts(orient_polygons(outline))) if outline else ():
        first, *rest = ((round(x * scale), round(_ASCENT - y * scale)) for x, y in ring.coords[:-1])
        pen.moveTo(first)
        for point in rest:
            pen.lineTo(point)
        pen.closePath()
    return pen.glyph()
