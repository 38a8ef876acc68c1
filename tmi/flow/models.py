"""Only `tmi.flow.actions` and the ECFMP poller write these."""

from datetime import datetime, timedelta

import msgspec
from django.db import models

from tmi.flow.measures import Measure, MeasureStatus
from tmi.models import Program

LIVE = (MeasureStatus.NOTIFIED, MeasureStatus.ACTIVE)
LONGEST_FLIGHT = timedelta(hours=20)


class MeasureQuerySet(models.QuerySet["FlowMeasure"]):
    def live(self) -> "MeasureQuerySet":
        return self.filter(status__in=LIVE)

    def in_play(self, now: datetime) -> "MeasureQuerySet":
        """Also those whose period is over, but whose flights may still be in the air."""
        return self.filter(end_time__gt=now - LONGEST_FLIGHT).exclude(
            status=MeasureStatus.WITHDRAWN
        )


class FlowMeasure(models.Model):
    provider = models.TextField()
    external_id = models.TextField()
    is_polled = models.BooleanField(default=False, help_text="It ends if a poll leaves it out.")
    revision = models.IntegerField(default=0)
    status = models.TextField()
    terms = models.JSONField()
    programs = models.ManyToManyField(Program, related_name="measures")

    # Copied from the terms, to be searched by.
    ident = models.TextField()
    type = models.TextField()
    start_time = models.DateTimeField()
    end_time = models.DateTimeField(db_index=True)

    objects = MeasureQuerySet.as_manager()

    class Meta:
        ordering = ["start_time", "id"]
        default_permissions = ["view"]
        constraints = [
            models.UniqueConstraint(fields=["provider", "external_id"], name="flow_measure_key")
        ]

    def __str__(self) -> str:
        return self.ident

    @property
    def measure(self) -> Measure:
        return msgspec.convert(self.terms, Measure)

    @measure.setter
    def measure(self, measure: Measure) -> None:
        self.terms = msgspec.json.decode(msgspec.json.encode(measure))
        self.ident, self.type = measure.ident, measure.type
        self.start_time, self.end_time = measure.start, measure.end


class EcfmpState(models.Model):
    """One row: how the last poll went, and the lists that measures refer to."""

    polled_at = models.DateTimeField(null=True)
    updated_at = models.DateTimeField(null=True, help_text="When measures last arrived.")
    fault = models.TextField(default="")
    firs = models.JSONField(default=dict, help_text="Identifiers, by ECFMP's number.")
    participants = models.JSONField(default=dict, help_text="CIDs, by event.")

    @classmethod
    def read(cls) -> "EcfmpState":
        return cls.objects.filter(pk=1).first() or cls(pk=1)
