"""A writer keeps flights between its writes, and must never work from an outdated one."""

import gc
import weakref

import pytest
from django.db import transaction

from flights import store
from flights.adl import editing
from tests.support.snapshots import apply_snapshot, pilot, snapshot

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def _one_flight():
    apply_snapshot(snapshot([pilot()]))


def set_stand(stand):
    with editing() as adl:
        (flight,) = adl.active()
        flight.dep_stand = stand


def stand():
    with editing() as adl:
        (flight,) = adl.active()
        return flight.dep_stand


def test_its_own_write_is_not_read_again(django_assert_num_queries):
    with editing() as adl:
        (flight,) = adl.active()
        flight.dep_stand = "A1"
    with django_assert_num_queries(1):
        assert store.kept.load([flight.flight_uid]) == [flight]


def test_the_write_of_another_process_is_seen(monkeypatch):
    set_stand("A1")
    with monkeypatch.context() as elsewhere:
        elsewhere.setattr(store, "kept", store.Kept())
        set_stand("B2")
    assert stand() == "B2"


def test_a_write_that_is_rolled_back_is_forgotten():
    set_stand("A1")
    with transaction.atomic():
        set_stand("B2")
        transaction.set_rollback(True)
    assert stand() == "A1"


def test_a_change_that_was_never_committed_is_forgotten():
    set_stand("A1")

    def fail_halfway():
        with editing() as adl:
            adl.active()[0].dep_stand = "B2"
            raise KeyError

    with pytest.raises(KeyError):
        fail_halfway()
    assert stand() == "A1"


def test_a_writes_working_set_is_freed_without_the_collector():
    gc.disable()
    try:
        with editing() as adl:
            adl.active()[0].dep_stand = "A1"
        working_set = weakref.ref(adl)
        del adl
        assert working_set() is None
    finally:
        gc.enable()


def test_a_change_to_the_trackers_memory_alone_is_stored():
    with editing() as adl:
        (flight,) = adl.active()
        flight.memory.runway = "04L"
    (stored,) = store.load([flight.flight_uid])
    assert stored.memory.runway == "04L"
