"""Spell a route out: every point that its words stand for, with the places that it could be."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from flights.reference import Airport, Reference
from flights.reference.navigation import Navigation, Place
from flights.routes.coordinates import radial_places, read_position
from flights.routes.grammar import is_ocean_track, join_halves, read_route, route_points
from flights.routes.procedures import namesake, procedure_points

MAX_CHARACTERS = 4000
MAX_POINTS = 500
END_WORDS = 3  # A procedure stands this near to its end of the route.
AIRWAY = "airway_"


class PointKind(StrEnum):
    """How a point came to be in a route. One inside an airway is `AIRWAY` and that name."""

    AIRPORT = "airport"
    FIX = "fix"
    NAVAID = "navaid"
    COORDINATE = "coordinate"
    SID = "sid"
    STAR = "star"


class Step(NamedTuple):
    name: str
    word: str  # What was filed for it: itself, an airway or a procedure.
    kind: str
    places: Sequence[Place]

    @property
    def may_be_many(self) -> bool:
        """Whether, should it have no place, it may be an airway, a procedure or an ocean track."""
        is_spelt_so = not self.name.isalpha() or is_ocean_track(self.name)
        return self.kind == PointKind.FIX and is_spelt_so


class RouteRefused(ValueError):
    """The message follows the word "route"."""


def spell_out(
    text: str, origin: Airport | None, destination: Airport | None, reference: Reference
) -> list[Step]:
    if len(text) > MAX_CHARACTERS:
        raise RouteRefused(f"is over {MAX_CHARACTERS:,} characters long")
    codes = [_code_in(text, airport) for airport in (origin, destination)]
    words = route_points(join_halves(text), *codes)
    if len(words) > MAX_POINTS:
        raise RouteRefused(f"has over {MAX_POINTS} points")
    filed = read_route(text, *codes)
    pending: list[Step | str] = list(words)
    _put_procedure(pending, PointKind.SID, origin, filed.dep_runway, reference)
    pending.reverse()
    _put_procedure(pending, PointKind.STAR, destination, filed.arr_runway, reference)
    pending.reverse()
    return _follow_airways(pending, reference)


def _code_in(text: str, airport: Airport | None) -> str | None:
    """Which of an airport's codes the text uses. A dotted route may leave out the first letter."""
    if airport is None:
        return None
    return airport.as_written(*(code for code in airport.codes if code[1:] in text.upper()))


def _put_procedure(
    pending: list[Step | str],
    kind: PointKind,
    airport: Airport | None,
    runway: str | None,
    reference: Reference,
) -> None:
    """Replace the procedure at this airport with its points. `pending` runs outward from it."""
    for index, word in enumerate(pending[:END_WORDS]):
        if not isinstance(word, str):
            return
        procedure = reference.navigation.procedure(word, is_departure=kind is PointKind.SID)
        joins_at = _name(pending[index + 1]) if index + 1 < len(pending) else None
        names = procedure and procedure_points(procedure, airport, runway, joins_at, reference)
        if names:
            steps = [Step(name, word, kind, reference.navigation.places(name)) for name in names]
            start = index - (index > 0 and pending[index - 1] in names)  # As in CAMRN4.CAMRN
            pending[start : index + 1] = steps[:-1] if names[-1] == joins_at else steps
            return
        # The word stays: all else of that procedure is unknown.
        if index == 0 and (fix := namesake(word, airport, joins_at, reference)):
            if fix[0] not in pending:
                pending.insert(1, Step(fix[0], word, kind, [fix[1]]))
            return


def _follow_airways(pending: Sequence[Step | str], reference: Reference) -> list[Step]:
    navigation = reference.navigation
    steps: list[Step] = []
    exit_places: Sequence[Place] = ()
    for word, following in zip(pending, [*pending[1:], None], strict=False):
        airway = None
        if isinstance(word, str) and steps and following and not word.isalpha():
            airway = navigation.airway(word, steps[-1].name, _name(following))
        if airway and isinstance(word, str):
            # The airway also says which places its two ends are.
            steps[-1] = steps[-1]._replace(places=airway[0].places)
            steps += [Step(name, word, AIRWAY + word, places) for name, places in airway[1:-1]]
            exit_places = airway[-1].places
        else:
            step = _point(word, navigation, reference) if isinstance(word, str) else word
            if not steps or steps[-1].name != step.name:
                steps.append(step._replace(places=exit_places or step.places))
            exit_places = ()
        if len(steps) > MAX_POINTS:
            raise RouteRefused(f"has over {MAX_POINTS} points")
    return steps


def _point(word: str, navigation: Navigation, reference: Reference) -> Step:
    if not word.isalpha():
        if place := read_position(word):
            return Step(word, word, PointKind.COORDINATE, [place])
        if places := radial_places(word, navigation):
            return Step(word, word, PointKind.COORDINATE, places)
        if navigation.has_airway(word):
            return Step(word, word, PointKind.FIX, ())
    places = navigation.places(word)
    if not places and len(word) == 4 and (airport := reference.airport(word)):
        return Step(word, word, PointKind.AIRPORT, [Place(airport.lat, airport.lon)])
    return Step(word, word, PointKind.FIX, places)


def _name(item: Step | str) -> str:
    return item if isinstance(item, str) else item.name
