"""Every format keeps its error cells and merged cells, and any other file is called what it is."""

import gzip
import io
import json
import zipfile

import pytest
from PIL import Image

from forms.fields import Problem
from tests.kit.reading import converted
from tests.kit.tables import as_text, as_xlsx, notes, read, values


def test_an_error_cell_is_an_error_in_every_format(soffice, tmp_path):
    rows = [["單位", "人數"], ["甲", "#REF!"], ["乙", 8]]
    formula = {"units.xlsx": as_xlsx([rows[0], ["甲", "=#REF!+1"], rows[2]])}
    saved = [converted(soffice, tmp_path, formula, to)["units.xlsx"] for to in ("xls", "ods")]
    for data in (as_xlsx(rows), as_text(rows), json.dumps(rows), *saved):
        reading = read("units", data)
        ((level, number, message),) = notes(reading)
        assert (values(reading, "name"), level, number) == ([("乙",)], "error", 2)
        assert "#REF!" in message


def test_a_merged_district_applies_to_each_of_its_rows_in_ods(soffice, tmp_path):
    rows = [["名稱", "行政區", "容納人數"], ["甲", "中山區", 50], ["乙"], ["丙"]]
    files = {"places.xlsx": as_xlsx(rows, merged=["B2:B3", "C2:C3"])}
    reading = read("places", converted(soffice, tmp_path, files, "ods")["places.xlsx"])
    assert values(reading, "district", "capacity") == [("中山區", 50), ("中山區", None), ("", None)]


def zipped(*names):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as package:
        for name in names:
            package.writestr(name, "a")
    return file.getvalue()


def picture(kind):
    file = io.BytesIO()
    Image.new("RGB", (4, 4)).save(file, kind)
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "called"),
    [
        (b"%PDF-1.7\n%\xe2\xe3\xcf\xd3", "a PDF"),
        (b"<!DOCTYPE html><html><svg/></html>", "a web page"),
        ("<html>请登录".encode("gbk"), "a web page"),
        (b'<?xml version="1.0"?><rows/>', "an XML document"),
        (zipped("word/document.xml"), "a Word file"),
        (b"\xd0\xcf\x11\xe0" + "WordDocument".encode("utf-16-le"), "a Word file"),
        (zipped("a.shp", "a.dbf"), "a shapefile"),
        (b"\0\0\x27\x0a" + bytes(96), "a shapefile"),
        (zipped("a.csv"), "a ZIP"),
        (gzip.compress(b"a,b", mtime=0), "an archive"),
        (bytes(range(255)), "binary data"),
        *((picture(kind), "a picture") for kind in ("PNG", "JPEG", "GIF", "BMP", "TIFF")),
    ],
    ids=lambda each: each if isinstance(each, str) else "file",
)
def test_a_refusal_says_what_the_file_is(data, called):
    with pytest.raises(Problem, match=f"this is {called}"):
        read("places", data)
