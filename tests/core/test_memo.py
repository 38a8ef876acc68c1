import time

import pytest

from swim.core import memo
from swim.core.memo import Memo


@pytest.fixture
def later(monkeypatch):
    now = [time.monotonic()]
    monkeypatch.setattr(memo.time, "monotonic", lambda: now[0])
    return lambda seconds: now.__setitem__(0, now[0] + seconds)


def misses(kept, keys):
    missed = []
    for key in keys:
        kept.get(key, missed.append, key)
    return len(missed)


def test_what_each_cycle_asks_for_is_worked_out_once_however_much_it_is(later):
    kept = Memo()
    assert misses(kept, range(60_000)) == 60_000
    for newest in range(60_001, 60_006):
        later(memo.KEPT_SECONDS * 0.7)
        assert misses(kept, range(newest)) == 1


def test_what_no_one_asks_for_is_dropped(later):
    kept = Memo()
    for key in "abcd":
        misses(kept, key)
        later(memo.KEPT_SECONDS + 1)
    assert misses(kept, "a") == 1


def test_a_flood_cannot_fill_the_memory(monkeypatch):
    monkeypatch.setattr(memo, "MAX_ENTRIES", 10)
    kept = Memo()
    misses(kept, range(100))
    assert (misses(kept, [99, 85]), misses(kept, [70])) == (0, 1)
