"""The navigation files that a hub downloads, and where each is published."""

from datetime import date
from pathlib import Path

from flights.reference.files import OURAIRPORTS
from flights.reference.navigation.airac import cycle_on
from flights.reference.navigation.loading import read_editions

NASR_SITE = "https://nfdc.faa.gov/webContent/28DaySub/extra"
NAVAIDS = "navaids.csv"
# Each zip, and the names that the table we read from it has had.
NASR_ZIPS = {
    "FIX_CSV.zip": ("fix_base.csv",),
    "NAV_CSV.zip": ("nav_base.csv",),
    "AWY_CSV.zip": ("awy_seg_alt.csv", "awy_seg.csv"),
    "DP_CSV.zip": ("dp_rte.csv",),
    "STAR_CSV.zip": ("star_rte.csv",),
}
TABLES = NASR_ZIPS | {NAVAIDS: (NAVAIDS,)}
# Not strftime's, which follow the locale.
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def address(name: str, today: date) -> str:
    if name not in NASR_ZIPS:
        return f"{OURAIRPORTS}/{name}"
    start = cycle_on(today)
    return f"{NASR_SITE}/{start.day:02}_{MONTHS[start.month - 1]}_{start.year}_{name}"


def count_records(path: Path) -> int:
    """Raises ValueError for a file that is of no use."""
    return sum(edition.records for edition in read_editions(path))
