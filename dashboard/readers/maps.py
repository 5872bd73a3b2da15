"""Parsing a map file, which runs in a reader process."""

from datetime import datetime

from dashboard.exchange.maps.fitting import Candidate, candidates_of
from dashboard.readers.child import Progress


def map_job(now: datetime, data: bytes, progress: Progress) -> list[Candidate]:
    return candidates_of(data, now)
