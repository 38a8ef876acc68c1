"""Export flights to a .csv or .json file.

SWIM_API_KEY=swim_dev_... python data_export_pipeline.py flights.csv --dest-icao KJFK
"""

import argparse
import csv
import json
import os
from pathlib import Path
from typing import Any

from swim_client import SWIMRestClient


def cells(record: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    row: dict[str, Any] = {}
    for name, value in record.items():
        if isinstance(value, dict):
            row |= cells(value, f"{prefix}{name}.")
        elif isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
            # Pilots write routes and remarks. A spreadsheet must not run them as formulas.
            row[prefix + name] = f"'{value}"
        else:
            row[prefix + name] = value
    return row


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("file", type=Path)
parser.add_argument("--status", choices=["active", "completed", "all"])
parser.add_argument("--dept-icao")
parser.add_argument("--dest-icao")
filters = vars(parser.parse_args())
path = filters.pop("file")
if path.suffix.lower() not in (".csv", ".json"):
    parser.error("the file's name must end in .csv or .json")

with SWIMRestClient(os.environ["SWIM_API_KEY"]) as rest:
    flights = list(rest.iter_all_flights(**filters))

with path.open("w", encoding="utf-8", newline="") as file:
    if path.suffix.lower() == ".json":
        json.dump(flights, file, indent=2)
    elif rows := [cells(flight) for flight in flights]:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
print(f"Wrote {len(flights)} flights to {path}")
