"""Maps a whole archive, one item at a time."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property

from crmweave.archive.model import Archive, Field, Item
from crmweave.mapping.classes import Classifier, Nature, nature
from crmweave.mapping.definitions import definitions
from crmweave.mapping.field_patterns import PATTERNS, Entry, Pattern
from crmweave.mapping.iris import Iris
from crmweave.mapping.layouts import Column, Layouts, values_under
from crmweave.mapping.mentions import Mentions
from crmweave.mapping.relationships import RelationshipMapper
from crmweave.mapping.shared_nodes import SharedNodes, appellation
from crmweave.mapping.things import Thing
from crmweave.mapping.time_spans import outer_span, time_span
from crmweave.progress import tracked
from crmweave.rdf.ontology import crm
from crmweave.rdf.terms import LABEL, TYPE, Block, Node, below, cw, literal

_Step = tuple[Column, str, Node, Pattern]  # a field, its language, its property on the record, and its pattern
_COLLECTION = nature(crm.E78_Curated_Holding, crm.E73_Information_Object)


class Mapper:
    """Maps all that it is given: what is private must have been taken out before."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._iris = Iris(archive.settings.base)
        self.shared = SharedNodes(self._iris)
        self._layouts = Layouts(archive)
        self._classifier = Classifier(archive.settings.classes)
        self._plans: dict[tuple[Field, ...], tuple[list[_Step], list[int]]] = {}
        self._things = {
            identifier: self._thing(item, self._iris.item(identifier)) for identifier, item in archive.items.items()
        }
        self._mentions = Mentions(self._things.values(), archive.collections, self._iris, self.shared)
        self._relationships = RelationshipMapper(archive, self._things, self._iris, self.shared)

    @cached_property
    def patterns_used(self) -> Counter[tuple[str, str]]:
        """Maps the relationships alone, and counts them by type id and pattern; "" is none."""
        return self._relationships.map_those_of(self._archive.items)

    def nature_of(self, item: Item) -> Nature:
        return self._things[item.identifier].nature

    def blocks(self, includes_private: bool = False, label: str = "Mapping") -> Iterator[Block]:
        """The graph in blocks, with no triple twice. Runs once: each thing is let go as it is written."""
        yield from self.opening(includes_private)
        yield from tracked(self.items(sorted(self._archive.items)), label, len(self._archive.items))
        yield from self.closing()

    def opening(self, includes_private: bool) -> Iterator[Block]:
        return definitions(self._archive, self._iris, includes_private)

    def items(self, share: Sequence[str]) -> Iterator[Block]:
        """Runs once. Other mappers may take the other items."""
        self._relationships.map_those_of(set(share))
        for identifier in share:
            yield self._describe(self._archive.items[identifier], self._things.pop(identifier), cw.identifier)

    def closing(self) -> Iterator[Block]:
        """Collections, and the shared nodes that the items have asked for."""
        for identifier, record in sorted(self._archive.collections.items()):
            yield self._describe(record, self._thing(record, self._iris.collection(identifier), _COLLECTION), cw.id)
        yield from self.shared.descriptions()

    def _thing(self, item: Item, node: Node, kind: Nature | None = None) -> Thing:
        _, titles, types, subjects, patterns = self._layouts.of(item)
        kind = kind or self._classifier.classify(values_under(item, types), values_under(item, subjects), patterns)
        label = literal(item.fields[titles[0]][0], titles[0].language) if titles else literal(item.identifier)
        return Thing(node, kind, label, bool(titles), [])

    def _describe(self, item: Item, thing: Thing, identified_by: Node) -> Block:
        node, identifier = thing.node, literal(item.identifier)
        record = below(node, "record")
        if thing.nature.others:
            _settle_group(thing)
        block = [
            (node, TYPE, thing.nature.crm_class),
            (node, LABEL, thing.label),
            (node, identified_by, identifier),
            (node, crm.P70i_is_documented_in, record),
            (record, TYPE, crm.E31_Document),
            (record, crm.P70_documents, node),
            *appellation(node, below(node, "identifier"), identifier, crm.E42_Identifier),
        ]
        entry = Entry(thing, item.identifier, {}, self.shared, self._mentions)
        patterned: Block = []
        for (column, language, predicate, pattern), texts in self._plan(item):
            for text in texts:
                block.append((record, predicate, literal(text, language)))
                patterned += pattern(entry, column, text)
        block += thing.triples
        block += patterned
        for event, spans in entry.dates.items():
            block += time_span(event, outer_span(spans))
        return list(dict.fromkeys(block))

    def _plan(self, item: Item) -> Iterator[tuple[_Step, tuple[str, ...]]]:
        """What to do with each of the item's fields, and its values."""
        headings = tuple(item.fields)
        if (plan := self._plans.get(headings)) is None:
            columns = self._layouts.of(item).columns
            steps = [
                (c, c.heading.language, self.shared.field(c.heading.name, c.choice.pattern), PATTERNS[c.choice.pattern])
                for c in columns
            ]
            plan = self._plans[headings] = steps, [headings.index(column.heading) for column in columns]
        return zip(plan[0], map(tuple(item.fields.values()).__getitem__, plan[1]), strict=True)


def _settle_group(thing: Thing) -> None:
    """A record that is both a business and a building: the one is housed in the other."""
    if (group := thing.as_group()) and (place := thing.as_place()):
        thing.triples.append((group.node, crm.P74_has_current_or_former_residence, place.node))
