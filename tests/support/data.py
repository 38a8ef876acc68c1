"""Recordings and reference files that are too large, or not ours, to keep in the project."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("SWIM_TEST_DATA", ROOT.parent / "shared" / "data")).resolve()
SMALL_REFERENCE = Path(__file__).parent / "reference"


def data_path(*parts):
    path = DATA.joinpath(*parts)
    if not path.exists():
        pytest.skip(f"needs {'/'.join(parts)} in the folder that SWIM_TEST_DATA names")
    return path
