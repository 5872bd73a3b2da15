"""The least that a write can cost: commit one row, publish through Redis, emit it."""

from gevent import monkey

monkey.patch_all()

import sqlite3  # noqa: E402
import sys  # noqa: E402

from flask import Flask, request  # noqa: E402
from flask_socketio import SocketIO  # noqa: E402

from dashboard.network.listening import Server  # noqa: E402
from state.storage.database import _make_durable  # noqa: E402


def main(path, redis_url, port):
    """On the post's own web server and SQLite settings, so that only the work between differs."""
    app, database = Flask(__name__), sqlite3.connect(path)
    _make_durable(database, None)
    database.execute("CREATE TABLE IF NOT EXISTS rows (body TEXT)")
    sockets = SocketIO(app, async_mode="gevent", message_queue=redis_url, transports=["websocket"])

    @sockets.on("connect")
    def connect(auth):
        sockets.emit("screen", "{}", to=request.sid)

    @app.post("/<path:_>")
    def write(_):
        body = request.get_data(as_text=True)
        with database:
            seq = database.execute("INSERT INTO rows VALUES (?)", (body,)).lastrowid
        sockets.emit("push", body)
        return {"seq": seq}

    Server(("127.0.0.1", int(port)), app, log=None).serve_forever()


if __name__ == "__main__":
    main(*sys.argv[1:])
