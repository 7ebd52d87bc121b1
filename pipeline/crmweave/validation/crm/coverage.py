"""Counts the nodes that each family of shapes checks, so that a run which checked nothing does not pass."""

from collections.abc import Iterable
from itertools import chain

from crmweave.rdf.ontology import CLASSES, FACTS, crm
from crmweave.rdf.terms import LABEL, Node, rdfs
from crmweave.validation.columns import HashedNodes, repeated_nodes
from crmweave.validation.crm.domains_and_ranges import BOUNDS
from crmweave.validation.crm.repeated_events import WATCHED as OF_EVENTS
from crmweave.validation.crm.shapes import misuses
from crmweave.validation.crm.summary import WATCHED as OF_ROLES
from crmweave.validation.graph_file import GraphFile
from crmweave.validation.graph_index import GraphIndex

_OF_PARTS = (crm.P01_has_domain, crm.P01i_is_domain_of, crm.P02_has_range, crm.P02i_is_range_of)
WATCHED = (
    rdfs.subClassOf,
    LABEL,
    crm.P2_has_type,
    crm.P2i_is_type_of,
    *BOUNDS,
    rdfs.subPropertyOf,
    *OF_EVENTS,
    *_OF_PARTS,
    *OF_ROLES,
)


def checked(graph: GraphIndex) -> dict[str, int]:
    mistaken = {misuse.term for misuse in misuses(graph).values()}
    nodes = _distinct(_instances(graph, {*CLASSES.values(), *mistaken}))
    if not nodes and isinstance(graph, GraphFile) and (predicates := graph.predicates & {*FACTS, *mistaken}):
        # With no classes to go by, the names of properties and the kinds of their values are still checked.
        nodes = len({subject for subject, predicate, _ in graph.triples() if predicate in predicates})
    return {
        "CRM terms and classes": nodes,
        "Dates": len(set().union(*(graph.links[bound].subjects for bound in BOUNDS))),
        "Roles (PC14)": _distinct(_instances(graph, [crm.PC14_carried_out_by])),
        "Relationships (E7)": len(_relationships(graph)),
    }


def _distinct(lists: list[HashedNodes]) -> int:
    return sum(map(len, lists)) - sum(count - 1 for count in repeated_nodes(lists).values())


def _instances(graph: GraphIndex, classes: Iterable[Node]) -> list[HashedNodes]:
    """As sh:targetClass finds them: by way of the graph's own subclasses."""
    found, pairs = set(classes), list(graph.links[rdfs.subClassOf])
    while more := {below for below, above in pairs if above in found} - found:
        found |= more
    return [graph.instances[class_] for class_ in found & graph.instances.keys()]


def _relationships(graph: GraphIndex) -> set[Node]:
    def typed_as(types: set[Node]) -> set[Node]:
        return {node for _, node in graph.both_ways(crm.P2i_is_type_of).of(types)}

    if not (activities := _instances(graph, [crm.E7_Activity])):
        return set()
    labels = {label for label in graph.links[LABEL].values if label.startswith('"Relationship"')}
    direct = typed_as({node for _, node in graph.links[LABEL].inverse().of(labels)})
    return (direct | typed_as(direct)).intersection(chain(*activities))
