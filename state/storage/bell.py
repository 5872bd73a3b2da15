"""Uses Redis to tell other workers of changes, and as a cache. Every call works without Redis."""

import logging
import secrets
import time
from collections.abc import Callable
from typing import Literal, TypeVar, cast

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

T = TypeVar("T")

CHANNEL = "command-post:changed"
CACHE_SECONDS = 120
# After a failure Redis is left alone this long, so that writes do not each wait for a timeout.
REST_SECONDS = 2.0

logger = logging.getLogger(__name__)


class Bell:
    def __init__(self, url: str | None) -> None:
        self._redis = None
        if url:
            self._redis = redis.Redis.from_url(
                url, socket_timeout=0.5, socket_connect_timeout=0.5, retry=Retry(NoBackoff(), 0)
            )
        self._worker = secrets.token_hex(8)
        self._resting_until = 0.0
        self.alone = False  # no other worker heard the last ring

    def _try(self, call: Callable[[redis.Redis], T]) -> T | None:
        if self._redis is None or time.monotonic() < self._resting_until:
            return None
        try:
            return call(self._redis)
        except redis.RedisError as error:
            logger.warning("Redis is not answering: %s", error, extra={"event": "redis_down"})
            self._resting_until = time.monotonic() + REST_SECONDS
            return None

    def health(self) -> Literal["ok", "down", "off"]:
        if self._redis is None:
            return "off"
        return "ok" if self._try(lambda client: client.ping()) else "down"

    def ring(self, incident_id: str) -> None:
        heard = self._try(lambda client: client.publish(CHANNEL, f"{self._worker} {incident_id}"))
        self.alone = heard is None or heard <= 1  # this worker's own subscription counts as one

    def listen(self, heard: Callable[[str], None]) -> None:
        """Calls `heard` with each incident that another worker changes.

        It runs for ever, and subscribes again after every outage.
        """
        while self._redis is not None:
            try:
                with self._redis.pubsub(ignore_subscribe_messages=True) as subscription:
                    subscription.subscribe(CHANNEL)
                    while True:
                        if message := subscription.get_message(timeout=1.0):
                            text = message["data"].decode(errors="replace")
                            worker, _, incident_id = text.partition(" ")
                            if worker != self._worker:
                                heard(incident_id)
            except redis.RedisError:
                time.sleep(REST_SECONDS)

    def cached(self, key: str, make: Callable[[], bytes]) -> bytes:
        """Returns the value cached under a key, calling `make` if there is none.

        The key must name everything that the value depends on, because nothing is invalidated.
        """
        key = f"command-post:{key}"
        if found := self._try(lambda client: client.get(key)):
            return cast(bytes, found)
        value = make()
        self._try(lambda client: client.set(key, value, ex=CACHE_SECONDS))
        return value

    def forget(self, incident_id: str) -> None:
        """Drops what is cached under keys that begin with an incident's id."""
        pattern = f"command-post:{incident_id}:*"
        self._try(lambda client: [client.delete(key) for key in client.scan_iter(pattern)])
