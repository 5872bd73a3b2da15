"""The web app in this process, with a client for each role."""

import json
import secrets

from dashboard.app import create_app
from forms.organisation import Group
from state.roles import Role
from tests.kit.doorplates import doorplate_file, give
from tests.kit.examples import FILE, FURNISHING, JUST_BEFORE, PICTURE, SLIP

ROLES = ("planning", "commander", "lead", "check_in", "wall", "eoc", "controller", "arriving")
_FURNISHED = {}


def apply(screen, patch):
    """Applies a push's patch to a screen, as assets/scripts/page/regions.js does in a browser."""
    for name, change in patch.items():
        if change is None:
            del screen[name]
        else:
            parts = dict(screen.get(name, [])) | change.get("parts", {})
            order = change["order"] if "order" in change else [key for key, _ in screen[name]]
            screen[name] = [(key, parts[key]) for key in order]


class Watcher:
    """A simulated screen, whose content comes only from the messages on its socket."""

    def __init__(self, client):
        self.client, self.screen, self.traffic, self.seq, self.revision = client, {}, "", 0, 0

    def read(self):
        for packet in self.client.get_received():
            self.traffic += packet["args"][0]
            if packet["name"] in ("screen", "push"):
                message = json.loads(packet["args"][0])
                if packet["name"] == "push":
                    assert (message["from"], message["revision"]) == (self.seq, self.revision + 1)
                apply(self.screen, message["patch"])
                self.seq, self.revision = message["to"], message["revision"]
        return self.screen


class Site:
    def __init__(self, tent, post=None, **options):
        self.tent = tent
        self.app = create_app(post or tent.post, tent.access, **options)
        self.http = self.app.flask.test_client(use_cookies=False)
        self.api = f"/api/v1/incidents/{tent.id}"
        self._tokens = {}

    def token(self, role):
        if role == "arriving":
            return self.tent.access.invite(Role.ARRIVING, None, self.tent.id).code
        if role not in self._tokens:
            group = Group.ENGINEERING if role == "lead" else None
            self._tokens[role] = self.tent.access.admit(f"{role}○", Role(role), group)
        return self._tokens[role]

    def headers(self, role):
        return {"Authorization": f"Bearer {self.token(role)}"} if role else {}

    def get(self, path, role="planning", **headers):
        return self.http.get(path, headers=self.headers(role) | headers)

    def post(self, path, body, role="planning", **headers):
        return self.http.post(path, json=body, headers=self.headers(role) | headers)

    def send(self, type, data, role="planning", id=None, **envelope):
        body = {"id": id or secrets.token_hex(8), "type": type, "data": data, **envelope}
        return self.post(f"{self.api}/commands", body, role)

    def furnish(self, for_command=None):
        """Sets up the incident with `FURNISHING`, plus whatever `for_command` needs just before it.

        To save time, an incident that starts the same as an earlier one gets a copy of that one's
        events.
        """
        post, id = self.tent.post, self.tent.id
        post.pictures.add(id, PICTURE)
        give(post.gazetteer.folder, "addresses", doorplate_file())
        start = self.tent.incident.seq
        key = (id, *post.log.stored(id, 0, start), self.tent.clock())
        if key in _FURNISHED:
            assert post.log.extend(id, start, _FURNISHED[key])
        else:
            self._send_all(step for step in FURNISHING if step is not SLIP)
            assert self.take("places", FILE, id="file", apply=True).status_code == 200
            stored = post.log.stored(id, start, self.tent.incident.seq)
            _FURNISHED[key] = list(zip(post.log.read(id, start), stored, strict=True))
        post.incident(id)
        self._send_all([SLIP, *JUST_BEFORE.get(for_command, [])])

    def _send_all(self, steps):
        for id, role, type, data in steps:
            reply = self.send(type, data, role, id)
            assert reply.status_code == 200, reply.json

    def take(self, kind, data, role="planning", **asked):
        """Posts a table to the import route, which previews it, or imports it if `apply` is set."""
        headers = self.headers(role) | {"Accept-Language": "en"}
        url, query = f"{self.api}/imports/{kind}", {"with": json.dumps(asked)}
        return self.http.post(url, data=data, headers=headers, query_string=query)

    def file(self, path, role="planning"):
        reply = self.get(f"{self.api}/{path}", role)
        assert reply.status_code == 200, (path, reply.json)
        return reply.data

    def wind_back(self, moment, role="planning", page=""):
        at = {"at": int(moment.timestamp() * 1000)}
        reply = self.call("past-wall", "past-moment", at, role, page, "data")
        assert reply.status_code == 200, reply.text
        return reply

    def watch(self, role, page="", lang="zh"):
        auth = {"pathname": f"/incidents/{self.tent.id}{page}", "lang": lang}
        client = self.app.sockets.test_client(self.app.flask, headers=self.headers(role), auth=auth)
        return Watcher(client)

    def push(self):
        self.app.fan_out.push()

    def call(self, output, store, value, role="planning", page="", prop="children"):
        """Runs a Dash callback as the browser would."""
        path = {"id": "path", "property": "data", "value": f"/incidents/{self.tent.id}{page}"}
        given = path if store == "path" else {"id": store, "property": "data", "value": value}
        body = {
            "output": f"{output}.{prop}",
            "outputs": {"id": output, "property": prop},
            "inputs": [given],
            "state": [path]
            if store in ("lookup", "log-query", "past-moment", "search-query")
            else [],
            "changedPropIds": [f"{store}.data"],
        }
        return self.post("/_dash-update-component", body, role)


def words(reply):
    """Returns a reply's JSON as text, with the Chinese unescaped."""
    return json.dumps(reply.json, ensure_ascii=False)
