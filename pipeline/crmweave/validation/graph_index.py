"""What the checks need to know of a graph. It is recorded while the graph is made, so they need not read it."""

import os
from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Iterator
from operator import itemgetter
from pathlib import Path
from typing import IO, Self

from crmweave.findings import InputError, Place
from crmweave.rdf.ontology import INVERSES
from crmweave.rdf.terms import TYPE, Block, Node, Triple
from crmweave.validation.columns import Column, HashedNodes

Classes = tuple[Node, ...]
SUBJECT, VALUE = itemgetter(0), itemgetter(2)

_BATCH = 30_000  # triples


class GraphIndex:
    """The graph's predicates, the instances of each class, and the triples of the `watched` predicates."""

    def __init__(self, folder: Path, watched: Collection[Node]) -> None:
        self.folder = folder
        self.predicates: set[Node] = set()
        self.instances: dict[Node, HashedNodes] = defaultdict(HashedNodes)  # by class, as stated
        self.links = {predicate: Column() for predicate in watched}

    def recording(self, blocks: Iterable[Block]) -> Iterator[Block]:
        """Yields the blocks unchanged, and adds each to this graph."""
        batch: Block = []
        for block in blocks:
            batch += block
            if len(batch) >= _BATCH:
                self._save(batch)
                batch = []
            yield block
        self._save(batch)

    def fill(self, blocks: Iterable[Block]) -> Self:
        for _ in self.recording(blocks):
            pass
        return self

    def part(self) -> Self:
        """An empty graph of the same kind, for a fork to fill."""
        return type(self)(self.folder, self.links)

    def absorb(self, part: Self) -> None:
        self.predicates |= part.predicates
        for crm_class, nodes in part.instances.items():
            self.instances[crm_class].extend(nodes)
        for predicate, column in part.links.items():
            self.links[predicate].extend(column)

    def both_ways(self, predicate: Node) -> Column:
        """With the triples of its inverse, turned round, if that is watched too."""
        column = Column()
        column.extend(self.links[predicate])
        if inverse := self.links.get(INVERSES.get(predicate, "")):
            column.extend(inverse.inverse())
        return column

    def values(self, predicate: Node, subjects: Container[Node] | None = None) -> dict[Node, list[Node]]:
        """The distinct values of each of these subjects, or of every subject. A link counts in either direction."""
        column = self.both_ways(predicate)
        found: dict[Node, list[Node]] = {}
        several = set()
        for subject, value in column if subjects is None else column.of(subjects):
            if (own := found.get(subject)) is None:
                found[subject] = [value]
            elif value != own[-1]:
                own.append(value)
                several.add(subject)
        found.update({subject: list(dict.fromkeys(found[subject])) for subject in several})
        return found

    def classes_of(self, nodes: set[Node]) -> dict[Node, Classes]:
        """The stated classes of those nodes that have any."""
        found: dict[Node, Classes] = {}
        hashes = set(map(hash, nodes))
        for crm_class, instances in sorted(self.instances.items()) if nodes else ():
            these = nodes.intersection(instances.near(hashes))
            more = {node: (*found[node], crm_class) for node in these if node in found}
            found |= dict.fromkeys(these, (crm_class,))
            found |= more
        return found

    def _save(self, batch: Block) -> None:
        try:
            with (self.folder / f"{os.getpid()}.columns").open("ab") as file:
                self._record(batch, file)
        except OSError as error:
            raise self._no_room(error) from None

    def _record(self, batch: Block, file: IO[bytes]) -> dict[Node, list[Triple]]:
        """Returns the triples by predicate."""
        by_predicate: dict[Node, list[Triple]] = defaultdict(list)
        for triple in batch:
            by_predicate[triple[1]].append(triple)
        by_class: dict[Node, list[Node]] = defaultdict(list)
        for subject, _, crm_class in by_predicate.get(TYPE, ()):
            by_class[crm_class].append(subject)
        self.predicates.update(by_predicate)
        for crm_class, nodes in by_class.items():
            self.instances[crm_class].append(nodes, file)
        for predicate in by_predicate.keys() & self.links.keys():
            self.links[predicate].subjects.append(list(map(SUBJECT, by_predicate[predicate])), file)
            self.links[predicate].values.append(list(map(VALUE, by_predicate[predicate])), file)
        return by_predicate

    def _no_room(self, error: OSError) -> InputError:
        message = (
            f"The graph cannot be written here to be checked: {error.strerror}. "
            "Set the environment variable TMPDIR to a folder with more free space."
        )
        return InputError(message, Place(str(self.folder.parent)))
