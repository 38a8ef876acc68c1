"""A real server refuses bad requests without storing them, and serves others meanwhile."""

import json
import secrets
import socket
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from http.client import HTTPConnection, HTTPResponse

import psutil
import pytest

from apikeys.throttling import REFUSALS_PER_MINUTE
from swim.core import API_ROOT
from swim.core.bodies import MAX_BODY_BYTES, MAX_JSON_BYTES
from tests.support.hubs import EmbeddedHub
from tests.support.processes import PATIENCE_SECONDS

MEGABYTE = 2**20
MAX_GROWTH_BYTES = 200 * MEGABYTE
CALLERS = 16


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    with EmbeddedHub(tmp_path_factory.mktemp("bad-input"), SWIM_FEED_URL="off") as hub:
        yield hub


def burst(hub, call, times=CALLERS):
    """Count the outcomes of calls made together, while reads go on and memory is watched."""
    process, api = psutil.Process(hub.servers[0].child.pid), hub.api
    before = most = process.memory_info().rss
    with ThreadPoolExecutor(CALLERS) as threads:
        calls = [threads.submit(call) for _ in range(times)]
        with ThreadPoolExecutor(1) as reader:
            while not all(each.done() for each in calls):
                read = reader.submit(api.get, "/flights")
                while not wait([read], timeout=0.005).done:
                    most = max(most, process.memory_info().rss)
                assert read.result().status_code == 200
    assert most - before < MAX_GROWTH_BYTES
    assert "Traceback" not in hub.servers[0].output
    return Counter(each.result() for each in calls)


def outcome(reply):
    assert reply.status not in (429, 503) or reply.getheader("Retry-After")
    return reply.status, json.load(reply)["code"]


def request(hub, key, method="GET", path="/flights", body=None):
    connection = HTTPConnection("127.0.0.1", hub.servers[0].port, timeout=PATIENCE_SECONDS)
    with closing(connection):
        connection.request(method, API_ROOT + path, body, {"X-API-Key": key})
        return outcome(connection.getresponse())


def unfinished_push(hub, header, parts=()):
    """The body never ends, so any reply was given without waiting for it."""
    address = "127.0.0.1", hub.servers[0].port
    with socket.create_connection(address, PATIENCE_SECONDS) as link:
        link.sendall(f"POST {API_ROOT}/ingest/adl HTTP/1.1\r\nHost: x\r\n{header}\r\n\r\n".encode())
        for part in parts:
            link.sendall(part)
        with HTTPResponse(link) as reply:
            reply.begin()
            return outcome(reply)


def test_a_body_declared_too_large_is_refused_before_it_is_sent(hub):
    outcomes = burst(hub, lambda: unfinished_push(hub, f"Content-Length: {2**40}"))
    assert outcomes == {(413, "PAYLOAD_TOO_LARGE"): CALLERS}


def test_a_chunked_body_is_refused_as_it_passes_the_limit(hub):
    chunk = b"%x\r\n%s\r\n" % (MEGABYTE, b" " * MEGABYTE)
    chunks = [chunk] * (MAX_BODY_BYTES // MEGABYTE) + [b"1\r\n \r\n"]
    outcomes = burst(hub, lambda: unfinished_push(hub, "Transfer-Encoding: chunked", chunks))
    assert outcomes == {(413, "PAYLOAD_TOO_LARGE"): CALLERS}


def test_the_largest_bodies_without_a_key_do_not_pile_up(hub):
    body = b" " * MAX_BODY_BYTES
    outcomes = burst(hub, lambda: request(hub, "none", "POST", "/ingest/adl", body), 32)
    assert {status for status, _ in outcomes} <= {401, 429, 503}
    assert request(hub, "none", "POST", "/ingest/adl", body)[0] != 503


@pytest.mark.parametrize(
    ("body", "code"),
    [
        (b"[" * MAX_JSON_BYTES, "INVALID_JSON"),
        (b'{"a":' * (MAX_JSON_BYTES // 5), "INVALID_JSON"),
        (b"[" * 500 + b"]" * 500, "INVALID_JSON"),
        (b'{"flights":[' + b"[[[[]]]]," * (MAX_JSON_BYTES // 10) + b"0]}", "BATCH_TOO_LARGE"),
    ],
    ids=["arrays", "objects", "closed", "wide"],
)
def test_deep_json_is_refused(hub, body, code):
    outcomes = burst(hub, lambda: request(hub, hub.key, "POST", "/ingest/adl", body), 8)
    assert outcomes == {(400, code): 8}


def test_a_flood_of_wrong_keys_is_limited_and_locks_no_right_key_out(hub):
    times = 5 * REFUSALS_PER_MINUTE
    outcomes = burst(hub, lambda: request(hub, f"swim_sys_{secrets.token_hex(25)}"), times)
    assert outcomes.keys() == {(401, "AUTH_FAILED"), (429, "RATE_LIMITED")}
    assert outcomes[401, "AUTH_FAILED"] <= 2 * REFUSALS_PER_MINUTE  # The minute may turn once.
