"""Maps a whole archive, one item at a time."""

from collections import Counter
from collections.abc import Iterator

from crmweave.archive.model import Archive, Field, Item
from crmweave.mapping.classes import Classifier, Nature, nature
from crmweave.mapping.definitions import definitions
from crmweave.mapping.field_patterns import PATTERNS, Entry
from crmweave.mapping.iris import Iris
from crmweave.mapping.layouts import Layouts, values_under
from crmweave.mapping.mentions import Mentions
from crmweave.mapping.relationships import RelationshipMapper
from crmweave.mapping.shared_nodes import SharedNodes, appellation
from crmweave.mapping.things import Thing
from crmweave.mapping.time_spans import outer_span, time_span
from crmweave.progress import tracked
from crmweave.rdf.ontology import crm
from crmweave.rdf.terms import LABEL, TYPE, Block, Node, Triple, below, cw, literal

_COLLECTION = nature(crm.E78_Curated_Holding, crm.E73_Information_Object)


class Mapper:
    """Maps all that it is given: what is private must have been taken out before."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._iris = Iris(archive.settings.base)
        self._shared = SharedNodes(self._iris)
        self._layouts = Layouts(archive)
        self._classifier = Classifier(archive.settings.classes)
        self._properties: dict[Field, Node] = {}
        self._things = {
            identifier: self._thing(item, self._iris.item(identifier), self.nature_of(item))
            for identifier, item in archive.items.items()
        }
        self._mentions = Mentions(self._things.values(), archive.collections, self._iris, self._shared)
        relationships = RelationshipMapper(archive, self._things, self._iris, self._shared)
        relationships.map_all()
        self.patterns_used: Counter[tuple[str, str]] = relationships.patterns_used

    def nature_of(self, item: Item) -> Nature:
        layout = self._layouts.of(item)
        types, subjects = values_under(item, layout.types), values_under(item, layout.subjects)
        return self._classifier.classify(types, subjects, layout.patterns)

    def blocks(self, includes_private: bool = False, label: str = "Mapping") -> Iterator[Block]:
        """The graph in blocks, with no triple twice. Runs once: each thing is let go as it is written."""
        archive = self._archive
        yield from definitions(archive, self._iris, includes_private)
        for identifier in tracked(sorted(archive.items), label, len(archive.items)):
            thing = self._things.pop(identifier)
            yield self._describe(archive.items[identifier], thing, (thing.node, cw.identifier, literal(identifier)))
        for identifier, record in sorted(archive.collections.items()):
            thing = self._thing(record, self._iris.collection(identifier), _COLLECTION)
            yield self._describe(record, thing, (thing.node, cw.id, literal(identifier)))
        yield from self._shared.descriptions()

    def _thing(self, item: Item, node: Node, kind: Nature) -> Thing:
        titles = self._layouts.of(item).titles
        label = literal(item.fields[titles[0]][0], titles[0].language) if titles else literal(item.identifier)
        return Thing(node, kind, label, bool(titles), [])

    def _describe(self, item: Item, thing: Thing, identified: Triple) -> Block:
        node, record = thing.node, below(thing.node, "record")
        _settle_group(thing)
        block = [
            (node, TYPE, thing.nature.crm_class),
            (node, LABEL, thing.label),
            identified,
            (node, crm.P70i_is_documented_in, record),
            (record, TYPE, crm.E31_Document),
            (record, crm.P70_documents, node),
            *appellation(node, below(node, "identifier"), identified[2], crm.E42_Identifier),
        ]
        entry = Entry(thing, item.identifier, {}, self._shared, self._mentions)
        patterned: Block = []
        for column in self._layouts.of(item).columns:
            heading = column.heading
            predicate = self._properties.get(heading) or self._property(heading)
            pattern = PATTERNS[column.choice.pattern]
            for text in item.fields[heading]:
                block.append((record, predicate, literal(text, heading.language)))
                patterned += pattern(entry, column, text)
        block += thing.triples
        block += patterned
        for event, spans in entry.dates.items():
            block += time_span(event, outer_span(spans))
        return list(dict.fromkeys(block))

    def _property(self, heading: Field) -> Node:
        predicate = self._properties[heading] = self._shared.field(heading.name)
        return predicate


def _settle_group(thing: Thing) -> None:
    """A record that is both a business and a building: the one is housed in the other."""
    if thing.nature.others and (group := thing.as_group()) and (place := thing.as_place()):
        thing.triples.append((group.node, crm.P74_has_current_or_former_residence, place.node))
