"""`validate` of tate from the source, against SHACL engines that are handed the finished graph and shapes."""

import json
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path

from pyoxigraph import NamedNode, RdfFormat, parse

from benchmarks import jena, process
from benchmarks.comparison import BenchmarkError, Cost, Figure, Row, Session, Side, Skipped

WORK = "`validate` of tate"
SH = "http://www.w3.org/ns/shacl#"


def compare(session: Session) -> list[Row | Skipped]:
    archive = session.archive("tate")
    crmweave = process.installed("crmweave")
    graph, shapes = session.scratch / "tate.nt", session.scratch / "shapes.ttl"
    # validate checks private items too, so the peers must see them.
    process.run([crmweave, "build", "--no-validate", "--include-private", archive, "-o", graph], session.scratch)
    process.run([crmweave, "shapes", "--include-private", archive, "-o", shapes], session.scratch)
    found: dict[str, int] = {}

    def side(name: str, command: Sequence[str | Path], count: Callable[[bytes], int]) -> dict[str, Side]:
        def validate() -> Cost:
            report = session.scratch / "report"
            cost = process.run(command, session.scratch, stdout=report, statuses=(0, 1))
            try:
                found[name] = count(report.read_bytes())
            except (ValueError, SyntaxError) as error:  # a crash also ends with status 1
                raise BenchmarkError(f"{name} wrote no report that can be read: {error}") from error
            if len(set(found.values())) > 1:
                counts = ", ".join(f"{who} {number}" for who, number in found.items())
                raise BenchmarkError(f"The sides found different numbers of violations: {counts}.")
            return cost

        return {name: validate}

    pyshacl = f"pySHACL {version('pyshacl')}"
    sides = side("crmweave", [crmweave, "validate", archive, "--format", "json"], _in_json)
    sides |= side(pyshacl, [process.installed("pyshacl"), "-s", shapes, "-f", "turtle", graph], _in_turtle)
    bounds: dict[str, tuple[float | None, float]] = {pyshacl: (15, 30)}
    skipped: list[Skipped] = []
    try:
        engine = jena.find()
    except jena.JenaUnavailable as reason:
        skipped.append(Skipped(WORK, str(reason)))
    else:
        sides |= side(f"Jena {engine.version}", engine.command(graph, shapes), _in_turtle)
        bounds[f"Jena {engine.version}"] = (None, 1)

    figures = {name: Figure(name, cost.seconds, cost.peak_bytes) for name, cost in session.alternate(sides).items()}
    ours = figures["crmweave"]
    work = f"{WORK} ({found['crmweave']} violations on each side)"
    rows = [
        Row(work, "s", ours, figures[name], ratio=figures[name].value / ours.value, floor=floor, aim=aim)
        for name, (floor, aim) in bounds.items()
    ]
    return [*rows, *skipped]


def _in_json(report: bytes) -> int:
    return sum(result["severity"] == "violation" for result in json.loads(report)["results"])


def _in_turtle(report: bytes) -> int:
    """Counts the report's own results only: pySHACL nests further ones under sh:detail."""
    triples = list(parse(report, RdfFormat.TURTLE))
    if not any(triple.predicate == NamedNode(f"{SH}conforms") for triple in triples):
        raise ValueError("it has no sh:conforms")
    results = {triple.object for triple in triples if triple.predicate == NamedNode(f"{SH}result")}
    return sum(triple.subject in results and triple.object == NamedNode(f"{SH}Violation") for triple in triples)
