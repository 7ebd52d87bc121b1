"""Hands triples over to rdflib, for the Python API."""

import logging
from collections.abc import Iterable
from functools import cache

import rdflib

from crmweave.rdf.terms import PREFIXES, Block, Node, literal, split_literal

_LOG = logging.getLogger("rdflib.term")


def rdflib_term(term: Node) -> rdflib.URIRef | rdflib.BNode | rdflib.Literal:
    if term[0] != '"':
        return rdflib.BNode(term[2:]) if term[0] == "_" else rdflib.URIRef(term[1:-1])
    text, language, datatype = split_literal(term)
    if not datatype:
        return rdflib.Literal(text, language or None)
    # rdflib logs a traceback for each date before the year 1, which XSD allows and Python cannot hold.
    _LOG.addFilter(_nothing)
    try:
        return rdflib.Literal(text, datatype=datatype, normalize=False)
    finally:
        _LOG.removeFilter(_nothing)


def _nothing(record: logging.LogRecord) -> bool:
    return False


def rdflib_graph(blocks: Iterable[Block]) -> rdflib.Graph:
    graph, term = rdflib.Graph(), cache(rdflib_term)
    for prefix, iri in PREFIXES.items():
        graph.bind(prefix, iri)
    graph.addN((term(s), term(p), term(o), graph) for block in blocks for s, p, o in block)
    return graph


def node_of(term: rdflib.term.Node) -> Node:
    if isinstance(term, rdflib.Literal):
        return f"{literal(term)}^^<{term.datatype}>" if term.datatype else literal(term, term.language or "")
    return f"_:{term}" if isinstance(term, rdflib.BNode) else f"<{term}>"
