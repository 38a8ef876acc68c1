import logging

from celery import shared_task
from django.db import InterfaceError, OperationalError

from ingest.cycle import run_cycle

logger = logging.getLogger(__name__)


@shared_task
def cycle() -> None:
    try:
        run_cycle()
    except (OperationalError, InterfaceError) as error:
        cause = str(error).strip().partition("\n")[0]
        logger.warning("A cycle was lost, because the database is unavailable: %s", cause)
