"""The app factory: everything is wired together here and nowhere else."""

import hashlib
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import dash_socketio  # noqa: F401 (importing it has Dash serve the browser's Socket.IO client)
from dash import Dash
from flask import Flask
from flask_socketio import SocketIO
from werkzeug.middleware.proxy_fix import ProxyFix

from callbacks import register_callbacks
from callbacks.wiring import Wiring
from dashboard import api, errors, guard, pages
from dashboard.bundling import Bundles, LeanDash
from dashboard.exchange.basemap import Basemap
from dashboard.fan_out import FanOut, SocketJson
from dashboard.keeping.backup_folder import BackupFolder
from dashboard.keeping.backup_tasks import BackupTasks
from dashboard.keeping.health import Health
from dashboard.network.addresses import Network
from dashboard.outward.online_tiles import DESCRIPTION as ONLINE_MAP
from dashboard.outward.online_tiles import OnlineTiles
from dashboard.routes import (
    addresses,
    archives,
    backups,
    barcodes,
    city,
    drills,
    installing,
    link,
    map_files,
    papers,
    people,
    scene,
    sign_out,
    standing,
    tables,
    trust,
)
from dashboard.routes.bodies import check_callback
from dashboard.routes.online_tiles import blueprint as online_tile_routes
from dashboard.routes.printing import Printer
from dashboard.standing.store import StandingData
from layouts.pages.door import ICON_LINKS
from layouts.pages.frame import root
from state.post import Post
from state.storage.access import Access

ASSETS = Path(__file__).parent.parent / "assets"
LARGEST_REQUEST = 512 * 1024


@dataclass(frozen=True)
class App:
    flask: Flask
    dash: Dash
    sockets: SocketIO
    fan_out: FanOut
    standing_data: StandingData | None = None
    backup_folder: BackupFolder | None = None


def _build() -> str:
    """Returns a digest of the source files that shape a page. It is the same on every worker."""
    folders = (ASSETS, *(ASSETS.parent / name for name in ("forms", "layouts", "state")))
    files = [path for folder in folders for path in sorted(folder.rglob("*"))]
    sources = (path.read_bytes() for path in files if path.suffix in (".py", ".js", ".css"))
    return hashlib.sha256(b"".join(sources)).hexdigest()[:12]


def create_app(
    post: Post,
    access: Access,
    *,
    demo: bool = False,
    lan_url: str | None = None,
    basemap: Basemap | None = None,
    online_tiles: bool = False,
    health: Health | None = None,
    behind_proxy: bool = False,
    data_folder: Path | None = None,
    network: Network | None = None,
) -> App:
    health = health or Health(post)
    flask = Flask(__name__, static_folder=None)
    flask.config["MAX_CONTENT_LENGTH"] = LARGEST_REQUEST
    gate = guard.Gate(access, lan_url, network)
    flask.before_request(gate.check)

    bundles = Bundles(ASSETS)
    bundles.install(flask)

    dash = LeanDash(
        __name__,
        server=flask,  # type: ignore[arg-type]
        assets_folder=str(ASSETS),
        include_assets_files=False,
        external_scripts=[bundles.url("js")],
        external_stylesheets=[bundles.url("css")],
        title="前進指揮所",
        update_title=None,
        include_pages_meta=False,
        suppress_callback_exceptions=True,
        shared_storage=None,
        enable_mcp=False,
    )
    # The page names the font, so that it is kept on a device along with the page's scripts.
    font = f'<meta name="signs" content="{bundles.font_url}">'
    dash.index_string = dash.index_string.replace("{%favicon%}", ICON_LINKS + font)
    dash.layout = root()
    flask.before_request(partial(check_callback, dash))

    sockets = SocketIO(
        flask,
        async_mode="gevent",
        transports=["websocket"],
        manage_session=False,
        json=SocketJson,
        ping_interval=10,
        ping_timeout=15,
        max_http_buffer_size=16 * 1024,
    )
    build, standing_data = _build(), StandingData(post, basemap)
    fan_out = FanOut(post, access, sockets, gate, build, health.clocks)
    post.devices_on = access.devices_on
    ground = {
        "basemap": basemap and basemap.description(),
        "online": ONLINE_MAP if online_tiles else None,
    }
    register_callbacks(
        dash,
        Wiring(
            post,
            access,
            demo,
            build,
            gate.caller,
            fan_out.online,
            fan_out.cut_off_revoked,
            health.now,
            ground,
            standing_data.basemap_description,
            standing_data.missing,
            choose_address=network.choose if network else None,
        ),
    )

    door = pages.Door(bundles, post.clock, gate.secure_url)
    routes = api.blueprint(post, access, demo, health, standing_data.copy_lists)
    printer = Printer(post, basemap, stored_basemap=standing_data.basemap)
    routes.register_blueprint(scene.blueprint(post, basemap, standing_data.basemap))
    routes.register_blueprint(people.blueprint(post))
    routes.register_blueprint(barcodes.blueprint())
    routes.register_blueprint(sign_out.blueprint(access))
    routes.register_blueprint(addresses.blueprint(post))
    routes.register_blueprint(standing.blueprint(standing_data))
    routes.register_blueprint(map_files.blueprint(post))
    routes.register_blueprint(papers.blueprint(printer))
    routes.register_blueprint(archives.blueprint(printer, access, demo))
    # A folder that was chosen on the laptop is not for the demo, nor for a city's many workers.
    backup_folder = BackupFolder(health, None if demo or behind_proxy else data_folder)
    backup_routes = backups.BackupRoutes(post, BackupTasks(post, backup_folder), demo, behind_proxy)
    routes.register_blueprint(backups.blueprint(backup_routes))
    routes.register_blueprint(tables.blueprint(printer, data_folder))
    routes.register_blueprint(drills.blueprint(post))
    routes.register_blueprint(link.blueprint(post))
    routes.register_blueprint(city.blueprint(post, printer.aside))
    tiles = OnlineTiles(data_folder, post.clock) if online_tiles else None
    routes.register_blueprint(online_tile_routes(tiles))
    flask.register_blueprint(routes)
    flask.register_blueprint(pages.blueprint(post, access, dash, door, demo, fan_out.expect))
    flask.register_blueprint(standing.page_blueprint(standing_data, door))
    flask.register_blueprint(backups.page_blueprint(backup_routes, door))
    flask.register_blueprint(installing.blueprint(ASSETS))
    flask.register_blueprint(trust.blueprint(gate, door, network, demo))
    errors.install(flask, door)
    flask.after_request(guard.security_headers(dash.csp_hashes()))
    # ProxyFix is the outermost wrapper, so that Socket.IO sees the same client address and scheme
    # as Flask does.
    if behind_proxy:
        flask.wsgi_app = ProxyFix(flask.wsgi_app)  # type: ignore[method-assign]
    return App(flask, dash, sockets, fan_out, standing_data, backup_folder)
