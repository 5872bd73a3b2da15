"""The server's log, for a person at a terminal or as JSON lines for a collector."""

import io
import json
import logging
import sys
from datetime import UTC, datetime


class _AsJson(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "event": getattr(record, "event", record.name),
            "message": record.getMessage(),
            "pid": record.process,
        }
        if record.exc_info:
            line["traceback"] = self.formatException(record.exc_info)
        return json.dumps(line, ensure_ascii=False)


def start_logging(as_json: bool) -> None:
    handler = logging.StreamHandler()
    plain = logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s")
    handler.setFormatter(_AsJson() if as_json else plain)
    logging.basicConfig(handlers=[handler])
    if as_json:
        if isinstance(sys.stderr, io.TextIOWrapper):  # JSON is UTF-8, whatever the code page is
            sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")
        logging.getLogger("dashboard").setLevel(logging.INFO)
