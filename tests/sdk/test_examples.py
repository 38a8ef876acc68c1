"""The Python examples, run as a user runs them."""

import csv
import json
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tests.sdk import builds
from tests.sdk.traffic import departed, flight, issue_ground_stop, minutes_from_now, push, release
from tests.support.processes import Process, wait_until

EXAMPLES = builds.SDK / "python" / "examples"


class Webhook(BaseHTTPRequestHandler):
    """Discord, which is busy the first time."""

    def do_POST(self):
        self.server.posts.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(429 if len(self.server.posts) == 1 else 204)
        self.send_header("Retry-After", "0.1")
        self.end_headers()


@pytest.fixture
def webhook():
    with HTTPServer(("127.0.0.1", 0), Webhook) as server:
        server.posts = []
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def listening(request, env, tmp_path):
    def start(name, *arguments, **settings):
        command = [sys.executable, EXAMPLES / name, *arguments]
        example = Process(command, tmp_path / "output", env=env | settings).start()
        request.addfinalizer(example.kill)
        expect(example, "Listening")
        return example

    return start


def expect(example, text):
    wait_until(lambda: text in example.output or not example.is_running, text)
    assert text in example.output
    assert "Traceback" not in example.output


def test_basic_example(listening, hub, airline):
    example = listening("basic_example.py")
    row = departed(f"{airline}1")
    push(hub, row)
    expect(example, f"{row['off_utc']} {airline}1 left KLAX for KJFK")
    push(hub, row | {"on_utc": minutes_from_now(-5), "in_utc": minutes_from_now(-1)})
    expect(example, f"{airline}1 is at the gate in KJFK")


def test_airport_monitor(listening, hub, airline):
    push(hub, flight(f"{airline}1", "KBOS"))
    example = listening("airport_monitor.py", "KBOS")
    expect(example, f"inbound  {airline}1     KLAX-KBOS PREFLIGHT")
    push(hub, departed(f"{airline}2", "KJFK"))
    push(hub, departed(f"{airline}1", "KBOS"))
    expect(example, f"departed {airline}1     KLAX-KBOS")
    assert f"{airline}2" not in example.output


def test_tmi_monitor(listening, hub):
    earlier = issue_ground_stop(hub, "KBOS")
    example = listening("tmi_monitor.py")
    expect(example, f"In force: {earlier}")
    release(hub, earlier)
    later = issue_ground_stop(hub, "KJFK")
    hub.api.patch(f"/tmi/programs/{later}", json={"end_time": minutes_from_now(30)})
    release(hub, later)
    for line in (f"Issued: {later}", f"Revised: {later}", f"Released: {earlier}"):
        expect(example, line)


def test_discord_bot(listening, hub, webhook):
    listening("discord_bot.py", DISCORD_WEBHOOK_URL=f"http://127.0.0.1:{webhook.server_port}/hook")
    release(hub, issue_ground_stop(hub, "KJFK", "Snow @everyone"))
    wait_until(lambda: len(webhook.posts) == 3, "the announcements")
    refused, issued, released = webhook.posts
    assert refused == issued
    assert issued["content"].startswith("**GROUND_STOP** at KJFK until 20")
    assert issued["content"].endswith(": Snow @everyone")
    assert issued["allowed_mentions"] == {"parse": []}
    assert released["content"] == "**GROUND_STOP** at KJFK has ended"


def test_data_export_pipeline(env, hub, airline, tmp_path):
    push(hub, flight(f"{airline}1", "EHAM", remarks="=1+1"))
    for name in ("flights.csv", "flights.json"):
        script = EXAMPLES / "data_export_pipeline.py"
        builds.run(sys.executable, script, tmp_path / name, "--dest-icao", "EHAM", env=env)
    [row] = csv.DictReader((tmp_path / "flights.csv").read_text().splitlines())
    [record] = json.loads((tmp_path / "flights.json").read_text())
    assert row["identity.aircraft_identification"] == f"{airline}1"
    assert (row["flight_plan.remarks"], record["flight_plan"]["remarks"]) == ("'=1+1", "=1+1")
