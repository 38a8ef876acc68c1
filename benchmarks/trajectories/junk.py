"""Routes that no one would file: for fuzzing, and for finding what the dearest one costs."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from random import Random
from string import ascii_uppercase, digits, punctuation

from flights.reference import Reference
from flights.routes.resolving import resolve
from flights.routes.steps import MAX_CHARACTERS, RouteRefused

AIRWAYS = ("LAX J60 IOW", "J60", "A1", "KONAN UL607 SPI", "G1", "CAMRN4", "DEEZZ5", "NATA")


def _letters(random: Random, count: int) -> str:
    return "".join(random.choices(ascii_uppercase, k=count))


_WORDS: tuple[Callable[[Random], str], ...] = (
    lambda random: _letters(random, 2),  # Up to 20 places have each.
    lambda random: _letters(random, 2) + "......",  # Few enough not to be refused.
    lambda random: _letters(random, random.randint(1, 7)),
    lambda random: f"{_letters(random, 2)}{random.randrange(400):03}{random.randrange(999):03}",
    lambda random: f"{_letters(random, 2)} {random.choice('ABGJRVW')}{random.randrange(20)}",
    lambda random: f"{random.randrange(95):02}{random.choice('NS')}{random.randrange(185):03}W",
    lambda random: random.choice(AIRWAYS),
    lambda random: "".join(random.choices(digits + punctuation + "NWé\0\n", k=9)),
)


def junk_route(random: Random, characters: int) -> str:
    kinds, text = random.sample(_WORDS, random.choice([1, 1, 2, 4])), ""
    while len(text) < characters:
        text += random.choice(kinds)(random) + " "
    return text[:characters]


def table(reference: Reference, count: int) -> Iterator[str]:
    random, costs, refused = Random(0), [], count
    for _ in range(count):
        text = junk_route(random, MAX_CHARACTERS)
        ends = [reference.airport(random.choice(["EGLL", "NZAA", None])) for _ in range(2)]
        started = time.process_time()
        with suppress(RouteRefused):
            resolve(text, ends[0], ends[1], reference)
            refused -= 1
        costs.append(1000 * (time.process_time() - started))
    yield f"{count} routes of {MAX_CHARACTERS:,} characters of junk, {refused} of them refused"
    yield f"CPU for each: median {sorted(costs)[count // 2]:.0f} ms, worst {max(costs):.0f} ms"
