"""Daphne, a Celery worker and beat as separate processes, on PostgreSQL and Redis."""

import pytest

from tests.support.hubs import ClusterHub
from tests.support.processes import wait_until
from tests.support.snapshots import pilot, snapshot

pytestmark = pytest.mark.cluster


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    with ClusterHub(tmp_path_factory.mktemp("cluster")) as hub:
        yield hub


def test_the_feed_and_a_push_are_read_from_either_process(hub):
    first, second = hub.client(server=0), hub.client(server=1)
    hub.play(snapshot([pilot()]))
    for step, (writer, reader) in enumerate([(first, second), (second, first)] * 3):
        track = {"callsign": "UAL123", "latitude": 39.8561, "longitude": -104.67 + step / 1000}
        assert writer.post("/ingest/track", json={"tracks": [track]}).json()["data"]["updated"]
        (flight,) = reader.get("/flights").json()["data"]
        assert flight["position"]["longitude"] == pytest.approx(track["longitude"])


def test_the_rate_limit_is_shared(hub):
    key = hub.new_key("public")
    clients = [hub.client(key, server) for server in (0, 1)]
    statuses = [clients[number % 2].get("/flights").status_code for number in range(102)]
    assert statuses == [200] * 100 + [429] * 2


def test_a_revoked_key_stops_working_everywhere_and_is_in_no_log(hub):
    key = hub.new_key()
    clients = [hub.client(key, server) for server in (0, 1)]
    assert all(client.get("/flights", params={"api_key": key}).is_success for client in clients)
    revoke = f"ApiKey.objects.filter(prefix={key[:19]!r}).update(revoked_at=timezone.now())"
    hub.command("shell", "-c", f"from django.utils import timezone; {revoke}")
    for client in clients:
        wait_until(lambda client=client: client.get("/flights").status_code == 401)
    assert not any(key in server.output for server in hub.servers)
