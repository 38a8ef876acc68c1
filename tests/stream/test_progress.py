"""Any run of subscribes and deliveries, against a model that remembers every event."""

from hypothesis import given, settings
from hypothesis import strategies as st

from swim.core.events import Subject
from swim.stream.filters import Filters
from swim.stream.log import Entry, Page
from swim.stream.progress import MAX_REMEMBERED, Progress

TYPES = ("flight.created", "flight.departed", "flight.arrived")
LOG = [Entry(seq, TYPES[seq % 3], b"", Subject("AB"[seq % 2])) for seq in range(1, 61)]
steps = st.one_of(
    st.integers(1, 9),
    st.tuples(
        st.sets(st.sampled_from(TYPES)),
        st.sets(st.sampled_from(TYPES)),
        st.sampled_from([None, ("A",), ("B",)]),
        st.integers(0, len(LOG)),
    ),
)


def deliver(progress, count):
    entries = LOG[progress.seq :][:count]
    if not entries:
        return []
    page = Page(entries)
    sent = page.seqs[progress.owed(page)].tolist()
    progress.advance(page.end, bool(sent))
    return sent


@settings(max_examples=300)
@given(st.lists(steps, max_size=25))
def test_each_event_asked_for_is_sent_once(steps):
    progress, types, prefixes = Progress(0), set(), None
    pending, sent = set(), set()
    for step in [*steps, len(LOG)]:
        if isinstance(step, int):
            due = {seq for seq in pending if seq <= progress.seq + step}
            expected = {
                seq
                for seq in due - sent
                if not prefixes or LOG[seq - 1].subject.callsign in prefixes
            }
            assert deliver(progress, step) == sorted(expected)
            pending, sent = pending - due, sent | expected
        else:
            named, dropped, prefixes, since = step
            types = (types - dropped) | named
            progress.change(types, Filters(callsign_prefix=prefixes), dict.fromkeys(named, since))
            pending = {seq for seq in pending if LOG[seq - 1].type in types}
            pending |= {entry.seq for entry in LOG[since:] if entry.type in named}
    assert not pending


def test_what_is_forgotten_raises_the_floor():
    progress = Progress(0)
    for _ in range(MAX_REMEMBERED + 4):
        progress.change(set(TYPES), Filters(), dict.fromkeys(TYPES, progress.seq))
        deliver(progress, 1)
    assert progress.floor == 3
