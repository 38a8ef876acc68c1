"""A feed that is simulated in no time: when we would ask it, and what we would get."""

import random
from bisect import bisect_right

import pytest

from ingest.feed.pace import Pace

INTERVAL = 15


def follow(published, end, down=(0, 0), interval=INTERVAL):
    """The times of the polls, and by snapshot how long it waited. Its clock is 47 s off."""
    pace, polls, waits, last, now = Pace(), [], {}, None, 1000.0
    while now < end:
        polls.append(now)
        newest = bisect_right(published, now) - 1
        if down[0] <= now < down[1]:
            pace.failed(now, interval)
        elif newest in waits:
            pace.found_nothing(now, interval)
        else:
            dated = int(published[newest] + 47)
            pace.found(now, last and dated - last, interval)
            waits[newest], last = now - published[newest], dated
        assert pace.due <= now + interval
        now = max(pace.due, now + 0.1) + 0.01
    return polls, waits


def feed(seed, period=15, jitter=0, start=985, end=3000):
    chance = random.Random(seed)
    start -= chance.uniform(0, period)
    count = int((end - start) / period) + 2
    return [start + n * period + chance.uniform(-jitter, jitter) for n in range(count)]


def prompt_share(published, waits, after):
    late = [wait for n, wait in waits.items() if published[n] > after]
    return sum(wait <= 1.3 for wait in late) / len(late)


@pytest.mark.parametrize(
    ("period", "jitter"), [(15, 0), (15, 0.5), (15, 1), (15.2, 0.3), (14.8, 0.3)]
)
def test_after_a_minute_nine_in_ten_are_prompt_and_none_is_missed(period, jitter):
    for seed in range(40):
        published = feed(seed, period, jitter)
        polls, waits = follow(published, 1900)
        assert prompt_share(published, waits, 1060) >= 0.9, seed
        assert sorted(waits) == list(range(min(waits), max(waits) + 1)), seed
        assert len(polls) <= 3 * len(waits)


@pytest.mark.parametrize(("period", "interval"), [(5, 5), (15, 5), (15, 60), (30, 15), (60, 15)])
def test_another_period_or_interval_works(period, interval):
    published = feed(1, period, end=5000)
    _, waits = follow(published, 5000, interval=interval)
    assert max(wait for n, wait in waits.items() if published[n] > 2000) <= period / 10


@pytest.mark.parametrize("fault", ["stalls", "is down"])
def test_a_feed_that_fails_is_asked_once_an_interval_and_then_followed_again(fault):
    for seed in range(20):
        published = [*(each for each in feed(seed) if each < 1200), *feed(-seed - 50, start=1520)]
        polls, waits = follow(published, 2200, (1200, 1500) if fault == "is down" else (0, 0))
        assert sum(1240 <= poll < 1480 for poll in polls) == 240 // INTERVAL
        assert prompt_share(published, waits, 1590) == 1, seed


@pytest.mark.parametrize("shift", [-6, -2, 3, 7])
def test_a_new_phase_is_found(shift):
    published = [each + shift * (each > 1300) for each in feed(3)]
    assert prompt_share(published, follow(published, 2000)[1], 1450) == 1


def test_a_source_that_is_always_new_is_not_hammered():
    polls, _ = follow([990 + n / 2 for n in range(8000)], 4600)
    assert len(polls) <= 2 * 3600 / INTERVAL
