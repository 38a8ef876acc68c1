"""The form for a program's terms. It carries text, which `tmi.programs.terms` reads."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any

from django import forms
from unfold.widgets import (
    UnfoldAdminSelectWidget,
    UnfoldAdminTextareaWidget,
    UnfoldAdminTextInputWidget,
)

from swim.core.reading.typed_times import DAY, shown_time, typed_time
from swim.core.reading.values import shown
from swim.core.times import utc_now
from tmi.admin.time_field import JUST_PAST
from tmi.bookings import sheet
from tmi.models.programs import FREEZE_MINUTES, Program, ProgramType
from tmi.programs.terms import FIXED, TERMS_OF, TRAIL_SPEED_KTS
from tmi.terms import Refused

HOUR = timedelta(hours=1)
USUAL_LENGTH = timedelta(hours=3)
USUAL_STOP = HOUR


def _term(label: str, help_text: str = "", input_type: str = "text") -> forms.CharField:
    widget = UnfoldAdminTextInputWidget()
    widget.input_type = input_type
    # The hidden initial value tells an edit from a term that someone else has since revised.
    return forms.CharField(
        label=label, help_text=help_text, required=False, widget=widget, show_hidden_initial=True
    )


class ProgramForm(forms.Form):
    type = forms.ChoiceField(
        choices=ProgramType.choices, widget=UnfoldAdminSelectWidget({"x-model": "type"})
    )
    airport = _term("Airport", "The destination, such as KJFK.")
    fir = _term("ARTCC or FIR", "Such as ZOB. Or give a polygon.")
    polygon = _term("Polygon", "[[longitude, latitude], …]")
    min_level = _term("Lowest level", "Such as 245. Blank is the ground.")
    max_level = _term("Highest level", "Blank is no limit.")
    fix = _term("Fix", "Blank spaces the airport's arrivals.")
    start_time = _term("Start (UTC)", "Blank is now.")
    end_time = _term("End (UTC)", "Blank is +60 for a ground stop, and else +180.")
    program_rate = _term("Program rate", "Flights an hour.", "number")
    rates = _term("Rates by period", "Such as 1900 30, 2030 24. Or by hour: 38/36/36.")
    default_rate = _term("Usual rate", "For information only.", "number")
    miles_in_trail = _term("Miles in trail", input_type="number")
    speed_kts = _term(
        "Speed", f"Knots, to turn miles into time. Blank is {TRAIL_SPEED_KTS}.", "number"
    )
    minutes_in_trail = _term("Minutes in trail", input_type="number")
    seconds_between = _term("Seconds between take-offs", input_type="number")
    freeze_minutes = _term(
        "Freeze", f"Minutes before an EDCT. Blank is {FREEZE_MINUTES}.", "number"
    )
    delay_limit_minutes = _term("Delay limit", "Minutes. Blank is no limit.", "number")
    probability_of_extension = _term("Probability of extension", "Percent.", "number")
    origin_centers = _term("Origin centres", "Such as ZDC ZBW. Blank is all origins.")
    origin_airports = _term("Origin airports", "Such as KBOS EG**, beside those centres.")
    reason = _term("Reason", "Such as WEATHER / LOW CEILINGS.")
    comments = _term("Comments", "For the advisory.")
    advisory_number = _term("Advisory number", "Blank is numbered for you.")
    bookings = forms.CharField(
        label="Bookings",
        help_text="A line for each: a CID or a callsign, and its take-off time, as in BAW12 1830.",
        required=False,
        widget=UnfoldAdminTextareaWidget({"rows": 4}),
        show_hidden_initial=True,
    )
    bookings_file = forms.FileField(
        label="Bookings file",
        help_text="A CSV file, which takes the place of the lines above.",
        required=False,
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt", "class": "tmi-file"}),
    )

    def __init__(
        self, data: Any, initial: dict[str, Any], revising: Program | None, files: Any = None
    ) -> None:
        super().__init__(data and data.copy(), files)
        self.revising = revising
        if revising is not None:
            open_terms = set(TERMS_OF[revising.type]).difference(FIXED)
            self.fields = {
                n: field for n, field in self.fields.items() if _term_of(n) in open_terms
            }
            self.fields["end_time"].help_text = "+90 counts from now, once it has started."
            initial = {term: getattr(revising, term) for term in open_terms}
            initial["bookings"] = sheet.as_sheet(revising.booked)
            periods = (f"{shown_time(each.start)} {each.rate}" for each in revising.rate_periods)
            initial["rates"] = ", ".join(periods)
        self.initial = {term: _typed(value) for term, value in initial.items()}

    @property
    def rows(self) -> list[tuple[forms.BoundField, str]]:
        """Each field, and the types that show it. With none, all do."""
        return [
            (field, "" if self.revising else _types_using(_term_of(field.name))) for field in self
        ]

    def terms(self) -> dict[str, Any]:
        values = self.cleaned_data
        if self.revising is None:
            terms = {term: values[term] for term in ("type", *TERMS_OF[values["type"]])}
        else:
            terms = {_term_of(name): values[_term_of(name)] for name in self.changed_data}
            if "program_rate" in terms:
                terms["rates"] = values["rates"]  # Or it would take their place.
        start, end = self._period(terms)
        if terms.get("polygon"):
            try:
                terms["polygon"] = json.loads(terms["polygon"])
            except (ValueError, RecursionError):
                raise Refused("polygon", "must be JSON: [[longitude, latitude], …]") from None
        if terms.get("rates"):
            with _reading("rates"):
                terms["rates"] = _rates(terms["rates"], start)
        if "bookings" in terms:
            # Take-offs come before the landings, so most of the day lies before the end.
            terms["bookings"] = self._bookings(min(end + 3 * HOUR - DAY, start))
        return terms

    def _period(self, terms: dict[str, Any]) -> tuple[datetime, datetime]:
        """Turn the typed times among the terms into times, and return the whole period."""
        now, old = utc_now(), self.revising
        start = old.start_time if old else now.replace(second=0)
        if terms.get("start_time"):
            with _reading("start_time"):
                start = terms["start_time"] = typed_time(
                    terms["start_time"], start - JUST_PAST, now
                )
        usual = USUAL_STOP if terms.get("type") == ProgramType.GS else USUAL_LENGTH
        end = old.end_time if old else max(start, now.replace(second=0)) + usual
        if terms.get("end_time"):
            with _reading("end_time"):
                end = typed_time(terms["end_time"], start, max(start, now))
        if terms.get("end_time") or old is None:
            terms["end_time"] = end
        return start, end

    def _bookings(self, day_from: datetime) -> Any:
        if (upload := self.cleaned_data["bookings_file"]) is None:
            with _reading("bookings"):
                return sheet.as_terms(sheet.read_sheet(self.cleaned_data["bookings"], day_from))
        with _reading("bookings_file"):
            text = sheet.sheet_text(upload.read(sheet.MAX_BYTES + 1))
            if not (bookings := sheet.read_sheet(text, day_from)):
                raise ValueError("has no bookings in it")
        # A browser sends a file once, so after the preview its bookings come as text.
        self.data["bookings"] = sheet.as_sheet(bookings)  # type: ignore[index]
        return sheet.as_terms(bookings)

    def refuse(self, refusal: Refused) -> None:
        field = self.fields.get(refusal.term)
        problem = refusal.problem.replace("start_time", "the start")
        if field is None:
            self.add_error(None, problem)
        else:
            self.add_error(refusal.term, f"{field.label or 'Type'} {problem}.")


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise Refused(name, str(error)) from None


def _rates(text: str, start: datetime) -> list[dict[str, Any]]:
    if re.fullmatch(r"\d{1,3}( ?/ ?\d{1,3})+", text):
        hourly = enumerate(text.split("/"))
        return [{"from": start + HOUR * hour, "rate": rate} for hour, rate in hourly]
    periods = []
    for item in filter(str.strip, re.split("[,;]", text)):
        time, _, rate = item.replace("=", " ").strip().rpartition(" ")
        if not time:
            raise ValueError(f"must each be a time and a rate, as in 1900 30, not {shown(item)}")
        periods.append({"from": typed_time(time, start - JUST_PAST, start), "rate": rate})
    return periods


def _term_of(field: str) -> str:
    return field.removesuffix("_file")


def _types_using(term: str) -> str:
    return " ".join(name for name, terms in TERMS_OF.items() if term in terms)


def _typed(value: Any) -> str:
    if isinstance(value, datetime):
        return shown_time(value)
    if isinstance(value, list):
        return " ".join(value)
    return "" if value is None else str(value)
