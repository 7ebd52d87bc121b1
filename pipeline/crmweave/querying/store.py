"""Where a graph is kept while it is queried."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import IO, Protocol, TypeVar, cast

import pyoxigraph
from pyoxigraph import Quad, QueryBoolean, QuerySolutions, QueryTriples

from crmweave.export.lines import n_triples
from crmweave.findings import InputError
from crmweave.rdf.terms import Block

Answer = QuerySolutions | QueryBoolean | QueryTriples
Row = tuple[str, ...]

Opener = Callable[[], "Store"]
T = TypeVar("T")


class StoreError(InputError):
    """A remote store gave no answer, or not a whole one. The message names the store, so it is not for visitors."""


class Store(Protocol):
    def query(self, sparql: str) -> Answer:
        """`sparql` declares its own prefixes."""

    def rows(self, sparql: str) -> list[Row]:
        """All solutions of a SELECT, as the text of each term; "" where there is none."""

    def read_with_repair(self, read: Callable[[], T]) -> T:
        """Runs `read`, which sends a query and reads its answer. Runs it again if the store had to be repaired."""

    @property
    def opener(self) -> Opener | None:
        """Can be pickled, and opens the same graph in another process. None for a graph in memory."""


class EmbeddedStore:
    """Oxigraph, in this process."""

    _batch_bytes = 16 << 20

    def __init__(self, store: pyoxigraph.Store | None = None) -> None:
        self.oxigraph = pyoxigraph.Store() if store is None else store

    @property
    def opener(self) -> Opener | None:
        return None

    @contextmanager
    def loading(self) -> Iterator[IO[bytes]]:
        """A file for N-Triples with no blank nodes. All that is written to it is in the store when the block ends."""
        from crmweave.querying.batch_loader import batch_loader

        with batch_loader(lambda: self.oxigraph, self._batch_bytes) as file:
            yield file

    def add_blocks(self, blocks: Iterable[Block]) -> None:
        with self.loading() as file:
            file.writelines(map(str.encode, n_triples(blocks, "")))

    def add_quads(self, quads: Iterable[Quad]) -> None:
        """What stands in a named graph is in the default graph as well, so that one query finds both."""
        self.oxigraph.bulk_extend(quads)
        self.oxigraph.update("INSERT { ?s ?p ?o } WHERE { GRAPH ?g { ?s ?p ?o } }")

    def query(self, sparql: str) -> Answer:
        return self.oxigraph.query(sparql)

    def rows(self, sparql: str) -> list[Row]:
        return text_rows(cast(QuerySolutions, self.oxigraph.query(sparql)))

    def read_with_repair(self, read: Callable[[], T]) -> T:
        return read()


def text_rows(solutions: QuerySolutions) -> list[Row]:
    return [tuple(["" if term is None else term.value for term in row]) for row in solutions]
