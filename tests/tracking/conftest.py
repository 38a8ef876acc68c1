import pytest

from flights.reference import load_reference
from tests.support.data import data_path
from tests.tracking.world import Hub, Pilot

# Two runways of our own, each through its airport's reference point.
RUNWAYS = """airport_ident,closed,le_ident,le_latitude_deg,le_longitude_deg,le_elevation_ft,\
he_ident,he_latitude_deg,he_longitude_deg,he_elevation_ft
EGLL,0,09,51.4706,-0.49,83,27,51.4706,-0.43,83
EHAM,0,09,52.3086,4.735,-11,27,52.3086,4.795,-11
"""


@pytest.fixture(scope="session")
def reference(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reference")
    (folder / "runways.csv").write_text(RUNWAYS)
    return load_reference(folder)


@pytest.fixture(scope="session")
def recorded_reference():
    return load_reference(data_path("reference"))


@pytest.fixture
def hub(reference):
    return Hub(reference)


@pytest.fixture
def pilot(hub):
    return Pilot(hub)
