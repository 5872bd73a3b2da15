"""When two spellings are the same name, and which parts of a text are phone numbers."""

import re
import unicodedata
from functools import lru_cache

_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: 0x20}

_GAP = r"(?: ?[-－‐–./] ?|\s)?"
_PHONE = re.compile(
    r"(?<!\d)(?!09[0-5]\d-[0-2]\d[0-5]\d )"  # "0900-1200 15人" is a span of time and a count
    rf"(?:[+＋]?[8８][8８][6６]{_GAP}(?:\(0\)|[0０])?|[(（]?[0０])"
    rf"(?:[9９](?:{_GAP}\d){{8}}"  # mobile
    rf"|[2-8２-８]\d?(?:[)）]{_GAP}|(?=\D){_GAP})\d{{3,4}}{_GAP}\d{{4}}"  # landline
    r"|[2-8２-８]\d{7,8})(?!\d)"
)
_NOT_PART_OF_A_NAME = re.compile(r"(?P<within_a_number>(?<=\d)[\W_]+(?=\d))|[^\w+#]|_")


def narrow(text: str) -> str:
    """Full-width ASCII as ordinary ASCII. NFKC would also turn 1² into 12."""
    return text.translate(_NARROW)


def plain(text: str) -> str:
    """A text as searches compare it: one width, one case, 台 as 臺."""
    return unicodedata.normalize("NFKC", text).casefold().replace("台", "臺")


@lru_cache(maxsize=8192)
def name_key(name: str) -> str:
    """A name without the differences that do not make it another name."""

    def kept(match: re.Match[str]) -> str:  # 2.5噸 is not 25噸, nor 1-2樓 12樓
        return "" if not match["within_a_number"] else "." if match[0] == "." else "-"

    key = _NOT_PART_OF_A_NAME.sub(kept, plain(name))
    key = f"臺{key}" if key.startswith("北市") else key
    return key.replace("市政府", "市").replace("縣政府", "縣") or name


def mask_phones(text: str) -> str:
    return _PHONE.sub("☎•••", text)
