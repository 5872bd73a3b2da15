"""The errors with which the readers refuse a whole file."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

from forms.fields import Problem


def refused(zh: str, en: str) -> Problem:
    return Problem(f"檔案：{zh}", f"File: {en}", "file")


@contextmanager
def refusing_bad_json() -> Iterator[None]:
    """Turns the errors of Python's JSON parser into refusals that a person can act on."""
    try:
        yield
    except json.JSONDecodeError as error:
        raise refused(
            f"JSON 第 {error.lineno} 行有誤", f"the JSON breaks at line {error.lineno}: {error.msg}"
        ) from None
    except (ValueError, RecursionError):
        raise refused(
            "JSON 太多層或數字太長", "the JSON nests too deeply, or has too long a number"
        ) from None
