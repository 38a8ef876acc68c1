"""The published columns, in groups. ADL gives each group a table; SWIM joins them in one."""

from django.db import models


class CoreColumns(models.Model):
    gufi = models.TextField()
    flight_key = models.TextField()
    fixm_uuid = models.TextField()
    callsign = models.TextField()
    cid = models.IntegerField(null=True)
    phase = models.TextField()
    is_active = models.BooleanField(default=False)
    is_connected = models.BooleanField(default=False)
    is_overdue = models.BooleanField(default=False, db_default=False)
    first_seen_utc = models.DateTimeField()
    logon_time_utc = models.DateTimeField(null=True)
    completed_utc = models.DateTimeField(null=True)

    class Meta:
        abstract = True


class AircraftColumns(models.Model):
    aircraft_type = models.TextField(null=True)
    aircraft_icao = models.TextField(null=True)
    aircraft_faa = models.TextField(null=True)
    weight_class = models.TextField(null=True)
    wake_category = models.TextField(null=True)
    engine_type = models.TextField(null=True)
    airline_icao = models.TextField(null=True)
    airline_name = models.TextField(null=True)
    registration = models.TextField(null=True)

    class Meta:
        abstract = True


class PlanColumns(models.Model):
    fp_dept_icao = models.TextField(null=True)
    fp_dest_icao = models.TextField(null=True)
    fp_alt_icao = models.TextField(null=True)
    fp_altitude_ft = models.IntegerField(null=True)
    fp_tas_kts = models.IntegerField(null=True)
    fp_route = models.TextField(null=True)
    fp_remarks = models.TextField(null=True)
    fp_rule = models.TextField(null=True)
    fp_dept_artcc = models.TextField(null=True)
    fp_dest_artcc = models.TextField(null=True)
    fp_dept_tracon = models.TextField(null=True)
    fp_dest_tracon = models.TextField(null=True)
    dept_name = models.TextField(null=True)
    dest_name = models.TextField(null=True)
    dfix = models.TextField(null=True)
    dp_name = models.TextField(null=True)
    afix = models.TextField(null=True)
    star_name = models.TextField(null=True)
    approach_name = models.TextField(null=True)
    dep_runway = models.TextField(null=True)
    arr_runway = models.TextField(null=True)
    dep_stand = models.TextField(null=True)
    arr_stand = models.TextField(null=True)
    dep_taxi_route = models.TextField(null=True)
    arr_taxi_route = models.TextField(null=True)
    flight_number = models.TextField(null=True)
    diverted_icao = models.TextField(null=True)
    gcd_nm = models.FloatField(null=True)

    class Meta:
        abstract = True


class PositionColumns(models.Model):
    lat = models.FloatField(null=True)
    lon = models.FloatField(null=True)
    altitude_ft = models.IntegerField(null=True)
    heading_deg = models.IntegerField(null=True)
    groundspeed_kts = models.IntegerField(null=True)
    true_airspeed_kts = models.IntegerField(null=True)
    vertical_rate_fpm = models.IntegerField(null=True)
    squawk = models.TextField(null=True)
    current_artcc = models.TextField(null=True)
    current_tracon = models.TextField(null=True)
    current_sector = models.TextField(null=True)
    current_zone = models.TextField(null=True)
    dist_to_dest_nm = models.FloatField(null=True)
    dist_flown_nm = models.FloatField(null=True)
    route_total_nm = models.FloatField(null=True)
    pct_complete = models.FloatField(null=True)
    time_to_dest_min = models.FloatField(null=True)
    last_seen_utc = models.DateTimeField(null=True)

    class Meta:
        abstract = True


class TimeColumns(models.Model):
    etd_utc = models.DateTimeField(null=True)
    etd_runway_utc = models.DateTimeField(null=True)
    eta_runway_utc = models.DateTimeField(null=True)
    eta_utc = models.DateTimeField(null=True)
    eta_source = models.TextField(null=True)
    eta_method = models.TextField(null=True)
    ete_minutes = models.IntegerField(null=True)
    out_utc = models.DateTimeField(null=True)
    off_utc = models.DateTimeField(null=True)
    on_utc = models.DateTimeField(null=True)
    in_utc = models.DateTimeField(null=True)
    lrtd_utc = models.DateTimeField(null=True)
    lrta_utc = models.DateTimeField(null=True)
    lgtd_utc = models.DateTimeField(null=True)
    lgta_utc = models.DateTimeField(null=True)
    ertd_utc = models.DateTimeField(null=True)
    erta_utc = models.DateTimeField(null=True)

    class Meta:
        abstract = True


class ControlColumns(models.Model):
    ctd_utc = models.DateTimeField(null=True)
    cta_utc = models.DateTimeField(null=True)
    edct_utc = models.DateTimeField(null=True)
    gs_held = models.BooleanField(default=False)
    gs_release_utc = models.DateTimeField(null=True)
    ctl_type = models.TextField(null=True)
    ctl_prgm = models.TextField(null=True)
    ctl_element = models.TextField(null=True)
    is_exempt = models.BooleanField(default=False)
    exempt_reason = models.TextField(null=True)
    slot_time_utc = models.DateTimeField(null=True)
    slot_status = models.TextField(null=True)
    program_id = models.BigIntegerField(null=True)
    slot_id = models.BigIntegerField(null=True)
    delay_minutes = models.IntegerField(null=True)
    delay_status = models.TextField(null=True)
    reroutes = models.JSONField(default=list, db_default=[])
    flow_measures = models.JSONField(default=list, db_default=[])

    # Airport CDM
    tobt_utc = models.DateTimeField(null=True)
    tsat_utc = models.DateTimeField(null=True)
    ttot_utc = models.DateTimeField(null=True)
    asat_utc = models.DateTimeField(null=True)
    asrt_utc = models.DateTimeField(null=True)
    exot_minutes = models.IntegerField(null=True)
    readiness_state = models.TextField(null=True)

    class Meta:
        abstract = True


class MeteringColumns(models.Model):
    sequence_number = models.IntegerField(null=True)
    scheduled_time_of_arrival = models.DateTimeField(null=True)
    scheduled_time_of_departure = models.DateTimeField(null=True)
    metering_point = models.TextField(null=True)
    metering_time = models.DateTimeField(null=True)
    metering_delay = models.IntegerField(null=True)
    metering_frozen = models.BooleanField(null=True)
    metering_status = models.TextField(null=True)
    arrival_stream = models.TextField(null=True)
    undelayed_eta = models.DateTimeField(null=True)
    eta_vertex = models.DateTimeField(null=True)
    sta_vertex = models.DateTimeField(null=True)
    vertex_point = models.TextField(null=True)
    metering_source = models.TextField(null=True)
    metering_updated_time = models.DateTimeField(null=True)

    class Meta:
        abstract = True
