import re

import pytest

from tests.drills.load import Load

ACCESS_LINE = re.compile(r"127\.0\.0\.1:\d+ - - ")
MAX_LOG_LINES = 40


@pytest.fixture
def load(hub):
    """After the drill, each process's log must still be one that a person can read."""
    before = {log: log.stat().st_size for log in hub.folder.glob("*.log")}
    with Load(hub) as load:
        yield load
    for log, size in before.items():
        if log.stem not in ("postgres", "redis"):
            text = log.read_bytes()[size:].decode()
            lines = [line for line in text.splitlines() if not ACCESS_LINE.match(line)]
            assert len(lines) <= MAX_LOG_LINES, "\n".join([log.name, *lines[:100]])
            # Celery tells of a child that it has lost in two.
            assert text.count("Traceback (") <= 2 * text.count("Task handler raised error"), text
            assert hub.key not in text
