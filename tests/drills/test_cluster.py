"""Each part of a cluster fails in turn, under load. Only what was killed is started again."""

import httpx
import pytest
import redis

from tests.drills.faults import CYCLE, PUSH, caught_before_commit, frozen
from tests.support.hubs import ClusterHub
from tests.support.processes import wait_until

pytestmark = pytest.mark.cluster

STUCK_SECONDS = 12


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    with ClusterHub(tmp_path_factory.mktemp("drills"), SWIM_STUCK_SECONDS=STUCK_SECONDS) as hub:
        yield hub


def test_a_worker_is_killed_in_mid_sync(hub, load):
    with caught_before_commit(hub, CYCLE):
        hub.worker.kill()
    load.wait_for("push", 200, times=3)
    hub.worker.start()
    load.settle()


def test_a_workers_child_is_killed_in_mid_sync(hub, load):
    with caught_before_commit(hub, CYCLE) as child:
        child.kill()
    load.settle()


def test_a_cycle_that_never_ends_is_ended(hub, load):
    with caught_before_commit(hub, CYCLE) as child:
        child.suspend()
    wait_until(lambda: not child.is_running(), "the worker to end its child")
    load.settle()


def test_a_frozen_worker_loses_its_locks_to_another_and_commits_nothing_later(hub, load):
    with caught_before_commit(hub, CYCLE) as child:
        child.suspend()
    with frozen(hub.worker):
        spare = hub.launch("spare-worker", *hub.worker.command[1:], "-n", "spare")
        load.wait_until_all_works()
    spare.kill()
    load.settle()


def test_a_daphne_is_killed_in_mid_push(hub, load):
    with caught_before_commit(hub, PUSH) as process:
        victim = [server.child.pid for server in hub.servers].index(process.pid)
        hub.servers[victim].kill()
    load.wait_for("push", 200, servers=[1 - victim], times=3)
    load.wait_for_feed()
    hub.servers[victim].start()
    load.settle(killed=victim)


def test_the_daphne_that_holds_the_socket_is_killed(hub, load):
    victim = load.socket_server
    hub.servers[victim].kill()
    load.wait_for_feed()
    assert load.socket_server != victim
    hub.servers[victim].start()
    load.settle(killed=victim)


def test_redis_restarts(hub, load):
    hub.redis.kill()
    serves_without_redis(hub, load)
    hub.redis.start()
    load.settle()
    assert not any(call.status == 503 for call in load.calls)
    wait_until(lambda: hub.health()["checks"]["redis"]["status"] == "ok", "Redis to be seen")


def test_redis_hangs(hub, load):
    with frozen(hub.redis):
        serves_without_redis(hub, load)
    load.settle()
    assert not any(call.status == 503 for call in load.calls)


def serves_without_redis(hub, load):
    load.wait_for("push", 200, times=10)
    load.wait_for("wrong key", 401, 429)
    assert hub.health()["status"] == "degraded"
    assert hub.health()["checks"]["redis"]["status"] == "failing"


def test_postgresql_crashes_in_mid_sync(hub, load):
    with caught_before_commit(hub, CYCLE):
        hub.postgres.crash()
    refuses_without_the_database(hub, load)
    hub.postgres.start()
    load.settle()


def test_postgresql_hangs(hub, load):
    with frozen(hub.postgres):
        refuses_without_the_database(hub, load)
    load.settle()


def refuses_without_the_database(hub, load):
    load.wait_for("push", 503, times=10)
    load.wait_for("read", 503, times=10)
    assert hub.health()["status"] == "unhealthy"
    page = httpx.get(f"{hub.url()}/portal/", cookies={"sessionid": "0" * 32}, timeout=60)
    assert (page.status_code, page.headers["Retry-After"]) == (503, "5")


def test_two_beats_run(hub, load):
    second = hub.launch("second-beat", *hub.beat.command[1:])
    with redis.Redis.from_url(hub.redis.url) as broker:
        wait_until(lambda: [c["cmd"] for c in broker.client_list()].count("lpush") == 2, "both")
    for _ in range(3):
        load.wait_for_feed()
    load.settle()
    second.kill()
