"""The `serve` command: starts the server, prints how to sign in, and stops everything on Ctrl-C."""

import errno
import gc
import ipaddress
import logging
import signal
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import Any

import gevent
import ifaddr
import segno
from gevent import socket
from gevent.pywsgi import WSGIServer

from dashboard.app import create_app
from dashboard.demo import current_demo, run_scenario
from dashboard.event_loop import share_the_loop
from dashboard.exchange.basemap import Basemap
from dashboard.installation import Clock, Options, open_access, open_post, utc_now
from dashboard.keeping.backups import Backups
from dashboard.keeping.health import Health
from dashboard.keeping.logs import start_logging
from dashboard.keeping.snapshots import keep_snapshots
from dashboard.outward.errands import Errands
from dashboard.valkey import bundled_valkey, wait_for
from state.roles import Role
from state.storage.access import Access

logger = logging.getLogger(__name__)


class _WholeSends(socket.socket):  # type: ignore[misc]
    """A socket whose `send` always sends all of its data.

    simple-websocket calls `send` once per frame. On a slow link, gevent's `send` writes only part
    of a large frame, which would corrupt the stream.
    """

    def send(self, data: bytes, *arguments: Any, **keywords: Any) -> int:
        rest = memoryview(data)
        while rest:
            rest = rest[super().send(rest, *arguments, **keywords) :]
        return len(data)


class _Server(WSGIServer):  # type: ignore[misc]
    def handle(self, accepted: Any, address: object) -> None:
        with _WholeSends(fileno=accepted.detach()) as connection:
            # Without this, a push waits up to 40 ms for the previous one's acknowledgement.
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            super().handle(connection, address)


def lan_addresses() -> list[str]:
    """Returns this computer's IPv4 addresses, the likeliest to be on the post's router first."""
    found = [
        ipaddress.IPv4Address(ip.ip)
        for adapter in ifaddr.get_adapters()
        for ip in adapter.ips
        if ip.is_IPv4
    ]
    usable = [str(ip) for ip in found if not (ip.is_loopback or ip.is_link_local)]
    return sorted(usable, key=lambda ip: (not ip.startswith("192.168."), ip.startswith("172.")))


def _listen(options: Options) -> Any:
    server = _Server(("0.0.0.0" if options.lan else "127.0.0.1", options.port), log=None)
    try:
        server.init_socket()
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise OSError(f"port {options.port} is in use: choose another with --port") from None
        raise
    return server


def serve(options: Options, clock: Clock = utc_now) -> None:
    start_logging(options.json_logs)
    basemap = Basemap(options.basemap) if options.basemap else None
    if options.addresses and not options.addresses.is_file():
        raise OSError(f"--addresses {options.addresses}: there is no such file")
    server = _listen(options)
    port = server.server_port
    addresses = [f"http://{ip}:{port}" for ip in lan_addresses()] if options.lan else []
    with ExitStack() as running:
        running.callback(server.close)
        # The demo writes events as it starts, so it waits for the Valkey or Redis server. A real
        # post loads its incidents while that server comes up.
        bundled = (
            None if options.redis else running.enter_context(bundled_valkey(wait=options.demo))
        )
        options = replace(options, redis=options.redis or bundled)
        access = open_access(options, "demo" if options.demo else "real", clock)
        post = open_post(options, clock)
        if options.demo:
            demo = current_demo(post)
            if options.play:
                run_scenario(post, demo, options.play)
        post.incidents()  # fold every log now, not under the first request
        backups = (
            Backups(options.real_database, options.backups, post.clock) if options.backups else None
        )
        app = create_app(
            post,
            access,
            demo=options.demo,
            lan_url=next(iter(addresses), None),
            basemap=basemap,
            online_tiles=options.online_tiles,
            health=Health(post, None if options.database else options.data, backups),
            behind_proxy=options.behind_proxy,
            data_folder=options.data,
        )
        share_the_loop(post)
        running.callback(app.fan_out.stop)
        app.fan_out.start()
        if app.standing_data:
            running.callback(app.standing_data.stop)
            app.standing_data.catch_up(options.addresses)
        errands = Errands(post)
        running.callback(errands.stop)
        errands.start()
        chores = [
            gevent.spawn(keep_snapshots, post),
            *([gevent.spawn(backups.keep_up)] if backups else []),
        ]
        running.callback(gevent.killall, chores, timeout=2)
        server.application = app.flask
        # What is loaded by now stays in use, so garbage collection need not pause to scan it.
        gc.freeze()
        gc.enable()
        if bundled:
            wait_for(bundled)
        server.start()
        for stop in (signal.SIGINT, signal.SIGTERM):
            gevent.signal_handler(stop, server.close)
        logger.info("Serving on port %s", port, extra={"event": "started"})
        _announce(options, access, port, addresses)
        with suppress(KeyboardInterrupt):
            server.serve_forever(stop_timeout=1)


def _announce(options: Options, access: Access, port: int, addresses: list[str]) -> None:
    print("\n前進指揮所 Forward command post" + ("（演練 demo）" if options.demo else ""))
    print(f"資料 Data: {options.data}\n")
    print("開啟這個連結即可登入 Open this link to sign in:")
    print(f"  http://127.0.0.1:{port}/join/{access.invite_operator().code}\n")
    if addresses:
        code = access.invite(Role.PLANNING).code
        print("平板掃描即以計畫組加入 Scan to join a tablet as planning:")
        segno.make(f"{addresses[0]}/join/{code}").terminal(compact=True)
        print("".join(f"  {address}/join/{code}\n" for address in addresses), end="")
        print("其他角色的加入碼在「裝置與加入碼」 Other roles' codes are under Devices.\n")
    elif options.lan:
        print("這台電腦沒有連上網路 This computer is on no network: tablets cannot connect.\n")
    print("按 Ctrl-C 結束 Press Ctrl-C to stop.", flush=True)
