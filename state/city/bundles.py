"""Builds the bundle to send to a peer, and applies a bundle that has been received.

Letters are applied in order, and each only once.
"""

from datetime import datetime
from functools import partial

from pydantic import ValidationError

from forms.city.bulletins import Bulletin
from forms.city.link import (
    BUNDLE_FORMAT,
    UPLINK,
    Bundle,
    Express,
    Letter,
    LetterKind,
    Peer,
    Queued,
    Taken,
    Trouble,
)
from forms.city.stations import Standing
from forms.fields import Problem
from forms.fields.text import excerpt
from forms.incident import Level
from state.city.bulletins.masking import without_personal_data
from state.city.details import detail_of, store_detail
from state.city.ledger import ledger_of, store_ledger
from state.city.letters import READERS, Arrival, backlog, digest, send
from state.city.standing import standing_of
from state.decision import Decision
from state.incident import Incident, derived
from state.post import Post
from state.refusal import Conflict
from state.registers import INBOX, PEERS, PROFILE, STATIONS
from state.roles import Actor, Role

LETTERS_PER_CALL = 20


class LinkTrouble(Conflict):
    def __init__(self, trouble: Trouble) -> None:
        super().__init__(*trouble.label, "link")
        self.trouble = trouble


def _outgoing(incident: Incident, letter: Queued) -> Letter:
    """Returns a queued letter as it is sent, with personal details masked unless this is the EOC.

    Masking happens when the letter is sent, so that it also covers a casualty who was listed while
    the letter waited in the queue.
    """
    body, public = letter.body, incident.seen_by(Role.EOC)
    if incident.level is not Level.EOC:
        record = READERS[letter.kind][0].model_validate(body)
        if isinstance(record, Bulletin):
            record = without_personal_data(incident, record)
        body = public.shown(record).model_dump(mode="json")
        if letter.kind == LetterKind.TEAM:
            body["phone"] = letter.body["phone"]  # the post has to reach the team's leader
        if letter.kind == LetterKind.PAPER:
            papers = [e for lang in ("zh", "en") if (e := public.frozen(body["paper_id"], lang))]
            body["papers"] = [each.in_released_styles() for each in papers]
            body["originals"] = papers if papers != body["papers"] else []
    return Letter.model_validate(vars(letter) | {"body": body})


@derived
def _directory(incident: Incident) -> tuple[str, tuple[Standing, ...]]:
    listed = tuple(each.for_a_base() for each in incident.records(STATIONS))
    return digest(*(each.model_dump_json() for each in listed)), listed


def _express(incident: Incident, peer_id: str, peer: Peer, most: int | None) -> Express:
    """Returns a bundle's express letters.

    An older peer is not sent them in every call. A file has them all the same, because the peer may
    have been upgraded since it was last heard.
    """
    after_id, letters = backlog(incident, peer_id, express=True)
    sent = [] if peer.older and most is not None else letters[:most]
    return Express(
        received_id=peer.express_received_id,
        after_id=after_id,
        letters=tuple(_outgoing(incident, each) for each in sent),
    )


def make_bundle(
    incident: Incident,
    peer_id: str,
    now: datetime,
    most: int | None = LETTERS_PER_CALL,
    heard: Bundle | None = None,
) -> Bundle:
    """Returns the bundle for a peer, with up to `most` letters from each queue.

    `heard` is the last bundle that came from the peer. What it says the peer holds is left out.
    """
    profile, entry = incident.the(PROFILE), incident.entry(PEERS, peer_id)
    peer, (after_id, letters) = entry.record if entry else Peer(), backlog(incident, peer_id)
    directory_id, directory = peer.directory_id, None
    if profile.level is Level.EOC and peer.level is Level.STAGING_BASE:
        directory_id, directory = _directory(incident)
    upward = profile.level is not Level.EOC and peer.level in (Level.EOC, Level.STAGING_BASE)
    standing = standing_of(incident, now) if upward else None
    if standing and peer.level is Level.EOC and not peer.older:
        standing = standing.model_copy(update={"detail": detail_of(incident)})
    ledger_id, ledger = peer.ledger_id, None
    if upward and peer_id == UPLINK:
        ledger_id, ledger = ledger_of(incident.seen_by(Role.EOC))
    held = heard is not None and (heard.express is None or heard.ledger_id == ledger_id)
    return Bundle(
        station_id=incident.id,
        name=incident.seen_by(Role.EOC).the(PROFILE).name,
        level=profile.level,
        drill=profile.drill,
        seq=incident.seq,
        made_at=now,
        received_id=peer.received_id,
        after_id=after_id,
        letters=tuple(_outgoing(incident, each) for each in letters[:most]),
        standing=standing,
        directory=None if heard and heard.directory_id == directory_id else directory,
        directory_id=directory_id,
        ledger=None if held else ledger,
        ledger_id=ledger_id,
        express=_express(incident, peer_id, peer, most),
    )


