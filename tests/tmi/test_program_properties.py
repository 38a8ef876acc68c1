"""What must hold through the database, for any traffic and any pile of programs."""

from contextlib import contextmanager

import msgspec
import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from flights import store
from flights.adl import editing
from flights.models import SwimFlight
from flights.reports import Kind, Report
from swim.core.times import utc_now
from tests.tmi import as_manager
from tests.tmi.traffic import EN_ROUTE, MINUTE, gdp, noon

pytestmark = pytest.mark.django_db

traffic = st.lists(
    st.tuples(st.integers(-5, 40), st.sampled_from(["KDCA", "KBOS", "KLGA"]), st.booleans()),
    min_size=3,
    max_size=10,
)
any_terms = st.fixed_dictionaries(
    {
        "type": st.sampled_from(["GDP", "GS", "AFP", "MIT", "MINIT"]),
        "fir": st.just("ZNY"),
        "program_rate": st.integers(1, 30),
        "miles_in_trail": st.integers(5, 60),
        "minutes_in_trail": st.integers(1, 15),
        "delay_limit_minutes": st.none() | st.integers(0, 60),
        "origin_centers": st.sampled_from([[], ["ZDC"]]),
    }
)
piles = st.lists(any_terms, min_size=1, max_size=3, unique_by=lambda terms: terms["type"])


@contextmanager
def flying(flights, start, now):
    with transaction.atomic():
        reports = []
        for number, (minutes, origin, is_airborne) in enumerate(flights):
            lands = start + minutes * MINUTE
            values = {"ertd_utc": lands - EN_ROUTE, "erta_utc": lands}
            if is_airborne:
                values = {"phase": "ENROUTE", "off_utc": now - MINUTE, "reported_eta_utc": lands}
            values |= {"fp_dept_icao": origin, "fp_dest_icao": "KJFK"}
            reports.append(Report("vatcscc", Kind.FLIGHT, now, f"AAL{number}", values))
        with editing(now) as adl:
            adl.apply(reports)
        yield
        transaction.set_rollback(True)


def all_flights():
    stored = store.load(list(SwimFlight.objects.values_list("pk", flat=True)))
    return [msgspec.structs.replace(flight, write_id=None) for flight in stored]


@settings(max_examples=20)
@given(traffic, piles, st.integers(1, 30))
def test_a_preview_equals_what_issuing_or_revising_then_does(flights, pile, new_rate):
    start, now = noon(), utc_now()
    with flying(flights, start, now):
        for terms in pile:
            previewed = as_manager.preview(gdp(start) | terms, now=now)
            issued = as_manager.issue(gdp(start) | terms, "test", now)
            if issued.is_active:
                assert (issued.name, issued.allocation) == (previewed.name, previewed.allocation)
                revision = {"program_rate": new_rate, "minutes_in_trail": new_rate}
                previewed = as_manager.preview(revision, issued.name, now)
                revised = as_manager.revise(issued.name, revision, "test", now)
                assert revised.allocation == previewed.allocation


@settings(max_examples=20)
@given(traffic, piles, st.randoms())
def test_a_release_leaves_no_control_behind(flights, pile, random):
    start, now = noon(), utc_now()
    with flying(flights, start, now):
        untouched = all_flights()
        period = {"start_time": now, "end_time": start + 60 * MINUTE}
        names = [as_manager.issue(gdp(start) | period | each, "test", now).name for each in pile]
        random.shuffle(names)
        for name in names:
            as_manager.release(name, "test", now)
            assert not SwimFlight.objects.filter(ctl_prgm=name).exists()
        assert all_flights() == untouched
