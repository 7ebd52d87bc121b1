"""The shipped shapes, and those that are made for one graph's mistaken terms."""

from functools import cache
from typing import NamedTuple
from urllib.parse import quote

from crmweave.export.turtle import statement
from crmweave.rdf.terms import PREFIXES, Node, literal, rdfs
from crmweave.shipped import shipped
from crmweave.validation.crm.names import TermMistake, shown, term_mistake
from crmweave.validation.graph_index import GraphIndex

CLASS_PATH = "( rdf:type [ sh:zeroOrMorePath rdfs:subClassOf ] )"


class Misuse(NamedTuple):
    term: Node
    as_class: bool
    mistake: TermMistake

    @property
    def cause(self) -> str:
        return f"{shown(self.term)} {self.mistake.problem}"


@cache
def standard_shapes() -> str:
    """As Turtle, to follow the usual prefixes."""
    return "".join(shipped_shapes(path.name) for path in sorted(shipped("shapes").glob("*.ttl")))


@cache
def shipped_shapes(file: str) -> str:
    lines = shipped(f"shapes/{file}").read_text(encoding="utf-8").splitlines(keepends=True)
    return "".join(line for line in lines if not line.startswith("@prefix"))


def misuses(graph: GraphIndex) -> dict[Node, Misuse]:
    """The graph's mistaken terms, by the shape that reports each."""
    classes = {*graph.instances, *(above for _, above in graph.links[rdfs.subClassOf])}
    return {
        f"<{PREFIXES['cw']}{family}-{quote(shown(term).strip('<>'), safe='')}>": Misuse(term, as_class, found)
        for family, as_class, terms in (("NoClass", True, classes), ("NoProperty", False, graph.predicates))
        for term in sorted(terms)
        if (found := term_mistake(term, as_class))
    }


def term_shapes(graph: GraphIndex) -> str:
    """SHACL Core cannot speak of a predicate without naming it, so each mistaken term gets a shape of its own."""
    return "".join(_forbidding(shape, misuse) for shape, misuse in misuses(graph).items())


def _forbidding(shape: Node, misuse: Misuse) -> str:
    term = misuse.term
    if misuse.as_class:
        facts = [f"sh:targetClass {term}", f"sh:path {CLASS_PATH}", f"sh:not [ sh:hasValue {term} ]"]
    else:
        facts = [f"sh:targetSubjectsOf {term}", f"sh:path {term}", "sh:maxCount 0"]
    return statement(shape, "a sh:PropertyShape", *facts, message(f"{misuse.cause}. {misuse.mistake.advice}"))


def message(text: str) -> str:
    return f"sh:message {literal(text)}"
