import re
import shutil
import socket
import subprocess
import sys
import sysconfig
import venv

import pytest

from dashboard import __version__
from dashboard.server import lan_addresses
from tests.kit.running.served import COMMAND, ROOT, Served


def run(*arguments):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=90
    )


def test_the_version_is_printed():
    result = run("--version")
    assert (result.returncode, result.stdout) == (0, f"command-post {__version__}\n")


def test_a_token_is_all_that_is_printed_and_works_made_before_or_while_serving(tmp_path):
    early = run("token", "--role", "planning", "--data", tmp_path / "data")
    with Served(tmp_path, "--demo") as served:
        late = run("token", "--role", "lead", "--group", "logistics", "--data", served.data)
        for made in (early, late):
            assert (made.stdout.count("\n"), made.stderr) == (1, "")
            served.only_incident().do("log.add", token=made.stdout.strip(), text="由程式寫入")
        rows = served.only_incident().form(9)["rows"][-2:]
        assert [(row["by"], row["group"]) for row in rows] == [("API", None), ("API", "logistics")]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["token", "--role", "lead"], "--group goes with --role lead"),
        (["token", "--role", "king"], "invalid choice"),
        (["serve", "--port", "70000"], "not a port"),
        (["serve", "--port", "0", "--database", "nonsense"], "URL"),
        (["serve", "--port", "0", "--redis", "nonsense"], "Redis URL"),
    ],
)
def test_a_wrong_option_ends_with_its_cause_and_no_traceback(tmp_path, arguments, cause):
    result = run(*arguments, "--data", tmp_path)
    assert (result.returncode != 0, result.stdout) == (True, "")
    assert cause in result.stderr
    assert "Traceback" not in result.stderr


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = run("serve", "--port", port, "--data", tmp_path)
    assert (result.returncode, f"port {port} is in use" in result.stderr) == (1, True)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux answers on all of 127.0.0.0/8")
@pytest.mark.parametrize("lan", [False, True])
def test_it_listens_on_loopback_alone_unless_opened_to_the_lan(tmp_path, lan):
    with Served(tmp_path, *["--lan"] * lan) as served, socket.socket() as probe:
        assert (probe.connect_ex(("127.0.0.2", served.port)) == 0) == lan
        assert ("█" in served.output) == (lan and bool(lan_addresses()))


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A repository of what is in the working tree now, committed or not."""
    folder = tmp_path_factory.mktemp("checkout")
    listing = ["git", "ls-files", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(listing, cwd=ROOT, text=True).splitlines():
        if (ROOT / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    author = [
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@post.test",
        "-c",
        "commit.gpgsign=false",
    ]
    for step in (["init", "-q"], ["add", "."], [*author, "commit", "-qm", "Test"]):
        subprocess.run(["git", *step], cwd=folder, check=True)
    return folder


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_serves_the_demo_outside_the_checkout(tmp_path, checkout, source):
    wanted = f"git+{checkout.as_uri()}"
    if source == "wheel":
        build = [sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, checkout]
        subprocess.run(build, check=True, capture_output=True)
        (wanted,) = tmp_path.glob("*.whl")
    # The new environment borrows this one's dependencies, which saves downloading them again.
    home = tmp_path / "environment"
    venv.create(home)
    (packages,) = home.glob("lib/python*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    install = [home / "bin/python", "-m", "pip", "install", "-q"]
    subprocess.run([*install, wanted], check=True, capture_output=True, cwd=tmp_path)

    with Served(tmp_path / "run", "--demo", command=[str(home / "bin/command-post")]) as served:
        incident = served.only_incident()
        page = served.http.get(f"{served.url}/incidents/{incident.id}/wall").text
        bundles = [
            served.http.get(served.url + url) for url in re.findall(r"/bundles/[\w.]+", page)
        ]
        assert [each.headers["Content-Encoding"] for each in bundles] == ["gzip"] * 3
        assert all("immutable" in each.headers["Cache-Control"] for each in bundles)
        for asset in (ROOT / "assets").glob("s*/**/*.*"):
            assert any(asset.read_bytes() in each.content for each in bundles), asset
        assert served.http.get(f"{served.url}/service-worker.js").ok
        english = served.http.get(f"{served.url}/join", cookies={"post_lang": "en"})
        assert "Enter your code" in english.text
        assert incident.form(8)["totals"]["people"] == 483
        assert incident.take("units", "單位,人數\n甲隊,10".encode(), apply=False)["row_count"] == 1
