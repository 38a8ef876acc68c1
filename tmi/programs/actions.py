"""Preview, issue, revise, compress and release. The API, the admin and the demo all call these.

Call those that take `adl` within `tmi.settle.settling()`. Each raises `Refused`, or
`Program.DoesNotExist`, and has then changed nothing.
"""

from collections.abc import Mapping
from datetime import datetime, timedelta
from itertools import count
from typing import Any

from django.db.models import QuerySet

from flights import store
from flights.adl import Adl
from flights.forecast.network import Forecast
from flights.reference.current import current_reference, loaded_reference
from swim.core.locks import read_snapshot
from swim.core.times import format_time, utc_now
from swim.core.writing import writing
from tmi.advisories.text import short_code
from tmi.models.programs import Program, ProgramStatus, ProgramType
from tmi.programs.allocating import allocate_all
from tmi.programs.engine import reallocate, status_now
from tmi.programs.journal import Action, record
from tmi.programs.rounds import uids_concerned
from tmi.programs.slot_editor import SlotEditor, find_live
from tmi.programs.terms import SCOPE, TERMS_OF, amend, new_program
from tmi.scope.levels import overlap
from tmi.slots import compression
from tmi.terms import Refused

MAX_LIVE = 200
# A program issued this soon after a ground stop keeps the order of its flights.
LATELY = timedelta(hours=1)
# A change to any other term leaves every slot where it is.
RATIONING_TERMS = frozenset(
    {"start_time", "program_rate", "delay_limit_minutes", "miles_in_trail", "minutes_in_trail",
     "speed_kts", "rates", "seconds_between", "bookings", *SCOPE}
)  # fmt: skip

Terms = Mapping[str, Any]


def preview(terms: Terms, revising: str | None = None, now: datetime | None = None) -> Program:
    """The unsaved program, with its slots, that issuing or revising would give."""
    reference, now = current_reference(), now or utc_now()
    with read_snapshot():
        live = list(Program.objects.live())
        if revising is None:
            program, afresh = new_program(terms, reference, now), True
            _name(program)
        else:
            program = find_live(revising, live, now)
            if not (changes := amend(program, terms, reference, now)):
                return program
            afresh = not RATIONING_TERMS.isdisjoint(changes)
        _refuse_clash(program, live, now)
        loaded = store.load(list(program.allocation.uids.union(uids_concerned([program]))))
        others = [*live, *(() if revising else _lifted(now))]
    forecast = Forecast(loaded, reference)
    program.allocation = allocate_all(program, forecast, now, others, afresh=afresh)
    return program


def issue(adl: Adl, terms: Terms, actor: str, only_flights: list[int] | None = None) -> Program:
    live = list(Program.objects.live())
    program = new_program(terms, adl.reference, adl.now)
    program.only_flights = only_flights
    _refuse_clash(program, live, adl.now)
    _name(program)
    program.status = status_now(program, adl)
    program.save()
    reallocate(adl, [*live, program], changed=[program], afresh=[program], lifted=_lifted(adl.now))
    stated = {term: getattr(program, term) for term in TERMS_OF[program.type]}
    details = {term: value for term, value in stated.items() if value not in (None, "", [])}
    record(adl, program, Action.ISSUED, actor, details)
    return program


def revise(adl: Adl, name: str, terms: Terms, actor: str) -> Program:
    """Terms that are not given stay as they are."""
    live = list(Program.objects.live())
    program = find_live(name, live, adl.now)
    if changes := amend(program, terms, adl.reference, adl.now):
        _refuse_clash(program, live, adl.now)
        program.status = status_now(program, adl)
        program.save()
        afresh = () if RATIONING_TERMS.isdisjoint(changes) else [program]
        reallocate(adl, live, changed=[program], afresh=afresh)
        record(adl, program, Action.REVISED, actor, changes)
    return program


def compress(adl: Adl, name: str, actor: str) -> Program:
    editor = SlotEditor(adl, name)
    if editor.program.is_ground_stop:
        raise Refused("program_id", f"{name} is a ground stop, which has no slots to compress")
    before = editor.allocation
    after = compression.compress(editor.claims, editor.rules, before)
    moved = len(set(after.slots) - set(before.slots))
    editor.apply(after, Action.COMPRESSED, actor, {"flights_moved": moved})
    return editor.program


def release(adl: Adl, name: str, actor: str) -> Program:
    """Releasing a program that has ended changes nothing, so a caller may safely try again."""
    live = list(Program.objects.live())
    program = next((each for each in live if each.name == name), None)
    if program is None:
        return Program.objects.get(name=name)
    program.status, program.ended_at = ProgramStatus.RELEASED, adl.now
    program.save()
    reallocate(adl, live, changed=[program])
    record(adl, program, Action.RELEASED, actor)
    return program


def forget(programs: QuerySet[Program]) -> None:
    """Delete programs that have ended, or whose flights are gone."""
    with writing() as write:
        deleted, _ = programs.delete()
        write.changed = deleted > 0


def _lifted(now: datetime) -> list[Program]:
    return list(Program.objects.filter(type=ProgramType.GS, ended_at__gte=now - LATELY))


def _refuse_clash(program: Program, live: list[Program], now: datetime) -> None:
    others = [other for other in live if other is not program and other.end_time > now]
    if len(others) >= MAX_LIVE:
        raise Refused("type", f"cannot be issued: {MAX_LIVE} programs are live, which is the limit")
    for other in others:
        if (
            _subject(other) == _subject(program)
            and overlap(other.levels, program.levels)
            and other.start_time < program.end_time
            and program.start_time < other.end_time
        ):
            period = f"{format_time(other.start_time)} to {format_time(other.end_time)}"
            raise Refused("start_time", f"overlaps {other.name}, {period}: revise that instead")


def _subject(program: Program) -> tuple[object, ...]:
    """Stops and restrictions may differ by origin. Two rates for one element cannot both hold."""
    present = loaded_reference().present_code
    element = present(program.airport), program.fir, program.polygon, program.fix
    origins = {*map(present, program.origin_airports)}, {*program.origin_centers}
    has_rate = program.type in (ProgramType.GDP, ProgramType.AFP)
    return program.type, element, program.only_flights, None if has_rate else origins


def _name(program: Program) -> None:
    stem = f"{program.type}_{program.element}_{program.start_time:%Y%m%d}"
    taken = set(Program.objects.filter(name__startswith=stem).values_list("name", flat=True))
    names = ((repeat, f"{stem}-{repeat}" if repeat > 1 else stem) for repeat in count(1))
    repeat, program.name = next((repeat, name) for repeat, name in names if name not in taken)
    place = short_code(program.element) if program.element == program.airport else program.element
    program.advisory_number = program.advisory_number or f"{program.type}-{place}-{repeat:03}"
