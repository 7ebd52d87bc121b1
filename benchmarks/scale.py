"""How the time and memory of `build` and `validate` grow from tate to tate-full to a million generated items."""

import json
from functools import partial
from pathlib import Path

from benchmarks import generated, process
from benchmarks.comparison import BenchmarkError, Figure, Row, Session, Skipped

ITEMS = 1_000_000


def compare(session: Session) -> list[Row | Skipped]:
    million = session.scratch / "a million items"
    broken = generated.write_archive(million, ITEMS)
    rows: list[Row | Skipped] = []
    for archive in (session.archive("tate"), session.archive("tate-full"), million):
        measured, violations = _measured(archive, session)
        rows += measured
    if violations != broken:
        raise BenchmarkError(f"The generated archive breaks its rules {broken} times, but {violations} were found.")
    return rows


def _measured(archive: Path, session: Session) -> tuple[list[Row], int]:
    crmweave, graph, report = process.installed("crmweave"), session.scratch / "graph.nt", session.scratch / "report"
    build: list[str | Path] = [crmweave, "build", "--no-validate", "--include-private", archive, "-o", graph]
    validate: list[str | Path] = [crmweave, "validate", archive, "--format", "json"]
    costs = session.alternate(
        {
            f"`build --no-validate` of {archive.name}": partial(process.run, build, session.scratch),
            f"`validate` of {archive.name}": partial(process.run, validate, session.scratch, report, (0, 1)),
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
    return rows, sum(result["severity"] == "violation" for result in json.loads(report.read_bytes())["results"])
