import pytest

from flights.reference import load_reference
from tests.feed.conftest import play, site
from tests.routes.flying import NAVIGATION
from tests.support.data import SMALL_REFERENCE

__all__ = ["play", "site"]


@pytest.fixture(scope="package")
def reference():
    return load_reference(SMALL_REFERENCE, NAVIGATION)


@pytest.fixture
def own_navigation(settings):
    settings.SWIM_NAVIGATION_DIR = NAVIGATION
