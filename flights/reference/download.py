"""Keep the downloaded reference files fresh. A bad download never replaces a good file."""

import logging
from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from django.conf import settings

from flights.reference.current import current_reference, reference_folder
from flights.reference.files import FILES, ReferenceFile
from flights.reference.navigation import downloads
from flights.reference.navigation.airac import cycle_on
from swim.core.fetch import FetchError, fetch
from swim.core.times import utc_now

logger = logging.getLogger(__name__)

MAX_AGE = timedelta(days=7)
MAX_BYTES = 32_000_000
MAX_SECONDS = 120
FAILURES = "download-failures.txt"


class Download(NamedTuple):
    name: str
    url: str
    count_records: Callable[[Path], int]  # Raises OSError or ValueError for a useless file.


def refresh_reference(files: Iterable[ReferenceFile[Any]] = FILES) -> None:
    """Download each file that is missing, unusable or out of date. The next call retries."""
    if settings.SWIM_REFERENCE_DIR is not None:
        return
    folder = reference_folder()
    folder.mkdir(parents=True, exist_ok=True)
    failures = []
    with TemporaryDirectory(dir=folder, prefix=".download-") as staging:
        staged = []
        for file in [*_reference_due(files, folder), *_navigation_due(folder)]:
            try:
                _download(file, Path(staging, file.name), folder / file.name)
                staged.append(file.name)
            except FetchError as error:
                failures.append(f"the download of {file.name} {error}")
            except (OSError, ValueError) as error:
                failures.append(f"the download of {file.name} cannot be used: {error}")
        # Together, so that each process reloads once.
        for name in staged:
            Path(staging, name).replace(folder / name)
    if staged:
        logger.info("Downloaded reference data: %s", ", ".join(staged))
    if failures and failures != download_failures():
        logger.warning("Reference data was not refreshed, and will be retried: %s", failures[0])
    (folder / FAILURES).write_text("\n".join(failures), encoding="utf-8")


def download_failures() -> list[str]:
    """What went wrong in the last refresh, whichever process ran it."""
    try:
        return (reference_folder() / FAILURES).read_text("utf-8").splitlines()
    except (OSError, ValueError):
        return []


def _reference_due(files: Iterable[ReferenceFile[Any]], folder: Path) -> Iterator[Download]:
    problems = current_reference().problems
    for file in files:
        is_bad = any(problem.startswith(f"{file.name} ") for problem in problems)
        if is_bad or _saved(folder / file.name) < utc_now() - MAX_AGE:
            yield Download(file.name, f"{file.published_at}/{file.name}", partial(_count, file))


def _count(file: ReferenceFile[Any], path: Path) -> int:
    return len(file.read(path))


def _navigation_due(folder: Path) -> Iterator[Download]:
    """Only for a hub that follows VATSIM's own feed, and only what its operator does not supply."""
    if settings.SWIM_FEED_URL != settings.VATSIM_FEED_URL:
        return
    now = utc_now()
    loaded = [edition.file for edition in current_reference().navigation.editions]
    for name, tables in downloads.TABLES.items():
        paths = {file.path for file in loaded if file.name in tables}
        if not paths:
            is_due = True
        elif paths != {folder / name}:
            is_due = False
        elif name in downloads.NASR_ZIPS:
            is_due = _saved(folder / name).date() < cycle_on(now.date())
        else:
            is_due = _saved(folder / name) < now - MAX_AGE
        if is_due:
            yield Download(name, downloads.address(name, now.date()), downloads.count_records)


def _saved(path: Path) -> datetime:
    return datetime.fromtimestamp(path.stat().st_mtime, UTC)


def _download(file: Download, staged: Path, present: Path) -> None:
    staged.write_bytes(fetch(file.url, seconds=MAX_SECONDS, max_bytes=MAX_BYTES))
    count = file.count_records(staged)
    try:
        count_now = file.count_records(present)
    except (OSError, ValueError):
        return
    if count < count_now / 2:
        raise ValueError(f"it holds {count} records, where ours holds {count_now}")
