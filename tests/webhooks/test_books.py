"""Keeping the webhooks' books holds up no cycle, and costs little however many they are."""

from datetime import timedelta

import psycopg
import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext

from swim.core import locks
from swim.core.models import HubState
from swim.core.times import utc_now
from swim.webhooks.courier import Courier
from swim.webhooks.models import Webhook
from tests.support.hubs import EmbeddedHub
from tests.support.processes import wait_until
from tests.support.services import running_services
from tests.support.snapshots import feed, pilot


def test_an_event_that_none_wants_moves_them_all_in_one_statement(subscribe):
    for _ in range(30):
        subscribe(["tmi.*"])
    feed(pilot())
    with CaptureQueriesContext(connection) as queries:
        Courier().turn()
    assert sum("UPDATE" in query["sql"] for query in queries) == 1
    assert set(Webhook.objects.values_list("seq", flat=True)) == {HubState.read().last_seq}


@pytest.mark.parametrize("restarts", [False, True])
def test_deliveries_go_on_when_the_clock_is_set_back(subscribe, receiver, restarts):
    subscribe()
    courier = Courier()
    courier.turn()
    with time_machine.travel(utc_now() - timedelta(minutes=30)):
        courier = Courier() if restarts else courier
        feed(pilot())
        courier.turn()
        assert courier.under_way
        wait_until(lambda: courier.turn() or not courier.under_way)
    assert [event["event_type"] for event in receiver.events] == ["flight.created"]


@pytest.mark.cluster
def test_on_postgresql_they_work_while_a_writer_holds_the_lock(tmp_path, site, receiver):
    with running_services(tmp_path) as (postgres, redis):
        settings = {"DATABASE_URL": postgres.url, "REDIS_URL": redis.url, "SWIM_FEED_URL": "off"}
        with EmbeddedHub(tmp_path, SWIM_WEBHOOK_NETWORKS="127.0.0.1/32", **settings) as hub:
            api = hub.api  # Its key is made first.
            with psycopg.connect(postgres.url) as writer:
                writer.execute("SELECT pg_advisory_xact_lock(%s)", [locks._lock_id("write")])
                made = api.post("/webhooks", json={"url": receiver.url, "channels": ["tmi.*"]})
                path = f"/webhooks/{made.raise_for_status().json()['data']['id']}"
                api.post(f"{path}/test").raise_for_status()
                wait_until(lambda: '"status":204' in api.get(path).text, "the delivery's record")
                api.delete(path).raise_for_status()
