"""The results as a Markdown table, headed by the hardware and versions."""

import os
import platform
import re
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

import psutil

from benchmarks.comparison import Figure, Row, Skipped

COLUMNS = ("Work", "Ours", "Peer", "Ratio", "Floor", "Aim", "Floor holds", "Peak memory, ours / peer")
PACKAGES = ("crmweave", "pyoxigraph", "shacl", "rdflib")
HOLDS = {True: "yes", False: "**no**", None: ""}


def markdown(rows: Sequence[Row | Skipped], runs: int) -> str:
    cells = [COLUMNS, ["---"] * len(COLUMNS), *map(_cells, rows)]
    return "\n".join([_heading(runs), "", *(f"| {' | '.join(line)} |" for line in cells)])


def _heading(runs: int) -> str:
    memory = psutil.virtual_memory().total / 1e9
    versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    return (
        f"{_processor()}, {os.cpu_count()} cores, {memory:.0f} GB, {platform.system()} {platform.release()}.\n"
        f"Python {platform.python_version()}, {versions}.\n"
        f"Runs a side: {runs}. Times are medians; memory is the first run's peak, over the whole process tree."
    )


def _processor() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", cpuinfo.read_text()) if cpuinfo.exists() else None
    return model[1] if model else platform.processor() or platform.machine()


def _cells(row: Row | Skipped) -> list[str]:
    if isinstance(row, Skipped):
        return [row.work, "", f"Skipped: {row.reason}", *[""] * (len(COLUMNS) - 3)]
    return [
        row.work,
        _amount(row.ours, row.unit),
        f"{row.peer.name}: {_amount(row.peer, row.unit)}" if row.peer else "",
        "" if row.ratio is None else f"{row.ratio:.2f}",
        _bound(row, row.floor),
        _bound(row, row.aim),
        HOLDS[row.holds],
        " / ".join(f"{side.peak_bytes / 1e6:,.0f} MB" for side in (row.ours, row.peer) if side and side.peak_bytes),
    ]


def _amount(figure: Figure, unit: str) -> str:
    return f"{figure.value:,.0f} {unit}" if figure.value >= 100 else f"{figure.value:.3g} {unit}"


def _bound(row: Row, bound: float | None) -> str:
    if bound is None:
        return ""
    return ("≤ " if row.at_most else "≥ ") + f"{bound:,g}" + (f" {row.unit}" if row.ratio is None else "")
