"""Fetches the pinned packages' wheels for any platform, from any platform.

`python -m scripts.wheels` fetches them into `build/wheels` for every platform and Python that we
name, and lists them in `tests/wheels.txt`, which a test holds against the pins.
"""

import subprocess
import sys
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from email import message_from_bytes
from functools import cached_property
from pathlib import Path

from packaging import tags
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name, parse_wheel_filename

from scripts.environment import PYTHONS, ROOT

LISTING = ROOT / "tests" / "wheels.txt"
OLDEST_MACOS, OLDEST_GLIBC = (13, 0), 28

_MARKER_NAMES = ("os_name", "sys_platform", "platform_system", "platform_machine")
_MARKERS = {
    "windows": ("nt", "win32", "Windows", "AMD64"),
    "macos-arm64": ("posix", "darwin", "Darwin", "arm64"),
    "macos-x86_64": ("posix", "darwin", "Darwin", "x86_64"),
    "linux": ("posix", "linux", "Linux", "x86_64"),
}
_PLATFORM_TAGS = {
    "windows": ["win_amd64"],
    "macos-arm64": list(tags.mac_platforms(OLDEST_MACOS, "arm64")),
    "macos-x86_64": list(tags.mac_platforms(OLDEST_MACOS, "x86_64")),
    "linux": [
        *(f"manylinux_2_{minor}_x86_64" for minor in range(OLDEST_GLIBC, 4, -1)),
        *(f"manylinux{year}_x86_64" for year in (2014, 2010, 1)),
    ],
}


class MissingWheel(Exception):
    """Raised when a platform could not install the pins from wheels alone."""


@dataclass(frozen=True)
class Target:
    platform: str
    python: str

    def __str__(self) -> str:
        return f"Python {self.python} on {self.platform}"

    @cached_property
    def _tags(self) -> set[tags.Tag]:
        version = tuple(map(int, self.python.split(".")))
        abi, platforms = "cp" + self.python.replace(".", ""), _PLATFORM_TAGS[self.platform]
        return {
            *tags.cpython_tags(version, [abi], platforms),
            *tags.compatible_tags(version, abi, platforms),
        }

    def needs(self, requirement: Requirement) -> bool:
        """Says whether a requirement applies, to an early or a late release of this Python.

        pip cannot be left to decide, because it reads markers for the computer that it runs on.
        """
        markers = dict(zip(_MARKER_NAMES, _MARKERS[self.platform], strict=True)) | {
            "implementation_name": "cpython",
            "platform_python_implementation": "CPython",
            "python_version": self.python,
            "extra": "",
        }
        return not requirement.marker or any(
            requirement.marker.evaluate(markers | {"python_full_version": f"{self.python}.{patch}"})
            for patch in (0, 99)
        )

    def wheel_of(self, wanted: Requirement, files: Iterable[str]) -> str | None:
        prefix = canonicalize_name(wanted.name)
        for file in files:
            if canonicalize_name(file.partition("-")[0]) == prefix:
                _, version, _, built_for = parse_wheel_filename(file)
                if version in wanted.specifier and built_for & self._tags:
                    return file
        return None

    def lacks(self, pins: Iterable[Requirement], files: Sequence[str]) -> list[str]:
        missing = (pin for pin in pins if self.needs(pin) and not self.wheel_of(pin, files))
        return [f"{pin.name}{pin.specifier}" for pin in missing]


def targets(platforms: Iterable[str] = PYTHONS) -> list[Target]:
    return [Target(platform, python) for platform in platforms for python in PYTHONS[platform]]


def read_pins(file: Path) -> list[Requirement]:
    lines = (line.partition("#")[0].strip() for line in file.read_text("utf-8").splitlines())
    return [Requirement(line) for line in lines if line]


def _files(folder: Path) -> list[str]:
    return sorted(each.name for each in folder.glob("[!.]*.whl"))


def _download(target: Target, pins: Sequence[str], folder: Path) -> None:
    command = [sys.executable, "-m", "pip", "download", "--quiet", "--disable-pip-version-check"]
    command += ["--no-deps", "--only-binary", ":all:", "--dest", str(folder)]
    command += ["--implementation", "cp", "--python-version", target.python]
    command += ["--ignore-requires-python"]  # pip would take 3.11 to mean 3.11.0
    command += [f"--platform={each}" for each in _PLATFORM_TAGS[target.platform]]
    if subprocess.run([*command, *pins]).returncode:
        raise MissingWheel(f"{target}: pip could not fetch a wheel, for the reason above")


def _require_complete(target: Target, wheels: Sequence[str], folder: Path) -> None:
    """Refuses wheels that need another Python, or a package that is not among them."""
    for wheel in wheels:
        try:
            with zipfile.ZipFile(folder / wheel) as archive:
                name = next(
                    each for each in archive.namelist() if each.split("/")[1:] == ["METADATA"]
                )
                metadata = message_from_bytes(archive.read(name))
        except zipfile.BadZipFile:
            raise MissingWheel(f"{folder / wheel} is damaged. Delete it, and try again") from None
        if f"{target.python}.99" not in SpecifierSet(metadata.get("Requires-Python", "")):
            raise MissingWheel(f"{target}: {wheel} needs Python {metadata['Requires-Python']}")
        if unpinned := target.lacks(
            map(Requirement, metadata.get_all("Requires-Dist", [])), wheels
        ):
            raise MissingWheel(f"{target}: {wheel} needs {unpinned[0]}, which is not pinned")


def fetch(wanted: Iterable[Target], pins: Sequence[Requirement], folder: Path) -> list[str]:
    """Fetches the wheels that a folder lacks, and returns the names of all that are needed."""
    needed: set[str] = set()
    for target in wanted:
        if missing := target.lacks(pins, _files(folder)):
            _download(target, missing, folder)
        files = _files(folder)
        if missing := target.lacks(pins, files):
            raise MissingWheel(f"{target}: there is no wheel of {', '.join(missing)}")
        wheels = [
            file for pin in filter(target.needs, pins) if (file := target.wheel_of(pin, files))
        ]
        _require_complete(target, wheels, folder)
        print(f"{target}: {len(wheels)} wheels", flush=True)
        needed.update(wheels)
    return sorted(needed)


if __name__ == "__main__":
    try:
        found = fetch(targets(), read_pins(ROOT / "requirements.txt"), ROOT / "build" / "wheels")
    except MissingWheel as error:
        sys.exit(str(error))
    LISTING.write_text("".join(f"{each}\n" for each in found), "utf-8", newline="\n")
