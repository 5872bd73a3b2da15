"""Makes `.venv` and installs a requirements file into it: `environment.py NAME FILE`.

The start scripts run this file with whichever Python they find, so it uses only the standard
library of Python 3.8. It then looks for a Python for which every pinned package has a wheel. Once
the file is installed, it needs no network.
"""

from __future__ import annotations

import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).absolute().parent.parent
# An offline folder has this subfolder, and in it this list of what its wheels are for.
WHEELS, CONTENTS = "wheels", "pythons.json"

# The versions of Python for which every pin has a wheel. `python -m scripts.wheels` checks them.
PYTHONS = {
    "windows": ["3.11", "3.12", "3.13", "3.14"],
    "macos-arm64": ["3.12", "3.13", "3.14"],
    "macos-x86_64": ["3.12", "3.13", "3.14"],
    "linux": ["3.11", "3.12", "3.13", "3.14"],
}

_DESCRIBE = """
import importlib.util, json, platform, sys, sysconfig
print(json.dumps({
    "version": "%d.%d" % sys.version_info[:2],
    "build": sysconfig.get_platform(),
    "machine": platform.machine(),
    "standard": sys.implementation.name == "cpython"
        and not sysconfig.get_config_var("Py_GIL_DISABLED"),
    "modules": [name for name in ("ensurepip", "pip") if importlib.util.find_spec(name)],
}))
"""


class CannotInstall(Exception):
    def __init__(self, zh: str, en: str) -> None:
        super().__init__(f"{zh}\n{en}")


class Python(NamedTuple):
    command: list[str]
    version: str
    build: str
    machine: str
    standard: bool  # whether it is CPython with the global lock, for which wheels are built
    modules: list[str]

    @property
    def platform(self) -> str:
        """Returns a key of PYTHONS, or else Python's own name for the platform."""
        if self.build.startswith("macosx"):  # one build may run on both kinds of processor
            return f"macos-{self.machine}"
        return {"win-amd64": "windows", "linux-x86_64": "linux"}.get(self.build, self.build)


def describe(command: list[str]) -> Python | None:
    """Returns the Python that a command starts, or None if it starts none."""
    try:
        asked = [*command, "-c", _DESCRIBE]
        answer = subprocess.run(asked, stdin=subprocess.DEVNULL, capture_output=True)
        return Python(command, **json.loads(answer.stdout.splitlines()[-1]))
    except (OSError, IndexError, ValueError, TypeError):
        return None


def _versions(platform: str, offered: dict[str, list[str]] | None) -> list[str]:
    if offered is not None:
        return offered.get(platform, [])
    # Every Windows laptop can run the x86-64 build. On any other system that we do not name, pip
    # may compile what has no wheel.
    return PYTHONS.get(platform, [] if platform.startswith("win") else PYTHONS["linux"])


def _suits(python: Python, offered: dict[str, list[str]] | None) -> bool:
    return python.standard and python.version in _versions(python.platform, offered)


def choose(offered: dict[str, list[str]] | None) -> Python:
    """Returns the oldest Python that suits, because the tests run on the oldest.

    `offered` gives the versions that an offline folder has wheels for, on each platform.
    """
    versions = sorted({version for each in PYTHONS.values() for version in each})
    commands = [each for v in versions for each in (["py", f"-{v}"], [f"python{v}"])]
    seen = []
    for command in [*commands, [sys.executable], ["python3"], ["python"]]:
        python = describe(command)
        if python and _suits(python, offered) and "ensurepip" in python.modules:
            return python
        if python:
            lacking = "" if "ensurepip" in python.modules else ", no python3-venv"
            kind = "" if python.standard else ", free-threaded or not CPython"
            seen.append(f"{python.version} ({python.platform}{kind}{lacking})")
    found = ", ".join(dict.fromkeys(seen)) or "-"
    wanted = "".join(f"\n  {name}: {', '.join(v)}" for name, v in (offered or PYTHONS).items())
    raise CannotInstall(
        f"這台電腦的 Python 不適用：{found}。"
        "請安裝下列任一版本（python.org，64 位元），再啟動一次。",
        f"No Python on this computer suits: {found}. "
        f"Install one of these (python.org, 64-bit), and start again.{wanted}",
    )


def _offered(root: Path) -> dict[str, list[str]] | None:
    if not (root / WHEELS).is_dir():
        return None
    try:
        return dict(json.loads((root / WHEELS / CONTENTS).read_bytes()))
    except (OSError, ValueError):
        raise CannotInstall(
            f"{root / WHEELS} 不完整，請重新複製整個資料夾。",
            f"{root / WHEELS} is incomplete. Copy the whole folder again.",
        ) from None


def _install(python: list[str], requirements: Path, wheels: Path | None, compiles: bool) -> None:
    command = [*python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    command += ["-r", str(requirements), *([] if compiles else ["--only-binary", ":all:"])]
    settings = dict(os.environ)
    if wheels:
        # The laptop's own settings for pip could name a server, for which pip would wait.
        command += ["--isolated", "--no-index", "--find-links", wheels.name]
        settings["PIP_CONFIG_FILE"] = os.devnull
        _say("正在安裝，需要幾分鐘，不需要網路。\nInstalling. This takes minutes, and no internet.")
    else:
        _say("正在安裝，只有這一次需要網路。\nInstalling. This needs the internet, once.")
    folder = wheels.parent if wheels else None
    if subprocess.run(command, stdout=sys.stderr, env=settings, cwd=folder).returncode:
        zh, en = (
            ("請確認磁碟空間，並重新複製整個資料夾", "Check the disk's space, copy the folder anew")
            if wheels
            else ("請確認網路與磁碟空間", "Check the internet and the disk's space")
        )
        raise CannotInstall(
            f"安裝失敗，原因如上。{zh}，再啟動一次。",
            f"Installing failed, for the reason above. {en}, and start again.",
        )


def provide(root: Path, name: str, requirements: Path) -> None:
    """Installs the requirements, unless a working `.venv` has them already."""
    home = root / ".venv"
    inside = [str(home / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))]
    receipt, wanted = home / f"{name}.installed", requirements.read_bytes()
    # An environment stops working if its Python is removed, or if it is copied to another laptop.
    python = describe(inside)
    if python and receipt.is_file() and receipt.read_bytes() == wanted:
        return
    offered = _offered(root)
    kept = python if python and _suits(python, offered) and "pip" in python.modules else None
    python = kept or choose(offered)
    try:
        if not kept and subprocess.run([*python.command, "-m", "venv", "--clear", home]).returncode:
            raise CannotInstall(
                f"無法建立 {home}。請把整個資料夾複製到這台電腦的硬碟，再從那裡啟動。",
                f"{home} could not be made. "
                "Copy the whole folder to this computer's disk, and start it there.",
            )
        wheels = root / WHEELS if offered else None
        _install(inside, requirements, wheels, compiles=python.platform not in PYTHONS)
        receipt.write_bytes(wanted)
    except BaseException:
        if not kept:  # One that worked before an upgrade is kept, so that the old version runs.
            shutil.rmtree(home, ignore_errors=True)
        raise


def _say(message: object) -> None:
    print(message, file=sys.stderr, flush=True)


def main(name: str, requirements: str) -> int:
    if isinstance(sys.stderr, io.TextIOWrapper):
        sys.stderr.reconfigure(errors="replace")  # a console may not be able to show Chinese
    try:
        provide(ROOT, name, Path(requirements).absolute())
    except (CannotInstall, OSError) as error:
        _say(f"\n{error}")
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
