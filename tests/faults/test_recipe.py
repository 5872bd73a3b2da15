"""The recipe in scripts/city as it is written: two workers, PostgreSQL, Redis, nginx and TLS."""

import json
import shlex
import socket
import ssl
import subprocess
from contextlib import ExitStack, contextmanager

import redis
import requests

from dashboard.valkey import bundled_valkey, free_port
from tests.kit.running.served import ROOT, Remote, Served, eventually
from tests.kit.running.sockets import SocketScreen

RECIPE = ROOT / "scripts/city"


def options_of_the_unit():
    (line,) = (
        each
        for each in (RECIPE / "command-post@.service").read_text().splitlines()
        if each.startswith("ExecStart")
    )
    words = shlex.split(line)
    assert words[1:6] == ["serve", "--port", "%i", "--data", "${STATE_DIRECTORY}"]
    return words[6:]


@contextmanager
def proxy(nginx, folder, workers):
    port, text = free_port(), (RECIPE / "nginx.conf").read_text()
    subject = ["-subj", "/CN=post", "-addext", "subjectAltName=IP:127.0.0.1"]
    files = ["-keyout", folder / "key.pem", "-out", folder / "fullchain.pem"]
    subprocess.run(
        ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", *subject, *files],
        check=True,
        capture_output=True,
    )
    ours = {"listen 443": f"listen 127.0.0.1:{port}", "/etc/ssl/command-post": str(folder)}
    for theirs, own in (
        ours | {f":{8051 + n};": f":{each.port};" for n, each in enumerate(workers)}
    ).items():
        assert theirs in text
        text = text.replace(theirs, own)
    alone = f"daemon off; master_process off; pid {folder}/pid;"
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    scratch = "".join(f"{each}_temp_path {folder}/{each};" for each in kinds)
    (folder / "nginx.conf").write_text(f"{alone} events {{}} http {{ {scratch}\n{text} }}")
    with subprocess.Popen([nginx, "-c", folder / "nginx.conf", "-e", folder / "errors"]) as process:
        try:
            eventually(lambda: socket.socket().connect_ex(("127.0.0.1", port)) == 0)
            yield port
        finally:
            process.kill()


def test_writes_reach_screens_across_workers_with_redis_without_it_and_past_a_dead_worker(
    tmp_path, postgresql_url, nginx, monkeypatch
):
    def listening(url):
        with redis.Redis.from_url(url) as client:
            return client.pubsub_numsub("command-post:changed")[0][1]

    with ExitStack() as running, ExitStack() as valkey:
        redis_port = free_port()
        url = valkey.enter_context(bundled_valkey(redis_port, "test"))
        monkeypatch.setenv("COMMAND_POST_REDIS", url)
        workers = [
            running.enter_context(
                Served(tmp_path / name, *options_of_the_unit(), database=postgresql_url)
            )
            for name in "ab"
        ]
        port = running.enter_context(proxy(nginx, tmp_path, workers))
        eventually(lambda: listening(url) == 2)
        incident, front, trusted = (
            workers[0].open(),
            f"https://127.0.0.1:{port}",
            str(tmp_path / "fullchain.pem"),
        )

        joined = requests.get(
            front + workers[1].link.partition(str(workers[1].port))[2],
            verify=trusted,
            allow_redirects=False,
            timeout=30,
        )
        assert "; Secure;" in joined.headers["Set-Cookie"]

        def wall():
            tls = {"context": ssl.create_default_context(cafile=trusted)}
            token, path = joined.cookies["post_token"], f"/incidents/{incident.id}/wall"
            return SocketScreen(f"wss://127.0.0.1:{port}", token, path, sslopt=tls, origin=front)

        def write_on_each(screen, word):
            for index, worker in enumerate(workers):
                Remote(worker, incident.id).do("log.add", text=f"{word}{index}")
                screen.until("push", f"{word}{index}")

        screen = wall()
        screen.until("screen")
        write_on_each(screen, "經由鈴聲")
        valkey.close()
        write_on_each(screen, "沒有鈴聲")
        health = requests.get(f"{front}/healthz", verify=trusted, timeout=30).json()
        assert (health["status"], "Redis does not answer" in health["problems"][0]) == (
            "degraded",
            True,
        )
        logged = [
            json.loads(line) for line in workers[0].output.splitlines() if line.startswith("{")
        ]
        assert {each["event"] for each in logged} == {"started", "redis_down"}
        valkey.enter_context(bundled_valkey(redis_port, "test"))
        eventually(lambda: listening(url) == 2)

        workers[0].kill()
        assert "沒有鈴聲1" in wall().until("screen")
