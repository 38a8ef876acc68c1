"""The reference data that this process works with."""

import threading
import time
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from django.conf import settings

from flights.reference.catalogue import Reference, load_reference
from flights.reference.files import FILES
from flights.reference.navigation import find_files

_lock = threading.Lock()
_loaded: tuple[object, Reference] | None = None
_renamed: dict[str, Sequence[str]] | None = None


def reference_folder() -> Path:
    return Path(settings.SWIM_REFERENCE_DIR or settings.SWIM_DATA_DIR / "reference")


def current_reference() -> Reference:
    """Loaded once, and again when a file changes: another process may have downloaded it."""
    global _loaded, _renamed
    folder, navigation_folder = reference_folder(), settings.SWIM_NAVIGATION_DIR
    with _lock:
        versions = [_version(folder / f.name) for f in FILES], find_files(folder, navigation_folder)
        if _loaded is None or _loaded[0] != versions:
            _loaded = None  # First, so that the new data takes the memory of the old.
            reference = load_reference(folder, navigation_folder)
            _renamed = {code: reference.airport_codes(code) for code in reference.renamed_codes}
            _loaded = versions, reference
        return _loaded[1]


def loaded_reference() -> Reference:
    """The last that `current_reference` gave, without another look at the files."""
    loaded = _loaded
    return loaded[1] if loaded else current_reference()


def codes_of(icao: str) -> Sequence[str]:
    """`Reference.airport_codes` for the event loop: it does not wait for a reload."""
    if _renamed is None:
        return current_reference().airport_codes(icao)
    return _renamed.get(icao) or (icao,)


def recent_reference() -> Reference:
    """For what runs in every request: it looks at the files once a second."""
    _look_at_files(int(time.monotonic()), settings.SWIM_REFERENCE_DIR, settings.SWIM_NAVIGATION_DIR)
    return loaded_reference()


@lru_cache(maxsize=1)
def _look_at_files(*_: object) -> None:
    current_reference()


def _version(path: Path) -> tuple[int, int, int] | None:
    try:
        stat = path.stat()
    except OSError:
        return None
    return stat.st_ino, stat.st_mtime_ns, stat.st_size
