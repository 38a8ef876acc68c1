import pytest

from tests.sdk.traffic import flight
from tests.support.processes import wait_until


def error(raised, code, status, retry_after=None):
    return {"raised": raised, "code": code, "status": status, "retry_after": retry_after}


def test_errors_are_typed_and_not_retried(start, proxy):
    sdk = start()
    proxy.answer_next(502)
    assert sdk("flights") == error("Swim", "UNEXPECTED_REPLY", 502)
    proxy.answer_next(200)
    assert sdk("flights") == error("Swim", "UNEXPECTED_REPLY", 200)
    assert sdk("flight", {"gufi": "NONE"}) == error("NotFound", "NOT_FOUND", 404)
    assert sdk("flights", {"status": "a&b"}) == error("InvalidRequest", "INVALID_PARAMETER", 400)
    proxy.cut()
    assert sdk("flights") == error("Transport", "CONNECTION_FAILED", None)


def test_retry_after_is_waited_for(start, proxy, airline):
    sdk = start()
    proxy.answer_next(429, retry_after=1)
    proxy.answer_next(503, retry_after=0)
    assert sdk("ingest_flights", {"rows": [flight(f"{airline}1")]})["data"]["created"] == 1
    first, second, _ = proxy.links
    assert second.opened_at - first.opened_at > 0.95


def test_retries_and_waits_have_a_limit(start, proxy):
    sdk = start(retries=2)
    for _ in range(3):
        proxy.answer_next(429, retry_after=0)
    assert sdk("flights") == error("RateLimit", "UNEXPECTED_REPLY", 429, 0)
    proxy.answer_next(503, retry_after=3600)
    assert sdk("flights") == error("Swim", "UNEXPECTED_REPLY", 503, 3600)
    assert len(proxy.links) == 4


def test_the_limits_of_a_public_key(start, hub):
    key = hub.new_key("public")
    sdk, http = start(retries=0, SWIM_API_KEY=key), hub.client(key)
    assert sdk("ingest_flights", {"rows": [flight("X1")]}) == error("Auth", "WRITE_FORBIDDEN", 403)

    def refusal():
        while http.get("/flights?per_page=1").is_success:
            pass
        reply = sdk("flights")
        return "raised" in reply and reply

    assert wait_until(refusal) == error("RateLimit", "RATE_LIMITED", 429, pytest.approx(31, abs=30))
