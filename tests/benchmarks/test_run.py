"""That the benchmarks still run. What they measure is not asserted: tests are never timed."""

import subprocess
import sys

import pytest

from tests.support.data import ROOT, data_path


def bench(*arguments):
    command = [sys.executable, "-m", "benchmarks", *arguments]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=900)


@pytest.mark.cluster
def test_a_small_run_reports_each_figure_beside_its_baseline():
    run = bench("cycle", "--flights", "1000", "--only", "postgresql")
    assert "Traceback" not in run.stderr
    assert "x save() on PostgreSQL" in run.stdout
    assert "1,000 tracks, until read" in run.stdout
    assert run.returncode == ("MISSED" in run.stdout)


def test_an_unknown_name_is_refused_with_the_choices():
    run = bench("raeds")
    assert run.returncode == 2
    assert "there is no benchmark 'raeds': choose from reads, cycle" in run.stderr


@pytest.mark.cluster
def test_the_costs_of_traffic_management_are_measured_beside_the_release():
    data_path("feed")
    run = bench("management", "--flights", "1000", "--only", "postgresql")
    assert "Traceback" not in run.stderr
    for work in ("A one-row ready time", "Pushing 60 measures", "reloads", "passes over"):
        assert work in run.stdout
