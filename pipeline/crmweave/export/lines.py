"""N-Triples and N-Quads."""

from collections.abc import Iterable, Iterator

from crmweave.rdf.terms import Block


def n_triples(blocks: Iterable[Block], base: str) -> Iterator[str]:
    return _lines(blocks, " .\n")


def n_quads(blocks: Iterable[Block], base: str) -> Iterator[str]:
    return _lines(blocks, f" <{base}dataset> .\n")


def _lines(blocks: Iterable[Block], ending: str) -> Iterator[str]:
    return (ending.join(map(" ".join, block)) + ending for block in blocks if block)
