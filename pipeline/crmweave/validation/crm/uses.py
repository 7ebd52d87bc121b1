"""Compares how each node is used with what its classes say, where the shapes cannot.

SHACL Core sees neither subproperties nor what an extension's class means, and knows nothing of a node with no class.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from crmweave.rdf.ontology import FACTS, INVERSES, crm, local_name, superclasses
from crmweave.rdf.terms import TYPE, Node, rdfs, short
from crmweave.validation.crm.domains_and_ranges import classes_at, takes_literal
from crmweave.validation.crm.names import PROPERTIES, current_term, shown, with_article
from crmweave.validation.crm.own_datatypes import dates_in_own_datatypes
from crmweave.validation.crm.stated_classes import NO_CLASSES, Classes, above, classes_by_node, first_at_odds
from crmweave.validation.graph_file import GraphFile
from crmweave.validation.observations import Observation
from crmweave.words import listed

_DOMAINS, _RANGES = classes_at(rdfs.domain), classes_at(rdfs.range)
_DISJOINT = ((crm.E2_Temporal_Entity, crm.E77_Persistent_Item), (crm.E18_Physical_Thing, crm.E28_Conceptual_Object))


class _Use(NamedTuple):
    """One end of a property, and the class that it asks for."""

    wanted: Node
    predicate: Node
    parent: Node  # the CRM property; the same as `predicate`, unless that is a subproperty
    as_subject: bool

    def __str__(self) -> str:
        end = "subject" if self.as_subject else "value"
        return f"{with_article(self.wanted)} (as the {end} of {shown(self.predicate)})"


class Uses:
    def __init__(self, graph: GraphFile) -> None:
        self._graph, self._classes = graph, classes_by_node(graph)
        self._doubtful: dict[Node, dict[_Use, Node]] = defaultdict(dict)  # each use, with a node at its other end
        self._wrong_kinds: list[Observation] = []
        self._read()

    def _read(self) -> None:
        # The shapes judge a node that has only CRM classes, so most triples need no more than two look-ups.
        plain = {node for node, classes in self._classes.items() if classes.stated and not classes.extended}
        ends = self._ends()
        for subject, predicate, value in self._graph.triples():
            if (found := ends.get(predicate)) is None:
                continue
            if predicate in FACTS and subject in plain and (value in plain or value[0] == '"'):
                continue
            parents, uses = found
            for use in uses:
                node, other = (subject, value) if use.as_subject else (value, subject)
                if node[0] != '"' and not self._of(node).fits(use.wanted):
                    self._doubtful[node].setdefault(use, other)
            if wrong := [p for p in parents if p != predicate and takes_literal(p) != (value[0] == '"')]:
                text = f"It should have {'a literal' if takes_literal(wrong[0]) else 'a node'} as its value."
                self._wrong_kinds.append(_subproperty(subject, predicate, value, wrong[0], "range", text))

    def _ends(self) -> dict[Node, tuple[list[Node], list[_Use]]]:
        """For each predicate of the graph, the CRM properties that it is or falls under, and what they ask for."""
        declared: dict[Node, list[Node]] = defaultdict(list)
        for below, parent in self._graph.links[rdfs.subPropertyOf]:
            if current_term(below) not in FACTS:
                declared[below].append(current_term(parent))
        ranged = {term for term in PROPERTIES.values() if rdfs.range in FACTS[term]}
        ends = {}
        for predicate in self._graph.predicates:
            if parents := sorted(above([predicate], declared) & ranged):
                uses = [_Use(_DOMAINS[p], predicate, p, True) for p in parents if p in _DOMAINS]
                ends[predicate] = (
                    parents,
                    uses + [_Use(_RANGES[p], predicate, p, False) for p in parents if p in _RANGES],
                )
        return ends

    def _of(self, node: Node) -> Classes:
        return self._classes.get(node, NO_CLASSES)

    def misfits(self) -> Iterator[tuple[Node, Node]]:
        """Each node of an extension's class that the shapes let pass, with a class that it needs and cannot have."""
        for node, uses in self._doubtful.items():
            if (classes := self._of(node)).extended:
                wanted = {use.wanted for use in uses if use.predicate == use.parent}
                yield from ((node, class_) for class_ in wanted if classes.fits(class_) is False)

    def misfit_ends(self, link: Node, wanted: Node) -> Iterator[tuple[Node, Node]]:
        """Each PC14 whose `link` leads to a node of an extension's class that cannot be a `wanted`, with that node."""
        links = self._graph.links
        for part, end in {*links[link], *(pair[::-1] for pair in links[INVERSES[link]])}:
            classes = self._of(end)
            if classes.extended and classes.fits(wanted) is False and self._of(part).fits(crm.PC14_carried_out_by):
                yield part, end

    def observations(self) -> Iterator[Observation]:
        yield from self._wrong_kinds
        yield from self._clashing_classes()
        for node, uses in self._doubtful.items():
            classes = self._of(node)
            told = set()
            for use, other in sorted(uses.items()):
                if use.predicate != use.parent and classes.fits(use.wanted) is False and use[1::2] not in told:
                    told.add(use[1::2])
                    subject, value = (node, other) if use.as_subject else (other, node)
                    actual = listed(map(with_article, sorted(classes.known)))
                    text = f"{node} should be {with_article(use.wanted)}, but is {actual}."
                    end = "domain" if use.as_subject else "range"
                    yield _subproperty(subject, use.predicate, value, use.parent, end, text)
            unsettled = {use.wanted: use for use in sorted(uses) if classes.fits(use.wanted) is None}
            if len(unsettled) > 1 and not classes.mistaken and (pair := first_at_odds(unsettled)):
                text = (
                    f"It is used as {unsettled[pair[0]]} and as {unsettled[pair[1]]}. "
                    "Correct one of the links, or split it into two nodes."
                )
                yield Observation("use-clash", "warning", "A node's uses contradict each other", node, text)

    def _clashing_classes(self) -> Iterator[Observation]:
        for node, classes in self._classes.items():
            if pair := _clash(classes):
                text = f"It is {listed(map(with_article, pair))}. Remove the wrong class, or split it into two nodes."
                cause = "A node has classes that do not go together"
                yield Observation("class-clash", "warning", cause, node, text, None, TYPE)

    def unchecked(self) -> dict[str, int]:
        """How many nodes have a link or a date that could not be judged, by the reason."""
        reasons = Counter(
            _reason(classes)
            for node, uses in self._doubtful.items()
            if any((classes := self._of(node)).fits(use.wanted) is None for use in uses)
        )
        reasons["with a date in a datatype of the project's own"] = len(
            {span for span, _, _ in dates_in_own_datatypes(self._graph)}
        )
        return {reason: count for reason, count in sorted(reasons.items()) if count}


@cache
def _clash(classes: Classes) -> tuple[Node, Node] | None:
    """Two classes at odds, unless the shapes report them as disjoint."""
    stated = frozenset().union(*map(superclasses, classes.stated))
    if classes.mistaken or any(stated.issuperset(pair) for pair in _DISJOINT):
        return None
    return first_at_odds(classes.known)


def _reason(classes: Classes) -> str:
    if classes.mistaken:
        return "with a misspelt or outdated class"
    if classes.extended:
        return "with a class of an extension whose ontology is not in the graph"
    return "with no class that the graph ties to the CRM" if classes.typed else "with no class"


def _subproperty(subject: Node, predicate: Node, value: Node, parent: Node, end: str, text: str) -> Observation:
    cause = f"{short(predicate)} breaks the {end} of {local_name(parent)}, of which it is a subproperty"
    advice = " Correct the link or the class, or declare another superproperty."
    return Observation("subproperty", "warning", cause, subject, text + advice, value, predicate)
