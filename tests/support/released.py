"""A released commit's source, unpacked from git, to run beside today's."""

import atexit
import io
import shutil
import subprocess
import tarfile
import tempfile
from functools import cache
from pathlib import Path

import pytest

from tests.support.data import ROOT

RELEASES = ("505f34c", "b72b3bd")  # Oldest first.


@cache
def released_tree(commit):
    """Its `manage.py` runs it, and so does Python started in this folder."""
    command = ["git", "archive", commit]
    if not shutil.which("git"):
        pytest.skip("needs git")
    archive = subprocess.run(command, cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip(f"needs a clone that has commit {commit}")
    folder = Path(tempfile.mkdtemp(prefix="vatswim-released-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder
