"""Start and end programs, keep their slots, and control their flights."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import AbstractContextManager, nullcontext

from django.db import transaction

from flights.adl import Adl
from flights.state import Flight
from tmi.models.programs import Program, ProgramStatus
from tmi.programs.controls import Hold, holds_of, set_control
from tmi.programs.journal import CLOCK, Action, record
from tmi.programs.rounds import Round
from tmi.slots.allocation import Allocation


def run_programs(adl: Adl, uids: Collection[int] | None = None) -> None:
    """For these flights, or else for all. It writes only what has changed."""
    live = Program.objects.live()
    if uids is None and live:
        controlled = [uid for uid, flight in adl.flights.items() if flight.program_id]
        reallocate(adl, list(live), changed=list(live), uids=controlled)
    elif uids and live:
        reallocate(adl, list(live), uids=uids)


def reallocate(
    adl: Adl,
    live: Sequence[Program],
    *,
    changed: Collection[Program] = (),
    uids: Collection[int] = (),
    afresh: Collection[Program] = (),
    lifted: Sequence[Program] = (),
) -> None:
    """Allocate the `changed` programs whole, and the others for `uids` and those programs' flights.

    `live` are all that were live when this write began, as they now stand, and `lifted` are ground
    stops that ended lately. A program that fails leaves its flights as they are and stops no
    other, unless it is to be rationed `afresh`: then the manager must hear of it.
    """
    earlier: dict[Program, Allocation] = {}
    actions: dict[Program, Action | None] = {}
    for program in live:
        with _isolating(adl, program, afresh):
            actions[program] = _keep_time(program, adl)
            earlier[program] = program.allocation
    whole = [program for program in earlier if program in changed or actions[program]]
    this_round = Round(adl, [*earlier, *lifted], whole, uids)

    settled: dict[Program, Allocation] = {}
    # Whom a ground stop holds depends on the EDCTs that the others give.
    for program in sorted(earlier, key=lambda each: each.is_ground_stop):
        with _isolating(adl, program, afresh):
            allocation = this_round.allocate(program, afresh=program in afresh)
            _store(adl, program, allocation, earlier[program], actions[program])
            settled[program] = allocation
    failed = {program.pk for program in live if program.is_live and program not in settled}
    _control_flights(adl, settled, this_round.touched, failed)


def _isolating(
    adl: Adl, program: Program, afresh: Collection[Program]
) -> AbstractContextManager[None]:
    return (
        nullcontext() if program in afresh else adl.attempting("program", program.name, "allocated")
    )


def _store(
    adl: Adl, program: Program, allocation: Allocation, earlier: Allocation, action: Action | None
) -> None:
    """It takes the only savepoint, so that a quiet cycle stays free of them."""
    if action or allocation != earlier:
        with transaction.atomic():
            program.allocation = allocation
            program.save()
            adl.write.changed = True
            if action:
                record(adl, program, action, CLOCK)


def _control_flights(
    adl: Adl, allocations: dict[Program, Allocation], touched: set[int], failed: set[int]
) -> None:
    holds: defaultdict[int, list[Hold]] = defaultdict(list)
    flown: set[int] = set()
    violated: dict[int, Program] = {}
    for program, allocation in allocations.items():
        if program.is_active:
            for hold in holds_of(program, allocation, touched):
                holds[hold.slot.flight_uid].append(hold)
            flown |= {slot.flight_uid for slot in allocation.flown}
            violated |= {slot.flight_uid: program for slot in allocation.violated}

    def control(flight: Flight) -> None:
        uid = flight.flight_uid
        if flight.program_id not in failed:
            marks = holds.get(uid, ())
            set_control(
                flight, marks, adl.reference, has_flown=uid in flown, violated=violated.get(uid)
            )

    adl.for_each(adl.get(touched), control, "controlled")


def status_now(program: Program, adl: Adl) -> ProgramStatus:
    """A stop waits for its start. Any other period is of arrivals, which must be held before it."""
    if program.end_time <= adl.now:
        return ProgramStatus.EXPIRED
    waits = program.is_ground_stop and adl.now < program.start_time
    return ProgramStatus.SCHEDULED if waits else ProgramStatus.ACTIVE


def _keep_time(program: Program, adl: Adl) -> Action | None:
    status = status_now(program, adl)
    if not program.is_live or status in (program.status, ProgramStatus.SCHEDULED):
        return None
    program.status = status
    if status is ProgramStatus.EXPIRED:
        program.ended_at = program.end_time
        return Action.EXPIRED
    return Action.STARTED
