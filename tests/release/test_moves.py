"""Old import paths and names work, and say where to go. The project itself uses none."""

import ast
import subprocess
import sys
from importlib import import_module
from unittest.mock import patch

import pytest

from swim.compat.moves import MOVES
from swim.web.server import gateway
from tests.support.data import ROOT
from tests.support.hubs import Hub

OURS = ("swim", "apikeys", "flights", "tmi", "ingest", "benchmarks", "tests")


def python(folder, *arguments):
    env = Hub(folder).env | {"DJANGO_SETTINGS_MODULE": "swim.settings"}
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True, check=True)


@pytest.mark.parametrize(
    ("code", "says"),
    [
        ("import flights.tracking.geo", "flights.tracking.geo has moved to flights.geo.circles"),
        ("from flights.tracking.geo import *; turn_deg", "to flights.geo.circles.turn_deg"),
        ("from flights.routes.steps import Kind", "to flights.routes.steps.PointKind"),
        ("from tmi.slots import scope", "tmi.slots.scope has moved to tmi.scope.airports"),
        ("from ingest.parsers import values; values.code", "to swim.core.reading.values.label"),
    ],
)
def test_a_script_is_told_at_its_own_line(tmp_path, code, says):
    warned = python(tmp_path, "-c", code).stderr.splitlines()
    assert all(line.startswith("<string>:1: DeprecationWarning: ") for line in warned)
    assert any(line.endswith(says) for line in warned), warned


def test_a_patch_under_the_old_name_reaches_the_code_and_is_undone():
    usual = gateway.MAX_WAITING_SECONDS
    with pytest.deprecated_call(), patch("swim.web.gateway.MAX_WAITING_SECONDS", -1):
        assert gateway.MAX_WAITING_SECONDS == -1
    assert usual == gateway.MAX_WAITING_SECONDS
    with pytest.deprecated_call(), pytest.MonkeyPatch.context() as monkeypatch:
        monkeypatch.setattr(import_module("swim.web.gateway"), "MAX_WAITING_SECONDS", -1)
        assert gateway.MAX_WAITING_SECONDS == -1
    assert usual == gateway.MAX_WAITING_SECONDS


def test_a_name_that_never_was_is_still_an_error():
    with pytest.deprecated_call(), pytest.raises(AttributeError):
        _ = import_module("tmi.engine").run_everything
    with pytest.deprecated_call(), pytest.raises(ModuleNotFoundError):
        import_module("tmi.actions.nothing")


def test_the_hub_starts_without_a_warning(tmp_path):
    code = "import django; django.setup(); import swim.urls, swim.celery as c; c.app.finalize()"
    assert "has moved" not in python(tmp_path, "-W", "always", "-c", code).stderr


def test_no_file_of_ours_imports_an_old_name():
    old = set()
    for entry in MOVES:
        module, _, names = entry.partition(":")
        old |= {f"{module}.{name}" for name in names.split()} or {module}
    for path in (path for folder in OURS for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                used = {node.module, *(f"{node.module}.{each.name}" for each in node.names)}
                assert not used & old, path


def test_each_row_leads_straight_to_where_the_code_is():
    assert not {home.partition(":")[0] for home in MOVES.values()} & MOVES.keys()
