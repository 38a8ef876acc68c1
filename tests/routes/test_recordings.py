"""The accuracy that the manual states, on real traffic and real navigation data."""

import pytest

from benchmarks.trajectories import plans
from benchmarks.trajectories.__main__ import score
from benchmarks.trajectories.positions import TARGETS_NM
from flights.reference import load_reference
from tests.routes.flying import expanded
from tests.support.data import data_path


@pytest.fixture(scope="module")
def real():
    return load_reference(data_path("reference"), data_path("navigation"))


def test_positions_and_entries_are_foreseen(real):
    positions, entries, _ = score(data_path("feed", "2022-06-24"), real)
    for minutes, (median, ninetieth) in TARGETS_NM.items():
        assert len(positions.errors_nm[minutes]) > 200
        assert positions.percentiles(minutes)[0] <= median
        assert positions.percentiles(minutes)[1] <= ninetieth
    assert entries.foreseen("route") > max(0.95, entries.foreseen("great circle"))


def test_us_plans_are_resolved(real):
    *_, scored = score(data_path("feed", "2023-07-31"), real)
    assert scored.resolved("US") >= plans.TARGET


def test_the_faas_own_tables_give_a_whole_route(real):
    route = expanded(real, "KJFK/31L DEEZZ6 CANDR J60 PSB", "KJFK", "KPIT")
    assert " ".join(route.names[:8]) == "KJFK SKORR CESID YNKEE DEEZZ HEERO KURNL CANDR"
    assert (route.unresolved, route.kinds[8], real.navigation.problems) == ([], "airway_J60", [])
