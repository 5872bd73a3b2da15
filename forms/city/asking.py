"""Decides whether the free text of a reply asks for something.

The rule errs towards finding a need, because an officer soon closes a wrong item, and nobody
notices a lost one. It removes the phrases that only look like asking, and searches what remains.
"""

import re
import unicodedata

from forms.city.support import needs_in

_FURTHER = r"(?:(?:further|more|other|additional|extra|longer|currently) )*"
_NOT_ASKING = re.compile(
    "|".join(
        (
            # These deny a need.
            r"(?:不|無|毋|未|免|沒有?)(?:其他|其它|任何|額外|特別|再|另|支援|資源)*"
            r"(?:需[要求]?|缺[少乏]?|短缺|不足|請求|申請)(?:請求|申請|再派|加派|增派)?",
            r"(?:不[必用]|無須)(?:再派|加派|增派)|(?:需求|請求)(?:支援|事項)*[: ]*無(?!\w)",
            rf"(?:\bno|\bnot|n['’]t|\bnothing(?: else)?|\bnone) {_FURTHER}(?:is |are )?"
            r"(?:need(?:s|ed)?(?: to send)?|requests?|required?|shortages?)\b",
            rf"\bno {_FURTHER}\w+ (?:is |are )?(?:needed|required|requested)\b",
            # These speak of a need that may arise later, or of how long something takes.
            r"[如若]有?需[要求]?(?=[再會將,])|\b(?:if|as) (?:needed|required|requested)\b",
            r"需[要時]?約? ?[\d一二兩三四五六十半]+ ?個?(?:分鐘|小時|天)"
            r"(?=$|[,.;。]|完成|抵達|左右)",
            # These are courtesies, reports of what was done, and other words with the same sign.
            r"已經?[申聯]?請|請(?:放心|查照|知悉|稍|參閱|假)|缺[氧血席失損陷]",
        )
    )
)
_ASKING = re.compile(
    r"[需缺請请]|不足|不[夠够]|用[完罄盡]|耗盡|告罄|要求|希望|[可能]否|[還再另]要|[再加增]派|待援"
    r"|(?<![a-z])(?:need(?:s|ed|ing)?|request(?:s|ed|ing)?|require[sd]?|please|pls|send"
    r"|lack(?:s|ing)?|short (?:of|on)|shortages?|low on|not enough|insufficient"
    r"|(?:ran|run|running) (?:out|low|short)|(?:can|could) (?:you|we (?:have|get))"
    r"|out of (?:fuel|water|air|food|batteries))(?![a-z])"
)


def _asks(text: str) -> bool:
    plain = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    return bool(_ASKING.search(_NOT_ASKING.sub(" ", plain)))


def needs_in_reply(reply: str) -> list[str]:
    """Returns the needs in a reply's text.

    A reply is split only if each of its parts asks. Otherwise one part may explain another, as in
    照明車故障；請支援, so the whole reply is the need.
    """
    parts = needs_in(reply)
    asking = [each for each in parts if _asks(each)]
    return asking if asking in ([], parts) else [reply]
