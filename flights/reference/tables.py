"""Reading the text files of the reference folder."""

import csv
from collections.abc import Iterator
from contextlib import AbstractContextManager
from operator import itemgetter
from typing import IO, Protocol


class Openable(Protocol):
    """A path, or a file within an archive."""

    def open(
        self, *, encoding: str, errors: str, newline: str | None
    ) -> AbstractContextManager[IO[str]]: ...


def read_lines(path: Openable) -> Iterator[str]:
    """Without NUL: names end up in the database, and PostgreSQL refuses it."""
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        yield from (line.replace("\0", "") for line in file)


def read_columns(path: Openable, *names: str) -> Iterator[tuple[str, ...]]:
    """Two or more named columns of each CSV row. A row that is too short is left out."""
    rows = csv.reader(read_lines(path))
    try:
        header = [name.strip().lower() for name in next(rows, [])]
        if missing := [name for name in names if name not in header]:
            raise ValueError(f"it has no column {missing[0]}")
        indexes = [header.index(name) for name in names]
        pick, last = itemgetter(*indexes), max(indexes)
        yield from (pick(row) for row in rows if len(row) > last)
    except csv.Error as error:
        raise ValueError(f"it is not CSV ({error})") from None


def read_point(lat: str, lon: str) -> tuple[float, float] | None:
    try:
        point = float(lat), float(lon)
    except ValueError:
        return None
    return point if abs(point[0]) <= 90 and abs(point[1]) <= 180 else None


def read_feet(text: str) -> int | None:
    try:
        return round(float(text))
    except (ValueError, OverflowError):
        return None
