"""Keep keys out of logs, wherever in a request a caller put them."""

import logging
import re

SECRET = re.compile(r"(swim_(?:sys|par|dev|pub)_\w{0,10}|api[_-]?key=(?!swim_))[^\s&\"']*", re.I)


def redact(text: str) -> str:
    """Leave a key's public prefix, by which an operator can find it."""
    return SECRET.sub(r"\1…", text)


class RedactingFormatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%dT%H:%M:%SZ")

    def format(self, record: logging.LogRecord) -> str:
        return redact(super().format(record))
