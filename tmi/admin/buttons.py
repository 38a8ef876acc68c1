"""The buttons of a program's page. Each acts, says how that went, and goes back to the page."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from flights.adl import Adl
from swim.core.reading.typed_times import typed_time
from swim.core.times import utc_now
from tmi.admin.time_field import JUST_PAST
from tmi.models import Program
from tmi.programs import actions, flight_actions
from tmi.programs.slot_editor import NotInProgram
from tmi.settle import settling
from tmi.terms import Refused

# What each button of a flight's row asks for, but the one that sets an EDCT.
ROW_BUTTONS: dict[str, dict[str, Any]] = {
    "exempt": {"exempt": True},
    "unexempt": {"exempt": None},
    "unset": {"edct": None},
}


def compress(request: HttpRequest, program: Program) -> HttpResponse:
    with _reporting(request, f"{program} is compressed.") as adl:
        actions.compress(adl, program.name, request.user.get_username())
    return _back(request, program)


def change_flight(request: HttpRequest, program: Program, uid: int) -> HttpResponse:
    with _reporting(request, "The flight is changed.") as adl:
        change = ROW_BUTTONS.get(request.POST.get("change", "")) or _typed_edct(request)
        flight_actions.override(adl, program.name, uid, change, request.user.get_username())
    return _back(request, program)


def swap(request: HttpRequest, program: Program) -> HttpResponse:
    with _reporting(request, "The two flights have swapped slots.") as adl:
        if len(ticked := request.POST.getlist("flights")) != 2:
            raise Refused("flights", f"to swap must be two, and {len(ticked)} are ticked")
        flight_actions.swap(adl, program.name, ticked, request.user.get_username())
    return _back(request, program)


def _back(request: HttpRequest, program: Program) -> HttpResponse:
    """To its page, searched and sorted as it was."""
    page = reverse("admin:tmi_program_change", args=[program.pk])
    return redirect(f"{page}?{request.GET.urlencode()}".removesuffix("?"))


@contextmanager
def _reporting(request: HttpRequest, success: str) -> Iterator[Adl]:
    try:
        with settling() as adl:
            yield adl
    except Refused as refusal:
        named = {"edct": "The EDCT ", "exempt": "The exemption ", "flights": "The flights "}
        messages.error(request, f"{named.get(refusal.term, '')}{refusal.problem}.")
    except NotInProgram as error:
        messages.error(request, f"{error}.")
    else:
        messages.success(request, success)


def _typed_edct(request: HttpRequest) -> dict[str, Any]:
    now = utc_now()
    try:
        return {"edct": typed_time(request.POST.get("edct", ""), now - JUST_PAST, now)}
    except ValueError as error:
        raise Refused("edct", str(error)) from None
