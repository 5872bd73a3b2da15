"""A screen without a browser: a minimal Socket.IO client over a real WebSocket."""

import json

import websocket


class SocketScreen:
    def __init__(self, served, token, path, lang="zh", **options):
        """Connects to `served`, which is a `Served` or a ws: or wss: address."""
        base = served if isinstance(served, str) else f"ws://127.0.0.1:{served.port}"
        url = f"{base}/socket.io/?EIO=4&transport=websocket"
        header = [f"Authorization: Bearer {token}"]
        self.socket = websocket.create_connection(
            url, 30, header=header, http_no_proxy=["*"], skip_utf8_validation=True, **options
        )
        self.socket.recv()
        self.socket.send("40" + json.dumps({"pathname": path, "lang": lang}))

    def receive(self):
        """Returns the next event's name and content.

        The name is "closed" if the connection has ended.
        """
        while True:
            packet = self.socket.recv()
            if packet == "2":
                self.socket.send("3")
            elif packet.startswith("42"):
                return json.loads(packet[2:])
            elif packet == "" or packet.startswith(("41", "44")):
                return "closed", packet

    def until(self, wanted, containing="", most=60):
        for _ in range(most):
            name, content = self.receive()
            if name == wanted and containing in content:
                return content
            assert name != "closed", content
        raise AssertionError(f"no {wanted} with {containing!r}")
