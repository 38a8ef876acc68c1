import logging
from collections.abc import Iterator
from contextlib import contextmanager

from celery import shared_task
from django.conf import settings

from ingest.cycle import follow_feed, run_cycle
from ingest.feed.pace import is_paced
from ingest.sources.ecfmp import Ecfmp
from ingest.sources.hoppie import Hoppie
from swim.core.guards.isolation import OUTAGES
from swim.core.memory import release_memory

logger = logging.getLogger(__name__)


@shared_task(time_limit=settings.SWIM_STUCK_SECONDS)
def cycle() -> None:
    with _outlasting_outages("A cycle was lost"):
        if not is_paced(settings.SWIM_FEED_URL, settings.SWIM_FEED_INTERVAL):
            run_cycle()
        elif not follow_feed():
            return
    release_memory()


@shared_task
def poll_hoppie() -> None:
    with _outlasting_outages("Hoppie was not polled"):
        Hoppie().poll_if_due()


@shared_task
def poll_ecfmp() -> None:
    with _outlasting_outages("ECFMP was not polled"):
        Ecfmp().poll_if_due()


@contextmanager
def _outlasting_outages(loss: str) -> Iterator[None]:
    try:
        yield
    except OUTAGES as error:
        logger.warning("%s, because the database is unavailable: %s", loss, error)
