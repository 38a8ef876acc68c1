from celery import shared_task

from swim.webhooks.actions import follow_keys
from swim.webhooks.courier import start_courier


@shared_task
def deliver_webhooks() -> None:
    start_courier()
    follow_keys()
