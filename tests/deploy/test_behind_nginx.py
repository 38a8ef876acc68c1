"""The deployment's layout, used from outside through TLS."""

import json
import re
from contextlib import ExitStack
from socket import create_connection

import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families
from websockets.sync.client import connect

from swim.core import API_ROOT
from swim.core.bodies import MAX_BODY_BYTES
from swim.core.errors import too_large
from tests.deploy.layout import HOST, DeployedHub
from tests.ingest.pushing import data_of, flight
from tests.support.processes import PATIENCE_SECONDS, wait_until
from tests.support.snapshots import pilot, snapshot

pytestmark = pytest.mark.cluster

METRICS_TOKEN = "a-token-for-prometheus"


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    with DeployedHub(tmp_path_factory.mktemp("deploy"), SWIM_METRICS_TOKEN=METRICS_TOKEN) as hub:
        yield hub


def open_socket(hub):
    url = f"wss://127.0.0.1:{hub.https_port}{API_ROOT}/ws?api_key={hub.key}"
    return connect(url, ssl=hub.tls, proxy=None, open_timeout=PATIENCE_SECONDS)


def next_of(socket, kind):
    while (message := json.loads(socket.recv(PATIENCE_SECONDS)))["type"] != kind:
        pass
    return message


def test_the_deployment_checks_pass(hub):
    assert "no issues" in hub.command("check", "--deploy", "--fail-level", "WARNING").stdout


def test_the_feed_and_a_push_reach_reads_and_a_socket(hub):
    api = hub.public(hub.key)
    with open_socket(hub) as socket:
        socket.send(json.dumps({"action": "subscribe", "channels": ["flight.created"]}))
        next_of(socket, "subscribed")
        hub.play(snapshot([pilot("UAL123")]))
        data_of(api.post("/ingest/adl", json={"flights": [flight("VPA123", lat=40, lon=-98)]}))
        created = [next_of(socket, "flight.created")["data"]["callsign"] for _ in range(2)]
    assert created == ["UAL123", "VPA123"]
    assert len(data_of(api.get("/flights"))) == 2
    assert data_of(api.get("/"))["documentation"] == f"https://{HOST}/docs/"


def test_an_operator_signs_in_over_https_only(hub):
    plain = httpx.get(f"http://127.0.0.1:{hub.http_port}/admin/", headers={"Host": HOST})
    assert plain.headers["Location"] == f"https://{HOST}/admin/"
    hub.command("shell", "-c", "User.objects.create_superuser('chief', password='correct horse')")
    site = hub.public(root="")
    page = site.get("/admin/login/")
    assert "max-age" in page.headers["Strict-Transport-Security"]
    assert site.get(re.search(r'href="(/static/[^"]+\.css)"', page.text)[1]).is_success
    token = page.cookies["csrftoken"]
    form = {"username": "chief", "password": "correct horse", "csrfmiddlewaretoken": token}
    headers = {"Origin": f"https://{HOST}", "Cookie": f"csrftoken={token}"}
    reply = site.post("/admin/login/", data=form, headers=headers)
    assert reply.status_code == 302
    assert re.search(r"sessionid=[^,]+,.*Secure", reply.headers["Set-Cookie"])


def test_a_key_is_bound_to_the_callers_address_which_it_cannot_forge(hub):
    key = hub.new_key("developer", "--ip", "127.0.0.2")
    assert hub.public(key, source="127.0.0.2").get("/flights").status_code == 200
    forged = {"X-Forwarded-For": "127.0.0.2"}
    assert hub.public(key, source="127.0.0.3").get("/flights", headers=forged).status_code == 401


@pytest.mark.parametrize("chunked", [False, True])
def test_an_oversized_body_is_refused_as_the_hub_would(hub, chunked):
    body = b" " * (MAX_BODY_BYTES + 1)
    reply = hub.public(hub.key).post("/ingest/adl", content=iter([body]) if chunked else body)
    expected = json.loads(too_large(MAX_BODY_BYTES).body())
    assert reply.status_code == 413
    assert reply.json() == expected | {"timestamp": reply.json()["timestamp"]}


def test_one_address_cannot_hold_endless_uploads_open(hub):
    api = hub.public(hub.key, source="127.0.0.4")
    with ExitStack() as links:
        for _ in range(100):
            link = create_connection(("127.0.0.1", hub.https_port), source_address=("127.0.0.4", 0))
            link = links.enter_context(hub.tls.wrap_socket(link, server_hostname="127.0.0.1"))
            link.sendall(b"POST / HTTP/1.1\r\nHost: x\r\nContent-Length: 1000000\r\n\r\n")
        wait_until(lambda: api.post("/ingest/adl").json()["code"] == "RATE_LIMITED", "the limit")
        assert api.get("/flights").is_success
    wait_until(lambda: api.post("/ingest/adl").status_code == 400, "room for another")


def test_metrics_count_the_requests_and_sockets_of_every_process(hub):
    def value(server, name, **labels):
        headers = {"Authorization": f"Bearer {METRICS_TOKEN}"}
        text = httpx.get(f"{hub.url(server)}/metrics", headers=headers).text
        samples = [s for family in text_string_to_metric_families(text) for s in family.samples]
        return sum(s.value for s in samples if s.name == name and s.labels == labels)

    assert hub.public(root="").get("/metrics").status_code == 401
    assert hub.public(METRICS_TOKEN, root="").get("/metrics").status_code == 200
    for server, count in enumerate([3, 4]):
        for _ in range(count):
            assert hub.client(server=server).delete("/flights").status_code == 405
    with open_socket(hub), open_socket(hub):
        for server in (0, 1):
            wait_until(
                lambda server=server: (
                    value(server, "swim_requests_total", kind="write", status="405") == 7
                    and value(server, "swim_sockets", tier="system") == 2
                ),
                "both processes to be counted",
            )


def test_daphnes_fail_one_by_one_and_no_key_is_logged(hub):
    api = hub.public(hub.key)
    query = {"api_key": hub.key}
    assert api.get(f"/flights/{hub.key}", headers={"Referer": hub.key}).status_code == 404

    hub.servers[0].kill()
    assert {api.get("/flights", params=query).status_code for _ in range(10)} == {200}
    with open_socket(hub) as socket:
        next_of(socket, "connected")

    hub.servers[1].kill()
    for reply in (api.get("/flights", params=query), api.post("/ingest/adl", json={})):
        assert (reply.status_code, reply.headers["Retry-After"]) == (503, "5")
        assert reply.json()["error"]["code"] == "SERVICE_UNAVAILABLE"

    for server in hub.servers:
        server.start()
    wait_until(lambda: api.get("/flights").is_success, "nginx to find the servers again")
    assert f'"{API_ROOT}/ws" 101' in hub.nginx.output
    assert f'"{API_ROOT}/flights" 503' in hub.nginx.output
    for log in hub.folder.glob("*.log"):
        assert hub.key[-40:] not in log.read_text(), log.name
