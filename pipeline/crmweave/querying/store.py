"""Where a graph is kept while it is queried."""

from collections.abc import Callable, Iterable
from typing import Protocol, TypeVar, cast

import pyoxigraph
from pyoxigraph import Quad, QueryBoolean, QuerySolutions, QueryTriples

from crmweave.export.lines import n_triples
from crmweave.findings import InputError
from crmweave.rdf.terms import Block

Answer = QuerySolutions | QueryBoolean | QueryTriples
Row = tuple[str, ...]

Opener = Callable[[], "Store"]
T = TypeVar("T")

_BATCH = 8000  # blocks; this bounds the memory that loading takes


class StoreError(InputError):
    """A remote store gave no answer, or not a whole one. The message names the store, so it is not for visitors."""


class Store(Protocol):
    def query(self, sparql: str) -> Answer:
        """`sparql` declares its own prefixes."""

    def rows(self, sparql: str) -> list[Row]:
        """All solutions of a SELECT, as the text of each term; "" where there is none."""

    def mended(self, read: Callable[[], T]) -> T:
        """Runs `read`, which asks and takes in an answer; once more if the store had to be repaired."""

    @property
    def opener(self) -> Opener | None:
        """Can be pickled, and opens the same graph in another process. None for a graph in memory."""


class EmbeddedStore:
    """Oxigraph, in this process."""

    opener = None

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

    def query(self, sparql: str) -> Answer:
        return self.oxigraph.query(sparql)

    def rows(self, sparql: str) -> list[Row]:
        return text_rows(cast(QuerySolutions, self.oxigraph.query(sparql)))

    def mended(self, read: Callable[[], T]) -> T:
        return read()


def text_rows(solutions: QuerySolutions) -> list[Row]:
    return [tuple(["" if term is None else term.value for term in row]) for row in solutions]
