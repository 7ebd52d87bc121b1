"""Where a graph is kept while it is queried."""

from collections.abc import Iterable, Mapping
from typing import Protocol, cast

import pyoxigraph
from pyoxigraph import BlankNode, Literal, NamedNode, Quad, QueryBoolean, QuerySolutions, QueryTriples, Variable

from crmweave.export.lines import n_triples
from crmweave.rdf.terms import Block

Answer = QuerySolutions | QueryBoolean | QueryTriples
Bindings = Mapping[str, NamedNode | BlankNode | Literal]
Row = tuple[str, ...]

_BATCH = 2000  # blocks


class Store(Protocol):
    def query(self, sparql: str, bindings: Bindings | None = None) -> Answer:
        """`sparql` declares its own prefixes. `bindings` gives some of its variables a value."""

    def rows(self, sparql: str) -> list[Row]:
        """All solutions of a SELECT, as the text of each term; "" where there is none."""


class EmbeddedStore:
    """Oxigraph, in this process."""

    def __init__(self, store: pyoxigraph.Store | None = None) -> None:
        self.oxigraph = pyoxigraph.Store() if store is None else store

    def add_blocks(self, blocks: Iterable[Block]) -> None:
        batch = []
        for block in blocks:
            batch.append(block)
            if len(batch) == _BATCH:
                self._load(batch)
                batch = []
        self._load(batch)

    def _load(self, blocks: list[Block]) -> None:
        self.oxigraph.bulk_load("".join(n_triples(blocks, "")), pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)

    def add_quads(self, quads: Iterable[Quad]) -> None:
        """What stands in a named graph is in the default graph as well, so that one query finds both."""
        self.oxigraph.bulk_extend(quads)
        self.oxigraph.update("INSERT { ?s ?p ?o } WHERE { GRAPH ?g { ?s ?p ?o } }")

    def query(self, sparql: str, bindings: Bindings | None = None) -> Answer:
        return self.oxigraph.query(sparql, substitutions={Variable(k): v for k, v in (bindings or {}).items()})

    def rows(self, sparql: str) -> list[Row]:
        return text_rows(cast(QuerySolutions, self.oxigraph.query(sparql)))


def text_rows(solutions: QuerySolutions) -> list[Row]:
    return [tuple(["" if term is None else term.value for term in row]) for row in solutions]
