"""Run as `manage.py shell -c`: executes each line of JSON text, and answers with what it printed.

A test that asks a hub many things would otherwise start Django for each.
"""

import contextlib
import io
import json
import sys
import traceback

from django.db import connections

for line in sys.stdin:
    printed, failure = io.StringIO(), None
    try:
        with contextlib.redirect_stdout(printed):
            exec(json.loads(line), {})
    except Exception:
        failure = traceback.format_exc()
    connections.close_all()
    print(json.dumps([printed.getvalue(), failure]), flush=True)
