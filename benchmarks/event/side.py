"""`python -m benchmarks.event.side TREE SEED` prints the score of the hub in that folder."""

import os
import sys
from datetime import timedelta

import django
import msgspec
from django.core.management import call_command

STEP = timedelta(seconds=15)


def main() -> None:
    tree, seed = sys.argv[1:]
    sys.path.insert(0, tree)
    os.environ["DJANGO_SETTINGS_MODULE"] = "swim.settings"
    django.setup()
    call_command("migrate", verbosity=0)
    # Only now, so that they import the hub from that folder.
    from benchmarks.event.evening import whole_event
    from benchmarks.event.score import score

    print(msgspec.json.encode(score(whole_event(int(seed), STEP))).decode())


if __name__ == "__main__":
    main()
