"""CIDOC CRM as loaded from ontology/."""

import re
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING

import pyoxigraph

from crmweave.rdf.terms import PREFIXES, TYPE, Node, Triple, by_subject, owl, rdfs
from crmweave.shipped import shipped


def ontology_triples(*files: str) -> Iterator[Triple]:
    for name in files:
        for quad in pyoxigraph.parse(path=shipped(f"ontology/{name}")):
            yield str(quad.subject), str(quad.predicate), str(quad.object)


FACTS = by_subject(ontology_triples("crm.ttl", "crm-pc.ttl"))


def local_name(term: Node) -> str:
    return term[1:-1].removeprefix(PREFIXES["crm"])


class _Terms:
    """`crm.E21_Person`, with `_` for the `.` and `-` in a name. A term that the CRM lacks is an error."""

    def __init__(self) -> None:
        self.__dict__.update({re.sub("[.-]", "_", local_name(term)): term for term in FACTS})

    if TYPE_CHECKING:  # a class that really has this method is slower to give any attribute

        def __getattr__(self, name: str) -> Node: ...


crm = _Terms()
CLASSES = {local_name(term): term for term, facts in FACTS.items() if rdfs.Class in facts[TYPE]}
INVERSES = {term: facts[owl.inverseOf][0] for term, facts in FACTS.items() if owl.inverseOf in facts}


def class_named(name: str) -> Node | None:
    """A class by its full name, or by its number alone: `E22`."""
    by_number = (term for full, term in CLASSES.items() if full.partition("_")[0] == name.upper())
    return CLASSES.get(name) or next(by_number, None)


@cache
def superclasses(term: Node) -> frozenset[Node]:
    """The class itself, and all above it."""
    return frozenset([term]).union(*map(superclasses, FACTS[term].get(rdfs.subClassOf, ())))


def both_ways(subject: Node, predicate: Node, value: Node) -> tuple[Triple, Triple]:
    """A link and its inverse, so that it can be followed from either end without a reasoner."""
    return (subject, predicate, value), (value, INVERSES[predicate], subject)
