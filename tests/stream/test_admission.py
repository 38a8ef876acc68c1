import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from socket import create_connection

import pytest
from redis import Redis

from tests.stream.sockets import Socket, callsigns, in_shell, only, push
from tests.support.api import Api
from tests.support.hubs import EmbeddedHub
from tests.support.processes import PATIENCE_SECONDS, wait_until

PUBLIC_SOCKETS = 5
GUESS = (
    b"GET /api/swim/v1/ws?api_key=wrong HTTP/1.1\r\nHost: 127.0.0.1\r\nUser-Agent: Guesser\r\n"
    b"Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n"
    b"Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n"
)


def admitted(hub, key, server=0):
    """A socket, or None if it was refused."""
    socket = Socket(hub, key, server)
    if socket.greeting["type"] == "connected":
        return hub.enter_context(socket)
    with socket:
        assert socket.refusal() == ("CONNECTION_LIMIT", 4002)
    return None


def stats(hub, server=0):
    return hub.client(server=server).get("/ws/stats").json()["data"]


@pytest.mark.parametrize("header", ["Authorization", "X-API-Key"])
def test_the_key_may_be_in_a_header(embedded, header):
    value = f"Bearer {embedded.key}" if header == "Authorization" else embedded.key
    with Socket(embedded, key="", additional_headers={header: value}) as socket:
        assert socket.greeting["type"] == "connected"


@pytest.mark.parametrize("key", ["", "wrong", "%00%ff", "swim_sys_" + "0" * 50])
def test_a_bad_key_is_told_so_and_closed(embedded, key):
    with Socket(embedded, key) as socket:
        assert socket.refusal() == ("AUTH_FAILED", 4001)


def test_the_limit_holds_in_a_burst_and_revoking_closes_every_socket(hub):
    key = hub.new_key("public")
    with ThreadPoolExecutor(20) as threads:
        tries = threads.map(lambda n: admitted(hub, key, n % len(hub.servers)), range(20))
        sockets = list(filter(None, tries))
    assert len(sockets) == PUBLIC_SOCKETS

    sockets.pop().drop()
    sockets.append(wait_until(lambda: admitted(hub, key, -1), "the place to be free"))
    assert not admitted(hub, key)

    in_shell(
        hub,
        "from apikeys.keys import ApiKey, revoke_key\n"
        f"revoke_key(ApiKey.objects.get(prefix={key[:19]!r}))",
    )
    assert {socket.refusal() for socket in sockets} == {("AUTH_FAILED", 4001)}


def test_a_socket_is_in_the_audit_log(embedded):
    key = embedded.new_key("developer")
    Socket(embedded, key).drop()
    code = (
        "from apikeys.models import AuditEntry as Entry\n"
        f"for e in Entry.objects.filter(key__prefix={key[:19]!r}): print(e.status, e.path, e.query)"
    )
    entry = wait_until(lambda: in_shell(embedded, code), "the entry")
    assert entry.startswith("101 /api/swim/v1/ws")
    assert key not in entry


def test_handshakes_share_the_keys_rate_limit(hub):
    key = hub.new_key("public")
    api = hub.client(key)
    with Socket(hub, key):
        assert api.get("/flights").headers["X-RateLimit-Remaining"] == "98"
    for _ in range(98):
        api.get("/flights")
    with Socket(hub, key) as socket:
        assert socket.refusal() == ("RATE_LIMITED", 4002)


