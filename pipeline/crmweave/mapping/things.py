"""The thing that a record describes, and the nodes of its own that patterns may ask for."""

from typing import NamedTuple

from crmweave.mapping.classes import Nature, nature
from crmweave.rdf.ontology import both_ways, crm
from crmweave.rdf.terms import LABEL, TYPE, Node, Triple, below, cw


class Event(NamedTuple):
    """An event that a thing has at most once."""

    path: str
    crm_class: Node
    link: Node  # from the event to the thing


BIRTH = Event("birth", crm.E67_Birth, crm.P98_brought_into_life)
DEATH = Event("death", crm.E69_Death, crm.P100_was_death_of)
FORMATION = Event("formation", crm.E66_Formation, crm.P95_has_formed)
DISSOLUTION = Event("dissolution", crm.E68_Dissolution, crm.P99_dissolved)
PRODUCTION = Event("production", crm.E12_Production, crm.P108_has_produced)
CREATION = Event("creation", crm.E65_Creation, crm.P94_has_created)


class Thing:
    """Asking for an event or an aspect describes it in `triples`, which an item shares with its aspects."""

    __slots__ = ("aspects", "events", "label", "named", "nature", "node", "triples")

    def __init__(self, node: Node, kind: Nature, label: Node, named: bool, triples: list[Triple]) -> None:
        self.node = node
        self.nature = kind
        self.label = label
        self.named = named
        self.triples = triples
        self.aspects: dict[str, Thing] | None = None
        self.events: tuple[Event, ...] = ()

    def is_a(self, crm_class: Node) -> bool:
        return crm_class in self.nature.classes

    @property
    def is_object(self) -> bool:
        """Physical, and not a person: the CRM would let a person be owned or be part of a set."""
        classes = self.nature.classes
        return crm.E18_Physical_Thing in classes and crm.E39_Actor not in classes

    def event(self, event: Event) -> Node:
        node = below(self.node, event.path)
        if event not in self.events:
            self.events += (event,)
            self.triples += ((node, TYPE, event.crm_class), *both_ways(node, event.link, self.node))
        return node

    def making(self) -> Node | None:
        if self.is_a(crm.E24_Physical_Human_Made_Thing):
            return self.event(PRODUCTION)
        return self.event(CREATION) if self.is_a(crm.E28_Conceptual_Object) else None

    def as_actor(self) -> "Thing | None":
        return self if self.is_a(crm.E39_Actor) else self.as_group()

    def as_group(self) -> "Thing | None":
        """A cannery is a building, and also the business in it."""
        if self.is_a(crm.E74_Group):
            return self
        other = self._other(crm.E74_Group)
        return self._aspect("group", other) if other else None

    def as_object(self) -> "Thing | None":
        if self.is_object:
            return self
        other = self._other(crm.E24_Physical_Human_Made_Thing)
        return self._aspect("object", other) if other else None

    def as_place(self) -> "Thing | None":
        """A house is a building, and also somewhere to live."""
        if self.is_a(crm.E53_Place):
            return self
        if not (self.nature.site or self._other(crm.E53_Place) or any(n.site for n in self.nature.others)):
            return None
        place = self._aspect("place", nature(crm.E53_Place))
        if building := self.as_object():
            self.triples += both_ways(building.node, crm.P156_occupies, place.node)
        return place

    def as_content(self) -> "Thing | None":
        """What a work shows or says, as distinct from the paper that it is on."""
        if self.is_a(crm.E89_Propositional_Object):
            return self
        if not (self.nature.carries and self.is_a(crm.E24_Physical_Human_Made_Thing)):
            return None
        content = Thing(below(self.node, "content"), nature(self.nature.carries), self.label, False, self.triples)
        link = crm.P65_shows_visual_item if content.is_a(crm.E36_Visual_Item) else crm.P128_carries
        self.triples += ((self.node, link, content.node), (content.node, TYPE, self.nature.carries))
        return content

    def aspect_for(self, subject: str) -> "Thing":
        """The node that one of its Subjects speaks of: "Businesses, Cannery" is not said of the building."""
        classes = next((other.classes for other in self.nature.others if other.subject == subject), frozenset[Node]())
        if crm.E74_Group in classes:
            return self.as_group() or self
        if crm.E53_Place in classes:
            return self.as_place() or self
        return (self.as_object() or self) if crm.E24_Physical_Human_Made_Thing in classes else self

    def _other(self, crm_class: Node) -> Nature | None:
        others = self.nature.others
        return next((other for other in others if crm_class in other.classes), None) if others else None

    def _aspect(self, path: str, kind: Nature) -> "Thing":
        self.aspects = self.aspects or {}
        if path not in self.aspects:
            node = below(self.node, path)
            self.aspects[path] = Thing(node, kind, self.label, False, self.triples)
            self.triples += (
                (node, TYPE, kind.crm_class),
                (node, LABEL, self.label),
                (node, cw.aspectOf, self.node),
                (below(self.node, "record"), crm.P70_documents, node),
            )
        return self.aspects[path]
