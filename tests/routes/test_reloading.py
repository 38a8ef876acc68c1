"""What is derived from the reference data follows it, and dies with it."""

import shutil

import pytest

from tests.routes.flying import NAVIGATION
from tests.tmi.traffic import noon, waiting

pytestmark = pytest.mark.django_db


@pytest.fixture
def airways(settings, tmp_path):
    settings.SWIM_NAVIGATION_DIR = shutil.copytree(NAVIGATION, tmp_path / "navigation")
    return tmp_path / "navigation" / "earth_awy.dat"


def test_a_flights_route_is_expanded_again_with_new_data(api, airways):
    uid = waiting("AAL1", noon(), origin="KLAX", fp_route="QQWWA J904 QQWWE")
    assert api.data("/flight/trajectory", flight_uid=uid)["unresolved"] == ["J904"]
    airways.write_text(airways.read_text().replace("J903", "J904") + "\n")
    waiting("AAL2", noon())  # Any write retires the cached reply.
    trajectory = api.data("/flight/trajectory", flight_uid=uid)
    assert trajectory["unresolved"] == []
    assert "QQWWC" in [point["name"] for point in trajectory["points"]]
