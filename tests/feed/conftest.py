import pytest

from ingest.cycle import run_cycle
from tests.support.loopback import running_site


@pytest.fixture
def site(settings):
    with running_site() as site:
        settings.SWIM_FEED_URL = f"{site.url}/feed"
        yield site


@pytest.fixture
def play(site, db):
    """Serve a page as the feed, and run one cycle."""

    def play(page):
        site.pages["/feed"] = page
        run_cycle()

    return play
