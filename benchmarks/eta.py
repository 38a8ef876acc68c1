"""Score the hub's landing and take-off estimates on recorded snapshots, beside baselines."""

import csv
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks import takeoffs
from benchmarks.recordings import DATA as DATA
from benchmarks.recordings import play, read_options, recordings_in
from flights.geo.circles import distance_nm
from flights.reference import Airport, Reference, load_reference
from flights.reports import Fix, Kind
from ingest.feed.recording import Recorded, RecordingError
from swim.core.times import parse_time

HORIZONS = {
    "5-20": (5, 20),
    "20-45": (20, 45),
    "45-200": (45, 200),
    "5-45": (5, 45),
    "all": (5, 200),
}
FLYING_KTS = 50
FINAL_NM = 15
FIELD_NM = 3
LONGEST_GAP = timedelta(minutes=10)


class Forecast(NamedTuple):
    callsign: str
    asked: datetime
    eta: datetime | None
    baseline: datetime


class Answer(NamedTuple):
    forecast: Forecast
    touchdown: datetime


class Score(NamedTuple):
    questions: int
    error_min: float
    baseline_min: float
    bias_min: float

    @property
    def ratio(self) -> float:
        return self.error_min / self.baseline_min


class Replay:
    """Plays one recording. Touchdowns come from its raw positions, never from the tracker."""

    def __init__(self, recording: Sequence[Recorded], reference: Reference) -> None:
        self.etas: dict[tuple[datetime, str], datetime | None] = {}
        self.answers: list[Answer] = []
        self.takeoffs = takeoffs.Takeoffs(reference)
        self._open: defaultdict[object, list[Forecast]] = defaultdict(list)
        self._last_flying: dict[object, Fix] = {}
        for snapshot, flights in play(recording, reference):
            for report, flight in zip(snapshot.reports, flights, strict=True):
                if flight:
                    self.takeoffs.hear(report, flight)
                if report.kind is not Kind.PILOT or not report.fix or not flight:
                    continue
                eta = self.etas[snapshot.time, report.callsign] = flight.eta_runway_utc
                if airport := reference.airport(report.values.get("fp_dest_icao")):
                    leg = (report.callsign, report.values.get("logon_time_utc"), airport.icao)
                    forecast = Forecast(report.callsign, snapshot.time, eta, snapshot.time)
                    self._follow(leg, forecast, report.fix, airport)

    def _follow(self, leg: object, forecast: Forecast, fix: Fix, airport: Airport) -> None:
        to_go, speed = _to_go(fix, airport), fix.groundspeed_kts or 0
        height = (fix.altitude_ft or 0) - (airport.elevation_ft or 0)
        if speed >= FLYING_KTS and height > 100:
            baseline = forecast.asked + timedelta(hours=to_go / speed)
            self._open[leg].append(forecast._replace(baseline=baseline))
            self._last_flying[leg] = fix
        elif speed < FLYING_KTS and (last := self._last_flying.pop(leg, None)):
            forecasts = self._open.pop(leg)
            if to_go <= FIELD_NM and (touchdown := _touchdown(last, fix, airport)):
                self.answers += [Answer(forecast, touchdown) for forecast in forecasts]


def _to_go(fix: Fix, airport: Airport) -> float:
    return distance_nm(fix.lat, fix.lon, airport.lat, airport.lon)


def _touchdown(flying: Fix, landed: Fix, airport: Airport) -> datetime | None:
    """Carry the last fix on final to the runway, by height or by distance: whichever is longer."""
    if _to_go(flying, airport) > FINAL_NM or landed.time - flying.time > LONGEST_GAP:
        return None
    sinking = ((flying.altitude_ft or 0) - (landed.altitude_ft or 0)) / 800
    closing = (_to_go(flying, airport) - 1) / min(flying.groundspeed_kts or 150, 160) * 60
    return min(flying.time + timedelta(minutes=max(sinking, closing, 0)), landed.time)


def replay_folders(folder: Path, reference: Reference) -> dict[str, Replay]:
    """Each folder of snapshots is one recording, and starts with an empty hub."""
    return {name: Replay(recording, reference) for name, recording in recordings_in(folder).items()}


def listed_answers(landings: Path, replays: dict[str, Replay]) -> Iterator[Answer]:
    """The questions of a `landings.csv`, with its own touchdowns and baseline."""
    with landings.open(newline="", encoding="utf-8-sig") as file:
        for row in csv.DictReader(file):
            asked, callsign = parse_time(row["snapshot"]), row["callsign"]
            replay = replays.get(row["series"])
            eta = replay.etas.get((asked, callsign)) if replay else None
            forecast = Forecast(callsign, asked, eta, parse_time(row["baseline_eta"]))
            yield Answer(forecast, parse_time(row["touchdown"]))


def score(answers: Sequence[Answer], horizon: str) -> Score | None:
    """Mean absolute errors in minutes. A missing ETA scores as the baseline does."""
    nearest, furthest = HORIZONS[horizon]
    errors = [
        (_minutes((forecast.eta or forecast.baseline) - at), _minutes(forecast.baseline - at))
        for forecast, at in answers
        if nearest <= _minutes(at - forecast.asked) < furthest
    ]
    if not errors:
        return None
    ours, baseline = zip(*errors, strict=True)
    return Score(len(errors), fmean(map(abs, ours)), fmean(map(abs, baseline)), fmean(ours))


def _minutes(duration: timedelta) -> float:
    return duration.total_seconds() / 60


def print_table(title: str, answers: Sequence[Answer]) -> None:
    landings = {(answer.forecast.callsign, answer.touchdown) for answer in answers}
    missing = sum(answer.forecast.eta is None for answer in answers)
    print(f"\n{title}: {len(landings)} landings, {missing} questions with no ETA")
    print("minutes out  questions  error  baseline  ratio   bias")
    for horizon in HORIZONS:
        if row := score(answers, horizon):
            print(
                f"{horizon:>11}  {row.questions:9}  {row.error_min:5.1f}  {row.baseline_min:8.1f}"
                f"  {row.ratio:5.2f}  {row.bias_min:+5.1f}"
            )


def main() -> None:
    options = read_options("python -m benchmarks.eta", __doc__)
    try:
        replays = replay_folders(options.folder, load_reference(options.reference))
    except RecordingError as error:
        sys.exit(str(error))
    if (landings := options.folder / "landings.csv").exists():
        print_table("landings.csv", list(listed_answers(landings, replays)))
    derived = [answer for replay in replays.values() for answer in replay.answers]
    print_table("Touchdowns derived from the recording", derived)
    left = [answer for replay in replays.values() for answer in replay.takeoffs.answers()]
    print(*takeoffs.table(left), sep="\n")


if __name__ == "__main__":
    main()
