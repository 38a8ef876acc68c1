"""The real command, as its operator meets it."""

import http.client
import json
import re
import signal
import sqlite3
import stat
from contextlib import closing
from datetime import timedelta

import pytest

from ingest.demo.traffic import Fleet
from swim.core.bodies import MAX_BODY_BYTES
from swim.core.times import utc_now
from tests.support.hubs import EmbeddedHub
from tests.support.processes import wait_until
from tests.support.snapshots import pilot, snapshot


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    with EmbeddedHub(tmp_path_factory.mktemp("hub"), is_new=True) as hub:
        yield hub


def test_the_first_key_is_in_a_private_file_and_reads_the_feed(hub):
    secrets = hub.folder / "data" / "first-start.txt"
    assert str(secrets) in hub.servers[0].output
    assert stat.S_IMODE(secrets.stat().st_mode) == 0o600
    key = re.search(r"swim_\w+", secrets.read_text())[0]
    hub.play(snapshot([pilot()]))
    (flight,) = hub.client(key).get("/flights").json()["data"]
    assert flight["position"]["current_airspace"] == "ZDV"
    assert key not in hub.servers[0].output


def test_a_port_in_use_gets_one_line(hub):
    result = hub.command("serve", "--port", hub.servers[0].port, check=False)
    (line,) = result.stderr.splitlines()
    assert result.returncode == 1
    assert "already in use" in line


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("SWIM_FEED_INTERVAL", "often"),
        ("SWIM_FEED_URL", "feed.json"),
        ("SWIM_REFERENCE_DIR", "/no/such/folder"),
        ("SWIM_TRUSTED_PROXIES", "nginx"),
        ("DATABASE_URL", "mysql://user:secret@127.0.0.1/swim"),
    ],
)
def test_a_bad_setting_gets_one_line(tmp_path, name, value):
    result = EmbeddedHub(tmp_path, **{name: value}).command("serve", check=False)
    (line,) = result.stderr.splitlines()
    assert (result.returncode, line.split()[1]) == (1, name)
    assert "secret" not in line


@pytest.mark.parametrize("chunked", [False, True])
def test_a_body_over_the_limit_is_refused_before_its_end(hub, chunked):
    connection = http.client.HTTPConnection("127.0.0.1", hub.servers[0].port, timeout=30)
    connection.putrequest("POST", "/api/swim/v1/ingest/track")
    if chunked:
        connection.putheader("Transfer-Encoding", "chunked")
        connection.endheaders(b"%x\r\n" % (MAX_BODY_BYTES * 2) + b" " * (MAX_BODY_BYTES + 1))
    else:
        connection.putheader("Content-Length", 10**10)
        connection.endheaders()
    response = connection.getresponse()
    assert (response.status, json.load(response)["code"]) == (413, "PAYLOAD_TOO_LARGE")
    connection.close()


def test_a_kill_loses_and_doubles_nothing_and_ctrl_c_stops_it_cleanly(tmp_path):
    start = utc_now() - timedelta(minutes=30)  # After an hour, its controllers would expire.
    fleet = Fleet(1500, start, seed=2)
    content = fleet.snapshot(start)
    with EmbeddedHub(tmp_path, SWIM_FEED_INTERVAL=0.1) as hub:
        (server,) = hub.servers
        log = tmp_path / "data" / "vatswim.sqlite3-wal"
        with closing(sqlite3.connect(log.with_suffix(".sqlite3"))) as database:
            wait_until(
                lambda: database.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0] == 0
            )
        hub.snapshot = content
        while log.stat().st_size < 300_000:  # Until the flights are being written.
            assert server.is_running
        server.kill()
        server.start()
        hub.play(content)
        listed = json.loads(content)
        reply = hub.api.get("/flights", params={"status": "all"}).json()
        expected = len(listed["pilots"]) + len(listed["prefiles"])
        assert reply["pagination"]["total"] == expected
        assert reply["meta"]["seq"] == expected + len(listed["controllers"]) + len(listed["atis"])

        assert server.stop(signal.SIGINT) == 0
        assert "Traceback" not in server.output
