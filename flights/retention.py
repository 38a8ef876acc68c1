"""Forget flights and tracks. History expires by when we received it, not by its own times."""

from datetime import datetime

from django.db.models import QuerySet

from flights.models import AdlFlight, SwimFlight, TrackPoint
from flights.models.adl import ADL_TABLES
from swim.core.retention import delete_in_steps, steps
from swim.core.writing import writing


def forget_flights(flights: QuerySet[AdlFlight]) -> None:
    for candidates in steps(flights, 500):
        with writing() as write:
            # Asked again under the lock: one may have resumed since.
            uids = list(flights.filter(pk__in=candidates).values_list("pk", flat=True))
            for model in (*ADL_TABLES, SwimFlight, TrackPoint):
                model._default_manager.filter(flight_uid__in=uids).delete()
            write.changed = True


def expire_history(flights_before: datetime, tracks_before: datetime) -> None:
    forget_flights(AdlFlight.objects.filter(retired_utc__lt=flights_before))
    delete_in_steps(TrackPoint.objects.filter(received_utc__lt=tracks_before))
