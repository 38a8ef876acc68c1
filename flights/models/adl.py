"""ADL, the working state: narrow tables that share `flight_uid`. See `flights.state.Flight`."""

from django.db import models

from flights.models import columns


class AdlTable(models.Model):
    # No foreign keys: one transaction writes a flight's rows, and one deletes them.
    flight_uid = models.BigIntegerField(primary_key=True)

    class Meta:
        abstract = True


class AdlFlight(AdlTable, columns.CoreColumns):
    is_closed = models.BooleanField(default=False)
    has_started = models.BooleanField(default=False)
    retired_utc = models.DateTimeField(null=True, db_index=True)
    dormant_until_utc = models.DateTimeField(null=True)
    announced = models.IntegerField(default=0)
    provenance = models.JSONField(default=dict)

    class Meta:
        indexes = [
            models.Index(fields=["callsign", "retired_utc"], name="adl_by_callsign"),
            models.Index(fields=["retired_utc", "dormant_until_utc"], name="adl_awake"),
        ]


class AdlAircraft(AdlTable, columns.AircraftColumns):
    pass


class AdlPlan(AdlTable, columns.PlanColumns):
    fp_dept_minute = models.IntegerField(null=True)
    fp_enroute_minutes = models.IntegerField(null=True)
    fp_wake = models.TextField(null=True)


class AdlPosition(AdlTable, columns.PositionColumns):
    as_of_utc = models.DateTimeField()
    position_source = models.TextField(null=True)
    listed_utc = models.DateTimeField(null=True)
    pushed_utc = models.DateTimeField(null=True)
    write_id = models.BigIntegerField(default=0, db_default=0)
    memory = models.JSONField(default=dict)


class AdlTimes(AdlTable, columns.TimeColumns):
    uncontrolled_off_utc = models.DateTimeField(null=True)
    uncontrolled_on_utc = models.DateTimeField(null=True)
    reported_etd_utc = models.DateTimeField(null=True)
    reported_eta_utc = models.DateTimeField(null=True)


class AdlControl(AdlTable, columns.ControlColumns):
    ready_utc = models.DateTimeField(null=True)


class AdlMetering(AdlTable, columns.MeteringColumns):
    pass


ADL_TABLES = (AdlFlight, AdlAircraft, AdlPlan, AdlPosition, AdlTimes, AdlControl, AdlMetering)


class TrackPoint(models.Model):
    flight_uid = models.BigIntegerField(db_index=True)
    received_utc = models.DateTimeField(db_index=True)
    time = models.DateTimeField()
    lat = models.FloatField()
    lon = models.FloatField()
    altitude_ft = models.IntegerField(null=True)
    groundspeed_kts = models.IntegerField(null=True)
    heading_deg = models.IntegerField(null=True)
