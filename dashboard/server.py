"""The `serve` command: starts the server, prints how to sign in, and stops everything on Ctrl-C."""

import gc
import logging
import signal
import webbrowser
from contextlib import ExitStack, suppress
from dataclasses import replace

import gevent
import segno

from dashboard.app import create_app
from dashboard.demo import current_demo, run_scenario
from dashboard.event_loop import share_the_loop
from dashboard.exchange.basemap import Basemap
from dashboard.installation import Clock, Options, open_access, open_post, utc_now
from dashboard.keeping.backups import Backups
from dashboard.keeping.health import Health
from dashboard.keeping.logs import start_logging
from dashboard.keeping.snapshots import keep_snapshots
from dashboard.network.addresses import Network, lan_addresses
from dashboard.network.authority import KEY_FILE
from dashboard.network.listening import listen
from dashboard.network.tls import Certificates, GivenCertificate, OwnCertificates
from dashboard.outward.errands import Errands
from dashboard.valkey import bundled_valkey, wait_for
from state.roles import Role
from state.storage.access import Access

logger = logging.getLogger(__name__)


# Released programs import `lan_addresses` from here.
__all__ = ["lan_addresses", "serve"]


def _certificates(options: Options, clock: Clock) -> Certificates | None:
    if options.certificate:
        return GivenCertificate(options.certificate, options.key)
    # Once there is an authority, tablets depend on it, so the option is no longer needed.
    wanted = options.https or (options.data / KEY_FILE).exists()
    return OwnCertificates(options.data, lan_addresses, clock) if wanted else None


def serve(options: Options, clock: Clock = utc_now) -> None:
    start_logging(options.json_logs)
    basemap = Basemap(options.basemap) if options.basemap else None
    if options.addresses and not options.addresses.is_file():
        raise OSError(f"--addresses {options.addresses}: there is no such file")
    certificates = _certificates(options, clock)
    server = listen(options.port, options.lan)
    port = server.server_port
    network = server.network = Network(options.data, port, options.lan, certificates)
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
            network=network,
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
        if app.backup_folder:
            running.callback(app.backup_folder.stop)
            app.backup_folder.start()
        running.callback(gevent.spawn(keep_snapshots, post).kill, timeout=2)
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
        _announce(options, access, network)
        with suppress(KeyboardInterrupt):
            server.serve_forever(stop_timeout=1)


def _announce(options: Options, access: Access, network: Network) -> None:
    port, addresses = network.port, [network.url(each.host) for each in network.addresses()]
    print("\n前進指揮所 Forward command post" + ("（演練 demo）" if options.demo else ""))
    print(f"資料 Data: {options.data}\n")
    print("開啟這個連結即可登入 Open this link to sign in:")
    link = f"http://127.0.0.1:{port}/join/{access.invite_operator().code}"
    print(f"  {link}\n")
    if options.open_browser:
        gevent.spawn(webbrowser.open, link)
    if addresses:
        code = access.invite(Role.PLANNING).code
        print("平板掃描即以計畫組加入 Scan to join a tablet as planning:")
        segno.make(f"{addresses[0]}/join/{code}").terminal(compact=True)
        print("".join(f"  {address}/join/{code}\n" for address in addresses), end="")
        print("其他角色的加入碼在「裝置與加入碼」 Other roles' codes are under Devices.\n")
        if isinstance(network.certificates, OwnCertificates):
            print("每台平板須先信任指揮所一次 Each tablet must first trust this post, once:")
            print(f"  {addresses[0].replace('https:', 'http:')}/trust\n")
    elif options.lan:
        print("這台電腦沒有連上網路 This computer is on no network: tablets cannot connect.\n")
    print("按 Ctrl-C 結束 Press Ctrl-C to stop.", flush=True)
