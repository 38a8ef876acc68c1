"""Recorded snapshots: saving them, finding them, and playing them as a feed."""

import gzip
import logging
import zlib
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, timedelta
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ingest.feed.poll import HEAD_BYTES, MAX_BYTES, time_at_head
from ingest.feed.shifting import shift
from ingest.parsers.atc import without_names
from ingest.parsers.vatsim import SnapshotError, read_records
from swim.core.times import utc_now

logger = logging.getLogger(__name__)

SUFFIXES = (".json", ".json.gz")
GZIP_MAGIC = b"\x1f\x8b"
# Polls come at the pace of the snapshots. Exactly in step, jitter would miss every other one.
HEAD_START = timedelta(seconds=5)


class RecordingError(ValueError):
    """The message is a whole line for the user."""


class Recorded(NamedTuple):
    time: datetime
    path: Path


def save_snapshot(content: bytes, folder: Path) -> Path:
    """Write the flights and controllers, without names. No reader sees half a file."""
    records = read_records(content)
    for record in records.pilots + records.prefiles:
        record.pop("name", None)
    records = records._replace(
        controllers=without_names(records.controllers), atis=without_names(records.atis)
    )
    path = folder / f"{records.time:%Y%m%dT%H%M%SZ}.json.gz"
    partial = path.with_suffix(".part")
    partial.write_bytes(gzip.compress(records.encode(), compresslevel=6))
    return partial.replace(path)


def read_file(path: Path, limit: int = MAX_BYTES) -> bytes:
    """Up to `limit` bytes of a file, unpacked if it is gzip, whatever its name says."""
    try:
        with path.open("rb") as file:
            if file.peek(2).startswith(GZIP_MAGIC):
                return gzip.GzipFile(fileobj=file).read(limit)
            return file.read(limit)
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise SnapshotError("is truncated or damaged gzip") from None
    except OSError as error:
        raise SnapshotError(f"cannot be read: {error.strerror}") from None


def find_snapshots(paths: Iterable[Path | str]) -> tuple[list[Recorded], list[str]]:
    """The snapshots in these files and folders, oldest first, and what was skipped and why."""
    given = [Path(path).expanduser() for path in paths]
    found, skipped = [], []
    for path in sorted({file for place in given for file in _files(place)}):
        try:
            found.append(Recorded(_time_of(path), path))
        except SnapshotError as error:
            skipped.append(f"{path} {error}")
    if not found:
        nothing = f"There is no .json or .json.gz file in {', '.join(map(str, given))}"
        raise RecordingError(skipped[0] if skipped else nothing)
    return sorted(found), skipped


def _files(path: Path) -> Iterator[Path]:
    if path.is_dir():
        for file in path.rglob("*"):
            if file.name.lower().endswith(SUFFIXES) and not file.name.startswith("."):
                yield file
    elif path.exists():
        yield path
    else:
        raise RecordingError(f"There is no file or folder {path}")


def _time_of(path: Path) -> datetime:
    return time_at_head(read_file(path, HEAD_BYTES)) or read_records(read_file(path)).time


def replay_source(
    paths: Iterable[Path | str], clock: Callable[[], datetime] = utc_now
) -> Callable[[], bytes]:
    """A feed that plays the recording once, at its own pace, from the first time it is asked."""
    recording, skipped = find_snapshots(paths)
    for reason in skipped:
        logger.warning("Skipped: %s", reason)
    start: datetime | None = None

    @lru_cache(maxsize=1)
    def moved(index: int, start: datetime) -> bytes:
        path = recording[index].path
        try:
            records = read_records(read_file(path))
        except SnapshotError as error:
            raise RecordingError(f"{path} {error}") from None
        if index == len(recording) - 1:
            logger.info("This is the recording's last snapshot: the flights now stand still.")
        return shift(records, start - recording[0].time).encode()

    def source() -> bytes:
        nonlocal start
        now = clock()
        start = start or now - HEAD_START
        reached = recording[0].time + abs(now - start)
        return moved(bisect_right(recording, reached, key=lambda each: each.time) - 1, start)

    return source
