"""Work that each server process does for itself, where beat's tasks cannot reach."""

import logging
import threading
import time
from collections.abc import Callable

from django.db import close_old_connections

logger = logging.getLogger(__name__)


def every(seconds: float, work: Callable[[], object], name: str) -> None:
    def repeat() -> None:
        while True:
            time.sleep(seconds)
            try:
                work()
            except Exception:
                logger.exception("The %s thread failed, and will try again", name)
            close_old_connections()

    threading.Thread(target=repeat, name=name, daemon=True).start()
