"""The link's routes: pairing, keys, a station's call, and bundles as files."""

import secrets
from functools import partial
from urllib.parse import urlsplit

from flask import Blueprint, Response, request

from dashboard.api import as_json, json_body
from dashboard.exchange.bundles import MOST_MEGABYTES, Direction, seal
from dashboard.guard import require, signed_in
from dashboard.outward.courier import call_the_eoc
from dashboard.readers.bundles import fingerprint_in, open_bundle
from dashboard.routes.bodies import uploaded
from dashboard.routes.papers import sent
from dashboard.routes.printing import Printed, file_name
from forms.city.link import UPLINK, Trouble, read_url
from forms.fields import Problem
from forms.fields.times import roc
from forms.incident import Level
from state.city.bulletins.due import tell_held
from state.city.bundles import LinkTrouble, make_bundle, take_bundle
from state.city.keys import key_of, pair
from state.city.letters import uplink, waiting
from state.city.links import take_call
from state.incident import Incident
from state.post import Post
from state.refusal import Conflict, NotFound
from state.registers import PEERS, PROFILE
from state.roles import COMMAND_STAFF, Role
from state.storage.access import read_code
from state.storage.links import KEY_LENGTH, Secret


def _key(typed: object) -> str:
    key = read_code(typed) if isinstance(typed, str) else None
    if not key or len(key) != KEY_LENGTH:
        raise Problem(
            f"金鑰：應是 {KEY_LENGTH} 個英數字，請向應變中心核對",
            f"Key: it has {KEY_LENGTH} letters and digits. Check it with the EOC",
            "key",
        )
    return key


def _origin(typed: object) -> str:
    """Returns the scheme and host of a typed address, or an empty string if it is blank.

    The path is dropped because people paste the address of whatever page the EOC has open.
    """
    if not isinstance(typed, str) or len(typed) > 500:
        raise Problem(
            "網址：必須是 500 字以內的文字",
            "Address: must be text of at most 500 characters",
            "url",
        )
    parts = urlsplit(read_url(typed)) if typed.strip() else None
    return f"{parts.scheme}://{parts.netloc}" if parts else ""


def blueprint(post: Post) -> Blueprint:
    api = Blueprint("link", __name__, url_prefix="/api/v1")

    def for_files(incident_id: str) -> Incident:
        incident = post.incident(incident_id)
        require(*COMMAND_STAFF, *[Role.EOC] * (incident.level is Level.EOC))
        return incident

    def own_secret(incident: Incident) -> Secret:
        secret, peer = post.links.secret(incident.id, UPLINK), uplink(incident)
        if not (secret and peer) or peer.local:
            raise Conflict("請先輸入應變中心給的金鑰", "enter the EOC's key first", "key")
        return secret

    @api.post("/link/<mark>")
    def call(mark: str) -> Response:
        """Takes in a station's bundle, and answers with the EOC's.

        The route needs no sign-in, because the bundle is signed instead. The body is not read
        unless `mark` is the fingerprint of a known key.
        """
        secret = post.links.issued_as(mark) if mark.isalnum() else None
        if secret is None:
            raise LinkTrouble(Trouble.REFUSED)
        bundle = open_bundle(uploaded(MOST_MEGABYTES), secret.key, "up")
        take_call(post, secret, bundle, live=True)
        incident = post.incident(secret.incident_id)
        answer = make_bundle(incident, bundle.station_id, post.clock(), heard=bundle)
        return Response(seal(answer, secret.key, "down"), mimetype="application/json")

    @api.get("/incidents/<incident_id>/link/keys/<path:entry>")
    def key(incident_id: str, entry: str) -> Response:
        require(*COMMAND_STAFF)
        key_of(post.incident(incident_id), entry)
        return as_json({"key": post.links.issued(incident_id, entry).key})

    @api.post("/incidents/<incident_id>/link")
    def pair_with(incident_id: str) -> Response:
        """Pairs the incident with an EOC, and makes a first call.

        The pairing is kept even if the EOC cannot be reached now. If no address is given, bundles
        are carried as files.
        """
        require(*COMMAND_STAFF)
        incident, body = post.incident(incident_id), json_body()
        url, key = _origin(body.get("url", "")), _key(body.get("key"))
        if incident.level is Level.EOC:
            raise Conflict("應變中心不必配對", "the EOC does not pair with another", "url")
        post.links.pair(incident_id, key)
        post.keep(
            incident_id, signed_in(), "link.paired", partial(pair, url=url), secrets.token_hex(16)
        )
        call_the_eoc(post, incident_id)
        return state(incident_id)

    @api.get("/incidents/<incident_id>/link")
    def state(incident_id: str) -> Response:
        incident = post.incident(incident_id)
        shown = {"station_id", "name", "live", "ended", "local", "heard_at", "trouble"}
        links = [
            each.record.model_dump(include=shown) | {"waiting": len(waiting(incident, each.id))}
            for each in incident.seen_by(signed_in().role).entries(PEERS)
        ]
        return as_json({"seq": incident.seq, "links": links})

    @api.get("/incidents/<incident_id>/link/bundle")
    def export(incident_id: str) -> Response:
        incident, peer_id = for_files(incident_id), UPLINK
        direction: Direction = "up"
        name = f"{incident.the(PROFILE).name} 給應變中心"
        if incident.level is Level.EOC:
            peer_id, direction = request.args.get("station", ""), "down"
            peer = incident.entry(PEERS, peer_id)
            usable = peer and not peer.record.ended
            secret = post.links.secret(incident_id, peer.record.key_id) if peer and usable else None
            if not (peer and secret):
                raise NotFound(
                    "沒有以金鑰配對的這個據點", "no such station is paired by a key", "station"
                )
            name = f"應變中心 給 {peer.record.name}"
        else:
            secret = own_secret(incident)
            tell_held(post, incident, early=True)  # The next file may be hours away.
        data = seal(make_bundle(incident, peer_id, post.clock(), None), secret.key, direction)
        return sent(Printed(file_name(f"{name} {roc(post.clock())}", "json"), data), "json")

    @api.post("/incidents/<incident_id>/link/bundle")
    def take(incident_id: str) -> Response:
        incident, data = for_files(incident_id), uploaded(MOST_MEGABYTES)
        mark = fingerprint_in(data)
        if incident.level is Level.EOC:
            secret = post.links.issued_as(mark)
            if secret is None or secret.incident_id != incident_id:
                raise LinkTrouble(Trouble.REFUSED)
            bundle = open_bundle(data, secret.key, "up")
            added = take_call(post, secret, bundle, live=False)
        else:
            bundle = open_bundle(data, own_secret(incident).key, "down")
            added = take_bundle(post, incident_id, UPLINK, bundle, live=False)
        known = len(bundle.all_letters) - added
        return as_json({"from": bundle.name, "added": added, "known": known})

    return api
