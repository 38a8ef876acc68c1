"""No caller can take all of the threads, the memory or the connections."""

import asyncio
import socket
import threading
from contextlib import ExitStack

import pytest
from django.db import connection
from django.http import HttpResponse

from swim.core.errors import ApiError
from swim.core.guards import budgets
from swim.core.locks import read_snapshot
from swim.web.server import lanes
from swim.web.server.gateway import Gateway
from tests.support.hubs import EmbeddedHub
from tests.support.processes import wait_until
from tests.support.snapshots import feed, pilot

GREEDY, OTHER = ("swim_pub_" + digit * 50 for digit in "12")
ENDLESS = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n"
# Windows' select(), on any platform.
AS_ON_WINDOWS = """
import select, selectors
def limited(self, readers, writers, errors, timeout=None):
    if max(len(readers), len(writers)) > 512:
        raise ValueError("too many file descriptors in select()")
    return select.select(readers, writers, errors, timeout)
selectors.SelectSelector._select = limited
selectors.DefaultSelector = selectors.SelectSelector
"""


class Slow:
    """An application whose answers to /api/slow wait for `release`."""

    def __init__(self):
        self.release, self.entered = threading.Event(), []

    def __call__(self, environ, start_response):
        if environ["PATH_INFO"] == "/api/slow":
            self.entered.append(1)
            self.release.wait(60)
        return HttpResponse(b"x" * 1000)


async def ask(gateway, key, path, reads=None):
    scope = {"method": "GET", "path": path, "raw_path": path.encode(), "query_string": b""}
    scope |= {"scheme": "http", "headers": [(b"x-api-key", key.encode())]}
    sent = []

    async def receive():
        return {"type": "http.request"}

    async def send(message):
        sent.append(message)
        if reads:
            await reads.wait()

    await gateway(scope, receive, send)
    return sent[0]["status"]


@pytest.mark.parametrize("hangs_up", [False, True])
def test_a_keys_slow_reads_leave_threads_for_the_others(db, hangs_up):
    async def scenario():
        gateway = Gateway(slow := Slow())
        first = [asyncio.create_task(ask(gateway, GREEDY, "/api/slow")) for _ in range(2)]
        await asyncio.to_thread(wait_until, lambda: len(slow.entered) == 2)
        for task in first if hangs_up else ():
            task.cancel()
        more = [asyncio.create_task(ask(gateway, GREEDY, "/api/slow")) for _ in range(20)]
        others = [await ask(gateway, key, "/api/quick") for key in (OTHER, "", OTHER)]
        entered = len(slow.entered)
        slow.release.set()
        await asyncio.wait(first)
        return others, entered, set(await asyncio.gather(*more))

    assert asyncio.run(scenario()) == ([200, 200, 200], 2, {200})


def test_a_key_that_leaves_its_replies_unread_waits_for_more(db, monkeypatch):
    monkeypatch.setattr(lanes, "CALLERS_UNREAD_BYTES", 500)
    monkeypatch.setattr("swim.web.server.gateway.MAX_WAITING_SECONDS", 1)

    async def scenario():
        gateway, reads = Gateway(Slow()), asyncio.Event()
        unread = asyncio.create_task(ask(gateway, GREEDY, "/api/quick", reads))
        while (status := await ask(gateway, GREEDY, "/api/quick")) == 200:
            pass
        other = await ask(gateway, OTHER, "/api/quick")
        reads.set()
        return status, other, await unread, await ask(gateway, GREEDY, "/api/quick")

    assert asyncio.run(asyncio.wait_for(scenario(), 60)) == (503, 200, 200, 200)


def test_a_query_is_ended_at_its_limit_and_the_next_works(transactional_db, monkeypatch):
    monkeypatch.setattr(budgets, "MAX_QUERY_SECONDS", 0.3)
    with pytest.raises(ApiError, match=r"over 0\.3 s"), read_snapshot():
        connection.cursor().execute(ENDLESS)
    with read_snapshot(), connection.cursor() as cursor:
        cursor.execute("SELECT 7")
        assert cursor.fetchone() == (7,)


@pytest.mark.parametrize("format_", ["xml", "kml", "csv", "ndjson", "geojson", "trx"])
def test_a_reply_has_a_largest_size(api, monkeypatch, format_):
    feed(pilot("UAL1"), pilot("UAL2"))
    one = api.get("/positions", format=format_, callsign="UAL1").content
    monkeypatch.setattr(budgets, "MAX_REPLY_BYTES", len(one))
    assert api.get("/positions", format=format_, callsign="UAL2").status_code == 200
    assert api.get("/positions", format=format_).json()["code"] == "REPLY_TOO_LARGE"


def test_with_only_select_the_hub_refuses_connections_and_lives(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(AS_ON_WINDOWS)
    with EmbeddedHub(tmp_path, PYTHONPATH=tmp_path) as hub:
        with ExitStack() as held:
            address = "127.0.0.1", hub.servers[0].port
            many = [held.enter_context(socket.create_connection(address, 60)) for _ in range(600)]
            assert many[460].recv(1000).startswith(b"HTTP/1.1 503")
            many[0].sendall(b"GET /api/swim/v1/health HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n")
            assert many[0].recv(1000).startswith(b"HTTP/1.1 200")
        wait_until(lambda: "checks" in (hub.health() or {}), "the hub to take connections again")
