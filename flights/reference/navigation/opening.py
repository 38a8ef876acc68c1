"""Open a navigation file, whether it is plain, gzipped or in a zip."""

import gzip
import io
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

MAX_BYTES = 64_000_000  # Unpacked. The largest real file has about a quarter of that.


class DataFile(NamedTuple):
    path: Path
    member: str | None = None  # Its name within a zip.

    @property
    def name(self) -> str:
        """The name that it is known by."""
        name = PurePosixPath(self.member).name if self.member else self.path.name
        return name.lower().removesuffix(".gz")

    def __str__(self) -> str:
        return f"{self.member} in {self.path.name}" if self.member else self.path.name

    @contextmanager
    def open(self, *, encoding: str, errors: str, newline: str | None) -> Iterator[IO[str]]:
        with ExitStack() as stack:
            packed: Any
            if self.member:
                archive = stack.enter_context(zipfile.ZipFile(self.path))
                packed = stack.enter_context(archive.open(self.member))
            else:
                packed = stack.enter_context(self.path.open("rb"))
            if (self.member or self.path.name).lower().endswith(".gz"):
                packed = stack.enter_context(gzip.open(packed))
            content = io.BufferedReader(_Bounded(packed))
            if content.peek(2)[:2] in (b"\xff\xfe", b"\xfe\xff"):
                encoding = "utf-16"
            yield io.TextIOWrapper(content, encoding, errors, newline)


def files_in(path: Path) -> list[DataFile]:
    if path.suffix.lower() != ".zip":
        return [DataFile(path)]
    with zipfile.ZipFile(path) as archive:
        return [DataFile(path, member) for member in archive.namelist()]


class _Bounded(io.RawIOBase):
    def __init__(self, source: io.BufferedIOBase) -> None:
        self._source, self._left = source, MAX_BYTES

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count = self._source.readinto(buffer)
        self._left -= count
        if self._left < 0:
            raise ValueError(f"it holds over {MAX_BYTES:,} bytes")
        return count
