"""How the time and memory of `build` grow from tate to tate-full to a million generated items."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks import generated
from benchmarks.build import timed_build
from benchmarks.comparison import BenchmarkError, Cost, Figure, Row, Session, Skipped

ITEMS = 1_000_000


def compare(session: Session, items: int = ITEMS) -> list[Row | Skipped]:
    rows: list[Row | Skipped] = []
    for name in ("tate", "tate-full"):
        rows += _measured(session.archive(name), session)[0]
    million = session.scratch / f"{items:,} items"
    broken = generated.write_archive(million, items)
    growth, checked, violations = _measured(million, replace(session, runs=1))  # each run takes minutes
    if violations != broken:
        raise BenchmarkError(f"The generated archive breaks its rules {broken} times, but {violations} were found.")
    if not checked.peak_bytes:
        raise BenchmarkError("The memory of crmweave build could not be read on this system.")
    memory = Figure("crmweave", checked.peak_bytes / 1e6, checked.peak_bytes)
    work = f"Memory for a checked `build` of {million.name} ({violations:,} violations)"
    return [*rows, *growth, Row(work, "MB", memory, floor=4000, aim=2000, at_most=True)]


def _measured(archive: Path, session: Session) -> tuple[list[Row], Cost, int]:
    """The rows, the cost of the checked build, and the number of violations that it reports."""
    graph, said = session.scratch / "graph.nt", session.scratch / "said.txt"
    checked = f"a checked `build` of {archive.name}"
    costs = session.alternate(
        {
            f"`build --no-validate` of {archive.name}": partial(timed_build, archive, graph, "--no-validate"),
            checked: partial(timed_build, archive, graph, said=said),
        }
    )
    with graph.open("rb") as lines:
        triples = sum(1 for _ in lines)
    graph.unlink()
    rows = [
        Row(
            f"Growth: {work} ({triples:,} triples, {cost.seconds / triples * 1e6:.1f} s a million)",
            "s",
            Figure("crmweave", cost.seconds, cost.peak_bytes),
        )
        for work, cost in costs.items()
    ]
    tally = re.search(r"([\d,]+) violation", said.read_text(encoding="utf-8").splitlines()[-1])
    return rows, costs[checked], int(tally[1].replace(",", "")) if tally else 0