def take_bundle(
    post: Post, incident_id: str, peer_id: str, bundle: Bundle, *, live: bool, **known: object
) -> int:
    """Applies a peer's bundle, and returns how many of its letters were new.

    `live` is False for a bundle that came as a file. `known` holds the fields of `Peer` that the
    caller can vouch for, and they override what the bundle says.
    """
    incident = post.incident(incident_id)
    if bundle.format > BUNDLE_FORMAT:
        raise LinkTrouble(Trouble.NEWER)
    if bundle.drill != incident.the(PROFILE).drill:
        raise LinkTrouble(Trouble.DRILL)
    actor = Actor(
        name=bundle.name[:120], role=Role.EOC if peer_id == UPLINK else Role.PLANNING, device="link"
    )
    greet = partial(_greet, peer_id=peer_id, bundle=bundle, live=live, known=known)
    post.keep(incident_id, actor, "link.heard", greet)
    if (entry := incident.entry(PEERS, peer_id)) and _is_replaced(entry.record, peer_id, known):
        return 0
    queues: dict[str, Bundle | Express] = {"received_id": bundle}
    queues |= {"express_received_id": bundle.express} if bundle.express else {}
    # A queue whose earlier letters are missing here is skipped. Our reply tells the peer which
    # letter to resume from.
    whole = {
        cursor: each.letters
        for cursor, each in queues.items()
        if not each.after_id or incident.entry(INBOX, digest(peer_id, each.after_id))
    }
    if len(whole) < len(queues) and not live:
        raise Conflict(
            "這個檔案之前還有沒收到的訊息。請先把這裡的傳遞檔交給對方，再請對方重新匯出",
            "earlier letters are missing here. Give the other end this end's file, "
            "then have it export again",
            "file",
        )
    return sum(
        _take_letters(post, incident, actor, peer_id, cursor, letters, live=live)
        for cursor, letters in whole.items()
    )


def _is_replaced(peer: Peer, peer_id: str, known: dict[str, object]) -> bool:
    """Says whether a bundle is a local EOC's, and the station has since paired with another."""
    return peer_id == UPLINK and bool(known.get("local")) and not peer.local


def _take_letters(
    post: Post,
    incident: Incident,
    actor: Actor,
    peer_id: str,
    cursor: str,
    letters: tuple[Letter, ...],
    *,
    live: bool,
) -> int:
    """Applies the new letters of one queue, and returns their count.

    `cursor` names the field of `Peer` that holds the last letter applied from that queue.
    """
    new = [each for each in letters if not incident.entry(INBOX, digest(peer_id, each.letter_id))]
    for letter in new:
        once = f"letter:{digest(peer_id, letter.letter_id)}"
        deliver = partial(_deliver, peer_id=peer_id, letter=letter, cursor=cursor)
        post.keep(incident.id, actor, "link.delivered", deliver, once)
    if letters and (live or new):
        last = {cursor: letters[-1].letter_id}
        post.keep(
            incident.id,
            actor,
            "link.heard",
            lambda decision: decision.set_fields_of_any_group(PEERS, peer_id, **last),
        )
    return len(new)


