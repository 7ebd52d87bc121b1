"""`related` for one item of royals with the store loaded, against the same queries on rdflib's engine."""

import random
import statistics
import time
from importlib.metadata import version

import crmweave
from benchmarks.comparison import Figure, Row, Session, Skipped

SAMPLE = 100


def compare(session: Session) -> list[Row | Skipped]:
    archive = session.archive("royals")
    dataset, graph = crmweave.load(archive), crmweave.build(archive, validate=False).graph
    items = random.Random(1).sample(crmweave.search(dataset), SAMPLE)
    ours, theirs = [], []
    for item in items:
        runs = []
        for _ in range(session.runs):
            # We are timed for the whole answer, rdflib for the queries alone.
            started = time.perf_counter()
            [answer] = crmweave.related(dataset, item.identifier)
            between = time.perf_counter()
            for query in answer.queries:
                list(graph.query(query))
            runs.append((between - started, time.perf_counter() - between))
        ours.append(statistics.median(run[0] for run in runs) * 1000)
        theirs.append(statistics.median(run[1] for run in runs) * 1000)

    rows: list[Row | Skipped] = []
    for name, percentile in (("median", 50), ("95th percentile", 95)):
        our, their = (statistics.quantiles(times, n=100)[percentile - 1] for times in (ours, theirs))
        sides = Figure("crmweave", our), Figure(f"rdflib {version('rdflib')}", their)
        work = f"`related` for one item of royals, store loaded, {name} of {SAMPLE}"
        rows.append(Row(work, "ms", *sides, ratio=their / our, floor=10, aim=30))
    return rows
