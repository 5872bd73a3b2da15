"""Recognises the row at the foot of an official table where its clerk and their superiors sign."""

import re
from collections.abc import Sequence

from forms.fields import Text

SIGNATURES_LEFT_OUT = Text("簽核欄，已略過", "it is for signatures, and is passed over")

_CLERK = "承辦(?:人員?|單位)?|[製填]表(?:人員?)?|填報人|(?:prepared|compiled) by"
_SUPERIOR = (
    "副?[科股課組局處區隊]長|(?:單位|業務)?主管|(?:機關)?首長|主任(?:秘書)?|專門委員|"
    "(?:審核|[覆複]核|核稿|核定|核准)人?|決行|批示|(?:approved|reviewed|checked) by"
)
_LABEL = re.compile(f"(?:{_CLERK}|{_SUPERIOR})(?:簽章|核章|簽名)?(?:\\s*[:：]|(?!\\S))", re.I)
_FIRST = re.compile(_CLERK, re.IGNORECASE)
_LONGEST_NAME = 16
_LONGEST_ROW = 200


def is_signature_box(text: str) -> bool:
    """Says whether a cell starts with a signer's title, and otherwise holds at most names."""
    return (
        len(text) <= _LONGEST_ROW
        and bool(_LABEL.match(text))
        and all(len(each.strip(" _＿　")) <= _LONGEST_NAME for each in _LABEL.split(text))
    )


def is_signature_row(filled: Sequence[str]) -> bool:
    """Says whether a row's filled cells are a clerk's box followed by at least one other box."""
    if not (filled and _FIRST.match(filled[0])):
        return False
    text = " ".join(filled)
    return is_signature_box(text) and len(_LABEL.findall(text)) > 1
