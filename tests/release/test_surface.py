"""Programs keep working: nothing that a release offered is gone."""

import subprocess
import sys

import pytest

from tests.support.data import ROOT
from tests.support.hubs import EmbeddedHub
from tests.support.released import RELEASES, released_tree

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
    "name flights.adl:editing takes 0 now",
    "name flights.adl:ACTIVE",
    "name flights.reports:Refusal has field 1 reason",
    "task ingest.tasks.cycle",
    "model tmi.Program",
    "name swim_client.rest:SWIMRestClient.get_flights",
}


def offered(tree, folder, known=()):
    env = EmbeddedHub(folder).env | {"DJANGO_SETTINGS_MODULE": "swim.settings"}
    command = [sys.executable, ROOT / "tests/release/surface.py"]
    run = subprocess.run(
        command, input="\n".join(known), cwd=tree, env=env, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    return set(run.stdout.splitlines())


@pytest.mark.parametrize("release", RELEASES)
def test_all_that_was_released_is_still_offered(release, tmp_path):
    released = offered(released_tree(release), tmp_path)
    assert not SAMPLES - released
    assert "command createkey --unheard-of" not in released
    gone = "\n".join(sorted(released - offered(ROOT, tmp_path, released)))
    assert not gone, gone


@pytest.mark.parametrize(("release", "count"), list(zip(RELEASES, (8, 24), strict=True)))
def test_no_released_migration_is_edited(release, count):
    tree = released_tree(release)
    migrations = list(tree.rglob("migrations/0*.py"))
    assert len(migrations) == count
    for path in migrations:
        assert (ROOT / path.relative_to(tree)).read_bytes() == path.read_bytes(), path
