"""A green run has run every test that it collected."""

import os
import subprocess
import sys

import pytest

from tests.support.data import ROOT

TESTS = "def test_one(): assert 1\ndef test_two(): assert 2\n"
TWINS = "def pytest_collection_modifyitems(items):\n    items.append(items[0])\n"


@pytest.mark.parametrize(("conftest", "status"), [("", 0), (TWINS, 1)], ids=["all", "twins"])
def test_tests_that_share_an_id_fail_a_parallel_run(tmp_path, conftest, status):
    (tmp_path / "test_sample.py").write_text(TESTS)
    (tmp_path / "conftest.py").write_text(conftest)
    plugins = ["-p", "xdist.plugin", "-p", "tests.support.accounting"]
    run = subprocess.run(
        [sys.executable, "-m", "pytest", *plugins, "-n", "1", "--dist", "loadscope"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
    )
    assert run.returncode == status, run.stdout + run.stderr
    assert ("1 collected tests did not run: test_sample.py::test_one" in run.stdout) == bool(status)
