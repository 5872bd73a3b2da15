"""The recipes of docs/recipes.md work as they are written, on a copy of the project."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
COPIED = ("assets", "callbacks", "dashboard", "forms", "layouts", "state", "tests")


def blocks_under(heading):
    """Gives the language, the file and the text of each block that a recipe has."""
    sections = re.split(r"^## ", (ROOT / "docs/recipes.md").read_text("utf-8"), flags=re.M)
    section = next(each for each in sections if each.startswith(heading))
    return re.findall(r"^`(\S+\.py)`:\n\n```(python|diff)\n(.*?)^```", section, re.M | re.S)


def follow(heading, root):
    for path, language, text in blocks_under(heading):
        file = root / path
        if language == "python":
            file.write_text(text, "utf-8")
            continue
        for hunk in text.split("@@\n"):
            lines = hunk.splitlines(keepends=True)
            before, after = (
                "".join(each[1:] or "\n" for each in lines if each[0] != sign) for sign in "+-"
            )
            source = file.read_text("utf-8")
            assert source.count(before) == 1, f"{path} no longer has:\n{before}"
            file.write_text(source.replace(before, after), "utf-8")


def test_a_field_is_one_edit_and_a_register_is_three_short_files_and_one_registration():
    ((_, _, field),) = blocks_under("A field")
    assert sum(line.startswith("+") for line in field.splitlines()) == 1
    register = [(kind, text.count("\n") < 30) for _, kind, text in blocks_under("A register")]
    assert register == [("python", True)] * 3 + [("diff", True)]


def test_the_recipes_give_what_they_promise(tmp_path):
    for name in COPIED:
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("node_modules"))
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    for heading in ("A field", "A register", "A command", "A printed form"):
        follow(heading, tmp_path)
    # The suite's own checks must take in the new subject, and pass, with no further edit.
    tests = ["tests/recipes/after_the_recipes.py", "tests/state/test_subjects.py"]
    tests += ["tests/state/test_printed_fields.py", "tests/dashboard/test_every_command.py"]
    tests += ["tests/layouts/test_pages.py", "tests/dashboard/exchange/test_archive.py"]
    wanted = "after_the or radio or units or is_registered or an_example or a_button_for_every"
    wanted += " or holds_the_documents"
    pytest = [sys.executable, "-m", "pytest", "-q", "--tb=short", *tests, "-k", wanted]
    run = subprocess.run(pytest, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout[-5000:]
