import pytest

from flights.reference import load_reference
from tests.routes.flying import NAVIGATION
from tests.support.data import SMALL_REFERENCE


@pytest.fixture(scope="package")
def reference():
    return load_reference(SMALL_REFERENCE, NAVIGATION)


@pytest.fixture
def own_navigation(settings):
    settings.SWIM_NAVIGATION_DIR = NAVIGATION
