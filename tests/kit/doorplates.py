"""A small, made-up doorplate file in the city's layout, and a post that has been given it."""

from dashboard.standing.build import build
from dashboard.standing.shelf import Shelf
from forms.fields.coordinates import Point
from forms.fields.twd97 import to_grid
from forms.standing import Dataset, Prepared
from tests.kit.ground import at
from tests.kit.tent import taipei

HEADINGS = "省市縣市代碼,鄉鎮市區代碼,村里,鄰,街路段,地區,巷,弄,號,橫座標,縱座標"
_WIDE = str.maketrans("0123456789", "０１２３４５６７８９")
ZHONGSHAN, DAAN = "63000040", "63000030"
_NUMBERS = [each for each in range(1, 41) if each != 21]
# Each is a district, a street, a lane, an alley, a number, and metres east and north of the origin.
HOUSES = [
    *((ZHONGSHAN, "示範街", "", "", f"{n}號", 5 * n, 8 if n % 2 else -8) for n in _NUMBERS),
    *((ZHONGSHAN, "示範街", "94巷", "1弄", f"{n}號", 470 + 5 * n, 60) for n in (1, 3, 5, 7)),
    (ZHONGSHAN, "示範街", "94巷", "1弄", "5之2號", 497, 66),
    (ZHONGSHAN, "示範街", "96巷", "", "2號", 490, 20),
    (ZHONGSHAN, "示範街", "", "", "臨50號", 260, -8),
    *((ZHONGSHAN, "演練路一段", "", "", f"{n}號", -12, 10 * n) for n in range(1, 12)),
    *((DAAN, "演練路二段", "", "", f"{n}號", -12, 2000 + 10 * n) for n in range(5, 16)),
    (DAAN, "樂活二路", "", "", "11號", 900, 2000),
    (DAAN, "前街", "", "", "3號", 1500, 2000),
]  # fmt: skip


def doorplate_rows():
    rows = [HEADINGS.split(",")]
    for district, street, lane, alley, number, east, north in HOUSES:
        grid = [f"{each:.2f}" for each in to_grid(*at(east, north))]
        for floor in ("三樓之1", "", "地下一層"):
            wide = [each.translate(_WIDE) for each in (lane, alley, number + floor)]
            rows.append(["63000", district, "示範里", "001", street, "", *wide, *grid])
    return rows


def doorplate_file(encoding="utf-8-sig", separator=","):
    return "\r\n".join(map(separator.join, doorplate_rows())).encode(encoding)


def point(east, north):
    return Point(*at(east, north))


def give(folder, dataset, data):
    """Builds a dataset in this process, and returns its shelf."""
    shelf = Shelf(folder, Dataset(dataset))
    (source := shelf.scratch()).write_bytes(data)
    build(shelf, source, Prepared(file="file", fingerprint="", at=taipei(20, 8)))
    return shelf
