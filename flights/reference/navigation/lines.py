"""Parse long tables. numpy reads lines several times faster than Python, but stops at a bad one."""

from collections.abc import Iterator, Mapping
from typing import IO

import numpy as np

from flights.reference.navigation.records import POINT, Table

Columns = Mapping[int, tuple[str, str]]  # The name and type of the value at each index.

CHUNK_CHARACTERS = 200_000
MAX_BAD_LINES = 500


def chunks(text: IO[str]) -> Iterator[list[str]]:
    """Stripped lines, without the blank ones."""
    while chunk := text.read(CHUNK_CHARACTERS) + text.readline():
        yield list(filter(None, map(str.strip, chunk.split("\n"))))


class LineParser:
    """Leaves out the lines that it cannot read. With no `delimiter`, spaces part the values."""

    def __init__(self, columns: Columns, delimiter: str | None = None) -> None:
        self._columns, self._delimiter, self._bad_lines = columns, delimiter, 0

    def parse(self, lines: list[str]) -> Iterator[Table]:
        if not lines:
            return
        try:
            yield np.loadtxt(
                lines,
                list(self._columns.values()),
                comments=None,
                delimiter=self._delimiter,
                quotechar='"' if self._delimiter else None,
                usecols=list(self._columns),
                ndmin=1,
            )
        except ValueError:
            if len(lines) > 1:
                yield from self.parse(lines[: len(lines) // 2])
                yield from self.parse(lines[len(lines) // 2 :])
                return
            self._bad_lines += 1
            if self._bad_lines > MAX_BAD_LINES:
                raise ValueError(f"over {MAX_BAD_LINES} of its lines cannot be read") from None


def as_points(rows: Table) -> Table:
    """Fixes, with whichever of a point's columns the rows have."""
    points = np.zeros(len(rows), POINT)
    points["variation"] = np.nan
    for column in set(POINT.names or ()).intersection(rows.dtype.names or ()):
        points[column] = rows[column]
    return points
