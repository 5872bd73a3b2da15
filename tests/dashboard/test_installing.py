"""The start scripts and the offline folder, with real pip on a program of two tiny packages."""

import json
import os
import re
import shutil
import subprocess
import sys
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from scripts import environment, offline_folder, wheels
from tests.kit.running.served import ROOT, Served

PINS = "native==1.0\nonly-windows==1.0 ; sys_platform == 'win32'\n"
APP = "import native, sys; print(native.TAG, *sys.argv[1:]); sys.exit('--wrong' in sys.argv)"
linux = pytest.mark.skipif(
    environment.describe([sys.executable]).platform != "linux", reason="it installs Linux's wheels"
)


def wheel(folder, name, tag="py3-none-any", metadata=""):
    with zipfile.ZipFile(folder / f"{name}-1.0-{tag}.whl", "w") as file:
        about = f"{name}-1.0.dist-info"
        file.writestr(f"{name}.py", f"TAG = {tag!r}")
        file.writestr(
            f"{about}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n{metadata}"
        )
        file.writestr(f"{about}/WHEEL", f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n")
        file.writestr(f"{about}/RECORD", "")


@pytest.fixture
def index(tmp_path, monkeypatch):
    """A folder that is pip's only source of packages."""
    (folder := tmp_path / "index").mkdir()
    for platform in ("win_amd64", "manylinux2014_x86_64", "macosx_11_0_arm64"):
        wheel(folder, "native", f"cp311-abi3-{platform}")
    wheel(folder, "only_windows")
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(folder))
    return folder


@pytest.fixture
def program(tmp_path, index):
    (folder := tmp_path / "program").mkdir()
    shutil.copytree(ROOT / "scripts", folder / "scripts")
    for name in ("README.md", "pyproject.toml", "start-mac.command", "start-windows.cmd"):
        shutil.copy(ROOT / name, folder)
    for name in ("assets", "callbacks", "dashboard", "docs", "forms", "layouts", "state"):
        (folder / name).mkdir()
    (folder / "app.py").write_text(APP)
    (folder / "requirements.txt").write_text(PINS)
    return folder


def run(*command, **more):
    return subprocess.run(command, capture_output=True, encoding="utf-8", input="", **more)


def make(program, *arguments):
    return run(sys.executable, "-m", "scripts.offline_folder", *arguments, cwd=program)


def wheels_in(folder):
    return sorted(each.name for each in (folder / "wheels").glob("*.whl"))


