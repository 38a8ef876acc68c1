"""A measured figure, and whether it meets its target."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median, quantiles

VERDICTS = {True: "ok", False: "MISSED", None: ""}


@dataclass
class Figure:
    storage: str
    work: str
    result: str
    holds: bool | None = None  # None where there is no target.

    def __str__(self) -> str:
        return f"  {VERDICTS[self.holds]:7}{self.storage:11}{self.work}: {self.result}"


def compared(
    storage: str, work: str, seconds: float, name: str, baseline: float | None, most: float | None
) -> Figure:
    if baseline is None:
        return Figure(storage, work, f"{duration(seconds)}; its baseline needs PostgreSQL")
    ratio = f"{seconds / baseline:.3g}x {name} ({duration(baseline)})"
    result = f"{duration(seconds)} = {ratio}"
    if most is None:
        return Figure(storage, work, result)
    return Figure(storage, work, f"{result}, target {most:.3g}x", seconds <= most * baseline)


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"


def megabytes(size: float) -> str:
    return f"{size / 1e6:.0f} MB"


def spread(samples: Sequence[float]) -> str:
    if len(samples) < 2:
        return "too few samples"
    if len(samples) < 100:
        return f"p50 {duration(median(samples))}, worst {duration(max(samples))}"
    return f"p50 {duration(median(samples))}, p99 {duration(quantiles(samples, n=100)[98])}"
