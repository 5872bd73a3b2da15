"""Says what a file that is not a table really is, and how to get a table instead."""

import io
import re
import zipfile

from forms.fields import Problem, Text

_COPY = Text(
    "請複製其中的表格貼上，或向提供者索取 XLSX、ODS 或 CSV",
    "Copy its table and paste it here, or ask for XLSX, ODS or CSV",
)
_ASK = Text("請向提供者索取 XLSX、ODS 或 CSV", "Ask for XLSX, ODS or CSV")
_UNPACK = Text("請先解壓縮，再選擇其中的表格", "Unpack it, and choose the table inside")
_CONVERT = Text("請用 QGIS 等軟體另存成 GeoJSON 或 CSV", "Save it as GeoJSON or CSV, in QGIS say")
_SAVE = Text("請用試算表程式另存成 XLSX", "Save it as XLSX")
_DOWNLOAD = Text(
    "可能是下載到網頁而不是檔案。若它能用試算表程式開啟，請另存成 XLSX",
    "The download may have saved the page instead of the file. "
    "If it opens in a spreadsheet: Save it as XLSX",
)
_Type = tuple[Text, Text]
_WORD = Text(" Word 或其他文書檔", "a Word file or another text document"), _COPY
_SLIDES = Text("簡報檔", "a slide presentation"), _COPY
_SHAPEFILE = Text(" Shapefile 圖資", "a shapefile"), _CONVERT
_PICTURE = Text("圖片", "a picture"), _ASK
_BY_START: dict[bytes, _Type] = {
    rb"\s*%PDF": (Text(" PDF 檔", "a PDF"), _COPY),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP|BM....\0\0\0\0": _PICTURE,
    rb"....ftyp(?:hei|mif|avif)": _PICTURE,
    rb"\0\0\0.ftyp|RIFF....(?:WAVE|AVI )|ID3[\2-\4]": (Text("影音檔", "a recording"), _ASK),
    rb"\0\0\x27\x0a": _SHAPEFILE,
    rb"\x03.[\x01-\x0c][\x01-\x1f]": (Text(" dBASE 表格（.dbf）", "a dBASE table (.dbf)"), _SAVE),
    rb"\{\\rtf": _WORD,
    rb"Rar!\x1a|7z\xbc\xaf|\x1f\x8b|\xfd7zXZ|BZh\d1AY": (
        Text(" RAR、7z 或 gzip 之類的壓縮檔", "an archive such as RAR, 7z or gzip"),
        _UNPACK,
    ),
    rb"SQLite format 3": (Text(" SQLite 資料庫", "an SQLite database"), _ASK),
}
_BY_MEMBER: dict[str, _Type] = {
    r"^word/": _WORD,
    r"^ppt/": _SLIDES,
    r"^xl/workbook\.bin": (Text(" XLSB 活頁簿", "an XLSB workbook"), _SAVE),
    r"^index/document\.iwa": (Text(" Numbers 或 Pages 檔", "a Numbers or Pages file"), _SAVE),
    r"\.shp$": (Text("壓縮成 ZIP 的 Shapefile 圖資", "a shapefile in a ZIP"), _CONVERT),
    r"\.kml$": (Text(" KMZ 地圖", "a KMZ map"), _CONVERT),
}
_BY_STREAM: dict[str, _Type] = {
    "WordDocument": _WORD,
    "PowerPoint Document": _SLIDES,
    "EncryptedPackage": (
        Text("有密碼的 Office 檔", "an Office file with a password"),
        Text("請移除密碼後再存一次", "Save it again without the password"),
    ),
}
_BY_TAG: dict[str, _Type] = {
    r"<svg\b": _PICTURE,
    r"<!doctype html|<(?:html|head|body|table|div|meta|script)[\s>]": (
        Text("網頁", "a web page"),
        _DOWNLOAD,
    ),
    r"<(?:\w+:)?workbook\b": (Text(" Excel 2003 的 XML 檔", "Excel 2003's XML"), _SAVE),
    r"<(?:kml|gpx)\b": (Text(" KML 或 GPX 地圖", "a KML or GPX map"), _CONVERT),
    r"<(?:\w+:)?alert\b": (Text(" CAP 示警", "a CAP alert"), _ASK),
    "<": (Text(" XML 檔", "an XML document"), _ASK),
}
UNKNOWN = Text("無法辨識的二進位檔", "binary data of an unknown format"), _ASK


def refusal(found: _Type) -> Problem:
    what, advice = found
    return Problem(
        f"檔案：這是{what.zh}，不是可匯入的表格。{advice.zh}",
        f"File: this is {what.en}, not a table that can be imported. {advice.en}",
        "file",
    )


def binary_type(data: bytes) -> _Type | None:
    """Returns what a file is, or None if it may be a workbook or text."""
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zip_type(data)
    if data.startswith(b"\xd0\xcf\x11\xe0") and "Workbook\0".encode("utf-16-le") not in data:
        streams = _BY_STREAM.items()
        return next((found for name, found in streams if name.encode("utf-16-le") in data), None)
    starts = _BY_START.items()
    return next((found for start, found in starts if re.match(start, data[:64], re.DOTALL)), None)


def markup_type(text: str) -> _Type | None:
    if not re.match(r"\s*<[!?a-z]", text, re.IGNORECASE):
        return None
    start = text.lstrip()[:4000].lower()
    return min(
        (
            (tag == "<", hit.start(), found)
            for tag, found in _BY_TAG.items()
            if (hit := re.search(tag, start))
        ),
    )[2]


def _zip_type(data: bytes) -> _Type | None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            names = [each.lower() for each in package.namelist()]
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return None  # The workbook reader reports it as damaged.
    # An OpenDocument file starts with its media type, uncompressed.
    if b"opendocument.text" in data[:200]:
        return _WORD
    if b"opendocument.presentation" in data[:200]:
        return _SLIDES
    if {"xl/workbook.xml", "content.xml"} & set(names):
        return None
    for member, found in _BY_MEMBER.items():
        if any(re.search(member, each) for each in names):
            return found
    return Text(" ZIP 壓縮檔", "a ZIP archive"), _UNPACK