@pytest.fixture
def requests_to_the_index(monkeypatch):
    """Returns a function that points pip at a server, and gives the list of what it is asked."""
    asked = []

    class Refusing(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    def point():
        monkeypatch.delenv("PIP_NO_INDEX")
        for name in ("PIP_INDEX_URL", "PIP_FIND_LINKS"):
            monkeypatch.setenv(name, f"http://127.0.0.1:{server.server_port}/")
        return asked

    with HTTPServer(("127.0.0.1", 0), Refusing) as server:
        threading.Thread(target=server.serve_forever).start()
        yield point
        server.shutdown()


@linux
def test_a_double_click_in_an_offline_folder_installs_with_no_index(
    tmp_path, program, index, requests_to_the_index
):
    assert make(program, tmp_path / "stick").returncode == 0
    laptop = (tmp_path / "stick").rename(tmp_path / "備用 (1) #50%")
    for gone in (program, index):
        shutil.rmtree(gone)
    # This environment came on the stick from another laptop, whose Python is not here.
    (laptop / ".venv/bin").mkdir(parents=True)
    (laptop / ".venv/bin/python").symlink_to(tmp_path / "nowhere")
    (laptop / ".venv/runtime.installed").write_text(PINS)
    asked = requests_to_the_index()

    first = run(laptop / "start-mac.command")
    assert first.stdout == "cp311-abi3-manylinux2014_x86_64 serve --lan --open\n", first.stderr
    assert (asked, "Press Enter" in first.stderr) == ([], False)

    failing = run(laptop / "start-mac.command", "--wrong")
    assert (failing.returncode, failing.stderr) == (1, "\n按 Enter 關閉 Press Enter to close.\n")


@linux
def test_a_failed_install_leaves_no_environment_but_a_failed_upgrade_keeps_the_old(program):
    pins, start = program / "requirements.txt", program / "scripts/start"
    pins.write_text("absent==1.0")
    failed = run(start)
    assert (failed.returncode, (program / ".venv").exists()) == (1, False)
    assert re.search(r"absent==1\.0.*安裝失敗.*Installing failed", failed.stderr, re.DOTALL)
    pins.write_text(PINS)
    assert run(start, "--demo").stdout.endswith(" serve --demo\n")
    pins.write_text("absent==1.0")
    assert run(start).returncode == 1
    pins.write_text(PINS)
    again = run(start)
    assert (again.returncode, again.stderr) == (0, "")


def test_a_folder_holds_the_wheels_of_the_platform_that_it_is_for(tmp_path, program):
    folder = tmp_path / "stick"
    assert make(program, folder, "--for", "windows").returncode == 0
    assert wheels_in(folder) == [
        "native-1.0-cp311-abi3-win_amd64.whl",
        "only_windows-1.0-py3-none-any.whl",
    ]
    (folder / "assets/older.js").touch()
    (folder / "python-installer.exe").touch()
    assert make(program, folder, "--for", "macos-arm64", "--python", "3.13").returncode == 0
    assert wheels_in(folder) == ["native-1.0-cp311-abi3-macosx_11_0_arm64.whl"]
    assert not (folder / "assets/older.js").exists()
    assert (folder / "python-installer.exe").exists()

    wrong_laptop = run(folder / "scripts/start")
    assert (wrong_laptop.returncode, "macos-arm64: 3.13" in wrong_laptop.stderr) == (1, True)
    (folder / "wheels/pythons.json").unlink()
    assert "is incomplete" in run(folder / "scripts/start").stderr


@pytest.mark.parametrize(
    ("arguments", "metadata", "cause"),
    [
        (["../new", "--for", "macos-x86_64"], "", "Python 3.12 on macos-x86_64: pip could not"),
        (["../new", "--for", "windows"], "Requires-Dist: tint; os_name == 'nt'", "not pinned"),
        (["../new", "--for", "windows"], "Requires-Python: >=3.12", "needs Python >=3.12"),
        (["../new", "--for", "macos-arm64", "--python", "3.11"], "", "takes 3.12, 3.13, 3.14"),
        (["../index", "--for", "linux"], "", "holds other files"),
        (["docs/new", "--for", "linux"], "", "apart from the program's own"),
    ],
)
def test_a_folder_that_would_not_install_is_refused(program, index, arguments, metadata, cause):
    wheel(index, "only_windows", metadata=metadata)
    refused = make(program, *arguments)
    assert (refused.returncode != 0, cause in refused.stderr) == (True, True), refused.stderr
    assert "Traceback" not in refused.stderr
    assert not list(program.parent.rglob("pythons.json"))


def test_the_real_program_serves_from_its_offline_folder(tmp_path):
    offline_folder.make(tmp_path / "stick", [])
    assert not (tmp_path / "stick/.venv").exists()
    # macOS leaves such a file beside each one that it copies to a USB stick.
    (tmp_path / "stick/assets/scripts/._boot.js").write_bytes(b"\0\5\x16\7Mac OS X")
    with Served(tmp_path / "run", command=[sys.executable, tmp_path / "stick/app.py"]) as served:
        script = re.search(r"/bundles/\w+\.js", served.http.get(f"{served.url}/join").text)[0]
        assert b"\0\5\x16\7" not in served.http.get(served.url + script).content
        assert served.open().form(8)["totals"]["people"] == 0


def python(version, build, machine="AMD64", standard=True, modules=("ensurepip",)):
    return {
        "version": version,
        "build": build,
        "machine": machine,
        "standard": standard,
        "modules": modules,
    }


@pytest.fixture
def laptop(tmp_path, monkeypatch):
    """Returns a function that makes some commands the only Pythons that there are."""
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(sys, "executable", "python")

    def install(pythons):
        for command, answer in pythons.items():
            name, _, option = command.partition(" ")
            with (tmp_path / name).open("a") as file:
                file.write(f"#!/bin/sh\n[ $1 = {option or '-c'} ] && echo '{json.dumps(answer)}'\n")
            (tmp_path / name).chmod(0o755)

    return install


MAC = "macosx-10.13-universal2"


@pytest.mark.parametrize(
    ("pythons", "chosen"),
    [
        ({"python": python("3.15", "win-amd64"), "py -3.14": python("3.14", "win-amd64")}, "3.14"),
        ({"py -3.12": python("3.12", "win32"), "python": python("3.13", "win-amd64")}, "3.13"),
        (
            {"python3.11": python("3.11", MAC, "arm64"), "python3": python("3.13", MAC, "arm64")},
            "3.13",
        ),
        ({"python3.11": python("3.11", "linux-aarch64")}, "3.11"),
    ],
)
def test_the_python_that_is_chosen_has_wheels(laptop, pythons, chosen):
    laptop(pythons)
    assert environment.choose(None).version == chosen


@pytest.mark.parametrize(
    ("only", "found"),
    [
        (python("3.15", "win-amd64"), "3.15 (windows)"),
        (python("3.13", "win-arm64"), "3.13 (win-arm64)"),
        (python("3.11", MAC, "x86_64"), "3.11 (macos-x86_64)"),
        (python("3.14", "win-amd64", standard=False), "free-threaded"),
        (python("3.11", "linux-x86_64", modules=[]), "no python3-venv"),
    ],
)
def test_without_such_a_python_the_error_says_what_was_found_and_what_suits(laptop, only, found):
    laptop({"python": only})
    with pytest.raises(environment.CannotInstall, match=re.escape(found)) as raised:
        environment.choose(None)
    assert "windows: 3.11, 3.12, 3.13, 3.14" in str(raised.value)


@pytest.mark.parametrize("target", wheels.targets(), ids=str)
def test_every_pin_has_been_seen_to_have_a_wheel(target):
    pins, listed = wheels.read_pins(ROOT / "requirements.txt"), wheels.LISTING.read_text().split()
    assert target.lacks(pins, listed) == [], "run `python -m scripts.wheels`"


def test_the_manual_names_the_pythons_that_are_checked():
    manual = (ROOT / "docs/running.md").read_text("utf-8")
    for platform, versions in environment.PYTHONS.items():
        assert f"| `{platform}` | {', '.join(versions)} |" in manual


@pytest.mark.parametrize(
    "path", [*ROOT.glob("*.cmd"), *ROOT.glob("scripts/*.cmd")], ids=lambda p: p.name
)
def test_a_batch_file_reads_alike_in_every_code_page_and_names_what_exists(path):
    text = path.read_bytes().decode("ascii")
    assert text.count("\n") == text.count("\r\n")
    assert set(re.findall(r"goto (\w+)", text)) == set(re.findall(r"^:(\w+)", text, re.MULTILINE))
    for start, name in re.findall(r'"(%~dp0|%ROOT%\\)(\w[^"]*)"', text):
        assert ((path.parent if start == "%~dp0" else ROOT) / name.replace("\\", "/")).is_file()
