import logging

from celery import shared_task
from django.conf import settings
from django.db import InterfaceError, OperationalError

from ingest import ecfmp
from ingest.cycle import follow_feed, run_cycle
from ingest.feed.pace import is_paced
from ingest.hoppie import poll_if_due
from swim.core.memory import release_memory

logger = logging.getLogger(__name__)


@shared_task(time_limit=settings.SWIM_STUCK_SECONDS)
def cycle() -> None:
    try:
        if not is_paced(settings.SWIM_FEED_URL, settings.SWIM_FEED_INTERVAL):
            run_cycle()
        elif not follow_feed():
            return
    except (OperationalError, InterfaceError) as error:
        logger.warning("A cycle was lost, because the database is unavailable: %s", error)
    release_memory()


@shared_task
def poll_hoppie() -> None:
    try:
        poll_if_due()
    except (OperationalError, InterfaceError) as error:
        logger.warning("Hoppie was not polled, because the database is unavailable: %s", error)


@shared_task
def poll_ecfmp() -> None:
    try:
        ecfmp.poll_if_due()
    except (OperationalError, InterfaceError) as error:
        logger.warning("ECFMP was not polled, because the database is unavailable: %s", error)
