"""When two spellings are the same name, and which parts of a text are phone numbers."""

import re
import unicodedata
from functools import lru_cache

_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: 0x20}

_DIGIT, _GAP = r"\d", r"[-－‐–.\s]?"
_PHONE = re.compile(
    rf"(?<!{_DIGIT})(?:[+＋]?[8８][8８][6６]{_GAP}[0０]?|[(（]?[0０])"
    rf"(?:[9９](?:{_GAP}{_DIGIT}){{8}}"  # mobile
    rf"|[2-8２-８]{_DIGIT}?(?:[)）]\s?|[-－‐–\s]){_DIGIT}{{3,4}}{_GAP}{_DIGIT}{{4}}"  # landline
    rf"|[2２]{_DIGIT}{{8}})(?!{_DIGIT})"  # Taipei landline, unbroken
)


def narrow(text: str) -> str:
    """Full-width ASCII as ordinary ASCII. NFKC would also turn 1² into 12."""
    return text.translate(_NARROW)


def plain(text: str) -> str:
    """A text as searches compare it: one width, one case, 台 as 臺."""
    return unicodedata.normalize("NFKC", text).casefold().replace("台", "臺")


@lru_cache(maxsize=8192)
def name_key(name: str) -> str:
    """A name without the differences that do not make it another name."""
    key = "".join(char for char in plain(name) if char.isalnum() or char in "+#")
    return key.replace("市政府", "市").replace("縣政府", "縣") or name


def mask_phones(text: str) -> str:
    return _PHONE.sub("☎•••", text)
