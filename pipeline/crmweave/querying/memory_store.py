"""A graph in memory that other processes can copy. It is quicker to fill and to read whole than one on disk."""

from functools import cached_property, partial

from pyoxigraph import DefaultGraph, RdfFormat

from crmweave.querying.store import EmbeddedStore, Opener


class MemoryStore(EmbeddedStore):
    """It must be filled before it is dumped or copied. A copy would rename blank nodes, so it must have none."""

    _batch_bytes = 4 << 20  # so that little is left to load when the last is written

    @cached_property
    def _text(self) -> bytes:
        return self.oxigraph.dump(format=RdfFormat.N_TRIPLES, from_graph=DefaultGraph()) or b""

    def dump(self) -> bytes:
        """The graph as N-Triples, in no set order."""
        return self._text

    @property
    def opener(self) -> Opener:
        return partial(_copy, self._text)


def _copy(text: bytes) -> EmbeddedStore:
    store = EmbeddedStore()
    store.oxigraph.bulk_load(text, RdfFormat.N_TRIPLES, lenient=True)
    return store
