"""Long lists of a graph's nodes. They are kept on disk, and read back a chunk at a time."""

from collections.abc import Container, Iterator
from itertools import chain, compress
from pathlib import Path
from typing import IO

from crmweave.rdf.terms import Node

Pair = tuple[Node, Node]


class Nodes:
    """A list that is only appended to."""

    def __init__(self) -> None:
        self._chunks: list[tuple[str, int, int]] = []  # a file, an offset and a size
        self._count = 0

    def append(self, nodes: list[Node], file: IO[bytes]) -> None:
        """The file must be flushed before the list is read."""
        start = file.tell()
        self._chunks.append((file.name, start, file.write("\n".join(nodes).encode())))
        self._count += len(nodes)

    def extend(self, other: "Nodes") -> None:
        self._chunks += other._chunks
        self._count += other._count

    def chunks(self) -> Iterator[list[Node]]:
        for path, start, size in self._chunks:
            with Path(path).open("rb") as file:
                file.seek(start)
                text = file.read(size)
            yield text.decode().split("\n")

    def __iter__(self) -> Iterator[Node]:
        return chain.from_iterable(self.chunks())

    def __len__(self) -> int:
        return self._count


class Column:
    """The subject and the value of each triple that has one predicate."""

    def __init__(self) -> None:
        self.subjects, self.values = Nodes(), Nodes()

    def extend(self, other: "Column") -> None:
        self.subjects.extend(other.subjects)
        self.values.extend(other.values)

    def __iter__(self) -> Iterator[Pair]:
        return zip(self.subjects, self.values, strict=True)

    def __len__(self) -> int:
        return len(self.subjects)

    def of(self, subjects: Container[Node]) -> Iterator[Pair]:
        """The pairs with one of these subjects."""
        chunks = zip(self.subjects.chunks(), self.values.chunks(), strict=True) if subjects else ()
        return chain.from_iterable(
            compress(zip(these, values, strict=True), map(subjects.__contains__, these)) for these, values in chunks
        )

    def inverse(self) -> "Column":
        turned = Column()
        turned.subjects, turned.values = self.values, self.subjects
        return turned
