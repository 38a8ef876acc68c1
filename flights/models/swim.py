"""SWIM, what readers see: one wide row for each flight, written by `flights.sync` alone."""

from django.db import models

from flights.models import columns

# "Active" is asked as "not completed", so that one index serves live reads and history alike.
ACTIVE = models.Q(completed_utc__isnull=True)
# A filter's index ends with this, or SQLite would read every live row to save itself a sort.
ORDER = ["callsign", "flight_uid"]


class SwimFlight(
    columns.CoreColumns,
    columns.AircraftColumns,
    columns.PlanColumns,
    columns.PositionColumns,
    columns.TimeColumns,
    columns.ControlColumns,
    columns.MeteringColumns,
):
    flight_uid = models.BigIntegerField(primary_key=True)
    is_controlled = models.BooleanField(default=False)
    data_source = models.TextField()
    last_sync_utc = models.DateTimeField()
    revision = models.BigIntegerField(default=0, db_default=0, help_text="New with each change.")
    moved_in_cycle = models.BigIntegerField(default=0, help_text="When its position last changed.")

    class Meta:
        verbose_name = "flight"
        ordering = ORDER
        constraints = [
            models.UniqueConstraint(fields=["gufi"], name="swim_gufi"),
            models.UniqueConstraint(fields=["flight_key"], name="swim_flight_key"),
        ]
        # Nothing that changes with a position is indexed, so the cycle rewrites no index.
        indexes = [
            models.Index(fields=["completed_utc", *ORDER], name="swim_by_status"),
            models.Index(fields=["callsign", "completed_utc"], name="swim_by_callsign"),
            models.Index(fields=["cid", "completed_utc", *ORDER], name="swim_by_cid"),
            models.Index(
                fields=["fp_dept_icao", "completed_utc", *ORDER], name="swim_by_departure"
            ),
            models.Index(
                fields=["fp_dest_icao", "completed_utc", *ORDER], name="swim_by_destination"
            ),
        ]

    def __str__(self) -> str:
        return self.gufi
