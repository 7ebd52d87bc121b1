"""The whole graph and its shapes, as files. The same graph gives the same bytes, whatever store holds it."""

import gzip
from bisect import bisect
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from io import BytesIO
from typing import IO, cast

from pyoxigraph import QueryTriples, RdfFormat

from crmweave.export.formats import N_TRIPLES, TURTLE, Format
from crmweave.export.output import write_text
from crmweave.findings import Place
from crmweave.querying.catalogue import Catalogue
from crmweave.querying.memory_store import MemoryStore
from crmweave.querying.templates import iri, sparql
from crmweave.rdf.terms import Block

_BATCH = 2000  # subjects, or lines of a graph in memory; this bounds the memory that a dump takes


def triples_in(text: bytes) -> Block:
    """Of N-Triples as the store writes them."""
    return cast(Block, [tuple(line.split(" ", 2)) for line in text.decode().split(" .\n")[:-1]])


def _constructed(catalogue: Catalogue, query: str) -> bytes:
    store = catalogue.store
    text = store.read_with_repair(lambda: cast(QueryTriples, store.query(query)).serialize(format=RdfFormat.N_TRIPLES))
    return b"".join(sorted((text or b"").splitlines(keepends=True)))


def _about(catalogue: Catalogue, subjects: Sequence[str]) -> bytes:
    return _constructed(catalogue, sparql("dump-batch", subjects=" ".join(map(iri, subjects))))


def graph_texts(catalogue: Catalogue) -> Iterator[bytes]:
    """The whole graph as sorted lines of N-Triples. All lines of a subject are in one of the texts."""
    if isinstance(catalogue.store, MemoryStore):
        yield from _in_batches(sorted(BytesIO(catalogue.store.dump())))
        return
    rows = catalogue.store.rows(sparql("dump-subjects"))
    subjects = sorted((subject for (subject,) in rows if subject), key=lambda subject: f"{subject}>")
    for start in range(0, len(subjects), _BATCH):
        yield _about(catalogue, subjects[start : start + _BATCH])
    if len(subjects) < len(rows):
        yield _constructed(catalogue, sparql("dump-blank"))


def _in_batches(lines: list[bytes]) -> Iterator[bytes]:
    start = 0
    while start < len(lines):
        subject = lines[min(start + _BATCH, len(lines) - 1)].partition(b" ")[0]
        end = bisect(lines, subject + b"!")  # which sorts next after a space
        yield b"".join(lines[start:end])
        start = end


def write_dump(format_: Format, texts: Iterable[bytes], base: str, file: IO[bytes]) -> None:
    if format_ is not N_TRIPLES:
        texts = map(str.encode, format_.write(map(triples_in, texts), base))
    with gzip.GzipFile("", "wb", 3, file, mtime=0) as packed:
        packed.writelines(texts)


def _dump(format_: Format, catalogue: Catalogue, file: IO[bytes]) -> None:
    write_dump(format_, graph_texts(catalogue), catalogue.base, file)


def _shapes(catalogue: Catalogue, file: IO[bytes]) -> None:
    from crmweave.inputs.exported import archive_of
    from crmweave.validation.checking import all_shapes

    defined = [f"{catalogue.base}dataset", *(node for (node,) in catalogue.store.rows(sparql("defined")))]
    write_text(file, [all_shapes(archive_of(triples_in(_about(catalogue, defined)), Place("the graph")))])


DUMPS = {"archive.ttl.gz": TURTLE, "archive.nt.gz": N_TRIPLES}
SHAPES = "shapes.ttl"
DOWNLOADS: dict[str, Callable[[Catalogue, IO[bytes]], None]] = {
    **{name: partial(_dump, format_) for name, format_ in DUMPS.items()},
    SHAPES: _shapes,
}
