import gc
import os

import pytest
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings
from xdist.scheduler import LoadScopeScheduling

from apikeys import audit
from swim.core import version
from swim.core.counters import RedisCounters, counters
from tests.support.api import Api
from tests.support.data import data_path

hypothesis_settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
hypothesis_settings.load_profile("seeded")

# The tests of each of these share a hub, and so a process.
SHARING = ("tests/browser/", "tests/stream/", "tests/sdk/")
SLOW = (*SHARING, "tests/drills/", "tests/release/", "tests/web/", "tests/deploy/")


def _group(nodeid):
    return next(filter(nodeid.startswith, SHARING), nodeid.partition("::")[0])


class ByHub(LoadScopeScheduling):
    _split_scope = staticmethod(_group)


def pytest_xdist_make_scheduler(config, log):
    return ByHub(config, log)


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """The slow ones first, so that no process is left to finish alone."""

    def place(item):
        ranks = (rank for rank, start in enumerate(SLOW) if item.nodeid.startswith(start))
        return next(ranks, len(SLOW)), _group(item.nodeid)

    items.sort(key=place)


def pytest_collection_finish():
    """As in a running hub: the collector would walk every module and table again and again."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


def _forget_counts():
    counts = counters()
    counts._windows.clear()
    if isinstance(counts, RedisCounters) and (names := counts.client.keys("swim:*")):
        counts.client.delete(*names)


@pytest.fixture(autouse=True)
def _forget_the_last_test():
    """Its rows were rolled back, which this process has no other way to learn."""
    _forget_counts()
    version.announce()
    audit._waiting.clear()


@pytest.fixture
def api(db):
    return Api()


@pytest.fixture
def real_reference(settings):
    settings.SWIM_REFERENCE_DIR = data_path("reference")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"CI allows no skip: {report.longrepr}"
    return report
