"""The post as a real process, started the way that people start it."""

import json
import re
import secrets
import signal
import subprocess
import sys
import time
from pathlib import Path

import requests

from dashboard.installation import Options, open_access, utc_now
from dashboard.valkey import free_port
from forms.organisation import Group
from state.roles import Role

ROOT = Path(__file__).parents[3]
COMMAND = (sys.executable, str(ROOT / "app.py"))


def eventually(check, seconds=20):
    """Polls `check` and returns its first true value, or fails after `seconds`.

    The limit is generous, because only a failing test waits for it.
    """
    deadline = time.monotonic() + seconds
    while not (value := check()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


class Served:
    def __init__(self, folder, *options, command=COMMAND, database=None):
        self.folder, self.port = Path(folder), free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.data = self.folder / "data"
        self.command = [*command, "serve", "--data", str(self.data), "--port", str(self.port)]
        self.storage = ["--data", str(self.data), *(["--database", database] if database else [])]
        self.command += [*options, *self.storage[2:]]
        self.http = requests.Session()
        self.http.trust_env = False
        self.start()
        self.sign_in(database)

    def sign_in(self, database):
        self.access = open_access(Options(self.data, database), "any", utc_now)
        self.http.headers["Authorization"] = f"Bearer {self.token('planning')}"

    def start(self):
        self.folder.mkdir(exist_ok=True)
        with (self.folder / "output").open("w") as output:
            self.process = subprocess.Popen(
                self.command, stdout=output, stderr=subprocess.STDOUT, cwd=self.folder
            )
        eventually(lambda: "Ctrl-C" in self.output or self.process.poll() is not None, 90)
        assert self.process.poll() is None, self.output

    @property
    def output(self):
        return (self.folder / "output").read_text(errors="replace")

    @property
    def link(self):
        return re.search(r"http://127\.0\.0\.1:\d+/join/\w+", self.output)[0]

    def run(self, *arguments):
        """Runs another subcommand of the program on the same data, and returns its result."""
        return subprocess.run([*COMMAND, *arguments, *self.storage], capture_output=True, text=True)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(30)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def token(self, role, group=None, name="林○華"):
        return self.access.admit(name, Role(role), group and Group(group))

    def get(self, path):
        reply = self.http.get(f"{self.url}/api/v1{path}", timeout=30)
        reply.raise_for_status()
        return reply.json()

    def open(self, **data):
        body = {"name": "測試事件"} | data
        reply = self.http.post(f"{self.url}/api/v1/incidents", json=body, timeout=30)
        assert reply.ok, reply.text
        return Remote(self, reply.json()["id"])

    def only_incident(self, level="forward_post"):
        (incident,) = (e for e in self.get("/incidents")["incidents"] if e["level"] == level)
        return Remote(self, incident["id"])


class Remote:
    """A client for one incident of a served post, through the API."""

    def __init__(self, served, id):
        self.served, self.id = served, id

    def do(self, type, /, id=None, token=None, **data):
        id = id or secrets.token_hex(8)
        reply = self.send(type, data, id, token)
        assert reply.ok, reply.text
        return id

    def send(self, type, data, id, token=None):
        url = f"{self.served.url}/api/v1/incidents/{self.id}/commands"
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        body = {"id": id, "type": type, "data": data}
        return self.served.http.post(url, json=body, headers=headers, timeout=30)

    def upload(self, data):
        url = f"{self.served.url}/api/v1/incidents/{self.id}/pictures"
        return self.served.http.post(url, data=data, timeout=30).json()["picture_id"]

    def take(self, kind, data, **asked):
        url = f"{self.served.url}/api/v1/incidents/{self.id}/imports/{kind}"
        query = {"with": json.dumps({"apply": True} | asked)}
        reply = self.served.http.post(url, data=data, params=query, timeout=300)
        assert reply.ok, reply.text
        return reply.json()

    def get(self, path):
        return self.served.get(f"/incidents/{self.id}/{path}")

    def pair(self, centre, port=None, holder="post"):
        """Pairs this incident with an EOC on another server, and returns the id of the key's entry.

        `port` may be that of a relay in front of the EOC.
        """
        entry = centre.do("link.issue_key", name="測試", holder=holder)
        url = f"http://127.0.0.1:{port or centre.served.port}"
        body = {"url": url, "key": centre.get(f"link/keys/{entry}")["key"]}
        address = f"{self.served.url}/api/v1/incidents/{self.id}/link"
        reply = self.served.http.post(address, json=body, timeout=30)
        assert reply.ok, reply.text
        return entry

    def form(self, number):
        return self.served.get(f"/incidents/{self.id}/forms/{number}")

    def typed_lines(self):
        return [row["text"] for row in self.form(9)["rows"] if not row["automatic"]]

    def events(self):
        events = []
        while True:
            page = self.served.get(f"/incidents/{self.id}/events?after={len(events)}")
            events += page["events"]
            if not page["more"]:
                return events
