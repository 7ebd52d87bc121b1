"""What a comparison is given, and what it hands back."""

import statistics
import sys
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

sampling_memory = ContextVar("sampling_memory", default=True)


class BenchmarkError(Exception):
    """A comparison cannot be made, or its sides did not do the same work."""


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_bytes: int | None = None
    """None for work done inside this process, whose memory cannot be told from the rest."""


Side = Callable[[], Cost]
"""Does the work once, in a process of its own or in this one."""


@dataclass(frozen=True)
class Session:
    archives: Path
    runs: int
    scratch: Path
    against: str = ""  # an earlier commit

    def archive(self, name: str) -> Path:
        folder = self.archives / name
        if not folder.is_dir():
            raise BenchmarkError(f"There is no archive at {folder}. Give the folder that holds {name} with --archives.")
        return folder

    def alternate(self, sides: Mapping[str, Side]) -> dict[str, Cost]:
        """Each side's median time, and its memory. Sides take turns, so a busy spell falls on all of them.

        Memory is sampled in the first run alone, because the sampling takes time from a side that uses every core.
        """
        costs: dict[str, list[Cost]] = {name: [] for name in sides}
        for run in range(1, self.runs + 1):
            for name, side in sides.items():
                before = sampling_memory.set(run == 1)
                try:
                    cost = side()
                finally:
                    sampling_memory.reset(before)
                costs[name].append(cost)
                print(f"{name}, run {run} of {self.runs}: {cost.seconds:.2f} s", file=sys.stderr)
        return {name: _summary(taken) for name, taken in costs.items()}


def _summary(costs: list[Cost]) -> Cost:
    peaks = [cost.peak_bytes for cost in costs if cost.peak_bytes is not None]
    return Cost(statistics.median(cost.seconds for cost in costs), max(peaks, default=None))


@dataclass(frozen=True)
class Figure:
    """One side's result, in the unit of its row."""

    name: str
    value: float
    peak_bytes: int | None = None


@dataclass(frozen=True)
class Row:
    """The floor and aim apply to the ratio or, in a row with no peer, to our own figure."""

    work: str
    unit: str
    ours: Figure
    peer: Figure | None = None
    ratio: float | None = None
    floor: float | None = None
    aim: float | None = None
    at_most: bool = False

    @property
    def holds(self) -> bool | None:
        if self.floor is None:
            return None
        score = self.ours.value if self.ratio is None else self.ratio
        return score <= self.floor if self.at_most else score >= self.floor


@dataclass(frozen=True)
class Skipped:
    work: str
    reason: str
