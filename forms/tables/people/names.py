"""Finds the people in a cell, which may hold several names with words about each."""

import re
from typing import NamedTuple

from forms.fields.names import narrow

_HAN = r"[\u3400-\u9fff\U00020000-\U0002ffff\ue000-\uf8ff]"
_CHINESE_NAME = re.compile(rf"{_HAN}(?:{_HAN}|[○〇◯OoXx*?]){{1,3}}")
_SURNAMES = (
    "陳林黃張李王吳劉蔡楊許鄭謝洪郭邱曾廖賴徐周葉蘇莊呂江何蕭羅高潘簡朱鍾游彭詹胡施沈余盧梁趙顏柯"
    "翁魏孫戴范方宋鄧杜傅侯曹薛丁卓阮馬董温溫唐藍石蔣古紀姚連馮歐程湯黄田康姜白汪鄒尤巫鐘黎涂龔嚴"
    "韓袁金童陸夏柳凃邵錢伍倪于譚駱熊任甘秦顧毛章史官萬俞雷粘饒闕凌崔尹孔辛武辜陶段龍韋葛池孟褚殷"
    "麥賀賈莫文管關向包丘梅華利裴樊房全佘左花魯安鮑郝穆塗邢蒲成谷常閻練盛鄔耿聶符申祝繆陽解曲岳齊"
)
_DOUBLE_SURNAMES = re.compile(
    "歐陽|司馬|司徒|上官|諸葛|慕容|張簡|范姜|張廖|東方|皇甫|端木|夏侯|令狐"
)
_NUMBERING = re.compile(r"^(?:\d{1,4}[.、)]|\(\d{1,4}\)|[•●*-])\s*(?=\D)")
_BRACKETED = re.compile(r"\(([^()]*)\)")
_OUTSIDE_BRACKETS = r"(?![^(]*\))"
_APART = re.compile(rf"(?:[、;\n\r&+]|\sand\s|(?<=\S\S)[及與](?=\S\S)){_OUTSIDE_BRACKETS}")
_MAYBE_APART = re.compile(rf"[,/]{_OUTSIDE_BRACKETS}")
_NOBODY = re.compile(
    r"空[戶屋房置]?|無|無人|無人居住|未入住|待[租售]|出租中|[-—–]+|vacant|empty|none|n/?a|null",
    re.IGNORECASE,
)
_ABOUT_SOMEBODY = re.compile(
    r"先生|小姐|太太|女士|[男女]性?|屋主|房東|房客|戶長|租客|本人|獨居|輪椅|臥床|行動不便|"
    r"平安|失聯|失蹤|受困|受傷|送醫|不在家?|出國|已\w+|未\w+|"
    # These are a flat, an age, a phone and an ID number. 王國棟 and 測試 12 are names.
    r"[A-Za-z\d甲乙丙丁東西南北前後]+棟.*|[B\d一二三四五六七八九十]+[樓號F].*|B\d|地下.*|"
    r"[A-Z\d]{0,3}\d-\d.*|約?\d+多?歲|\+?\d{8,}|[A-Z][1289]\d{8}"
)
_AND_OTHERS = re.compile(
    r"(?:等|一家|全家|共)\s*[\d一二兩三四五六七八九十]+\s*[人口位名]|夫[婦妻]|[一全]家人?$|等人$|"
    r"[及與](?:其?家[人屬]|其?[妻夫子女])$"
)


class Named(NamedTuple):
    name: str
    aside: str = ""  # whatever was written beside the name, such as 屋主 or 5樓之2
    flat: str = ""  # the flat that heads the name's column, if one does


def looks_like_a_name(text: str) -> bool:
    """Says whether a cell begins with what is surely a name. Many names do not pass."""
    name = next((each.name for each in people_in(text[:200])), "").replace("　", " ")
    if _CHINESE_NAME.fullmatch(name.replace(" ", "")):
        if len(name) > 2 and name[-1] in "市縣區里村路街":
            return False
        return name[0] in _SURNAMES or bool(
            _DOUBLE_SURNAMES.match(name) or re.search("[○〇]", name)
        )
    return bool(re.fullmatch(r"[^\W\d]{2,}(?:[ ,/.'-]+[A-Za-zÀ-ž]+){1,4}\.?", name))


def speaks_of_others(text: str) -> bool:
    """Says whether a cell counts people whom it does not name, as 王○明等3人 does."""
    return bool(_AND_OTHERS.search(narrow(text)))


def people_in(cell: str) -> list[Named]:
    """Returns the people in a cell. Words that come with no name at all are given a blank one."""
    text = _NUMBERING.sub("", narrow(cell).replace("\xa0", " ").strip())
    if _NOBODY.fullmatch(text):
        return []
    text = _AND_OTHERS.sub(lambda match: f"({match[0]})", text)
    found: list[Named] = []
    for piece in (part for each in _APART.split(text) for part in _parted(each.strip())):
        for each in _named(piece):
            if found and not (each.name and found[-1].name):
                last = found.pop()
                each = Named(last.name or each.name, f"{last.aside} {each.aside}".strip())
            found.append(each)
    return found


def _parted(text: str) -> list[str]:
    """Splits at commas and slashes, except in one name such as SMITH, John or WANG/HSIAO MING."""
    pieces = [each.strip() for each in _MAYBE_APART.split(text)]
    if re.search(_HAN, _BRACKETED.sub("", text)):
        return pieces
    return pieces if all(" " in _BRACKETED.sub("", each).strip() for each in pieces) else [text]


def _named(piece: str) -> list[Named]:
    asides = _BRACKETED.findall(piece)
    words = _BRACKETED.sub(" ", piece).split()
    asides += [each for each in words if _ABOUT_SOMEBODY.fullmatch(each)]
    words = [
        each for each in words if not _ABOUT_SOMEBODY.fullmatch(each) and re.search(r"[\w○]", each)
    ]
    several = all(map(_CHINESE_NAME.fullmatch, words)) and not any(
        map(_DOUBLE_SURNAMES.fullmatch, words)
    )
    # Spaces pad a short Chinese name to the width of the others, as in 王　明.
    padded = all(re.fullmatch(rf"(?:{_HAN}|[○〇])+", each) for each in words)
    names = words if several else [("" if padded else " ").join(words)]
    names = [each for each in names if not _NOBODY.fullmatch(each)] or [""]
    found = [*map(Named, names[:-1]), Named(names[-1], " ".join(filter(None, asides)).strip())]
    return [each for each in found if any(each)]
