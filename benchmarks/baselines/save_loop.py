"""Print the seconds that a bare `save()` loop takes over so many SWIM rows."""

import sys
import time

import django


def main() -> None:
    django.setup()
    from flights.models import SwimFlight
    from swim.core.locks import write_lock

    rows = list(SwimFlight.objects.all()[: int(sys.argv[1])])
    # One transaction, as the cycle has. A commit for each row would be slower still.
    with write_lock():
        started = time.perf_counter()
        for row in rows:
            row.save()
    print(time.perf_counter() - started)


if __name__ == "__main__":
    main()
