"""The SHACL engines: a fast one by default, and pySHACL, the reference that it is held to."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import TYPE_CHECKING, Literal, NamedTuple

from crmweave.findings import InputError, Severity
from crmweave.rdf.terms import Block, Node, sh
from crmweave.validation.graph_file import GraphFile

if TYPE_CHECKING:
    import shacl

Engine = Literal["fast", "pyshacl"]

_NAMES = "<urn:crmweave:names>"


class Result(NamedTuple):
    focus: Node
    value: Node | None
    shape: Node
    component: str  # such as NodeConstraintComponent
    severity: Severity
    message: str
    path: str = ""  # a predicate; for a longer path, see the shape
    templates: tuple[Node, ...] = ()  # the messages of a SPARQL constraint
    variables: tuple[tuple[str, Node], ...] = ()  # what its query bound
    number: int = 0  # tells equal results apart


Validator = Callable[[GraphFile, str], list[Result]]  # given the shapes as Turtle
Run = Callable[[Iterable[Block], str], list[Result]]  # the same, for a small graph in memory


class ShapesError(Exception):
    """The engine cannot run these shapes."""


def _severity(iri: str) -> Severity:
    return "warning" if iri.endswith("#Warning") else "info" if iri.endswith("#Info") else "violation"


def _predicate(path: str | None) -> str:
    return path if path and path[0] == "<" and path.count("<") == 1 and path[-1] == ">" else ""


def _fast(graph: GraphFile, shapes: str) -> list[Result]:
    results = _run_fast(graph, shapes)
    if not any(term and term[0] == "_" for result in results for term in result[:2]):
        return results
    # This engine renames blank nodes. To learn its names, each is pointed at from an IRI that holds ours.
    blanks = {term for triple in graph.triples() for term in triple if term[0] == "_"}
    probe = f"{_NAMES} {sh.targetSubjectsOf} {_NAMES} ; {sh.path} {_NAMES} ; {sh.nodeKind} {sh.Literal} ."
    with graph.extended((f"<urn:blank:{blank[2:]}>", _NAMES, blank) for blank in blanks):
        results = _run_fast(graph, f"{shapes}\n{probe}")
    ours = {r.value: f"_:{r.focus.removeprefix('<urn:blank:')[:-1]}" for r in results if r.shape == _NAMES}
    return [
        r._replace(focus=ours.get(r.focus, r.focus), value=ours.get(r.value, r.value))
        for r in results
        if r.shape != _NAMES
    ]


@lru_cache(maxsize=8)
def _compiled(shapes: str) -> "shacl.Shapes":
    """Cached, because the editor runs the same shapes on every edit."""
    import shacl

    return shacl.Shapes.from_turtle(shapes)


def _run_fast(graph: GraphFile, shapes: str) -> list[Result]:
    try:
        report = _compiled(shapes).validate_file(str(graph.path))
    except ValueError as error:
        raise ShapesError(str(error)) from None
    return [
        Result(
            r.focus_node,
            r.value,
            r.source_shape or "",
            r.component,
            _severity(r.severity_iri),
            r.message or "",
            _predicate(r.path),
        )
        for r in report.results
    ]


def _pyshacl(graph: GraphFile, shapes: str) -> list[Result]:
    import pyshacl
    from rdflib import SH, Graph, URIRef

    from crmweave.export.rdflib_graph import node_of, rdflib_graph
    from crmweave.validation.pattern_limit import SlowPatternError, limited_patterns
    from crmweave.validation.sparql_variables import recorded_variables

    data = rdflib_graph([list(graph.triples())])
    try:
        shapes_graph = Graph().parse(data=shapes, format="turtle")
        # The advanced features bring SPARQL targets, but would also let sh:rule add triples before checking.
        shapes_graph.remove((None, SH.rule, None))
        advanced = (None, SH.target, None) in shapes_graph
        with limited_patterns(), recorded_variables() as variables:
            _, report, _ = pyshacl.validate(data, shacl_graph=shapes_graph, inplace=True, advanced=advanced)
    except SlowPatternError as error:
        raise InputError(str(error)) from None
    except Exception as error:  # pySHACL lets through whatever rdflib, pyparsing or re raise
        raise ShapesError(str(error)) from None
    if not isinstance(report, Graph):
        raise ShapesError(str(report))
    results = []
    for result in report.objects(None, SH.result):
        facts = dict(report.predicate_objects(result))
        path, source = facts.get(SH.resultPath), facts.get(SH.sourceConstraint)
        results.append(
            Result(
                node_of(facts[SH.focusNode]),
                node_of(facts[SH.value]) if SH.value in facts else None,
                node_of(facts[SH.sourceShape]),
                str(facts[SH.sourceConstraintComponent]).removeprefix(str(SH)),
                _severity(str(facts[SH.resultSeverity])),
                str(facts.get(SH.resultMessage, "")),
                node_of(path) if isinstance(path, URIRef) else "",
                tuple(sorted(map(node_of, shapes_graph.objects(source, SH.message)))) if source else (),
                variables.get(result, ()),
            )
        )
    return results


ENGINES: dict[Engine, Validator] = {"fast": _fast, "pyshacl": _pyshacl}
