"""Programs keep working: nothing that the release offered is gone."""

import subprocess
import sys

from tests.support.data import ROOT
from tests.support.hubs import EmbeddedHub
from tests.support.released import released_tree

SAMPLES = {
    "route GET /api/swim/v1/flights parameter dest_icao",
    "route GET /api/swim/v1/flights 200 application/json.data.times.edct",
    "route POST /api/swim/v1/ingest/track request application/json.tracks.squawk",
    "page portal/login/",
    "command createkey --prefix",
    "variable DATABASE_URL",
    "setting SWIM_FEED_URL",
    "channel oooi.*",
    "module flights.adl",
    "name flights.adl.editing takes 0 now",
    "name swim_client.rest.SWIMRestClient.get_flights",
}


def offered(tree, folder, known=()):
    env = EmbeddedHub(folder).env | {"DJANGO_SETTINGS_MODULE": "swim.settings"}
    command = [sys.executable, ROOT / "tests/release/surface.py"]
    run = subprocess.run(
        command, input="\n".join(known), cwd=tree, env=env, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    return set(run.stdout.splitlines())


def test_all_that_was_released_is_still_offered(tmp_path):
    released = offered(released_tree(), tmp_path)
    assert not SAMPLES - released
    assert "command createkey --demo" not in released
    gone = "\n".join(sorted(released - offered(ROOT, tmp_path, released)))
    assert not gone, gone


def test_no_released_migration_is_edited():
    migrations = list(released_tree().rglob("migrations/0*.py"))
    assert len(migrations) == 8
    for path in migrations:
        assert (ROOT / path.relative_to(released_tree())).read_bytes() == path.read_bytes(), path
