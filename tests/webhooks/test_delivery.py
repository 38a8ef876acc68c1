import hashlib
import hmac
import logging
import time
from datetime import timedelta

import pytest
from django.utils import timezone

from swim.core.events import NewEvent, Subject
from swim.core.models import Event
from swim.core.writing import writing
from swim.webhooks.courier import Courier
from swim.webhooks.models import Webhook
from tests.support.loopback import drip
from tests.support.processes import wait_until
from tests.support.snapshots import feed, logged_events, pilot, plan
from tests.webhooks.conftest import deliver


def publish(count=1, type_="flight.deleted", **data):
    with writing() as write:
        for number in range(count):
            named = {"callsign": f"UAL{number}"} | data
            write.publish(NewEvent(type_, named, Subject(named["callsign"])))


def seconds_to_wait():
    """And let them pass."""
    wait = Webhook.objects.get().next_attempt_at - timezone.now()
    Webhook.objects.update(next_attempt_at=timezone.now())
    return wait.total_seconds()


def test_a_batch_holds_the_streams_events_and_is_signed(subscribe, receiver):
    feed(pilot("DAL1"))
    secret = subscribe(filters={"callsign_prefix": ["DAL"]})["secret"]
    feed(pilot("DAL1"), pilot("DAL2"), pilot("UAL1"))
    publish(type_="tmi.issued", callsign="DAL3")
    deliver()

    (request,), (body,) = receiver.requests, receiver.bodies
    (event,) = (each for each in logged_events() if each["data"]["callsign"] == "DAL2")
    event |= {"event_id": f"evt_{event['seq']}", "event_type": event.pop("type")}
    assert body == {"batch_id": body["batch_id"], "count": 1, "events": [event]}
    stamp = request.headers["X-VATSWIM-Timestamp"]
    assert abs(int(stamp) - time.time()) < 60
    digest = hmac.new(secret.encode(), stamp.encode() + b"." + request.body, hashlib.sha256)
    assert request.headers["X-VATSWIM-Signature"] == f"sha256={digest.hexdigest()}"


def test_a_backlog_comes_in_order_past_pages_that_hold_nothing_for_it(subscribe, receiver):
    subscribe()
    publish(70), publish(1200, "oooi.out"), publish(45)
    wait_until(lambda: deliver() or len(receiver.events) >= 115)
    owed = [event["seq"] for event in logged_events("flight.deleted")]
    assert [event["seq"] for event in receiver.events] == owed
    assert receiver.bodies[0]["count"] == 50


def test_the_same_batch_is_retried_ever_more_slowly(api, subscribe, receiver, caplog):
    caplog.set_level(logging.DEBUG)
    made = subscribe()
    receiver.answers = [(b"Down", 503)] * 6
    waits = []
    for _ in range(6):
        publish()
        deliver()
        waits.append(round(seconds_to_wait(), -1))
    assert waits == [10, 30, 90, 300, 900, 900]
    detail = api.data(f"/webhooks/{made['id']}")
    assert (detail["status"], detail["deliveries"][0]["error"]) == ("failing", "HTTP 503: Down")

    deliver()
    assert receiver.bodies[:7] == [receiver.bodies[0]] * 7
    assert [event["seq"] for event in receiver.events[6:]] == [1, 2, 3, 4, 5, 6]
    assert api.data("/webhooks")[0]["status"] == "active"
    assert "hush" not in caplog.text
    assert made["secret"] not in caplog.text


def test_it_pauses_after_the_logs_reach_and_a_test_resumes_it(api, subscribe, receiver, settings):
    path = f"/webhooks/{subscribe()['id']}"
    publish(3)
    since = timezone.now() - settings.SWIM_RETAIN_EVENTS - timedelta(seconds=1)
    Webhook.objects.update(failures=90, failing_since=since)
    receiver.answers = [(b"", 500)] * 2
    deliver()
    Event.objects.filter(seq__lte=2).delete()
    for status in ("paused", "active"):
        assert api.post(f"{path}/test").status_code == 202
        deliver()
        assert api.data(path)["status"] == status
    assert [event["event_type"] for event in receiver.events[3:5]] == ["webhook.test"] * 2
    assert [event["seq"] for event in receiver.events[5:]] == [3]
    assert "Events 1 to 2 left the log" in api.data(path)["deliveries"][1]["error"]


