"""What a relationship's patterns make of a row that has only its two ends, worked out once for each pair of classes.

A pattern can choose only by the row, by the classifications of its ends, and by whether an end is anonymous. So it is
tried on stand-ins, and what it says of them holds for every such row.
"""

from functools import lru_cache
from itertools import product
from typing import NamedTuple

from crmweave.archive.known_names import Meaning
from crmweave.archive.model import NO_PARTICULARS
from crmweave.mapping.classes import Classification
from crmweave.mapping.contexts import RelationshipContext
from crmweave.mapping.iris import Iris
from crmweave.mapping.patterns.loading import relationship_emitter
from crmweave.mapping.shared_nodes import SharedNodes
from crmweave.mapping.things import Thing
from crmweave.rdf.terms import Node, Triple, literal

_SOURCE, _TARGET = "<source>", "<target>"
_ANONYMOUS = literal("Unknown")


class Links(NamedTuple):
    """A pattern that does no more than link the two ends."""

    pattern: str
    forward: tuple[Node, ...]  # the properties from the source to the target
    backward: tuple[Node, ...]


class Outcome(NamedTuple):
    links: Links | None  # None if each row must go through the patterns
    describes_target: bool


@lru_cache(maxsize=1 << 12)
def outcome(meaning: Meaning, source_kind: Classification, target_kind: Classification) -> Outcome:
    found: set[Links | None] = set()
    describes_target = False
    for anonymous in product((False, True), repeat=2):
        source = Thing(_SOURCE, source_kind, _ANONYMOUS, anonymous[0], [])
        target = Thing(_TARGET, target_kind, _ANONYMOUS, anonymous[1], [])
        ends = (target, source) if meaning.reverse else (source, target)
        shared = SharedNodes(Iris(""))
        context = RelationshipContext(shared, *ends, "a", "b", "<row>", NO_PARTICULARS, meaning, (None, None))
        name, triples = first_pattern(context)
        describes_target |= bool(target.triples) or any(start.startswith(_TARGET[:-1]) for start, _, _ in triples)
        forward = tuple(link for start, link, end in triples if (start, end) == (_SOURCE, _TARGET))
        backward = tuple(link for start, link, end in triples if (start, end) == (_TARGET, _SOURCE))
        does_more = source.triples or target.triples or len(forward + backward) < len(triples) or shared.is_used()
        found.add(None if does_more else Links(name, forward, backward))
    return Outcome(found.pop() if len(found) == 1 else None, describes_target)


def first_pattern(context: RelationshipContext) -> tuple[str, list[Triple]]:
    """The name and the triples of the first of the patterns that fits."""
    triples: list[Triple] = []
    for name in context.meaning.patterns:
        relationship_emitter(name)(context, triples)
        if triples:
            return name, triples
    return "", []
