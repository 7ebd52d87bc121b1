"""A second `related` call on tate-full, as a whole process, against the same call on harbor."""

import os
from functools import partial
from unittest.mock import patch

import crmweave
from benchmarks import process
from benchmarks.comparison import Figure, Row, Session, Side, Skipped

REPEATS = 10  # for each run, since a call is over in a moment


def compare(session: Session) -> list[Row | Skipped]:
    sides: dict[str, Side] = {}
    rows: list[Row | Skipped] = []
    with patch.dict(os.environ, CRMWEAVE_CACHE=str(session.scratch / "cache")):
        for name in ("tate-full", "harbor"):
            archive = session.archive(name)
            command = [process.installed("crmweave"), "related", str(archive)]
            first = process.run([command[0], "search", str(archive), "--title", "?"], session.scratch)
            if name == "tate-full":
                rows.append(Row("The first call on tate-full", "s", Figure(name, first.seconds, first.peak_bytes)))
            related = crmweave.search(archive, any=True)
            sides[name] = partial(process.run, [*command, related[len(related) // 2].identifier], session.scratch)
        costs = Session(session.archives, session.runs * REPEATS, session.scratch).alternate(sides)
    large, small = (Figure(name, cost.seconds) for name, cost in costs.items())
    work = f"A second `related` call on tate-full, whole process, median of {session.runs * REPEATS}"
    return [Row(work, "s", large, small, large.value / small.value, floor=2, aim=1, at_most=True), *rows]
