"""Firefox, driven by the W3C WebDriver BiDi protocol, which it speaks without a driver."""

import json
import re
import socket
from base64 import b64decode
from contextlib import closing, contextmanager
from itertools import count

import websocket

from tests.kit.engines.actions import Actions
from tests.kit.engines.process import PATIENCE, running
from tests.kit.engines.proxy import only_the_post

_PREFERENCES = {
    "network.proxy.type": 1,
    "network.proxy.socks": "127.0.0.1",
    "network.proxy.socks5_remote_dns": True,
    # Firefox otherwise goes round a proxy that refuses its own requests, and looks names up itself.
    "network.proxy.failover_direct": False,
    "network.proxy.allow_bypass": False,
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "datareporting.healthreport.uploadEnabled": False,
    # Without a sound card Firefox plays nothing, so it is given its own imitation of one.
    "media.cubeb.force_mock_context": True,
    # One process for pages, with no spare ones, starts much sooner.
    "fission.autostart": False,
    "dom.ipc.processPrelaunch.enabled": False,
}


class Firefox(Actions):
    def __init__(self, connection):
        self._connection, self._ids = connection, count()
        self._ask("session.new", capabilities={})
        self._tab = self._ask("browsingContext.create", type="tab")["context"]

    def _ask(self, method, **params):
        id = next(self._ids)
        self._connection.send(json.dumps({"id": id, "method": method, "params": params}))
        while (reply := json.loads(self._connection.recv())).get("id") != id:
            pass
        assert reply["type"] == "success", reply
        return reply["result"]

    def visit(self, url):
        self._ask("browsingContext.navigate", context=self._tab, url=url, wait="complete")

    def evaluate(self, expression):
        target = {"context": self._tab}
        done = self._ask("script.evaluate", expression=expression, target=target, awaitPromise=True)
        assert done["type"] == "success", done["exceptionDetails"]["text"]
        return done["result"].get("value")

    def resize(self, width, height):
        size = {"width": width, "height": height}
        self._ask("browsingContext.setViewport", context=self._tab, viewport=size)

    def perform(self, source):
        self._ask("input.performActions", context=self._tab, actions=[source])

    def screenshot(self):
        return b64decode(self._ask("browsingContext.captureScreenshot", context=self._tab)["data"])


@contextmanager
def launch(program, folder):
    with only_the_post() as proxy:
        preferences = _PREFERENCES | {"network.proxy.socks_port": proxy}
        lines = (f'user_pref("{key}", {json.dumps(value)});' for key, value in preferences.items())
        (folder / "user.js").write_text("\n".join(lines))
        command = [program, "--headless", "--profile", folder, "--remote-debugging-port=0"]
        listening = re.compile(r"BiDi listening on (ws://(localhost|127\.0\.0\.1):(\d+))\s").search
        with running(command, folder, listening, MOZ_CRASHREPORTER_DISABLE="1") as address:
            # The socket is made here, so that a proxy in the environment is not used.
            direct = socket.create_connection((address[2], int(address[3])), PATIENCE)
            url = f"{address[1]}/session"
            connection = websocket.create_connection(url, socket=direct, suppress_origin=True)
            with closing(connection):
                yield Firefox(connection)
