"""Programs, and the record of who changed them. Only `tmi.programs` writes these."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import cached_property

import msgspec
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from flights.forecast.passages import Levels
from flights.reference.current import loaded_reference
from tmi.bookings.matching import Booking
from tmi.scope.airports import Airports
from tmi.scope.levels import band_text
from tmi.slots.allocation import Allocation, Rules
from tmi.slots.capacity import Capacity, Rate, Trail
from tmi.slots.figures import Figures, figures

FREEZE_MINUTES = 15


class RatePeriod(msgspec.Struct, frozen=True):
    """Flights an hour, from then until the next period."""

    start: datetime = msgspec.field(name="from")
    rate: int


class ProgramType(models.TextChoices):
    """In order of precedence."""

    GS = "GS", "Ground stop"
    GDP = "GDP", "Ground delay program"
    AFP = "AFP", "Airspace flow program"
    MIT = "MIT", "Miles-in-trail"
    MINIT = "MINIT", "Minutes-in-trail"
    MDI = "MDI", "Minimum departure interval"

    @property
    def in_events(self) -> str:
        """As events spell it."""
        return "GROUND_STOP" if self is ProgramType.GS else self.value


RESTRICTIONS = (ProgramType.MIT, ProgramType.MINIT, ProgramType.MDI)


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
    min_level = models.IntegerField(null=True)
    max_level = models.IntegerField(null=True)
    fix = models.TextField(null=True)
    start_time = models.DateTimeField()
    end_time = models.DateTimeField()
    reason = models.TextField(default="")
    comments = models.TextField(default="")
    program_rate = models.IntegerField(null=True)
    rates = models.JSONField(default=list)
    default_rate = models.IntegerField(null=True)
    delay_limit_minutes = models.IntegerField(null=True)
    probability_of_extension = models.IntegerField(null=True)
    miles_in_trail = models.IntegerField(null=True)
    minutes_in_trail = models.IntegerField(null=True)
    speed_kts = models.IntegerField(null=True)
    seconds_between = models.IntegerField(null=True)
    freeze_minutes = models.IntegerField(default=FREEZE_MINUTES)
    bookings = models.JSONField(default=list)
    origin_centers = models.JSONField(default=list)
    origin_airports = models.JSONField(default=list)
    only_flights = models.JSONField(null=True, help_text="The uids that its flow measure names.")
    airport_name = models.TextField(null=True)
    artcc = models.TextField("ARTCC", null=True)

    # One document, because every cycle reads all of it and seldom changes any.
    stored_allocation = models.JSONField(default=dict)
    stored_figures = models.JSONField(default=dict)
    total_flights = models.IntegerField(default=0)
    affected_flights = models.IntegerField(default=0)
    exempt_flights = models.IntegerField(default=0)
    flights_at_limit = models.IntegerField(default=0)
    average_delay_minutes = models.IntegerField(default=0)
    maximum_delay_minutes = models.IntegerField(default=0)

    objects = ProgramQuerySet.as_manager()

    _decoded: tuple[object, Allocation] | None = None  # With the document that it came from.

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
    def event_type(self) -> str:
        return ProgramType(self.type).in_events

    @property
    def element(self) -> str:
        """What it protects."""
        if self.type == ProgramType.MDI and not self.airport:
            return "DEPARTURES"
        return self.fir or self.fix or ("AREA" if self.polygon else self.airport or "")

    @property
    def airports(self) -> list[str]:
        """Those that it is about: its destination, and an interval's origins."""
        origins = self.origin_airports if self.type == ProgramType.MDI else []
        return [code for code in (self.airport, *origins) if code]

    @property
    def limits_arrivals(self) -> bool:
        """Whether it is about all of one airport's arrivals."""
        return self.element == self.airport and self.type != ProgramType.MDI

    @property
    def levels(self) -> Levels:
        return Levels(self.min_level, self.max_level)

    @property
    def band(self) -> str:
        return band_text(self.levels)

    @property
    def gap(self) -> timedelta | None:
        if self.seconds_between:
            return timedelta(seconds=self.seconds_between)
        if self.miles_in_trail and self.speed_kts:
            return timedelta(seconds=-(-self.miles_in_trail * 3600 // self.speed_kts))
        return timedelta(minutes=self.minutes_in_trail) if self.minutes_in_trail else None

    @property
    def rate_periods(self) -> list[RatePeriod]:
        return msgspec.convert(self.rates, list[RatePeriod])

    @property
    def booked(self) -> list[Booking]:
        return msgspec.convert(self.bookings, list[Booking])

    @property
    def capacity(self) -> Capacity:
        """`program_rate` holds until the first of `rates`. Without it, that one starts at once."""
        if self.gap:
            return Trail(self.gap)
        periods, later = self.rate_periods, None
        while periods and periods[-1].start > self.start_time:
            period = periods.pop()
            later = Rate(period.start, period.rate, later)
        first = periods[-1].rate if periods else self.program_rate
        return Rate(self.start_time, first or (later.per_hour if later else 0), later)

    @property
    def hourly_rate(self) -> int:
        """How many flights an hour it lets through at its start."""
        return self.capacity.per_hour_at(self.start_time)

    @property
    def rules(self) -> Rules:
        minutes = self.delay_limit_minutes
        limit = None if minutes is None else timedelta(minutes=minutes)
        freeze = timedelta(minutes=self.freeze_minutes)
        return Rules(self.start_time, self.end_time, self.capacity, limit, freeze)

    @property
    def allocation(self) -> Allocation:
        if self._decoded is None or self._decoded[0] is not self.stored_allocation:
            self._decoded = (
                self.stored_allocation,
                msgspec.convert(self.stored_allocation, Allocation),
            )
        return self._decoded[1]

    @allocation.setter
    def allocation(self, allocation: Allocation) -> None:
        self.stored_allocation = msgspec.to_builtins(allocation)
        self._decoded = self.stored_allocation, allocation
        slots = [*allocation.slots, *allocation.flown]
        delays = [slot.delay_minutes for slot in slots if not slot.exemption]
        self.total_flights = len(slots) + len(allocation.violated)
        self.affected_flights = len(delays)
        self.exempt_flights = len(slots) - len(delays)
        self.flights_at_limit = sum(slot.at_limit for slot in slots)
        self.average_delay_minutes = round(sum(delays) / len(delays)) if delays else 0
        self.maximum_delay_minutes = max(delays, default=0)
        capacity = None if self.is_ground_stop else self.capacity
        self.stored_figures = msgspec.to_builtins(figures(allocation, capacity))

    @property
    def figures(self) -> Figures:
        return msgspec.convert(self.stored_figures, Figures)

    @cached_property
    def destinations(self) -> Sequence[str]:
        """Its airport's present and former codes, for a flight keeps the one that it filed."""
        return loaded_reference().airport_codes(self.airport) if self.airport else ()

    @cached_property
    def origins(self) -> Airports:
        """Flights from elsewhere are exempt."""
        return Airports(loaded_reference(), self.origin_airports, self.origin_centers)

    @cached_property
    def _only_flights(self) -> frozenset[int]:
        return frozenset(self.only_flights or ())

    def covers_destination(self, airport: str | None) -> bool:
        return self.airport is None or airport in self.destinations

    def concerns(self, flight_uid: int) -> bool:
        return self.only_flights is None or flight_uid in self._only_flights

    def covers_origin(self, airport: str | None, center: str | None) -> bool:
        return self.origins.covers(airport, center)


class ProgramChange(models.Model):
    class Action(models.TextChoices):
        ISSUED = "ISSUED"
        STARTED = "STARTED"
        REVISED = "REVISED"
        COMPRESSED = "COMPRESSED"
        RELEASED = "RELEASED"
        EXPIRED = "EXPIRED"
        EXEMPTED = "EXEMPTED"
        EDCT_SET = "EDCT_SET", "EDCT set"
        SWAPPED = "SWAPPED"

    program = models.ForeignKey(Program, models.CASCADE, related_name="changes")
    time = models.DateTimeField()
    actor = models.TextField()
    action = models.TextField(choices=Action)
    details = models.JSONField(default=dict, encoder=DjangoJSONEncoder)

    class Meta:
        ordering = ["id"]
        default_permissions = ()
