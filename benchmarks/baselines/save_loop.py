"""Print the seconds that a bare `save()` loop takes over so many SWIM rows."""

import sys
import time

import django
from django.db import transaction


def main() -> None:
    django.setup()
    from flights.models import SwimFlight

    rows = list(SwimFlight.objects.all()[: int(sys.argv[1])])
    started = time.perf_counter()
    # One transaction, as the cycle has. A commit for each row would be slower still.
    with transaction.atomic():
        for row in rows:
            row.save()
    print(time.perf_counter() - started)


if __name__ == "__main__":
    main()
