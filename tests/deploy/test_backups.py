"""The backups of docs/operations.md, taken while the hub runs and restored after a loss."""

import shutil
import sqlite3
import subprocess
from contextlib import closing

import pytest

from tests.ingest.pushing import data_of, flight
from tests.support.hubs import ClusterHub, EmbeddedHub
from tests.support.snapshots import pilot, snapshot


def push(hub, callsign):
    data_of(hub.api.post("/ingest/adl", json={"flights": [flight(callsign, lat=40, lon=-98)]}))


def state(hub):
    reply = hub.api.get("/flights", params={"format": "legacy"}).json()
    identities = [(record["flight_uid"], record["identity"]) for record in reply["data"]]
    return identities, reply["meta"]["seq"]


def check_restoring(hub, processes, back_up, restore):
    hub.play(snapshot([pilot("UAL1")]))
    push(hub, "VPA1")
    identities, seq = state(hub)
    back_up()
    push(hub, "VPA2")
    for process in processes:
        process.kill()
    restore()
    for process in processes:
        process.start()
    assert state(hub) == (identities, seq)

    push(hub, "VPA3")
    hub.play(snapshot([pilot("UAL1"), pilot("UAL2")]))
    identities, later_seq = state(hub)
    assert [identity["callsign"] for _, identity in identities] == ["UAL1", "UAL2", "VPA1", "VPA3"]
    assert later_seq > seq


def test_sqlite(tmp_path):
    database, backup = tmp_path / "data/vatswim.sqlite3", tmp_path / "backup.sqlite3"

    def back_up():
        with closing(sqlite3.connect(database)) as connection:
            connection.execute(f"VACUUM INTO '{backup}'")

    def restore():
        for file in database.parent.glob("vatswim.sqlite3*"):
            file.unlink()
        shutil.copy(backup, database)

    with EmbeddedHub(tmp_path) as hub:
        check_restoring(hub, hub.servers, back_up, restore)


@pytest.mark.cluster
def test_postgresql(tmp_path):
    def run(command, content=None):
        program, *arguments = command.split()
        server = ["-h", "127.0.0.1", "-p", str(hub.postgres.port), "-U", "swim"]
        command = [hub.postgres.bin / program, *server, *arguments]
        return subprocess.run(command, input=content, stdout=subprocess.PIPE, check=True).stdout

    def back_up():
        (tmp_path / "swim.dump").write_bytes(run("pg_dump --format custom postgres"))

    def restore():
        run("dropdb --force postgres")
        run("createdb postgres")
        run("pg_restore --single-transaction -d postgres", (tmp_path / "swim.dump").read_bytes())

    with ClusterHub(tmp_path, daphnes=1) as hub:
        check_restoring(hub, [*hub.servers, hub.worker, hub.beat], back_up, restore)
