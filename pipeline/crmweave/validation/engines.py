"""The SHACL engines: a fast one by default, and pySHACL, the reference that it is held to."""

from collections.abc import Callable
from pathlib import Path
from typing import Literal, NamedTuple

from crmweave.findings import Severity
from crmweave.rdf.terms import Node

Engine = Literal["fast", "pyshacl"]


class Result(NamedTuple):
    focus: Node
    value: Node | None
    shape: Node
    component: str  # such as NodeConstraintComponent
    severity: Severity
    message: str


def _severity(iri: str) -> Severity:
    return "warning" if iri.endswith("#Warning") else "info" if iri.endswith("#Info") else "violation"


def _fast(data: Path, shapes: str) -> list[Result]:
    import shacl

    return [
        Result(
            r.focus_node,
            r.value,
            r.source_shape or "",
            r.component,
            _severity(r.severity_iri),
            r.message or "",
        )
        for r in shacl.Shapes.from_turtle(shapes).validate_file(str(data)).results
    ]


def _pyshacl(data: Path, shapes: str) -> list[Result]:
    import pyshacl
    from rdflib import SH, Graph

    graph = Graph().parse(data, format="nt")
    _, report, _ = pyshacl.validate(graph, shacl_graph=Graph().parse(data=shapes, format="turtle"), inplace=True)
    results = []
    for result in report.objects(None, SH.result):
        facts = dict(report.predicate_objects(result))
        results.append(
            Result(
                facts[SH.focusNode].n3(),
                facts[SH.value].n3() if SH.value in facts else None,
                facts[SH.sourceShape].n3(),
                facts[SH.sourceConstraintComponent].fragment,
                _severity(str(facts[SH.resultSeverity])),
                str(facts.get(SH.resultMessage, "")),
            )
        )
    return results


# Each takes a file of N-Triples, and shapes as Turtle.
ENGINES: dict[Engine, Callable[[Path, str], list[Result]]] = {"fast": _fast, "pyshacl": _pyshacl}