def test_handshakes_with_a_wrong_key_are_audited_and_limited(tmp_path):
    def refusal(_):
        with create_connection(("127.0.0.1", hub.servers[0].port), PATIENCE_SECONDS) as socket:
            socket.sendall(GUESS)
            heard = b""
            while not (code := re.search(rb'"code":"(\w+)"', heard)):
                heard += socket.recv(4096) or pytest.fail(heard)
        return code[1].decode()

    code = (
        "from apikeys.models import AuditEntry as Entry\n"
        "print(*Entry.objects.filter(user_agent='Guesser').values_list('status', flat=True))"
    )
    with EmbeddedHub(tmp_path) as hub, ThreadPoolExecutor(10) as threads:
        assert Counter(threads.map(refusal, range(305))) == {"AUTH_FAILED": 300, "RATE_LIMITED": 5}
        with Socket(hub) as rightful:
            assert rightful.greeting["type"] == "connected"
        wait_until(lambda: Counter(hub.shell(code).split()) == {"401": 300}, "the entries")


@pytest.mark.cluster
def test_a_killed_process_leaks_no_place(cluster):
    key = cluster.new_key("public")
    assert all(admitted(cluster, key) for _ in range(PUBLIC_SOCKETS))
    assert not admitted(cluster, key, server=1)
    cluster.servers[0].kill()
    cluster.servers[0].start()
    wait_until(lambda: not stats(cluster, 1)["connections_by_tier"].get("public"), "the lease")
    wait_until(lambda: admitted(cluster, key, server=1), "a place").drop()


@pytest.mark.cluster
def test_stats_count_every_process(cluster):
    key = cluster.new_key("partner")
    with Socket(cluster, key, 0) as first, Socket(cluster, key, 1) as second:
        first.subscribe("tmi.released")
        second.subscribe("tmi.released")
        for server in 0, 1:
            wait_until(lambda n=server: stats(cluster, n)["subscriptions"].get("tmi.released") == 2)
            assert stats(cluster, server)["connections_by_tier"]["partner"] == 2
    wait_until(lambda: stats(cluster)["connections_by_tier"]["partner"] == 0)
    assert "tmi.released" not in stats(cluster)["subscriptions"]


def test_stats_take_a_system_key(api):
    assert api.data("/ws/stats")["connected_clients"] == 0
    assert Api("partner").get("/ws/stats").status_code == 403


@pytest.mark.cluster
def test_a_database_restart_closes_no_socket_and_blames_no_key(cluster, airline):
    with Socket(cluster) as socket:
        socket.subscribe("flight.created", filters=only(airline))
        cluster.postgres.crash()
        try:
            with Socket(cluster) as newcomer:
                assert newcomer.refusal() == ("SERVICE_UNAVAILABLE", 4003)
            wait_until(lambda: "The stream waits for the database" in cluster.servers[0].output)
            assert socket.ask("ping")["type"] == "pong"
        finally:
            cluster.postgres.start()
        wait_until(lambda: cluster.api.get("/flights").is_success)
        push(cluster, f"{airline}1")
        assert callsigns(socket.take(1)) == [f"{airline}1"]
    with Socket(cluster) as newcomer, Socket(cluster, "swim_sys_" + "0" * 50) as stranger:
        assert newcomer.greeting["type"] == "connected"
        assert stranger.refusal() == ("AUTH_FAILED", 4001)


@pytest.mark.cluster
def test_limits_and_wake_ups_return_after_a_redis_restart(cluster):
    key = cluster.new_key("public")
    sockets = [admitted(cluster, key) for _ in range(PUBLIC_SOCKETS)]
    cluster.redis.kill()
    try:
        assert not admitted(cluster, key)
        with Socket(cluster, "wrong") as stranger:
            assert stranger.refusal() == ("AUTH_FAILED", 4001)
    finally:
        cluster.redis.start()
    wait_until(lambda: stats(cluster, 1)["connections_by_tier"]["public"] >= PUBLIC_SOCKETS)
    assert not admitted(cluster, key, server=1)
    with Redis.from_url(cluster.redis.url) as redis:
        wait_until(lambda: redis.pubsub_numsub("asgi__group__wakeup")[0][1] == len(cluster.servers))
        assert len(redis.pubsub_channels("asgispecific*")) == len(cluster.servers)
    for socket in sockets:
        with socket:
            assert socket.ask("ping")["type"] == "pong"
