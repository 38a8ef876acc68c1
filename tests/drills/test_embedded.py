"""The one-process hub under load: its feed stalls, its disk fills, and it is killed."""

import psutil
import pytest

from tests.support.hubs import EmbeddedHub
from tests.support.loopback import drip, running_site
from tests.support.processes import wait_until


@pytest.fixture(scope="module")
def site():
    with running_site() as site:
        yield site


@pytest.fixture(scope="module")
def hub(tmp_path_factory, site):
    hub = EmbeddedHub(tmp_path_factory.mktemp("drills"), SWIM_FEED_URL=f"{site.url}/feed")
    site.pages["/feed"] = lambda request: request.answer(hub.snapshot)
    with hub:
        yield hub


def test_the_feed_stalls(hub, site, load):
    def connected():
        query = {"callsign": f"{load.airline}*F", "connected": "true"}
        return hub.api.get("/flights", params=query).json()["pagination"]["total"]

    pilots = connected()
    answer, site.pages["/feed"] = site.pages["/feed"], drip
    wait_until(lambda: "too slow" in str(hub.health()["checks"]["feed"]), "the stall to be seen")
    assert hub.health()["status"] == "degraded"
    load.wait_for("push", 200)
    assert connected() >= pilots
    site.pages["/feed"] = answer
    load.settle()
    assert not any(call.status == 503 for call in load.calls)


@pytest.mark.skipif(not hasattr(psutil.Process, "rlimit"), reason="needs Linux's prlimit")
def test_the_disk_fills(hub, load):
    (server,) = hub.servers
    process = psutil.Process(server.child.pid)
    unlimited = process.rlimit(psutil.RLIMIT_FSIZE)
    # No file can be written past this place: room for the log, and none for a transaction.
    process.rlimit(psutil.RLIMIT_FSIZE, (server.log.stat().st_size + 8192, unlimited[1]))
    load.wait_for("push", 503, times=20)
    load.wait_for("read", 200)
    load.wait_for("wrong key", 401, 429)
    assert "disk" in server.output
    process.rlimit(psutil.RLIMIT_FSIZE, unlimited)
    load.settle()


def test_the_process_is_killed(hub, load):
    (server,) = hub.servers
    server.kill()
    server.start()
    load.settle(killed=0)
