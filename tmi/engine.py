"""What each cycle does: start and end programs, keep their slots, and control their flights."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from flights.adl import Adl
from tmi.allocating import allocate, uids_concerned
from tmi.controls import Hold, set_control
from tmi.journal import CLOCK, Action, record
from tmi.models.programs import Program, ProgramStatus
from tmi.slots.allocation import Allocation


def run_programs(adl: Adl) -> None:
    """Call it after the cycle's reports are applied. It writes only what has changed."""
    if programs := list(Program.objects.live()):
        settle(adl, programs)


def settle(adl: Adl, programs: Sequence[Program], afresh: Collection[Program] = ()) -> None:
    """`programs` are all that were live when this write began, as they now stand."""
    earlier = {program: program.allocation for program in programs}
    touched = {slot.flight_uid for each in earlier.values() for slot in each.slots}
    adl.get(touched.union(uids_concerned(programs)))
    holds: defaultdict[int, list[Hold]] = defaultdict(list)
    actions = {program: _keep_time(program, adl) for program in programs}
    for program, action in actions.items():
        if program.is_active:
            allocation = allocate(
                program, adl.flights, adl.reference, adl.now, programs, afresh=program in afresh
            )
        else:
            # An ended program keeps its last slots, as its record.
            allocation = Allocation() if program.is_live else earlier[program]
        if action or allocation != earlier[program]:
            program.allocation = allocation
            program.save()
            adl.write.changed = True
        if action:
            record(adl, program, action, CLOCK)
        for slot in allocation.slots if program.is_active else ():
            holds[slot.flight_uid].append(Hold(program, slot))
    for flight in adl.get(touched.union(holds)):
        set_control(flight, holds.get(flight.flight_uid, ()), adl.reference)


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
