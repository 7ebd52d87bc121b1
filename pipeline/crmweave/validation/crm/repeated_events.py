"""Warns of a person with more than one birth or death."""

from collections import defaultdict
from collections.abc import Iterator

from crmweave.rdf.ontology import INVERSES, crm
from crmweave.rdf.terms import Node, owl
from crmweave.validation.crm.stated_classes import above
from crmweave.validation.graph_file import GraphFile
from crmweave.validation.observations import Observation

_EVENTS = {"birth": crm.P98i_was_born, "death": crm.P100i_died_in}
WATCHED = (owl.sameAs, *_EVENTS.values(), *(INVERSES[link] for link in _EVENTS.values()))


def repeated_events(graph: GraphFile) -> Iterator[Observation]:
    """Events that owl:sameAs joins are one event."""
    same: dict[Node, list[Node]] = defaultdict(list)
    for one, other in graph.links[owl.sameAs]:
        same[one].append(other)
        same[other].append(one)
    for noun, link in _EVENTS.items():
        events: dict[Node, set[Node]] = defaultdict(set)
        for person, event in (*graph.links[link], *(pair[::-1] for pair in graph.links[INVERSES[link]])):
            if '"' not in (person[0], event[0]):
                events[person].add(event)
        for person, own in events.items():
            if len(own) > 1 and (count := len({min(above([event], same)) for event in own})) > 1:
                text = (
                    f"This person has {count} {noun}s. Keep one, or join those that are the same event by owl:sameAs."
                )
                seen = Observation(f"two-{noun}s", "warning", f"Someone has more than one {noun}", person, text)
                yield seen._replace(path=link, named=tuple(sorted(own)))
