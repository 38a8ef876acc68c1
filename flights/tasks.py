from celery import shared_task

from flights.reference.download import refresh_reference


@shared_task
def refresh_reference_data() -> None:
    refresh_reference()
