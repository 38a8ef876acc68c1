"""A band of flight levels, as a program's terms and a query give it."""

from flights.forecast.passages import Levels

LEVEL_NAMES = ("min_level", "max_level")
UPSIDE_DOWN = "must not be below the lowest level"


def is_upside_down(levels: Levels) -> bool:
    return not overlap(levels, levels)


def overlap(first: Levels, second: Levels) -> bool:
    lowest = max(each.lowest or 0 for each in (first, second))
    return all(each.highest is None or each.highest >= lowest for each in (first, second))


def band_text(levels: Levels) -> str:
    """As FL245-FL350. Empty for all levels."""
    lowest, highest = levels
    bottom = f"FL{lowest:03}" if lowest else "SFC"
    top = "UNL" if highest is None else f"FL{highest:03}"
    return "" if (bottom, top) == ("SFC", "UNL") else f"{bottom}-{top}"
