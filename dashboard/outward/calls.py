"""The only place from which the server calls another computer."""

import gevent
import requests

# The timeout for connecting, and for each piece of an answer. It is generous because a mobile link
# can be slow and still be alive.
PATIENCE_SECONDS = 10
LONGEST_SECONDS = 120


class Unreachable(Exception):
    """Raised when a call gets no complete answer within the limits of time and size."""


def call(
    url: str,
    most_megabytes: int,
    body: bytes | None = None,
    *,
    patience: float = PATIENCE_SECONDS,
    longest: float = LONGEST_SECONDS,
) -> tuple[int, bytes]:
    """Sends a GET, or a POST if there is a body, and returns the answer's status and content.

    Redirects are not followed, because they could lead anywhere.
    """
    answer = bytearray()
    try:
        with (
            gevent.Timeout(longest, Unreachable("it took too long")),
            requests.request(
                "GET" if body is None else "POST",
                url,
                data=body,
                headers={"Content-Type": "application/json"} if body else {},
                timeout=patience,
                allow_redirects=False,
                stream=True,
            ) as reply,
        ):
            for piece in reply.iter_content(64 * 1024):
                answer += piece
                if len(answer) > most_megabytes << 20:
                    raise Unreachable(f"its answer is over {most_megabytes} MB")
            return reply.status_code, bytes(answer)
    except (requests.RequestException, ValueError) as error:
        raise Unreachable(type(error).__name__) from None
