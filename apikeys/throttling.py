"""Rate limits. DRF's own throttles read and then write, so they race."""

import math
import time

from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from apikeys.middleware import Visit, visit_of
from apikeys.models import ApiKey
from swim.core.counters import Window, counters
from swim.core.errors import ApiError
from swim.core.version import MARK_SEEN

WINDOW_SECONDS = 60
REFUSALS_PER_MINUTE = 300


class KeyThrottle(BaseThrottle):
    def allow_request(self, request: Request, view: object) -> bool:
        visit = visit_of(request)
        if visit.key is not None:
            request.META[MARK_SEEN] = count_use(visit, visit.key).mark
        return True


def count_use(visit: Visit, key: ApiKey) -> Window:
    what = f"requests for a {key.tier} key"
    return count(visit, f"rate:{key.prefix}", key.limits.requests_per_minute, what)


def count_refusal(visit: Visit) -> None:
    """Past the limit a wrong key gets 429, and no audit entry. Right keys are not affected."""
    count(visit, f"refused:{visit.address}", REFUSALS_PER_MINUTE, "refused keys from one address")
    visit.headers.clear()


def count(visit: Visit, name: str, limit: int, what: str) -> Window:
    hits, seconds_left, _ = window = counters().hit(name, WINDOW_SECONDS)
    visit.headers = {
        "X-RateLimit-Limit": str(limit),
        "X-RateLimit-Remaining": str(max(limit - hits, 0)),
        "X-RateLimit-Reset": str(math.ceil(time.time() + seconds_left)),
    }
    if hits > limit:
        # A flood leaves one entry a window, so that it cannot fill the disk.
        visit.audited = hits == limit + 1
        wait = max(math.ceil(seconds_left), 1)
        message = f"Over the limit of {limit:,} {what} in a minute. Try again in {wait} s."
        raise ApiError(429, "RATE_LIMITED", message, {"Retry-After": str(wait)})
    return window
