"""The files of a reference folder: how each is read, and where it is published."""

from collections.abc import Callable, Sized
from functools import partial
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from flights.reference.airlines import read_airlines
from flights.reference.airspace import read_firs, read_tracons
from flights.reference.runways import read_runways
from flights.reference.vatspy import read_vatspy

VATSPY_RELEASE = "https://github.com/vatsimnetwork/vatspy-data-project/releases/latest/download"
TRACON_RELEASE = "https://github.com/vatsimnetwork/simaware-tracon-project/releases/latest/download"
OURAIRPORTS = "https://raw.githubusercontent.com/davidmegginson/ourairports-data/main"
VRS_AIRLINES = (
    "https://raw.githubusercontent.com/vradarserver/standing-data/main/airlines/schema-01"
)

Records = TypeVar("Records", bound=Sized)


class ReferenceFile(NamedTuple, Generic[Records]):
    name: str
    published_at: str
    reader: Callable[[Path], Records]

    def read(self, path: Path) -> Records:
        """Raises OSError or ValueError for a file that is of no use."""
        records = self.reader(path)
        if not len(records):
            raise ValueError("it holds no records")
        return records


VATSPY = ReferenceFile("VATSpy.dat", VATSPY_RELEASE, read_vatspy)
FIRS = ReferenceFile("Boundaries.geojson", VATSPY_RELEASE, read_firs)
TRACONS = ReferenceFile("TRACONBoundaries.geojson", TRACON_RELEASE, read_tracons)
RUNWAYS = ReferenceFile("runways.csv", OURAIRPORTS, partial(read_runways, closed=True))
AIRLINES = ReferenceFile("airlines.csv", VRS_AIRLINES, read_airlines)
FILES: tuple[ReferenceFile[Any], ...] = (VATSPY, FIRS, TRACONS, RUNWAYS, AIRLINES)
