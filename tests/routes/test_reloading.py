"""What is derived from the reference data follows it, and dies with it."""

import gc
import shutil
import weakref
from contextlib import suppress
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZIP_LZMA, ZIP_STORED, ZipFile

import pytest

from flights.reference.current import current_reference
from flights.reference.navigation.loading import read_editions
from ingest.cycle import run_cycle
from tests.ingest.pushing import ago, ahead
from tests.network.stations import Network, controller
from tests.routes.flying import NAVIGATION, A, B, between, flying
from tests.tmi.traffic import noon, waiting

pytestmark = pytest.mark.django_db


@pytest.fixture
def airways(settings, tmp_path):
    settings.SWIM_NAVIGATION_DIR = shutil.copytree(NAVIGATION, tmp_path / "navigation")
    return tmp_path / "navigation" / "earth_awy.dat"


def test_a_flights_route_is_expanded_again_with_new_data(api, airways):
    uid = waiting("AAL1", noon(), origin="KLAX", fp_route="QQWWA J904 QQWWE")
    run_cycle()
    assert api.data("/flight/trajectory", flight_uid=uid)["unresolved"] == ["J904"]
    airways.write_text(airways.read_text().replace("J903", "J904") + "\n")
    run_cycle()
    trajectory = api.data("/flight/trajectory", flight_uid=uid)
    assert trajectory["unresolved"] == []
    assert "QQWWC" in [point["name"] for point in trajectory["points"]]


def test_the_old_data_is_freed_at_once_whatever_used_it(api, admin_client, airways, play):
    play(Network().snapshot(controller("JFK_TWR"), pilots=[flying("UAL1", between(A, B))]))
    period = {"end_time": ahead(600)}
    filters = {"ades": ["KJ**"], "waypoints": ["QQWWC J903 QQWWD"]}
    measure = {"external_id": "1", "ctl_element": "KJFK", "measure_type": "GS"}
    for path, body in [
        ("/tmi/programs", period | {"type": "AFP", "fir": "ZAU", "program_rate": 10}),
        ("/tmi/programs", period | {"type": "MIT", "fix": "QQWWC", "miles_in_trail": 10}),
        ("/tmi/reroutes", period | {"name": "North", "protected_segment": "QQWWC J903 QQWWD"}),
        (
            "/tmi/flow/ingest",
            [measure | {"start_utc": ago(), "end_utc": ahead(9), "filters_json": filters}],
        ),
    ]:
        assert api.post(path, body).status_code < 300
    assert api.get("/controllers", format="geojson").status_code == 200
    assert api.data("/flights", via="QQWWC", through="ZAU", dest_icao="KJFK")
    assert "KJFK" in admin_client.get("/map/search", {"q": "kennedy"}).text
    old = weakref.ref(current_reference())
    gc.collect()  # The test client's replies hold their requests' frames.
    gc.disable()
    try:
        airways.write_text(f"{airways.read_text()}\n")
        current_reference()
        assert old() is None
    finally:
        gc.enable()


@pytest.mark.parametrize("method", [ZIP_STORED, ZIP_DEFLATED, ZIP_BZIP2, ZIP_LZMA])
def test_a_damaged_zip_of_any_kind_degrades_the_hub(api, airways, method):
    path = airways.with_name("more.zip")
    with ZipFile(path, "w", method) as archive:
        archive.write(NAVIGATION / "earth_fix.dat", "earth_fix.dat")
    whole = path.read_bytes()
    for place in range(len(whole)):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0xFF]) + whole[place + 1 :])
        with suppress(ValueError):  # The one error that says why a file is of no use.
            read_editions(path)
    path.write_bytes(whole[:60] + bytes(20) + whole[80:])
    health = api.get("/health")
    assert (health.status_code, health.json()["status"]) == (200, "degraded")
    assert "more.zip cannot be used" in health.json()["checks"]["navigation"]["message"]
