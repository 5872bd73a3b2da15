"""Makes a folder from which a laptop installs the post with no internet."""

import argparse
import json
import shutil
import sys
import tomllib
from collections.abc import Sequence
from pathlib import Path

from scripts.environment import CONTENTS, PYTHONS, ROOT, WHEELS, describe
from scripts.wheels import MissingWheel, Target, fetch, read_pins, targets

# These are copied as well as the packages that pyproject.toml names.
_ALSO = (
    *("README.md", "app.py", "docs", "pyproject.toml", "requirements.txt", "scripts"),
    *("start-mac.command", "start-windows.cmd"),
)
_NOTE = "READ-ME-FIRST.txt"
_STEPS = """\
前進指揮所：不需要網路的安裝

1. 把整個資料夾複製到筆電的硬碟，例如桌面。
2. 筆電要有下列任一版本的 Python（python.org，64 位元）。
3. Windows 按兩下 start-windows.cmd，Mac 按兩下 start-mac.command。
   Linux 執行 sh scripts/start --lan --open。
4. 第一次要等幾分鐘，瀏覽器會自己開啟。防火牆詢問時請選「允許」。
5. 文字視窗要一直開著，關掉它指揮所就會停止。

Forward command post: installing with no internet

1. Copy this whole folder to the laptop's disk, for example to the desktop.
2. The laptop needs one of the versions of Python below (python.org, 64-bit).
3. Double-click start-windows.cmd on Windows, or start-mac.command on a Mac.
   On Linux, run sh scripts/start --lan --open.
4. The first start takes minutes, and then the browser opens. If the firewall asks, allow Python.
5. Leave the text window open. Closing it stops the post.

"""


def _copy_program(folder: Path) -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    packages = project["tool"]["hatch"]["build"]["targets"]["wheel"]["only-include"]
    for name in (*packages, *_ALSO):
        if (ROOT / name).is_dir():
            if (folder / name).exists():
                shutil.rmtree(folder / name)  # a script of an older version would be bundled too
            unwanted = shutil.ignore_patterns(".*", "__pycache__")
            shutil.copytree(ROOT / name, folder / name, ignore=unwanted)
        else:
            shutil.copy(ROOT / name, folder / name)


def make(folder: Path, wanted: Sequence[Target]) -> None:
    """Makes the folder, or brings up to date one that was made before."""
    if ROOT.resolve().is_relative_to(folder.resolve()) or folder.resolve().is_relative_to(
        ROOT.resolve()
    ):
        raise ValueError(f"{folder}: choose a folder apart from the program's own")
    folder.mkdir(parents=True, exist_ok=True)
    if not (folder / _NOTE).exists() and any(folder.glob("[!.]*")):
        raise ValueError(f"{folder} holds other files: choose a new or empty folder")
    (folder / _NOTE).touch()
    wheels = folder / WHEELS
    wheels.mkdir(exist_ok=True)
    # An earlier folder stays usable until every new wheel has arrived.
    needed = fetch(wanted, read_pins(ROOT / "requirements.txt"), wheels)
    (wheels / CONTENTS).unlink(missing_ok=True)
    for each in wheels.glob("[!.]*.whl"):
        if each.name not in needed:
            each.unlink()
    _copy_program(folder)
    offered: dict[str, list[str]] = {}
    for target in wanted:
        offered.setdefault(target.platform, []).append(target.python)
    listed = "".join(f"{name}: Python {', '.join(each)}\n" for name, each in offered.items())
    (folder / _NOTE).write_text(_STEPS + listed, "utf-8-sig", newline="\r\n")
    (wheels / CONTENTS).write_text(json.dumps(offered), "utf-8")  # last, to mark it complete


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser("offline-folder", description=__doc__)
    parser.add_argument("folder", type=Path, help="a new or empty folder, or one made before")
    parser.add_argument(
        "--for",
        dest="platforms",
        action="append",
        choices=list(PYTHONS),
        help="the laptop's platform, which may be repeated (default: this computer's)",
    )
    parser.add_argument("--python", metavar="3.N", help="default: every version that suits")
    given = parser.parse_args(arguments)
    here = describe([sys.executable])
    platforms = dict.fromkeys(given.platforms or [here.platform if here else sys.platform])
    for platform in platforms:
        if platform not in PYTHONS:
            parser.error(f"--for is needed, because no wheels are checked for {platform}")
        if given.python and given.python not in PYTHONS[platform]:
            parser.error(f"--python: {platform} takes {', '.join(PYTHONS[platform])}")
    try:
        make(given.folder, [e for e in targets(platforms) if given.python in (None, e.python)])
    except (MissingWheel, OSError, ValueError) as error:
        print(f"offline-folder: {error}", file=sys.stderr)
        return 1
    print(f"{given.folder} is ready, and its {_NOTE} has the steps.")
    print("Python is not in it. If the laptop has none, add the installer from python.org now.")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
