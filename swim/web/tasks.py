from datetime import timedelta

from celery import shared_task
from django.conf import settings
from django.core.management import call_command

from apikeys.models import AuditEntry
from flights.atc.roster import expire_controllers
from flights.retention import expire_history
from ingest.models import AcarsMessage
from swim.core.models import Event
from swim.core.retention import delete_in_steps
from swim.core.times import utc_now
from tmi.flow.actions import forget_measures
from tmi.models import Advisory, Program
from tmi.programs import actions
from tmi.reroutes.actions import forget_reroutes

# Controllers outlast a short outage of the feed, as flights do.
SILENT_CONTROLLERS = timedelta(hours=1)


@shared_task
def apply_retention() -> None:
    now = utc_now()
    expire_history(now - settings.SWIM_RETAIN_FLIGHTS, now - settings.SWIM_RETAIN_TRACKS)
    actions.forget(Program.objects.filter(ended_at__lt=now - settings.SWIM_RETAIN_FLIGHTS))
    forget_reroutes(now - settings.SWIM_RETAIN_FLIGHTS)  # Before the advisories that date them.
    lapsed = Advisory.objects.filter(
        program=None, valid_until__lt=now - settings.SWIM_RETAIN_FLIGHTS
    )
    # The day's advisories stay, since they number the next.
    delete_in_steps(lapsed.filter(issued_at__lt=now - timedelta(days=1)))
    forget_measures(now - settings.SWIM_RETAIN_FLIGHTS)
    expire_controllers(now - SILENT_CONTROLLERS)
    # Oldest first, so that the log never has a hole for a client to resume across.
    old_events = Event.objects.filter(created_at__lt=now - settings.SWIM_RETAIN_EVENTS)
    delete_in_steps(old_events.order_by("created_at", "seq"))
    delete_in_steps(AuditEntry.objects.filter(time__lt=now - settings.SWIM_RETAIN_AUDIT))
    delete_in_steps(AcarsMessage.objects.filter(received_at__lt=now - settings.SWIM_RETAIN_TRACKS))
    call_command("clearsessions")
