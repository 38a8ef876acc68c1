"""The `vatswim` command, as a newcomer meets it."""

import re
from importlib.metadata import version

from django.core.management import get_commands

from swim.cli import OUR_COMMANDS
from tests.support.hubs import EmbeddedHub


def test_the_version_and_the_help_are_ours(tmp_path):
    hub = EmbeddedHub(tmp_path)
    assert hub.command("--version").stdout == f"vatswim {version('vatswim')}\n"
    listed = re.findall(r"^  (\w+) +\w", hub.command("--help").stdout, re.MULTILINE)
    assert listed == list(OUR_COMMANDS)
    ours = ("swim", "apikeys", "flights", "tmi", "ingest")
    assert set(listed) >= {name for name, app in get_commands().items() if app.startswith(ours)}


def test_commands_reach_a_demo_when_told_to_and_say_so_when_not(tmp_path):
    create = ["createkey", "--tier", "public", "--name", "Mine"]
    with EmbeddedHub(tmp_path, "--demo", SWIM_FEED_INTERVAL=15) as hub:
        unaware = hub.command(*create)
        assert "Add --demo" in unaware.stderr
        aware = hub.command(*create, "--demo")
        assert not aware.stderr
        keys = unaware.stdout.strip(), aware.stdout.strip()
        assert [hub.client(key).get("/flights").status_code for key in keys] == [401, 200]
    assert not hub.command(*create).stderr


def test_the_demos_advisory_tells_of_the_flights_that_it_delays(tmp_path):
    with EmbeddedHub(tmp_path, "--demo", SWIM_FEED_INTERVAL=15) as hub:
        key = re.search(r"swim_sys_\w+", (tmp_path / "data/demo/first-start.txt").read_text())[0]
        advisories = hub.client(key).get("/tmi/advisories").text
    assert re.search(r"AVERAGE DELAY: [1-9]", advisories)
