"""A long read lets short ones go first. The clock here is the test's own, so nothing is timed."""

import pytest

from swim.core.guards import priority


class Clock:
    def __init__(self):
        self.now = self.cpu = self.waited = 0.0

    def perf_counter(self):
        return self.now

    def thread_time(self):
        return self.cpu

    def work(self, seconds):
        self.now, self.cpu = self.now + seconds, self.cpu + seconds

    def sleep(self, seconds):
        self.now, self.waited = self.now + seconds, self.waited + seconds


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(priority, "time", clock := Clock())
    return clock


def wait_after(clock, age, has_company):
    """How long a read of this age waits, after its last 10 ms of work."""
    with priority.taking_turn():
        clock.work(age - 0.01)
        priority.give_way()
        clock.work(0.01)
        others = [priority.Turn()] if has_company else []
        priority._under_way.extend(others)
        priority.give_way()
        del priority._under_way[1:]
    return clock.waited


def test_a_long_read_waits_for_a_new_one_but_not_for_ever(clock):
    assert wait_after(clock, 10, has_company=True) == pytest.approx(0.2, abs=0.002)


def test_a_read_waits_only_until_the_other_is_a_quarter_of_its_age(clock):
    assert wait_after(clock, 0.09, has_company=True) == pytest.approx(0.03, abs=0.002)


@pytest.mark.parametrize(("age", "has_company"), [(10, False), (0.015, True)])
def test_a_read_that_is_alone_or_short_does_not_wait(clock, age, has_company):
    assert wait_after(clock, age, has_company) == 0
