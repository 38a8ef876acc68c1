"""The Celery application and its schedule: `celery -A swim worker` and `celery -A swim beat`."""

import os
from typing import Any

from celery import Celery, signals
from celery.schedules import schedule
from django.conf import settings

from ingest.feed.pace import TICK_SECONDS, is_paced
from swim.core.memory import settle_memory
from swim.core.times import steady_now

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "swim.settings")

app = Celery("swim")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()

PERIODS = {
    "ingest.tasks.cycle": settings.SWIM_FEED_INTERVAL,
    "flights.tasks.refresh_reference_data": 3600,
    "swim.web.tasks.apply_retention": 600,
    "swim.webhooks.tasks.deliver_webhooks": 5,  # It starts the courier in a new worker.
}
if is_paced(settings.SWIM_FEED_URL, settings.SWIM_FEED_INTERVAL):
    PERIODS["ingest.tasks.cycle"] = TICK_SECONDS
if settings.SWIM_HOPPIE_LOGON and settings.SWIM_HOPPIE_STATION:
    PERIODS["ingest.tasks.poll_hoppie"] = 5  # It asks Hoppie only when a poll is due.
if settings.SWIM_ECFMP_URL is not None:
    PERIODS["ingest.tasks.poll_ecfmp"] = 5  # Likewise.
# A task that waited a whole period is dropped, or a stalled worker would come back to a pile.
app.conf.beat_schedule = {
    task: {
        "task": task,
        "schedule": schedule(period, nowfun=steady_now),
        "options": {"expires": max(period, 2)},
    }
    for task, period in PERIODS.items()
}


@signals.beat_init.connect
def run_each_task_at_start(**_: Any) -> None:
    for entry in app.conf.beat_schedule.values():
        app.send_task(entry["task"], expires=60)


@signals.worker_process_init.connect
def prepare_child(**_: Any) -> None:
    settle_memory()


@signals.setup_logging.connect
def keep_django_logging(**_: Any) -> None:
    """While this signal has a receiver, Celery leaves logging as the settings made it."""
