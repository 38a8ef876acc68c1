from typing import NamedTuple

from swim.core import sources


class Tier(NamedTuple):
    name: str
    prefix: str
    requests_per_minute: int
    sockets: int
    default_source: str = ""  # A tier with none cannot write.
    threads: int = 2  # How many of a key's requests a process works on at once.
    webhooks: int = 2


SYSTEM = Tier(
    "system", "swim_sys_", 30_000, 10_000, sources.COMMAND_CENTER, threads=4, webhooks=500
)
PARTNER = Tier("partner", "swim_par_", 3_000, 500, sources.AIRLINE, webhooks=50)
DEVELOPER = Tier("developer", "swim_dev_", 300, 50, webhooks=10)
PUBLIC = Tier("public", "swim_pub_", 100, 5)

TIERS = {tier.name: tier for tier in (SYSTEM, PARTNER, DEVELOPER, PUBLIC)}