def _greet(
    decision: Decision, peer_id: str, bundle: Bundle, live: bool, known: dict[str, object]
) -> None:
    """Stores what a bundle says about its sender, including its summary and list of stations."""
    before = decision.latest(PEERS, peer_id) or Peer()
    if _is_replaced(before, peer_id, known):
        return
    # Restoring a backup lowers a station's sequence number, and its clock can be set back, but both
    # hardly ever happen at once. A bundle is therefore old only if both say so.
    earlier = bundle.seq < before.seq and bundle.made_at <= (before.made_at or bundle.made_at)
    if earlier and not live and bundle.station_id == before.station_id:
        return  # an old file, whose figures and receipts have been overtaken
    said: dict[str, object] = {
        "station_id": bundle.station_id,
        "name": bundle.name,
        "level": bundle.level,
    }
    said |= {"delivered_id": bundle.received_id, "trouble": None if live else before.trouble}
    said["older"] = bundle.express is None
    said["express_delivered_id"] = bundle.express.received_id if bundle.express else ""
    peer = before.model_copy(update=said | known)
    if live:
        peer = peer.model_copy(update={"live": True, "heard_at": None})
    elif not peer.live:
        made_at = min(bundle.made_at, decision.now)
        peer = peer.model_copy(update={"heard_at": max(made_at, peer.heard_at or made_at)})
    if bundle.standing:
        standing = bundle.standing.model_copy(update={"station_id": bundle.station_id})
        at_the_eoc = decision.incident.level is Level.EOC
        standing = store_detail(decision, standing) if at_the_eoc else standing.for_a_base()
        decision.save_record(STATIONS, peer_id, standing)
    changed = bundle.ledger_id != before.ledger_id
    if bundle.ledger is not None and changed and decision.incident.level is Level.EOC:
        store_ledger(decision, peer_id, bundle.ledger)
        peer = peer.model_copy(update={"ledger_id": bundle.ledger_id})
    if peer_id == UPLINK and bundle.directory is not None:
        peer = peer.model_copy(update={"directory_id": bundle.directory_id})
        for each in bundle.directory:
            if each.station_id != decision.incident.id and not decision.latest(
                PEERS, each.station_id
            ):
                decision.save_record(STATIONS, each.station_id, each)
    if decision.changes or peer != before:
        decision.save_record(
            PEERS, peer_id, peer.model_copy(update={"seq": bundle.seq, "made_at": bundle.made_at})
        )
    if live and not before.live and not peer.local:
        decision.note(f"與{peer.name}連線", f"Linked with {peer.name}")


def _deliver(decision: Decision, peer_id: str, letter: Letter, cursor: str) -> None:
    """Applies a letter and records it in the inbox, unless it is there already.

    A letter that cannot be applied is stored with its problem, so that Needs attention points it
    out. It does not block the letters after it.
    """
    entry_id = digest(peer_id, letter.letter_id)
    if decision.latest(INBOX, entry_id):
        return
    taken = Taken.model_validate(vars(letter) | {"body": {}, "peer_id": peer_id})
    try:
        _apply(decision, peer_id, letter)
    except (Problem, ValidationError) as error:
        decision.changes.clear()
        decision.written.clear()
        taken = taken.model_copy(update={"body": letter.body, "problem": _cause(error)})
    decision.save_record(INBOX, entry_id, taken)
    decision.set_fields_of_any_group(PEERS, peer_id, **{cursor: letter.letter_id})


def _cause(error: Problem | ValidationError) -> tuple[str, str]:
    if isinstance(error, Problem):
        return error.message.zh, error.message.en
    field = excerpt(".".join(map(str, error.errors()[0]["loc"])))
    return f"{field}：無效的值", f"{field}: not a valid value"


def _apply(decision: Decision, peer_id: str, letter: Letter) -> None:
    peer = decision.latest(PEERS, peer_id)
    assert peer
    if letter.kind not in READERS:
        raise Problem(
            "不認得的訊息，對方的版本可能較新", "an unknown letter, perhaps of a newer version"
        )
    record, read = READERS[letter.kind]
    body = record.model_validate(letter.body)
    if decision.incident.level is Level.EOC and letter.kind == LetterKind.TEAM:
        onward = decision.latest(PEERS, letter.to_id)
        if not (onward and Level.STAGING_BASE in (peer.level, onward.level)):
            raise Problem(
                "隊伍只在據點與指揮所之間調動", "teams move only between a base and a post"
            )
        send(decision, letter.to_id, LetterKind.TEAM, body, from_id=peer.station_id)
    else:
        relayed = letter.from_id if peer_id == UPLINK else ""
        read(decision, body, Arrival(peer_id, relayed or peer.station_id, peer.name))
