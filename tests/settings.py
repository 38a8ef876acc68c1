"""The real settings, kept away from the network and from the user's own data."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

from tests.support.data import SMALL_REFERENCE
from tests.support.processes import WORKER

_data_dir = tempfile.mkdtemp(prefix="vatswim-test-")
atexit.register(shutil.rmtree, _data_dir, ignore_errors=True)
for _name in [name for name in os.environ if name.startswith("SWIM_") and name != "SWIM_TEST_DATA"]:
    del os.environ[_name]
os.environ.update(
    SWIM_DATA_DIR=_data_dir, SWIM_FEED_URL="off", SWIM_REFERENCE_DIR=str(SMALL_REFERENCE)
)

from swim.settings import *  # noqa: E402, F403
from swim.settings import DATABASES, REDIS_URL  # noqa: E402

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, so that threads meet the same locks as in a running hub.
    DATABASES["default"]["TEST"] = {"NAME": str(Path(_data_dir) / "test.sqlite3")}
if REDIS_URL:
    # Each process counts in a database of its own, and leaves number 0 to the developer's hub.
    _server, _, _options = REDIS_URL.partition("?")
    REDIS_URL = f"{_server}?db={WORKER + 1}&{_options}"
SWIM_STUCK_SECONDS = 3600  # A test is one long transaction, and may stand at a breakpoint.
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
