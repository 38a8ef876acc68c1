from functools import cache

import pytest

from tests.sdk import builds
from tests.sdk.driver import Driver
from tests.sdk.proxy import running_proxy
from tests.sdk.traffic import AIRLINES
from tests.support.hubs import EmbeddedHub

COMPILED = (builds.typescript, builds.java, builds.csharp)
SDKS = [builds.python, *(pytest.param(build, marks=pytest.mark.toolchain) for build in COMPILED)]


@pytest.fixture(scope="package")
def hub(tmp_path_factory):
    with EmbeddedHub(tmp_path_factory.mktemp("hub")) as hub:
        yield hub


@pytest.fixture(scope="package")
def env(hub):
    """What a user's program is started with."""
    settings = {"SWIM_URL": hub.url(), "SWIM_API_KEY": hub.key, "PYTHONUNBUFFERED": "1"}
    return hub.env | settings | {"PYTHONPATH": str(builds.SDK / "python")}


@pytest.fixture(scope="package")
def built(env, tmp_path_factory):
    return cache(lambda build: build(tmp_path_factory.mktemp(build.__name__), env))


@pytest.fixture(scope="package", params=SDKS)
def driver_command(request, built):
    return built(request.param)


@pytest.fixture
def proxy(hub):
    with running_proxy(hub.servers[0].port) as proxy:
        yield proxy


@pytest.fixture
def start(request, driver_command, env, proxy):
    """Start an SDK that reaches the hub through the proxy."""

    def start(ping_ms=30_000, retries=3, **settings):
        options = {"SWIM_URL": proxy.url, "PING_MS": str(ping_ms), "RETRIES": str(retries)}
        driver = Driver(driver_command, env | options | settings)
        request.addfinalizer(driver.kill)
        return driver

    return start


@pytest.fixture
def airline():
    return next(AIRLINES)
