"""Long lists of a graph's nodes. They are kept on disk, and read back a chunk at a time."""

from array import array
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Container, Iterable, Iterator
from itertools import chain, compress, pairwise
from pathlib import Path
from typing import IO, Self

from crmweave.rdf.terms import Node

Pair = tuple[Node, Node]
_HASHES_AT_ONCE = 200_000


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

    def extend(self, other: Self) -> None:
        self._chunks += other._chunks
        self._count += other._count

    def chunks(self, chosen: Iterable[bool] | None = None) -> Iterator[list[Node]]:
        for path, start, size in self._chunks if chosen is None else compress(self._chunks, chosen):
            with Path(path).open("rb") as file:
                file.seek(start)
                text = file.read(size)
            yield text.decode().split("\n")

    def __iter__(self) -> Iterator[Node]:
        return chain.from_iterable(self.chunks())

    def __len__(self) -> int:
        return self._count


class HashedNodes(Nodes):
    """Keeps the nodes' hashes in memory, so that most questions read little. A fork hashes as its parent does."""

    def __init__(self) -> None:
        super().__init__()
        self.hashes: list[array[int]] = []  # for each chunk, in order of size

    def append(self, nodes: list[Node], file: IO[bytes]) -> None:
        super().append(nodes, file)
        self.hashes.append(array("q", sorted(map(hash, nodes))))

    def extend(self, other: Self) -> None:
        super().extend(other)
        self.hashes += other.hashes

    def near(self, hashes: set[int]) -> Iterator[Node]:
        """The nodes of each chunk that holds one of these hashes."""
        return chain.from_iterable(self.chunks(not hashes.isdisjoint(own) for own in self.hashes))


def repeated_nodes(lists: Collection[HashedNodes]) -> dict[Node, int]:
    """The nodes that occur more than once in the lists, and how often. One range of hashes is held at a time."""
    steps = sum(map(len, lists)) // _HASHES_AT_ONCE + 1
    again: set[int] = set()
    for low, high in pairwise((step << 64) // steps - (1 << 63) for step in range(steps + 1)):
        within = array("q")
        for own in (own for nodes in lists for own in nodes.hashes):
            within += own[bisect_left(own, low) : bisect_left(own, high)]
        if len(set(within)) < len(within):
            again.update(value for value, count in Counter(within).items() if count > 1)
    counts = Counter(node for nodes in lists for node in nodes.near(again) if hash(node) in again) if again else {}
    return {node: count for node, count in counts.items() if count > 1}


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
