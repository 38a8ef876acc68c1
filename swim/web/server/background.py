"""Celery's worker and beat as threads of the server's own process."""

import threading

from celery.beat import Service
from celery.worker import WorkController

from swim.celery import app

# The cycle, a slow download and the retention can each run while the others do.
WORKER_THREADS = 4


def start_worker_and_beat() -> None:
    app.loader.import_default_modules()
    worker = WorkController(
        app,
        pool_cls="threads",
        concurrency=WORKER_THREADS,
        # A thread pool acknowledges late; with a prefetch limit that would stall the worker.
        prefetch_multiplier=0,
        use_eventloop=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    threading.Thread(target=worker.start, name="worker", daemon=True).start()
    beat = Service(app, scheduler_cls=app.conf.beat_scheduler)
    threading.Thread(target=beat.start, name="beat", daemon=True).start()
