"""The link between two stations: who is at its other end, and the letters that cross it."""

import ipaddress
from datetime import datetime, timedelta
from typing import Annotated, Any
from urllib.parse import urlsplit

from pydantic import AwareDatetime

from forms.city.stations import Standing
from forms.city.totals import Subtotal
from forms.fields import Choice, Labelled, Line, Problem, Record, Text
from forms.fields.kinds import Whole
from forms.fields.names import narrow
from forms.incident import Level

# The id under which a post or a base knows the EOC, whichever EOC it is paired with.
UPLINK = "eoc"
BUNDLE_FORMAT = 1
# A link counts as lost when nothing has been heard over it for this long.
SILENCE = timedelta(seconds=20)


class Trouble(Labelled):
    UNREACHABLE = (
        "unreachable",
        "應變中心沒有回應，會持續重試",
        "The EOC does not answer. Still trying",
    )
    NOT_AN_EOC = "not_an_eoc", "回應的不是應變中心", "What answered is not the EOC"
    REFUSED = "refused", "金鑰不正確或已撤銷", "The key is wrong or has been revoked"
    TAKEN = "taken", "這把金鑰是發給別處的", "That key is for another station"
    DRILL = "drill", "一端是演練，另一端是正式事件", "One end is a drill and the other is not"
    NEWER = "newer", "對方的程式版本較新，請更新", "The other end runs a newer version"


class Peer(Record):
    station_id: str = ""
    name: str = ""
    level: Level = Level.EOC
    local: bool = False  # the peer is on this installation, so it needs no key
    key_id: str = ""  # at the EOC, the id of the key that the peer uses
    url: str = ""
    ended: bool = False
    live: bool = False
    heard_at: datetime | None = None  # while the link is not live, how recent the peer's data is
    trouble: Trouble | None = None
    seq: int = 0  # the number of the peer's event as of which its figures were sent
    made_at: datetime | None = None  # when the peer sent those figures, by its own clock
    received_id: str = ""  # the last of the peer's letters that was applied here
    delivered_id: str = ""  # the last of our letters that the peer has applied
    directory_id: str = ""  # at a base, the digest of the list of stations that it holds
    ledger_id: str = ""  # at the EOC, the digest of the station's ledger that it holds
    # These two are `received_id` and `delivered_id` for the express queue.
    express_received_id: str = ""
    express_delivered_id: str = ""
    older: bool = False  # the peer runs a version that has no express queue


class Holder(Labelled):
    POST = "post", "前進指揮所或現場指揮站", "A post or scene station"
    BASE = "base", "廣域救災據點", "A staging base"


class Key(Record):
    """The name and holder of a link's key. The secret itself is kept outside the log."""

    name: Annotated[str, Line("發給誰", "Who it is for", required=True)]
    holder: Annotated[
        Holder,
        Choice(
            "對象",
            "For",
            of=Holder,
            hint=Text("據點會得知各指揮所的概況", "A base is told how every post stands"),
        ),
    ] = Holder.POST


class LetterKind(Labelled):
    PAPER = "paper", "通報或交接紀錄", "Report or handover log"
    RECEIPT = "receipt", "簽收", "Receipt"
    INSTRUCTION = "instruction", "指示或其回覆", "Instruction, or its reply"
    RESOURCE = "resource", "資源訊息", "Resource message"
    TEAM = "team", "隊伍動態", "Team movement"
    BULLETIN = "bulletin", "快訊", "Bulletin"
    ACKNOWLEDGEMENT = "acknowledgement", "快訊的確認", "Acknowledgement of a bulletin"
    CONFIRMATION = "confirmation", "已讀回條", "Read receipt"
    SUPPORT = "support", "支援事項", "Support item"
    SOURCING = "sourcing", "調度進度", "Progress of a request"


# Every version reads these kinds, which travel in the main queue. An older version would warn of a
# letter of any other kind, so those travel in the express queue, which it ignores. This set is
# therefore never added to.
MAIN_QUEUE = frozenset({"paper", "receipt", "instruction", "resource", "team"})

_BODY = Whole("內容", "Body", private=True, hidden=True)


class Letter(Record):
    letter_id: str
    kind: str  # a LetterKind, or one that a later version knows
    # These are set on a letter that the EOC passes on between a base and a post.
    to_id: str = ""
    from_id: str = ""
    body: Annotated[dict[str, Any], _BODY] = {}  # noqa: RUF012 (pydantic copies a default)


class Queued(Letter):
    peer_id: str


class Taken(Queued):
    """A letter that has arrived. Its body is kept only if it could not be applied."""

    problem: tuple[str, str] | None = None  # in both languages
    dismissed: bool = False


class Express(Record):
    """A bundle's share of the express queue. Its fields mean what those of `Bundle` do."""

    received_id: str = ""
    after_id: str = ""
    letters: tuple[Letter, ...] = ()


class Bundle(Record):
    """Everything that one end of a link sends at once, over the network or as a file."""

    format: int = BUNDLE_FORMAT
    station_id: str
    name: str
    level: Level
    drill: bool
    seq: int
    made_at: AwareDatetime
    received_id: str = ""
    after_id: str = ""  # the id of the letter that precedes the first of `letters`
    letters: tuple[Letter, ...] = ()
    standing: Standing | None = None
    # The list of stations is sent only to a base, and only if the base's own copy differs.
    directory: tuple[Standing, ...] | None = None
    directory_id: str = ""  # a digest of the directory that is sent, or that is held
    # A station sends its ledger only if the EOC's copy differs.
    ledger: tuple[Subtotal, ...] | None = None
    ledger_id: str = ""  # a digest of the ledger that is sent, or that the EOC holds
    express: Express | None = None  # None in a bundle from a version that has no express queue

    @property
    def all_letters(self) -> tuple[Letter, ...]:
        return self.letters + (self.express.letters if self.express else ())


def read_url(typed: str) -> str:
    """Reads a typed address for the server to call. A bare host is taken as http."""
    text = narrow(typed).strip()
    try:
        parts = urlsplit(text if "://" in text else f"http://{text}")
        host, _ = parts.hostname, parts.port
    except ValueError:
        host = None
    if not host or parts.scheme not in ("http", "https") or "@" in parts.netloc or " " in text:
        raise Problem(
            "網址：須是 http 或 https 網址，不含帳號密碼",
            "Address: must be http or https, without a user name",
            "url",
        )
    if _is_link_local(host):
        raise Problem("網址：不能是連結本機位址", "Address: a link-local one is not allowed", "url")
    return parts.geturl()


def _is_link_local(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_link_local
    except ValueError:
        return False
