"""A whole graph under validation. It is kept as a file of N-Triples, which is how the engines read it fastest."""

import os
import shutil
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Self

from crmweave.export.temporary_files import private_folder
from crmweave.rdf.terms import Block, Node, Triple
from crmweave.validation.graph_index import GraphIndex


@contextmanager
def graph_file(watched: Collection[Node] = ()) -> Iterator["GraphFile"]:
    """In a folder that only its owner can read, since the graph that is checked holds private items too."""
    with private_folder() as folder:
        yield GraphFile(folder, watched)


class GraphFile(GraphIndex):
    def __init__(self, folder: Path, watched: Collection[Node]) -> None:
        super().__init__(folder, watched)
        self.path = folder / f"{os.urandom(8).hex()}.nt"

    def _record(self, batch: Block, file: IO[bytes]) -> dict[Node, list[Triple]]:
        with self.path.open("ab") as text:
            if batch:
                text.write((" .\n".join(map(" ".join, batch)) + " .\n").encode())
        return super()._record(batch, file)

    def absorb(self, part: Self) -> None:
        try:
            with part.path.open("rb") as theirs, self.path.open("ab") as ours:
                shutil.copyfileobj(theirs, ours, 1 << 20)
            part.path.unlink()
        except OSError as error:
            raise self._no_room(error) from None
        super().absorb(part)

    @contextmanager
    def extended(self, triples: Iterable[Triple]) -> Iterator[None]:
        """A context in which the file also holds these triples."""
        size = self.path.stat().st_size
        try:
            with self.path.open("ab") as file:
                file.writelines(f"{' '.join(triple)} .\n".encode() for triple in triples)
            yield
        finally:
            os.truncate(self.path, size)

    def triples(self) -> Iterator[Triple]:
        with self.path.open(encoding="utf-8", newline="\n") as file:
            for line in file:
                subject, predicate, value = line[:-3].split(" ", 2)
                yield subject, predicate, value