def test_a_receiver_that_hangs_holds_up_no_other(site, subscribe, receiver):
    site.pages["/hang"] = drip
    hanging = subscribe(url=f"{site.url}/hang")
    subscribe()
    publish(120)
    courier = Courier()
    wait_until(lambda: courier.turn() or len(receiver.events) == 120)
    assert not courier.under_way[hanging["id"]].outcome.done()
    assert site.requests.count("/hang") == 1


def test_discord_is_given_the_time_that_it_asks_for(api, subscribe, receiver):
    subscribe(format="discord")
    spent = {"X-RateLimit-Remaining": 0, "X-RateLimit-Reset-After": 40.5}
    receiver.answers = [(b'{"retry_after": 4.5}', 429), (b"", 204, spent)]
    publish()
    deliver()
    assert 2 < seconds_to_wait() <= 4.5
    assert api.data("/webhooks")[0]["status"] == "active"
    deliver()
    assert 30 < seconds_to_wait() <= 40.5
    assert [body["content"] for body in receiver.bodies] == ["**UAL0** is no longer active"] * 2


def test_discord_is_told_of_a_program_and_of_a_block_time(api, subscribe, receiver):
    now = timezone.now().replace(second=0, microsecond=0)
    start, end, out = now, now + timedelta(hours=2), now - timedelta(minutes=312)
    subscribe(["tmi.issued", "flight.arrived", "oooi.in"], format="discord")
    terms = {"start_time": start, "end_time": end, "program_rate": 12, "reason": "Wind"}
    api.post("/tmi/programs", {"type": "GDP", "airport": "KJFK", **terms})
    leg = {"callsign": "UAL1", "dept_icao": "KLAX", "dest_icao": "KJFK", "aircraft_type": "B738"}
    api.post("/ingest/adl", {"flights": [leg | {"out_utc": out, "in_utc": now}]})
    deliver()
    assert receiver.bodies[0]["content"].splitlines() == [
        f"**Ground delay program for KJFK** issued: {start:%H:%M}Z to {end:%H:%M}Z, 12 an hour."
        " Reason: Wind",
        f"**UAL1** (B738, KLAX → KJFK) arrived at {now:%H:%M}Z, block time 5:12",
    ]


def test_discord_is_told_of_a_flow_measure(api, subscribe, receiver):
    subscribe(["tmi.measure"], format="discord")
    start, end = (timezone.now() + timedelta(hours=hours) for hours in (1, 2))
    measure = {"external_id": "7", "ident": "EG01A", "ctl_element": "EGLL", "reason": "Fog"}
    measure |= {"measure_type": "MDI", "measure_value": 120, "start_utc": start, "end_utc": end}
    measure["filters_json"] = {"adep": ["EG**"], "ades": ["EGLL"]}
    api.post("/tmi/flow/ingest", {"measures": [measure]})
    deliver()
    assert receiver.bodies[0]["content"] == (
        f"**Flow measure EG01A** notified: {start:%H:%M}Z to {end:%H:%M}Z,"
        " flights from EG\\*\\* to EGLL take off at least 2 min apart. Reason: Fog"
    )


@pytest.mark.parametrize(("wanted", "filed"), [("KPBI", "KDJT"), ("KDJT", "KPBI")])
def test_a_stored_filter_knows_both_codes_of_its_airport(subscribe, receiver, wanted, filed):
    subscribe()
    Webhook.objects.update(filters={"airports": [wanted]})  # As another process stored it.
    feed(pilot("UAL1", flight_plan=plan(arrival=filed)), pilot("UAL2"))
    deliver()
    assert [event["data"]["callsign"] for event in receiver.events] == ["UAL1"]
