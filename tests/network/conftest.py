import pytest

from tests.feed.conftest import play, site
from tests.network.ecfmp import Ecfmp
from tests.support.loopback import running_site

__all__ = ["play", "site"]


@pytest.fixture
def ecfmp(settings, db):
    with running_site() as stand_in:
        settings.SWIM_ECFMP_URL = f"{stand_in.url}/v1/"
        yield Ecfmp(stand_in)
