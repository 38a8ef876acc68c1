from datetime import UTC, datetime, timedelta
from functools import partial
from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from tmi.slots.allocation import Claim, Exemption, Rules, taken_times
from tmi.slots.capacity import Rate, Trail
from tmi.slots.compression import compress
from tmi.slots.rationing import ration

NOON = datetime(2026, 1, 16, 12, tzinfo=UTC)
MINUTE, HOUR = timedelta(minutes=1), timedelta(hours=1)


def seconds(least, most):
    return st.integers(least, most).map(lambda count: timedelta(seconds=count))


any_rules = st.builds(
    partial(Rules, NOON, NOON + HOUR),
    st.integers(1, 70).map(partial(Rate, NOON)) | st.builds(Trail, seconds(30, 900)),
    st.none() | seconds(0, 3600),
)
any_claims = st.lists(
    st.builds(
        Claim,
        st.just(0),
        st.just("AAL1"),
        st.integers(-5, 65).map(lambda minutes: NOON + MINUTE * minutes),
        st.integers(20, 150).map(MINUTE.__mul__),
        airline=st.sampled_from(["AAL", "BAW", None]),
        exemption=st.sampled_from([None, None, None, Exemption.AIRBORNE, Exemption.OUT_OF_SCOPE]),
    ),
    min_size=8,
    max_size=30,
).map(lambda claims: [replace(claim, flight_uid=uid) for uid, claim in enumerate(claims)])
some_uids = st.sets(st.integers(0, 29), min_size=2)


@st.composite
def histories(draw):
    """The rules, then the claims and slots after each of: issue, churn, compress and revise."""
    rules, everyone, late, gone, slipped = (
        draw(each) for each in (any_rules, any_claims, some_uids, some_uids, some_uids)
    )
    first = [claim for claim in everyone if claim.flight_uid not in late]
    slip = MINUTE * draw(st.integers(0, 30))
    later = [
        replace(claim, earliest=claim.earliest + slip) if claim.flight_uid in slipped else claim
        for claim in everyone
        if claim.flight_uid not in gone
    ]
    issued = ration(first, rules)
    churned = ration(later, rules, issued)
    compressed = compress(later, rules, churned)
    new_rules = draw(any_rules)
    revised = ration(later, new_rules, compressed, afresh=True)
    return [
        (rules, first, issued),
        (rules, later, churned),
        (rules, later, compressed),
        (new_rules, later, revised),
    ]


def by_uid(items):
    return {item.flight_uid: item for item in items}


@given(histories())
def test_no_two_flights_share_a_slot_and_only_the_delay_limit_breaks_the_rate(history):
    for rules, _, allocation in history:
        if isinstance(rules.capacity, Rate):
            times = taken_times(*allocation.slots)
            rate = rules.capacity.per_hour
            least_gap = timedelta(seconds=3600 // rate)
            assert all(
                later - time >= HOUR for time, later in zip(times, times[rate:], strict=False)
            )
        else:
            # A flight that no one holds back may come too near to an EDCT that was promised.
            times = taken_times(*(slot for slot in allocation.slots if slot.edct))
            least_gap = rules.capacity.gap
        assert all(later - time >= least_gap for time, later in pairwise(times))
        assert rules.delay_limit is not None or not any(each.at_limit for each in allocation.slots)


@given(histories())
def test_every_flight_in_the_period_has_one_slot_within_the_limit(history):
    for rules, claims, allocation in history:
        slots = by_uid(allocation.slots)
        assert len(slots) == len(allocation.slots)
        for claim in claims:
            assert claim.flight_uid in slots or not rules.start <= claim.earliest < rules.end
            slot = slots.get(claim.flight_uid)
            if slot and not slot.exemption and rules.delay_limit is not None:
                assert slot.time <= max(
                    (slot.place or slot.due) + rules.delay_limit, claim.earliest
                )


@given(histories())
def test_no_flight_is_moved_earlier_than_it_can_fly(history):
    earlier = {}
    for _, claims, allocation in history[:3]:
        for slot in allocation.slots:
            claim = by_uid(claims)[slot.flight_uid]
            if slot.edct:
                assert slot.edct == (slot.time - claim.transit).replace(second=0)
                is_new = slot.edct not in earlier.get(slot.flight_uid, ())
                assert slot.time >= claim.earliest - (timedelta(0) if is_new else claim.grace)
        earlier = {slot.flight_uid: [slot.edct] for slot in allocation.slots}


@given(histories())
def test_an_airborne_or_otherwise_exempt_flight_is_never_delayed(history):
    for _, claims, allocation in history:
        for slot in allocation.slots:
            if by_uid(claims)[slot.flight_uid].exemption:
                assert (slot.edct, slot.delay_minutes, slot.at_limit) == (None, 0, False)


@given(histories())
def test_compression_delays_no_one(history):
    before, after = (by_uid(allocation.slots) for _, _, allocation in history[1:3])
    assert before.keys() == after.keys()
    for uid, slot in after.items():
        assert slot.time <= before[uid].time
        assert slot.delay_minutes <= before[uid].delay_minutes
        assert not slot.exemption or slot == before[uid]


@given(histories())
def test_a_cycle_with_no_news_changes_nothing(history):
    for rules, claims, allocation in history:
        assert ration(claims[::-1], rules, allocation) == allocation


@given(any_rules, any_claims, some_uids)
def test_a_late_filer_moves_no_one(rules, claims, late):
    issued = ration([claim for claim in claims if claim.flight_uid not in late], rules)
    assert {slot for slot in issued.slots if slot.edct} <= set(ration(claims, rules, issued).slots)


@given(any_rules, any_claims)
def test_controlled_flights_keep_the_order_of_their_schedule(rules, claims):
    slots = [slot for slot in ration(claims, rules).slots if slot.edct and not slot.at_limit]
    assert [slot.due for slot in slots] == sorted(slot.due for slot in slots)


def test_a_revision_does_not_punish_a_flight_for_the_wait_that_it_was_given():
    rules = Rules(NOON, NOON + HOUR, Rate(NOON, 2))
    claims = [Claim(uid, "AAL1", NOON + uid * MINUTE, HOUR) for uid in (1, 2)]
    issued = ration(claims, rules)
    waited = [replace(claims[0], earliest=NOON + 9 * MINUTE), claims[1]]
    revised = ration(waited, rules._replace(capacity=Rate(NOON, 6)), issued, afresh=True)
    assert [(slot.flight_uid, slot.delay_minutes) for slot in revised.slots] == [(1, 9), (2, 18)]
