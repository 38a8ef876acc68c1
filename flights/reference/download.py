"""Keep the downloaded reference files fresh. A bad download never replaces a good file."""

import logging
import time
from collections.abc import Iterable
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.conf import settings

from flights.reference.current import current_reference, reference_folder
from flights.reference.files import FILES, ReferenceFile
from swim.core.fetch import FetchError, fetch

logger = logging.getLogger(__name__)

MAX_AGE = timedelta(days=7)
MAX_BYTES = 32_000_000
MAX_SECONDS = 120
FAILURES = "download-failures.txt"


def refresh_reference(files: Iterable[ReferenceFile[Any]] = FILES) -> None:
    """Download each file that is missing, unusable or a week old. The next call retries."""
    if settings.SWIM_REFERENCE_DIR is not None:
        return
    folder = reference_folder()
    folder.mkdir(parents=True, exist_ok=True)
    failures = []
    with TemporaryDirectory(dir=folder, prefix=".download-") as staging:
        staged = []
        for file in [file for file in files if _is_due(file.name, folder)]:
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


def _is_due(name: str, folder: Path) -> bool:
    if any(problem.startswith(f"{name} ") for problem in current_reference().problems):
        return True
    return time.time() - (folder / name).stat().st_mtime > MAX_AGE.total_seconds()


def _download(file: ReferenceFile[Any], staged: Path, present: Path) -> None:
    url = f"{file.published_at}/{file.name}"
    staged.write_bytes(fetch(url, seconds=MAX_SECONDS, max_bytes=MAX_BYTES))
    count = len(file.read(staged))
    try:
        count_now = len(file.read(present))
    except (OSError, ValueError):
        return
    if count < count_now / 2:
        raise ValueError(f"it holds {count} records, where ours holds {count_now}")
