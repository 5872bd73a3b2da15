"""The command line."""

import argparse
import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import fields
from pathlib import Path

from pydantic_core import to_json
from sqlalchemy import URL
from sqlalchemy.exc import SQLAlchemyError

from dashboard import __version__, console
from dashboard.installation import DATABASE_FILE, DEFAULT_DATA, Options, open_access, utc_now
from dashboard.keeping.backups import back_up, closed, restore
from forms.fields import Problem
from forms.organisation import Group
from forms.tables.kinds import IMPORTABLES
from forms.tables.reading import read_table
from forms.tables.result import Choices
from state.roles import READERS, Role
from state.storage.checking import check
from state.storage.database import NewerFormat, open_to_read, sqlite_url

_STANDARDS = ("alert", "message")  # CAP, and EDXL-RM


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} has no =")
    return name, value


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("command-post", description="A forward command post, live.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    storage = argparse.ArgumentParser(add_help=False)
    storage.add_argument(
        "--data", type=Path, default=DEFAULT_DATA, metavar="DIR", help="default: %(default)s"
    )
    storage.add_argument(
        "--database",
        metavar="URL",
        default=os.environ.get("COMMAND_POST_DATABASE"),
        help="default: $COMMAND_POST_DATABASE, or SQLite in the data folder",
    )

    serve = commands.add_parser("serve", parents=[storage], help="run the post")
    serve.add_argument("--demo", action="store_true", help="a fictional drill, kept apart")
    serve.add_argument(
        "--play",
        type=int,
        nargs="?",
        const=1,
        default=0,
        choices=range(601),
        metavar="SPEED",
        help="run the demo's scenario",
    )
    serve.add_argument("--lan", action="store_true", help="let tablets on this network connect")
    serve.add_argument("--https", action="store_true", help="also speak https, on the same port")
    serve.add_argument(
        "--certificate", type=Path, metavar="FILE", help="default: one from the post's authority"
    )
    serve.add_argument("--key", type=Path, metavar="FILE", help="the key of --certificate")
    serve.add_argument(
        "--open", dest="open_browser", action="store_true", help="open the browser, signed in"
    )
    serve.add_argument("--port", type=_port, default=8050, metavar="N", help="default: %(default)s")
    serve.add_argument(
        "--redis",
        metavar="URL",
        default=os.environ.get("COMMAND_POST_REDIS"),
        help="default: $COMMAND_POST_REDIS, or one that the post starts",
    )
    serve.add_argument("--basemap", type=Path, metavar="FILE", help="MBTiles or PMTiles")
    serve.add_argument(
        "--addresses", type=Path, metavar="FILE", help="the doorplates, as CSV or ZIP"
    )
    serve.add_argument(
        "--online-tiles", action="store_true", help="show NLSC's map, from the internet"
    )

    serve.add_argument("--backups", type=Path, metavar="DIR", help="back up here every minute")
    serve.add_argument(
        "--behind-proxy", action="store_true", help="trust X-Forwarded-For and -Proto"
    )
    serve.add_argument("--json-logs", action="store_true", help="log one JSON object to a line")

    for name, purpose in (
        ("backup", "copy everything to a file"),
        ("restore", "add what a backup holds"),
    ):
        commands.add_parser(name, parents=[storage], help=purpose).add_argument("file", type=Path)
    verify = commands.add_parser("verify", parents=[storage], help="check that every log is whole")
    verify.add_argument("--against", type=Path, metavar="FILE", help="an earlier backup")

    token = commands.add_parser("token", parents=[storage], help="print a token for a program")
    token.add_argument("--role", required=True, choices=[r.value for r in Role if r in READERS])
    token.add_argument("--group", choices=[g.value for g in Group], help="a section lead's group")
    token.add_argument("--name", default="API", help="shown as the author (default: %(default)s)")

    read = commands.add_parser("read", help="print the rows and problems of a file; stores nothing")
    read.add_argument("kind", choices=[*IMPORTABLES, "scenario", *_STANDARDS])
    read.add_argument("file", type=Path)
    read.add_argument("--sheet", default="", help="default: the one whose headings fit best")
    read.add_argument(
        "--column",
        type=_pair,
        action="append",
        default=[],
        metavar="N=FIELD",
        help="N counts from 1",
    )
    read.add_argument(
        "--answer",
        type=_pair,
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="to a question that it prints",
    )
    read.add_argument("--lang", choices=["zh", "en"], default="en")
    return parser


def _read_standard(given: argparse.Namespace) -> int:
    from dashboard.exchange.standards.contents import read_contents, read_json
    from dashboard.exchange.standards.markup import MOST_MEGABYTES

    with given.file.open("rb") as file:
        data = file.read((MOST_MEGABYTES << 20) + 1)
    try:
        found = read_contents(data)
    except Problem as problem:
        raise ValueError(f"{given.file}: {problem.message.to(given.lang)}") from None
    sys.stdout.buffer.write(to_json(read_json(found, given.kind, given.lang)) + b"\n")
    return 0


def _read(given: argparse.Namespace) -> int:
    return (_read_standard if given.kind in _STANDARDS else _read_table)(given)


def _read_table(given: argparse.Namespace) -> int:
    from dashboard.exchange.readings import read_json
    from dashboard.exchange.scenarios import read_scenario
    from dashboard.exchange.tables import MOST_MEGABYTES, grids_of

    with given.file.open("rb") as file:
        data = file.read((MOST_MEGABYTES << 20) + 1)
    columns = {int(number) - 1: name for number, name in given.column}
    choices = Choices(given.sheet, columns, dict(given.answer), given.file.name)
    try:
        if given.kind == "scenario":
            reading, _ = read_scenario(data, utc_now(), choices)
        else:
            reading = read_table(grids_of(data), IMPORTABLES[given.kind], utc_now(), choices)
        causes = [
            note.message for note in reading.notes if note.row is None and note.level == "error"
        ]
    except Problem as problem:
        causes = [problem.message]
    if causes:
        raise ValueError(f"{given.file}: {causes[0].to(given.lang)}")
    sys.stdout.buffer.write(to_json(read_json(reading, given.lang)) + b"\n")
    return 0


def _token(given: argparse.Namespace) -> int:
    access = open_access(Options(given.data, given.database), "any", utc_now)
    print(access.admit(given.name, Role(given.role), given.group and Group(given.group)))
    return 0


def _serve(given: argparse.Namespace) -> int:
    # Dash is slow to import and no other subcommand needs it, so it is imported only here.
    from dashboard.server import serve

    console.ignore_clicks()
    serve(Options(**{each.name: getattr(given, each.name) for each in fields(Options)}))
    return 0


def _stored(given: argparse.Namespace) -> str | URL:
    """Returns the database's address, without creating the data folder if it is missing."""
    return given.database or sqlite_url(given.data / DATABASE_FILE)


def _backup(given: argparse.Namespace) -> int:
    count = back_up(_stored(given), given.file)
    print(f"{count:,} events are in {given.file}")
    return 0


def _restore(given: argparse.Namespace) -> int:
    added = restore(given.file, lambda: Options(given.data, given.database).real_database)
    print(f"{added:,} events were added")
    return 0


def _verify(given: argparse.Namespace) -> int:
    with (
        closed(open_to_read(sqlite_url(given.against))) if given.against else nullcontext() as old,
        closed(open_to_read(_stored(given))) as stored,
    ):
        checked = check(stored, old)
    for each in checked:
        if not each.faults:
            print(f"{each.incident_id} {each.name}: {each.events:,} events, whole")
            print(f"  last hash {each.last_hash}")
        for fault in each.faults:
            print(f"command-post: incident {each.incident_id}: {fault}", file=sys.stderr)
    if not checked:
        print("There are no incidents")
    return int(any(each.faults for each in checked))


_COMMANDS = {
    "serve": _serve,
    "token": _token,
    "read": _read,
    "backup": _backup,
    "restore": _restore,
    "verify": _verify,
}


def run(arguments: Sequence[str]) -> int:
    parser = _parser()
    given = parser.parse_args(arguments)
    if given.command == "token" and (given.role == Role.LEAD) != (given.group is not None):
        parser.error("--group goes with --role lead, and with no other role")
    if given.command == "serve" and given.play and not given.demo:
        parser.error("--play goes with --demo")
    if given.command == "serve" and given.certificate and not given.https:
        parser.error("--certificate goes with --https")
    if given.command == "serve" and given.key and not given.certificate:
        parser.error("--key goes with --certificate")
    console.tolerate_any_text()
    try:
        return _COMMANDS[given.command](given)
    except (OSError, SQLAlchemyError, NewerFormat, ValueError) as error:
        print(f"command-post: {getattr(error, 'orig', None) or error}", file=sys.stderr)
        return 1
    except ModuleNotFoundError as error:
        if error.name != "psycopg":
            raise
        print("command-post: PostgreSQL needs `pip install 'psycopg[binary]'`", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
