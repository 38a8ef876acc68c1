"""The CPU time of parsing tracks, and of loading TRX files: `python -m benchmarks.ingest`."""

import json
import os
import tempfile
import time
import timeit

import django

TRACKS = 1000
TRX_SIZES = (7_500, 30_000)


def parsing_ms() -> float:
    from django.test import RequestFactory
    from rest_framework.request import Request

    from flights.reference.current import current_reference
    from ingest.parsers.rows import Context, read_rows
    from ingest.parsers.track import read_track
    from swim.core.bodies import read_json
    from swim.core.times import utc_now

    motion = {"altitude_ft": 35000, "ground_speed_kts": 450, "heading_deg": 270}
    extras = {"vertical_rate_fpm": -500, "squawk": "1200", "track_source": "radar"}
    tracks = [
        {"callsign": f"UAL{n}", "latitude": 40 + n / 997, "longitude": -98.5} | motion | extras
        for n in range(TRACKS)
    ]
    body = json.dumps({"tracks": tracks})
    context = Context("vnas", utc_now(), current_reference())

    def parse() -> None:
        document = read_json(Request(RequestFactory().generic("POST", "/", body)))
        read_rows(document["tracks"], read_track, context)

    return 1000 * min(timeit.repeat(parse, timer=time.process_time, number=1, repeat=50))


def loading_seconds(size: int) -> float:
    from flights.reference.current import current_reference
    from ingest.imports import import_rows
    from ingest.parsers.rows import Context
    from ingest.parsers.trx import read_trx
    from swim.core.times import utc_now

    text = "TRACK_TIME 1121238067\n" + "".join(
        f"TRACK T{size}-{n} B733 {30 + n % 15}3638 {80 + n % 40}2230 450 350 90 ZDV NONE\n"
        "FP_ROUTE KSFO.SSTIK3.LOSHN..BOILE..BLH.ARLIN4.I25L.KPHX\n"
        for n in range(size)
    )
    context = Context("vatcscc", utc_now(), current_reference())
    started = time.process_time()
    tally = import_rows(read_trx(text, context))
    assert tally.statuses.total() == size
    return time.process_time() - started


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(SWIM_DATA_DIR=folder, DATABASE_URL="", REDIS_URL="")
        os.environ["DJANGO_SETTINGS_MODULE"] = "swim.settings"
        django.setup()
        from swim.core.upgrade import prepare_database

        prepare_database(may_migrate_postgres=False)
        print(f"Parsing {TRACKS:,} tracks: {parsing_ms():.1f} ms")
        small, large = TRX_SIZES
        first, second = map(loading_seconds, TRX_SIZES)
        print(f"Loading {small:,} TRX tracks: {first:.1f} s. {large:,}: {second:.1f} s")
        print(f"{large // small} times the tracks take {second / first:.1f} times as long")


if __name__ == "__main__":
    main()
