"""Programs, and the record of who changed them. Only `tmi.programs` and the engine write these."""

from datetime import timedelta

import msgspec
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from tmi.slots.allocation import Allocation, Rules
from tmi.slots.capacity import Capacity, Rate, Trail


class ProgramType(models.TextChoices):
    """In order of precedence."""

    GS = "GS", "Ground stop"
    GDP = "GDP", "Ground delay program"
    AFP = "AFP", "Airspace flow program"
    MIT = "MIT", "Miles-in-trail"
    MINIT = "MINIT", "Minutes-in-trail"


class ProgramStatus(models.TextChoices):
    SCHEDULED = "SCHEDULED"
    ACTIVE = "ACTIVE"
    EXPIRED = "EXPIRED"
    RELEASED = "RELEASED"


class ProgramQuerySet(models.QuerySet["Program"]):
    def live(self) -> "ProgramQuerySet":
        """Scheduled or active."""
        return self.filter(ended_at__isnull=True)


class Program(models.Model):
    name = models.TextField("program", unique=True)  # The API's `program_id`.
    type = models.TextField(choices=ProgramType)
    status = models.TextField(choices=ProgramStatus, default=ProgramStatus.SCHEDULED)
    advisory_number = models.TextField()
    ended_at = models.DateTimeField(null=True, db_index=True)

    # Terms
    airport = models.TextField(null=True)
    fir = models.TextField("FIR", null=True)
    polygon = models.JSONField(null=True)
    fix = models.TextField(null=True)
    start_time = models.DateTimeField()
    end_time = models.DateTimeField()
    reason = models.TextField(default="")
    program_rate = models.IntegerField(null=True)
    default_rate = models.IntegerField(null=True)
    delay_limit_minutes = models.IntegerField(null=True)
    probability_of_extension = models.IntegerField(null=True)
    miles_in_trail = models.IntegerField(null=True)
    minutes_in_trail = models.IntegerField(null=True)
    speed_kts = models.IntegerField(null=True)
    origin_centers = models.JSONField(default=list)
    origin_airports = models.JSONField(default=list)
    airport_name = models.TextField(null=True)
    artcc = models.TextField("ARTCC", null=True)

    # One document, because every cycle reads all of it and seldom changes any.
    stored_allocation = models.JSONField(default=dict)
    total_flights = models.IntegerField(default=0)
    affected_flights = models.IntegerField(default=0)
    exempt_flights = models.IntegerField(default=0)
    flights_at_limit = models.IntegerField(default=0)
    average_delay_minutes = models.IntegerField(default=0)
    maximum_delay_minutes = models.IntegerField(default=0)

    objects = ProgramQuerySet.as_manager()

    class Meta:
        ordering = ["start_time", "id"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_live(self) -> bool:
        return self.ended_at is None

    @property
    def is_active(self) -> bool:
        return self.status == ProgramStatus.ACTIVE

    @property
    def is_ground_stop(self) -> bool:
        return self.type == ProgramType.GS

    @property
    def element(self) -> str:
        """What it protects."""
        return self.fir or self.fix or ("AREA" if self.polygon else self.airport or "")

    @property
    def gap(self) -> timedelta | None:
        if self.miles_in_trail and self.speed_kts:
            return timedelta(seconds=-(-self.miles_in_trail * 3600 // self.speed_kts))
        return timedelta(minutes=self.minutes_in_trail) if self.minutes_in_trail else None

    @property
    def hourly_rate(self) -> int:
        """How many flights an hour it lets through."""
        return timedelta(hours=1) // self.gap if self.gap else self.program_rate or 0

    @property
    def rules(self) -> Rules:
        capacity: Capacity = (
            Trail(self.gap) if self.gap else Rate(self.start_time, self.hourly_rate)
        )
        minutes = self.delay_limit_minutes
        limit = None if minutes is None else timedelta(minutes=minutes)
        return Rules(self.start_time, self.end_time, capacity, limit)

    @property
    def allocation(self) -> Allocation:
        return msgspec.convert(self.stored_allocation, Allocation)

    @allocation.setter
    def allocation(self, allocation: Allocation) -> None:
        self.stored_allocation = msgspec.to_builtins(allocation)
        slots = [*allocation.slots, *allocation.flown]
        delays = [slot.delay_minutes for slot in slots if not slot.exemption]
        self.total_flights = len(slots)
        self.affected_flights = len(delays)
        self.exempt_flights = len(slots) - len(delays)
        self.flights_at_limit = sum(slot.at_limit for slot in slots)
        self.average_delay_minutes = round(sum(delays) / len(delays)) if delays else 0
        self.maximum_delay_minutes = max(delays, default=0)

    def covers_origin(self, airport: str | None, center: str | None) -> bool:
        if not (self.origin_airports or self.origin_centers):
            return True
        return airport in self.origin_airports or center in self.origin_centers


class ProgramChange(models.Model):
    class Action(models.TextChoices):
        ISSUED = "ISSUED"
        STARTED = "STARTED"
        REVISED = "REVISED"
        COMPRESSED = "COMPRESSED"
        RELEASED = "RELEASED"
        EXPIRED = "EXPIRED"

    program = models.ForeignKey(Program, models.CASCADE, related_name="changes")
    time = models.DateTimeField()
    actor = models.TextField()
    action = models.TextField(choices=Action)
    details = models.JSONField(default=dict, encoder=DjangoJSONEncoder)

    class Meta:
        ordering = ["id"]
        default_permissions = ()
