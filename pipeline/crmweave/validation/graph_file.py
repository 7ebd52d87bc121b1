"""The graph under validation. It is kept as a file of N-Triples, which is how the engines read it fastest."""

import os
import shutil
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from crmweave.export.temporary_files import private_folder
from crmweave.findings import InputError, Place
from crmweave.rdf.terms import TYPE, Block, Node, Triple, by_subject

Description = dict[Node, list[Node]]  # predicate -> objects


@contextmanager
def graph_file(watched: Collection[Node] = ()) -> Iterator["GraphFile"]:
    """In a folder that only its owner can read, since the graph that is checked holds private items too."""
    with private_folder() as folder:
        yield GraphFile(folder / "graph.nt", watched)


class GraphFile:
    """A graph in a file. While it is written, it records what most checks need, so they need not read it."""

    def __init__(self, path: Path, watched: Collection[Node]) -> None:
        self.path = path
        self.predicates: set[Node] = set()
        self.instances: dict[Node, list[Node]] = defaultdict(list)  # by class, as stated
        self.links: dict[Node, list[tuple[Node, Node]]] = {predicate: [] for predicate in watched}

    def recording(self, blocks: Iterable[Block]) -> Iterator[Block]:
        """Yields the blocks unchanged, and adds each to this graph."""
        predicates, instances, links = self.predicates, self.instances, self.links
        try:
            with self.path.open("ab", 1 << 20) as file:
                for block in blocks:
                    for subject, predicate, value in block:
                        if predicate == TYPE:
                            instances[value].append(subject)
                        elif predicate in links:
                            links[predicate].append((subject, value))
                        predicates.add(predicate)
                    if block:
                        file.write((" .\n".join(map(" ".join, block)) + " .\n").encode())
                    yield block
        except OSError as error:
            raise self._no_room(error) from None

    def part(self) -> "GraphFile":
        """An empty graph beside this one, for a fork to fill."""
        return GraphFile(self.path.with_stem(str(os.getpid())), self.links)

    def absorb(self, part: "GraphFile") -> None:
        try:
            with part.path.open("rb") as theirs, self.path.open("ab") as ours:
                shutil.copyfileobj(theirs, ours, 1 << 20)
            part.path.unlink()
        except OSError as error:
            raise self._no_room(error) from None
        self.predicates |= part.predicates
        for crm_class, nodes in part.instances.items():
            self.instances[crm_class] += nodes
        for predicate, pairs in part.links.items():
            self.links[predicate] += pairs

    def _no_room(self, error: OSError) -> InputError:
        message = (
            f"The graph cannot be written here to be checked: {error.strerror}. "
            "Set TMPDIR to a folder with enough free space."
        )
        return InputError(message, Place(str(self.path.parent.parent)))

    def fill(self, blocks: Iterable[Block]) -> "GraphFile":
        for _ in self.recording(blocks):
            pass
        return self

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

    def describe(self, nodes: Collection[Node]) -> dict[Node, Description]:
        """What is said of each of these nodes. It reads the whole file, so ask for all at once."""
        return by_subject(triple for triple in self.triples() if triple[0] in nodes) if nodes else {}
