"""`build` of a museum's own table: how its time grows at ten times the rows, and triples a second against tate-full."""

import csv
from pathlib import Path

from benchmarks.build import timed_builds
from benchmarks.comparison import BenchmarkError, Figure, Row, Session, Skipped

TIMES = 10


def compare(session: Session) -> list[Row | Skipped]:
    table = session.archives.parent / "tables" / "williams" / "wcma-collection.csv"
    if not table.is_file():
        raise BenchmarkError(f"There is no table at {table}. The folder tables must stand beside that of --archives.")
    sources = {
        "williams": _repeated(table, 1, session.scratch / "once"),
        "williams, ten times": _repeated(table, TIMES, session.scratch / "ten times"),
        "tate-full": session.archive("tate-full"),
    }
    (small, few), (large, many), (tate, of_tate) = timed_builds(session, sources, "--no-validate")
    # Makers and types are shared, so the graph grows a little less than the table.
    if many < few * TIMES * 0.7:
        raise BenchmarkError(f"Ten times the rows gave {many:,} triples against {few:,}, so rows were lost or merged.")
    work = f"`build --no-validate` of williams at ten times its size ({many:,} triples)"
    time, once = (
        Figure("crmweave", large.seconds, large.peak_bytes),
        Figure("its own size", small.seconds, small.peak_bytes),
    )
    rate, tates = Figure("crmweave", many / large.seconds), Figure("tate-full", of_tate / tate.seconds)
    return [
        Row(work, "s", time, once, ratio=time.value / once.value, floor=TIMES + 1, at_most=True),
        Row(work, "triples/s", rate, tates, ratio=rate.value / tates.value, floor=0.5),
    ]


def _repeated(table: Path, times: int, folder: Path) -> Path:
    """A copy that has each row several times, each time with an id and an accession number of its own."""
    with table.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    step = max(int(row["id"]) for row in rows) + 1
    folder.mkdir()
    with (folder / table.name).open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
        for copy in range(1, times):
            writer.writerows(
                row | {"id": int(row["id"]) + copy * step, "accession_number": f"{copy}-{row['accession_number']}"}
                for row in rows
            )
    return folder / table.name
