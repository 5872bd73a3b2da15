"""Draws the deployment diagram as an SVG in millimetres, legible in black and white too."""

import base64
import math
from collections.abc import Callable, Iterable, Iterator

from dashboard.exchange.documents.ground import Frame, Ground, Spot, path_of
from dashboard.exchange.documents.markup import escaped, tag
from forms.staff.paper import Diagram, Shape, Underlay

_TEXT, _SYMBOL = 2.7, 4.0
_LONGEST_LABEL = 14
# Each style's colour, line width, dash pattern and fill opacity.
_LINES = {
    "hot": ("#b84a00", 0.7, None, 0.14),
    "warm": ("#a08000", 0.5, "2.4 1.4", 0.07),
    "cold": ("#08735c", 0.5, ".5 1.1", 0),
    "cordon": ("#000", 0.9, ".8 .8", 0),
    "detour": ("#6239c9", 0.8, None, 0),
    "plain": ("#0b57a4", 0.35, None, 0),
    "area": ("#0b57a4", 0.2, None, 0.18),
}
_HALO = {"stroke": "#fff", "stroke_width": 0.8, "stroke_linejoin": "round", "paint_order": "stroke"}
_OPEN = ("cordon", "detour", "plain")
Box = tuple[float, float, float, float]


def diagram_svg(
    diagram: Diagram, width: float, ground: Ground, printable: Callable[[str], str]
) -> str:
    shapes, height = diagram.shapes, diagram.height
    framing = [
        point for each in shapes if each.style not in _OPEN for point in each.points or [each.at]
    ]
    framing = framing or [point for each in shapes for point in each.points]
    frame = Frame.around(
        framing or [point for each in diagram.underlays for point in each.corners], width, height
    )

    def text(at: Spot, words: str, halo: bool = True, **more: object) -> str:
        place = {"x": at[0], "y": at[1] + _TEXT * 0.36, "text_anchor": "middle"}
        return tag("text", escaped(printable(words)), **place, **(_HALO if halo else {}), **more)

    drawn = [
        *ground.background(frame),
        *(_underlay(each, frame, ground) for each in diagram.underlays),
    ]
    drawn += (_outline(shape, frame) for shape in shapes if shape.points)
    taken: list[Box] = [(width - 34, 0, width, 8), (0, height - 8, 30, height)]
    drawn += _labels(shapes, frame, taken, text)
    for at, name, angle in ground.street_names(frame):
        box = _box(at, name, upright=abs(angle) > 45)
        if _free(box, taken, frame):
            taken.append(box)
            turn = f"rotate({angle:.0f} {at[0]:.2f} {at[1]:.2f})"
            drawn.append(text(at, name, fill="#666", transform=turn))
    drawn += _furniture(diagram, frame, ground.credit, text)
    size = f'width="{width:.1f}mm" height="{height}mm" viewBox="0 0 {width:.1f} {height}"'
    font = f'font-family="Noto Sans TC" font-size="{_TEXT}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font}>{"".join(drawn)}</svg>'


def _outline(shape: Shape, frame: Frame) -> str:
    colour, width, dashes, filled = _LINES.get(shape.style, _LINES["area"])
    path = path_of(map(frame.spot, shape.points)) + "Z" * (shape.style not in _OPEN)
    line = {"stroke": colour, "stroke_width": width, "stroke_dasharray": dashes}
    return tag("path", d=path, fill=colour, fill_opacity=filled, **line)


def _underlay(plan: Underlay, frame: Frame, ground: Ground) -> str:
    picture = ground.plan(plan.picture_id)
    if picture is None:
        return ""
    left, right, _, bottom = map(frame.spot, plan.corners)
    matrix = (right[0] - left[0], right[1] - left[1], bottom[0] - left[0], bottom[1] - left[1])
    placing = " ".join(f"{each:.5f}" for each in (*(each / 1000 for each in matrix), *left))
    source = f"data:{picture[0]};base64,{base64.b64encode(picture[1]).decode()}"
    return (
        f'<image width="1000" height="1000" preserveAspectRatio="none" href="{source}" '
        f'opacity="{plan.opacity / 100}" transform="matrix({placing})"/>'
    )


