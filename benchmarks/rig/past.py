"""`add` copies the live flights into a month of history. `analyze` lets the planner know of it."""

import sys
from datetime import timedelta
from typing import Any

import django
from django.db import connection
from django.db.models import Model

from swim.core.times import utc_now

DAYS = 29  # Just inside the retention.
TRACK_DAYS = 6
COPIES_A_DAY = 2
POINTS_A_FLIGHT = 20
# How to write all to the database's files, and how to ask their size.
UPKEEP = {
    "postgresql": ("CHECKPOINT", "SELECT pg_database_size(current_database())"),
    "sqlite": (
        "PRAGMA wal_checkpoint(TRUNCATE)",
        "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size",
    ),
}


def add() -> None:
    from flights.models import SwimFlight, TrackPoint
    from flights.models.adl import ADL_TABLES
    from swim.core.locks import write_lock
    from swim.core.models import HubState

    live, points = HubState.read().last_flight_uid, TrackPoint.objects.count()
    with write_lock():
        for model in (*ADL_TABLES, SwimFlight, TrackPoint):
            if connection.vendor == "postgresql":
                execute(f"ALTER TABLE {model._meta.db_table} SET (autovacuum_enabled = off)")
        for number in range(DAYS * COPIES_A_DAY, 0, -1):
            age = timedelta(days=number / COPIES_A_DAY)
            ended = connection.ops.adapt_datetimefield_value(utc_now() - age)
            changes = {
                "flight_uid": f"flight_uid - {number * live}",
                "gufi": f"gufi || '-{number}'",
                "flight_key": f"flight_key || '-{number}'",
                **dict.fromkeys(["is_active", "is_connected"], "false"),
                **dict.fromkeys(["completed_utc", "retired_utc", "received_utc"], f"'{ended}'"),
            }
            for model in (*ADL_TABLES, SwimFlight):
                copy(model, changes)
            if age.days < TRACK_DAYS:
                copy(TrackPoint, changes, times=round(POINTS_A_FLIGHT * live / points))
    checkpoint, size = UPKEEP[connection.vendor]
    execute(checkpoint)
    counts = f"{SwimFlight.objects.count():,} flights, {TrackPoint.objects.count():,} track points"
    print(f"{counts}, {execute(size) / 1e6:.0f} MB")


def copy(model: type[Model], changes: dict[str, str], times: int = 1) -> None:
    table = model._meta.db_table
    columns = [field.name for field in model._meta.fields if field.name != "id"]
    values = ", ".join(changes.get(column, column) for column in columns)
    repeats = ", ".join(["(1)"] * times)
    execute(
        f"INSERT INTO {table} ({', '.join(columns)}) SELECT {values} "
        f"FROM {table}, (VALUES {repeats}) AS repeats WHERE flight_uid > 0"
    )


def analyze() -> None:
    execute("ANALYZE")


def execute(sql: str) -> Any:
    with connection.cursor() as cursor:
        cursor.execute(sql)
        return cursor.fetchone()[0] if cursor.description else None


if __name__ == "__main__":
    django.setup()
    {"add": add, "analyze": analyze}[sys.argv[1]]()
