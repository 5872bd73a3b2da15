"""Writes a snapshot whenever an incident has gained enough events to fill one."""

import logging
import time

from sqlalchemy.exc import SQLAlchemyError

from state.post import Post
from state.refusal import NotFound

EVERY_SECONDS = 2
_BETWEEN_SECONDS = 0.02

logger = logging.getLogger(__name__)


def keep_snapshots(post: Post) -> None:
    while True:
        time.sleep(EVERY_SECONDS)
        try:
            for incident in post.incidents():
                while post.snapshots.save_next(incident):
                    time.sleep(_BETWEEN_SECONDS)
        except (SQLAlchemyError, NotFound) as error:
            logger.debug("No snapshot was written, which only slows the next start: %s", error)