def _breadth(words: str) -> float:
    return sum(0.56 if char.isascii() else 1 for char in words) * _TEXT


def _box(at: Spot, words: str, upright: bool = False) -> Box:
    half = (_breadth(words) / 2, _TEXT * 0.6)
    across, down = half[::-1] if upright else half
    return at[0] - across, at[1] - down, at[0] + across, at[1] + down


def _free(box: Box, taken: Iterable[Box], frame: Frame) -> bool:
    inside = min(box[:2]) >= 0 and box[2] <= frame.width and box[3] <= frame.height
    return inside and not any(
        box[0] < o[2] and o[0] < box[2] and box[1] < o[3] and o[1] < box[3] for o in taken
    )


def _labels(
    shapes: Iterable[Shape], frame: Frame, taken: list[Box], text: Callable[..., str]
) -> Iterator[str]:
    """Yields the SVG for the shapes' symbols and names, and adds their boxes to `taken`.

    A printed map cannot be zoomed, so a name that has no room beside its symbol is moved further
    out and joined to the symbol by a line.
    """
    ordered = sorted(shapes, key=lambda each: each.style in (*_OPEN, "note"))
    half = _SYMBOL / 2
    for shape in ordered:
        x, y = frame.spot(shape.at)
        if shape.symbol and shape.style != "note":
            solid = shape.style in ("post", "site")
            corner = half if shape.style == "team" else 0.6
            paper, ink = ("#000", "#fff") if solid else ("#fff", "#000")
            size = {"x": x - half, "y": y - half, "width": _SYMBOL, "height": _SYMBOL, "rx": corner}
            yield tag("rect", fill=paper, stroke="#000", stroke_width=0.25, **size)
            yield text((x, y), shape.symbol, halo=False, fill=ink)
            taken.append((x - half, y - half, x + half, y + half))
    for shape in ordered:
        x, y = frame.spot(shape.at)
        words = shape.label[: _LONGEST_LABEL * (1 + shape.label.isascii())]
        words += "…" * (words != shape.label)
        pinned = bool(shape.symbol) and shape.style != "note"
        for gap, (east, south) in ((gap, way) for gap in (0, 3.5, 7, 11) for way in _WAYS[pinned:]):
            reach = half * pinned + 0.4 + gap
            at = (x + east * (reach + _breadth(words) / 2), y + south * (reach + _TEXT * 0.6))
            if _free(_box(at, words), taken, frame):
                taken.append(_box(at, words))
                if gap and pinned:
                    ends = ((x + east * each, y + south * each) for each in (half, reach))
                    yield f'<path d="{path_of(ends)}" stroke="#000" stroke-width=".15"/>'
                yield text(at, words)
                break


_WAYS = ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, -1), (-1, -1), (1, 1), (-1, 1))


def _furniture(
    diagram: Diagram, frame: Frame, credit: str, text: Callable[..., str]
) -> Iterator[str]:
    """Yields the SVG for the scale bar, the north arrow, the wind and the basemap's credit."""
    most = 24 / frame.scale
    power = 10 ** math.floor(math.log10(most))
    metres = max(each * power for each in (1, 2, 5) if each * power <= most)
    length, base = metres * frame.scale, frame.height - 2.5
    bar = f"M3 {base - 1.5}V{base}h{length:.2f}v-1.5"
    yield tag("path", d=bar, fill="none", stroke="#000", stroke_width=0.35)
    yield text((3 + length / 2, base - 2.4), f"{metres:g} m")
    words = f"N↑  {diagram.wind}".strip()
    yield text((frame.width - 8 - _breadth(words) / 2, 4), words)
    if diagram.wind_from is not None:
        placing = f"translate({frame.width - 4:.1f} 4) rotate({diagram.wind_from})"
        yield f'<path d="M-.5-2.6h1V0h1.2L0 2.6-1.7 0h1.2z" transform="{placing}"/>'
    yield text((frame.width - 1 - _breadth(credit) / 2, frame.height - 2), credit, fill="#555")
