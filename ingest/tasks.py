import logging

from celery import shared_task
from django.db import InterfaceError, OperationalError

from ingest.cycle import run_cycle
from ingest.hoppie import poll_if_due

logger = logging.getLogger(__name__)


@shared_task
def cycle() -> None:
    try:
        run_cycle()
    except (OperationalError, InterfaceError) as error:
        logger.warning("A cycle was lost, because the database is unavailable: %s", error)


@shared_task
def poll_hoppie() -> None:
    try:
        poll_if_due()
    except (OperationalError, InterfaceError):
        logger.warning("Hoppie was not polled, because the database is unavailable")
