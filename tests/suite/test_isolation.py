"""No test spends another's limits or takes its port, in the same process or in one beside it."""

import os
import subprocess
import sys

import pytest

from swim.core.counters import counters
from tests.support.data import ROOT
from tests.support.services import Redis

COUNT = "from swim.core.counters import counters; print(counters().hit('shared', 600).hits)"
PORTS = "from tests.support.processes import free_port; print(*(free_port() for _ in range(500)))"


def as_worker(name, code, **env):
    env |= {"PYTEST_XDIST_WORKER": name, "PYTEST_XDIST_WORKER_COUNT": "2"}
    env |= {"DJANGO_SETTINGS_MODULE": "tests.settings"}
    command = [sys.executable, "-c", code]
    return subprocess.check_output(command, env=os.environ | env, cwd=ROOT, text=True).split()


@pytest.mark.parametrize("turn", ["first", "second"])
def test_each_test_counts_from_nothing(turn):
    assert counters().hit("the-same-name", 600).hits == 1


@pytest.mark.cluster
def test_processes_that_share_a_redis_count_apart(tmp_path, request):
    redis = Redis(tmp_path)
    request.addfinalizer(redis.kill)
    redis.start()
    hits = [as_worker(name, COUNT, REDIS_URL=redis.url) for name in ("gw0", "gw1", "gw0")]
    assert hits == [["1"], ["1"], ["2"]]


def test_no_port_is_handed_out_twice():
    ports = as_worker("gw0", PORTS) + as_worker("gw1", PORTS)
    assert len(set(ports)) == len(ports) == 1000
