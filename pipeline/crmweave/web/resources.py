"""The triples that describe one IRI."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from functools import partial
from io import BytesIO
from operator import itemgetter
from typing import cast

from pyoxigraph import QuerySolutions, RdfFormat, parse

from crmweave.export.rdf_xml import xml_stand_in
from crmweave.querying.catalogue import Catalogue, ItemName
from crmweave.querying.templates import iri, sparql
from crmweave.rdf.terms import Block, Node, Triple, cw, is_iri, literal, owl
from crmweave.web import description
from crmweave.web.downloads import DOWNLOADS, SHAPES

Statements = Callable[[Iterable[Node]], Iterable[Triple]]  # those from, or to, some nodes


def describe(catalogue: Catalogue, address: str, served: bool = False) -> Block:
    """Empty for an IRI that the graph does not describe. Its own triples come first, and the order never varies."""
    if not (address.startswith(catalogue.base) and is_iri(address)):
        return []
    node, path = iri(address), address.removeprefix(catalogue.base)
    triples = _shape(catalogue, node) if path.startswith("shape/") else _with_own_nodes(catalogue, node)
    if path == "dataset":
        triples.update(description.void(catalogue, served))
    triples = triples or _stand_in(catalogue, node)
    return in_order(node, triples)


def in_order(node: Node, triples: Iterable[Triple]) -> Block:
    ordered = sorted(triples)
    start, end = bisect_left(ordered, (node,)), bisect_left(ordered, (f"{node} ",))
    return ordered[start:end] + ordered[:start] + ordered[end:]


def item_at(catalogue: Catalogue, address: str) -> ItemName | None:
    rows = catalogue.store.rows(sparql("site-identified", node=iri(address)))
    return ItemName._make((*min(rows), address)) if rows else None


def labels(catalogue: Catalogue, nodes: Iterable[Node]) -> dict[Node, str]:
    """Of those that have one."""
    if (known := catalogue.labels) is not None:
        return {node: known[node] for node in sorted(nodes, reverse=True) if node in known}
    named = " ".join(node for node in nodes if node.startswith(f"<{catalogue.base}"))
    rows = catalogue.store.rows(sparql("site-labels", nodes=named)) if named else []
    return {f"<{node}>": label for node, label in sorted(rows, reverse=True)}


def _with_own_nodes(catalogue: Catalogue, start: Node) -> set[Triple]:
    base = catalogue.base
    beginnings = {"own": f"{start[1:-1]}/", "relationships": f"{base}relationship/", "relations": f"{base}relation/"}
    terms = {key: literal(text) for key, text in beginnings.items()}
    incoming = partial(_triples, catalogue, "site-incoming", **terms)
    return own_triples(base, start, partial(_triples, catalogue, "site-outgoing"), incoming)


def own_triples(base: str, start: Node, outgoing: Statements, incoming: Statements) -> set[Triple]:
    """Follows links one step at a time, because a search by IRI prefix would read the whole graph."""
    own, relations = f"{start[:-1]}/", f"<{base}relation/"
    triples = set(outgoing([start]))
    is_item = any(predicate == cw.identifier for _, predicate, _ in triples)
    name, relationships = start[:-1].rpartition("/")[2], f"<{base}relationship/"

    def belongs(node: Node) -> bool:
        if is_item and node.startswith(relationships):
            return name in node[len(relationships) : -1].split("/")[1:3]
        return node.startswith(own)

    seen, latest, found = {start}, {start}, list(triples)
    while latest:
        if is_item:
            found += (triple for triple in incoming(latest) if triple[1].startswith(relations) or belongs(triple[0]))
        triples.update(found)
        named = {*map(itemgetter(0), found), *map(itemgetter(2), found)} - seen
        latest = set(filter(belongs, named))
        seen |= named
        found = list(outgoing(latest)) if latest else []
    return triples


def _triples(catalogue: Catalogue, name: str, nodes: Iterable[Node], **terms: str) -> Block:
    query, store = sparql(name, nodes=" ".join(nodes), **terms), catalogue.store
    return store.read_with_repair(
        lambda: [(str(s), str(p), str(o)) for s, p, o in cast(QuerySolutions, store.query(query))]
    )


def _stand_in(catalogue: Catalogue, node: Node) -> set[Triple]:
    """Describes `relation/_7`, the name that RDF/XML has to use for `relation/7`, as its equivalent."""
    real = "".join(node.rsplit("_", 1))
    if real != node and xml_stand_in(real) == node and _triples(catalogue, "site-outgoing", [real]):
        return {(node, owl.equivalentProperty, real)}
    return set()


def _shape(catalogue: Catalogue, start: Node) -> set[Triple]:
    """Shapes are not in the graph, but made from it. They hold lists and other blank nodes."""
    DOWNLOADS[SHAPES](catalogue, file := BytesIO())
    every = [(str(q.subject), str(q.predicate), str(q.object)) for q in parse(file.getvalue(), RdfFormat.TURTLE)]
    triples: set[Triple] = set()
    latest = {start}
    while found := {triple for triple in every if triple[0] in latest} - triples:
        triples |= found
        latest = {value for _, _, value in found if value.startswith(("_:", f"{start[:-1]}/"))}
    return triples
