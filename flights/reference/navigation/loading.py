"""Find the navigation files and read them. A bad one costs only its own data."""

import threading
from collections.abc import Callable
from datetime import UTC, date, datetime
from functools import lru_cache
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path
from typing import NamedTuple

from flights.reference.navigation import nasr, ourairports, xplane
from flights.reference.navigation.chart import Edition, Navigation
from flights.reference.navigation.opening import DataFile, files_in
from flights.reference.navigation.records import Records, on_earth

PACKAGE, PACKAGE_FOLDER = "bluesky-navdata", "bluesky/resources/navdata"
PACKAGED_FILES = ("fix.dat", "nav.dat", "awy.dat")
XPLANE, NASR, OURAIRPORTS = "X-Plane", "FAA NASR", "OurAirports"
READERS: dict[str, tuple[str, Callable[[DataFile], Records]]] = {
    "fix.dat": (XPLANE, xplane.read_fixes),
    "nav.dat": (XPLANE, xplane.read_navaids),
    "awy.dat": (XPLANE, xplane.read_airways),
    "earth_fix.dat": (XPLANE, xplane.read_fixes),
    "earth_nav.dat": (XPLANE, xplane.read_navaids),
    "earth_awy.dat": (XPLANE, xplane.read_airways),
    "fix_base.csv": (NASR, nasr.read_fixes),
    "nav_base.csv": (NASR, nasr.read_navaids),
    "awy_seg.csv": (NASR, nasr.read_airways),
    "awy_seg_alt.csv": (NASR, nasr.read_airways),
    "dp_rte.csv": (NASR, nasr.read_sids),
    "star_rte.csv": (NASR, nasr.read_stars),
    "navaids.csv": (OURAIRPORTS, ourairports.read_navaids),
}
_loading = threading.Lock()


class Found(NamedTuple):
    """A file as it now stands: one that is replaced is another."""

    path: Path
    inode: int
    modified_ns: int
    size: int


def find_files(*folders: Path | None) -> tuple[Found, ...]:
    """The files that are known by name, and the zips, which may hold some."""
    found = []
    for path in sorted({path for folder in folders if folder for path in _listing(folder)}):
        try:
            stat = path.stat()
        except OSError:
            found.append(Found(path, 0, 0, 0))
        else:
            found.append(Found(path, stat.st_ino, stat.st_mtime_ns, stat.st_size))
    return tuple(found)


def _listing(folder: Path) -> list[Path]:
    try:
        paths = list(folder.iterdir())
    except OSError:
        return []
    return [p for p in paths if p.suffix.lower() == ".zip" or DataFile(p).name in READERS]


def load_navigation(files: tuple[Found, ...] = ()) -> Navigation:
    """The packaged data, and these files over it. `Navigation.problems` names what was bad."""
    with _loading:  # Threads that ask together would each build their own.
        return _load(files)


@lru_cache(maxsize=1)
def _load(files: tuple[Found, ...]) -> Navigation:
    problems: list[str] = []
    own = [each for found in files for each in _read_all(found.path, problems)]
    own.sort(key=lambda each: _precedence(each[0]), reverse=True)
    packaged = [each for path in _packaged(problems) for each in _read_all(path, problems)]
    return Navigation([*own, *packaged], problems)


def _precedence(edition: Edition) -> tuple[bool, date]:
    """OurAirports' rows have no dates, and some are old, so any survey outranks them."""
    return edition.source != OURAIRPORTS, edition.effective


def _packaged(problems: list[str]) -> list[Path]:
    try:
        # Not by import: that would run the BlueSky simulator's own package, were it installed.
        folder = Path(str(distribution(PACKAGE).locate_file(PACKAGE_FOLDER)))
    except PackageNotFoundError:
        problems.append(f"the package {PACKAGE} is not installed")
        return []
    return [folder / name for name in PACKAGED_FILES]


def _read_all(path: Path, problems: list[str]) -> list[tuple[Edition, Records]]:
    """Each decompressor has errors of its own for damage, with no common base."""
    editions = []
    try:
        files = [file for file in files_in(path) if file.name in READERS]
    except Exception as error:
        files = []
        problems.append(_problem(DataFile(path), error))
    for file in files:
        try:
            editions.append(_read(file))
        except Exception as error:
            problems.append(_problem(file, error))
    return editions


def read_editions(path: Path) -> list[Edition]:
    """What one file or zip holds. Raises ValueError if any of it is bad, or it holds nothing."""
    problems: list[str] = []
    editions = [edition for edition, _ in _read_all(path, problems)]
    if problems or not editions:
        raise ValueError(problems[0] if problems else "it holds no table that we know")
    return editions


def _read(file: DataFile) -> tuple[Edition, Records]:
    source, reader = READERS[file.name]
    records = reader(file)
    records.points = records.points[on_earth(records.points)]
    if not len(records):
        raise ValueError("it holds no records")
    saved = datetime.fromtimestamp(file.path.stat().st_mtime, UTC).date()
    return Edition(source, file, records.effective or saved, len(records)), records


def _problem(file: DataFile, error: Exception) -> str:
    return f"{file} cannot be used: {getattr(error, 'strerror', None) or error}"
