import pytest
from prometheus_client.parser import text_string_to_metric_families

from swim.web.server import request_counts
from tests.support.snapshots import feed, pilot

TOKEN = "a-token-for-prometheus"


def scrape(client):
    reply = client.get("/metrics", headers={"Authorization": f"Bearer {TOKEN}"})
    families = text_string_to_metric_families(reply.text)
    return {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}


def test_metrics_are_off_without_a_token(client, db):
    assert client.get("/metrics", headers={"Authorization": "Bearer "}).status_code == 404


@pytest.mark.parametrize("header", ["", "Bearer ", "Bearer wröng", TOKEN, "Bearer {key}"])
def test_only_the_token_opens_them(client, api, settings, header):
    settings.SWIM_METRICS_TOKEN = TOKEN
    reply = client.get("/metrics", headers={"Authorization": header.format(key=api.token)})
    assert reply.status_code == 401


def test_they_follow_the_hub(client, db, settings):
    settings.SWIM_METRICS_TOKEN = TOKEN
    feed(pilot("UAL1"), pilot("UAL2"))
    for seconds in (0.004, 0.1, 40):
        request_counts.note("trial", 200, seconds)
    samples = scrape(client)
    assert samples["swim_active_flights",] == 2
    assert samples["swim_events_total",] >= 2
    assert samples["swim_database_bytes",] > 0
    assert (samples["swim_check_ok", "database"], samples["swim_check_ok", "cycle"]) == (1, 0)
    assert ("swim_feed_age_seconds",) not in samples
    assert samples["swim_requests_total", "trial", "200"] == 3
    bucket = "swim_request_duration_seconds_bucket", "trial"
    assert [samples[*bucket, bound] for bound in ("0.005", "0.1", "30", "+Inf")] == [1, 2, 2, 3]
    assert samples["swim_request_duration_seconds_sum", "trial"] == pytest.approx(40.104)
