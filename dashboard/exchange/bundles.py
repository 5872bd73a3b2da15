"""Converts a link's bundle to and from bytes signed with its key. The key itself is never sent."""

import hashlib
import hmac
import json
from typing import Any, Literal, NamedTuple

from pydantic import ValidationError

from dashboard.exchange.tables import decoded
from forms.city.link import BUNDLE_FORMAT, Bundle, Trouble
from forms.fields import Problem
from state.city.bundles import LinkTrouble
from state.storage.links import fingerprint

MOST_MEGABYTES = 64

Direction = Literal["up", "down"]


class Sealed(NamedTuple):
    fingerprint: str
    direction: str
    signature: str
    content: Any


def _signature(key: str, direction: str, content: Any) -> str:
    """Returns the HMAC of a bundle's direction and content.

    It covers the JSON values and not the file's bytes, so a file that a text editor has saved again
    still passes the check.
    """
    text = json.dumps([direction, content], sort_keys=True, separators=(",", ":"))
    return hmac.new(key.encode(), text.encode(), hashlib.sha256).hexdigest()


def seal(bundle: Bundle, key: str, direction: Direction) -> bytes:
    content = json.loads(bundle.model_dump_json())
    sealed = Sealed(fingerprint(key), direction, _signature(key, direction, content), content)
    return json.dumps(sealed._asdict(), ensure_ascii=False, separators=(",", ":")).encode()


def read_sealed(data: bytes) -> Sealed:
    try:
        sealed = Sealed(**json.loads(decoded(data)))
        if all(isinstance(each, str) and each.isascii() for each in sealed[:3]):
            return sealed
    except (ValueError, TypeError, RecursionError, Problem):
        pass
    raise Problem(
        "檔案：不是傳遞檔，或不完整", "File: this is not a link file, or not all of one", "file"
    )


def unseal(sealed: Sealed, key: str, direction: Direction) -> Bundle:
    if sealed.direction != direction:
        raise Problem(
            "檔案：這是這一端自己匯出的，請交給對方匯入",
            "File: this end exported it. It is for the other end to import",
            "file",
        )
    if sealed.fingerprint != fingerprint(key):
        raise LinkTrouble(Trouble.TAKEN)
    if not hmac.compare_digest(sealed.signature, _signature(key, direction, sealed.content)):
        raise Problem(
            "檔案：簽章不符，內容被改過", "File: it has been altered since it was signed", "file"
        )
    try:
        return Bundle.model_validate(sealed.content)
    except ValidationError as error:
        if isinstance(sealed.content, dict) and sealed.content.get("format") != BUNDLE_FORMAT:
            raise LinkTrouble(Trouble.NEWER) from None
        field = ".".join(map(str, error.errors()[0]["loc"]))[:80]
        raise Problem(f"{field}：無效的值", f"{field}: not a valid value", field) from None
