"""Reading a request's body past the usual limit."""

from flask import request
from werkzeug.exceptions import RequestEntityTooLarge

from dashboard.guard import TooLarge


def uploaded(most_megabytes: int) -> bytes:
    request.max_content_length = most_megabytes << 20
    try:
        return request.get_data()
    except RequestEntityTooLarge:
        raise TooLarge(
            f"檔案：最大 {most_megabytes} MB", f"File: at most {most_megabytes} MB", "file"
        ) from None
