"""The form for a program's terms. It only carries text: `tmi.terms` reads and judges it."""

import json
from datetime import datetime
from typing import Any

from django import forms
from unfold.widgets import UnfoldAdminSelectWidget, UnfoldAdminTextInputWidget

from tmi.models.programs import Program, ProgramType
from tmi.terms import FIXED, TERMS_OF, TRAIL_SPEED_KTS, Refused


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
    fix = _term("Fix", "Blank spaces the airport's arrivals.")
    start_time = _term("Start (UTC)", input_type="datetime-local")
    end_time = _term("End (UTC)", input_type="datetime-local")
    program_rate = _term("Program rate", "Flights an hour.", "number")
    default_rate = _term("Usual rate", "For information only.", "number")
    miles_in_trail = _term("Miles in trail", input_type="number")
    speed_kts = _term(
        "Speed", f"Knots, to turn miles into time. Blank is {TRAIL_SPEED_KTS}.", "number"
    )
    minutes_in_trail = _term("Minutes in trail", input_type="number")
    delay_limit_minutes = _term("Delay limit", "Minutes. Blank is no limit.", "number")
    probability_of_extension = _term("Probability of extension", "Percent.", "number")
    origin_centers = _term("Origin centres", "Such as ZDC ZBW. Blank is all origins.")
    origin_airports = _term("Origin airports", "In scope beside those centres.")
    reason = _term("Reason")
    advisory_number = _term("Advisory number", "Blank is numbered for you.")

    def __init__(self, data: Any, initial: dict[str, Any], revising: Program | None) -> None:
        super().__init__(data)
        self.revising = revising
        if revising is not None:
            open_terms = set(TERMS_OF[revising.type]).difference(FIXED)
            self.fields = {name: field for name, field in self.fields.items() if name in open_terms}
            initial = {term: getattr(revising, term) for term in open_terms}
        self.initial = {term: _typed(value) for term, value in initial.items()}

    @property
    def rows(self) -> list[tuple[forms.BoundField, str]]:
        """Each field, and the types that show it. With none, all do."""
        return [(field, "" if self.revising else _types_using(field.name)) for field in self]

    def terms(self) -> dict[str, Any]:
        values = self.cleaned_data
        if self.revising is not None:
            return {term: values[term] for term in self.changed_data}
        terms = {term: values[term] for term in ("type", *TERMS_OF[values["type"]])}
        if terms.get("polygon"):
            try:
                terms["polygon"] = json.loads(terms["polygon"])
            except (ValueError, RecursionError):
                raise Refused("polygon", "must be JSON: [[longitude, latitude], …]") from None
        return terms

    def refuse(self, refusal: Refused) -> None:
        field = self.fields.get(refusal.term)
        problem = refusal.problem.replace("start_time", "the start")
        if field is None:
            self.add_error(None, problem)
        else:
            self.add_error(refusal.term, f"{field.label or 'Type'} {problem}.")


def _types_using(term: str) -> str:
    return " ".join(name for name, terms in TERMS_OF.items() if term in terms)


def _typed(value: Any) -> str:
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%dT%H:%M}"
    if isinstance(value, list):
        return " ".join(value)
    return "" if value is None else str(value)
