from concurrent.futures import ThreadPoolExecutor
from ipaddress import ip_network
from uuid import uuid4

from apikeys.throttling import REFUSALS_PER_MINUTE
from swim.core.counters import RedisCounters, counters
from tests.support.api import Api
from tests.support.processes import free_port, wait_until


def test_a_public_key_gets_a_hundred_requests_a_minute(db):
    api = Api("public")
    replies = [api.get("/flights") for _ in range(101)]
    assert [reply.status_code for reply in replies] == [200] * 100 + [429]
    assert (replies[0]["X-RateLimit-Limit"], replies[0]["X-RateLimit-Remaining"]) == ("100", "99")
    assert replies[-1].json()["code"] == "RATE_LIMITED"
    assert 1 <= int(replies[-1]["Retry-After"]) <= 60
    assert Api("public").get("/flights").status_code == 200


def test_a_flood_of_wrong_keys_does_not_lock_out_a_right_one(db, settings):
    settings.SWIM_TRUSTED_PROXIES = [ip_network("127.0.0.1")]
    neighbour = {"X-Forwarded-For": f"2001:db8::{uuid4().hex[:4]}"}
    stranger = Api(None)
    for _ in range(REFUSALS_PER_MINUTE):
        assert stranger.get("/flights", neighbour).status_code == 401
    assert stranger.get("/flights", neighbour).status_code == 429
    assert Api().get("/flights", neighbour).status_code == 200


def test_no_two_threads_get_the_same_count():
    name = uuid4().hex
    with ThreadPoolExecutor(8) as threads:
        counts = threads.map(lambda _: counters().hit(name, 60).hits, range(500))
    assert sorted(counts) == list(range(1, 501))


def test_a_window_ends():
    name = uuid4().hex
    counters().hit(name, 1)
    assert wait_until(lambda: counters().hit(name, 1).hits == 1)


def test_counting_goes_on_while_redis_is_away():
    alone = RedisCounters(f"redis://127.0.0.1:{free_port()}")
    assert [alone.hit("key", 60).hits for _ in range(3)] == [1, 2, 3]
