"""Maps a whole archive, one item at a time."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import starmap
from typing import TYPE_CHECKING

from crmweave.archive.model import Archive, Item
from crmweave.archive.part_order import positions
from crmweave.archive.settings import FieldChoice
from crmweave.mapping.annotations import own_annotations, value_annotations
from crmweave.mapping.class_conditions import possible_classes
from crmweave.mapping.classes import Classification, Classifier, classification
from crmweave.mapping.cohorts import Cohort, Cohorts
from crmweave.mapping.contexts import FieldContext
from crmweave.mapping.conventions import Conventions
from crmweave.mapping.definitions import definitions
from crmweave.mapping.iris import Iris
from crmweave.mapping.layouts import Column, Layout, Layouts
from crmweave.mapping.mentions import Mentions
from crmweave.mapping.patterns.loading import FieldEmitter, field_emitter
from crmweave.mapping.relationships import RelationshipMapper
from crmweave.mapping.shared_nodes import SharedNodes, appellation
from crmweave.mapping.things import Thing
from crmweave.mapping.time_spans import outer_span, time_span
from crmweave.mapping.title_spellings import title_spellings
from crmweave.progress import tracked
from crmweave.rdf.ontology import crm
from crmweave.rdf.terms import LABEL, TYPE, Block, Node, below, cw, integer, literal, quoted_text
from crmweave.words import key

if TYPE_CHECKING:
    from crmweave.mapping.mentioned_actors import MentionedActor

# A field, its position among the item's, its language's tag, its property on the record, and its pattern.
_Step = tuple[Column, int, str, Node, FieldEmitter]
_COLLECTION = classification(crm.E78_Curated_Holding, crm.E73_Information_Object)
# The things of a batch are held until it is written. A relationship between two batches may be mapped for each.
_LEAST_BATCH = 50_000
_MOST_BATCHES = 16
_IDENTIFIER = cw.identifier


class Mapper:
    """Maps all that it is given: what is private must have been taken out before."""

    def __init__(self, archive: Archive, layouts: Layouts | None = None) -> None:
        self._archive = archive
        self._iris = Iris(archive.settings.base)
        self.shared = SharedNodes(self._iris, archive.settings.links)
        records = {cw.identifier: archive.items, cw.id: archive.collections}
        self._positions = {identified_by: positions(each.values()) for identified_by, each in records.items()}
        self._layouts = layouts or Layouts(archive)
        classifier = Classifier(archive.settings.classes)
        self._conventions = Conventions(archive, classifier)
        self._cohorts = Cohorts(archive, self._layouts, classifier, self._iris)
        self._steps: dict[Cohort, list[_Step]] = {}
        self._possible_classes = possible_classes(archive, self._cohorts.by_identifier)
        self._mentions = Mentions(self._cohorts, archive, self._layouts, self._iris, self.shared)
        self.batch_size = max(_LEAST_BATCH, len(archive.items) // _MOST_BATCHES + 1)

    @cached_property
    def _relationships(self) -> RelationshipMapper:
        return RelationshipMapper(self._archive, self._cohorts, self._iris, self.shared)

    @cached_property
    def patterns_used(self) -> Counter[tuple[str, str]]:
        """Maps the relationships alone, and counts them by type id and pattern; "" is none."""
        relationships = RelationshipMapper(self._archive, self._cohorts, self._iris, self.shared)
        relationships.map_those_of(self._archive.items)
        return relationships.patterns_used

    def prepare_for_forks(self) -> None:
        """Works out now what depends on all the items, so that no fork has to."""
        _ = self._relationships
        if any("maker" in cohort.layout.patterns for cohort in self._cohorts.all):
            self._mentions.makers.identify_all()

    def classification_of(self, item: Item) -> Classification:
        return self._cohorts.by_identifier[item.identifier].kind

    def blocks(self, includes_private: bool = False, label: str = "Mapping") -> Iterator[Block]:
        """The graph in blocks, with no triple twice."""
        yield from self.opening(includes_private)
        yield from tracked(self.items(sorted(self._archive.items)), label, len(self._archive.items))
        yield from self.closing()

    def opening(self, includes_private: bool) -> Iterator[Block]:
        yield from definitions(self._archive, self._iris, includes_private)
        yield from title_spellings(self._archive, self._cohorts, self._iris)

    def items(self, share: Sequence[str]) -> Iterator[Block]:
        """A block for each of these items. Other calls, or other mappers, may take the other items."""
        records, cohorts = self._archive.items, self._cohorts.by_identifier
        for start in range(0, len(share), self.batch_size):
            batch = share[start : start + self.batch_size]
            things = self._relationships.map_those_of(dict.fromkeys(batch))
            for identifier in batch:
                thing = things.pop(identifier, None) or self._cohorts.thing(identifier)
                yield self._describe(records[identifier], cohorts[identifier], thing, _IDENTIFIER)
            things.clear()

    def closing(self) -> Iterator[Block]:
        """Collections, and the shared nodes that the items have asked for."""
        for identifier, record in sorted(self._archive.collections.items()):
            cohort = Cohort(tuple(record.fields), self._layouts.of_other(record), _COLLECTION)
            yield self._describe(record, cohort, cohort.thing(record, self._iris.collection(identifier)), cw.id)
        if self.shared.has_named("actor"):
            yield from filter(None, starmap(self._describe_maker, self._mentions.makers.without_records()))
        yield from self.shared.descriptions()

    def _describe(self, item: Item, cohort: Cohort, thing: Thing, identified_by: Node) -> Block:
        node, identifier, layout = thing.node, quoted_text(item.identifier), cohort.layout
        stem = node[:-1]
        record, code = f"{stem}/record>", f"{stem}/identifier>"
        if cohort.kind.others:
            _settle_group(thing)
        block = [
            (node, TYPE, cohort.kind.crm_class),
            (node, LABEL, thing.label),
            (node, identified_by, identifier),
            (node, crm.P70i_is_documented_in, record),
            (record, TYPE, crm.E31_Document),
            (record, crm.P70_documents, node),
            *appellation(node, code, identifier, crm.E42_Identifier),
        ]
        if identified_by == _IDENTIFIER and (possible := self._possible_classes.get(item.identifier)):
            block += ((node, cw.possibleClass, crm_class) for crm_class in sorted(possible))
        context = FieldContext(self.shared, self._mentions, self._conventions, thing, item, layout, {})
        values = tuple(item.fields.values())
        patterned: Block = []
        has_details = False
        for context.column, position, tag, predicate, emit in self._steps.get(cohort) or self._plan(cohort):
            for text in (texts := values[position]):
                block.append((record, predicate, quoted_text(text) + tag))
                if type(text) is not str:
                    has_details = True
            emit(context, texts, patterned)
        if item.crm_class or item.parent or item.order is not None:
            order = self._positions[identified_by].get(item.identifier, item.order)
            block += own_annotations(item, record, order)
        if has_details:
            block += value_annotations(item, record, self._iris)
        block += thing.triples
        block += patterned
        if "image" in layout.patterns or "file" in layout.patterns:
            block += _order_of_images(node, patterned)
        for event, spans in context.dates.items():
            block += time_span(event, outer_span(spans))
        return block if len(set(block)) == len(block) else list(dict.fromkeys(block))

    def _describe_maker(self, node: Node, actor: "MentionedActor") -> Block:
        """What works' rows say of a maker who has no record. The shared nodes give its label and its name."""
        from crmweave.mapping.actor_classes import actor_class
        from crmweave.mapping.actor_records import record_of

        for link in actor.links:
            self.shared.same_as(node, link)
        item, layout = record_of(actor)
        thing = Thing(node, classification(crm_class := actor_class(item, layout)), literal(actor.label), True, [])
        self.shared.add_fact(node, TYPE, crm_class)
        context = FieldContext(self.shared, self._mentions, self._conventions, thing, item, layout, {})
        for context.column in layout.columns:
            heading, choice = context.column[:2]
            field_emitter(heading.name, choice)(context, item.fields[heading], thing.triples)
        for event, spans in context.dates.items():
            thing.triples += time_span(event, outer_span(spans))
        given, record = appellation(node, below(node, "name"), thing.label), thing.record()
        return [triple for triple in dict.fromkeys(thing.triples) if triple not in given and record not in triple]

    def _plan(self, cohort: Cohort) -> list[_Step]:
        layout = cohort.layout
        steps = [self._step(column, cohort.headings.index(column.heading), layout) for column in layout.columns]
        return self._steps.setdefault(cohort, steps)

    def _step(self, column: Column, position: int, layout: Layout) -> _Step:
        name, language, _ = column.heading
        choice = column.choice if _describes_item(column, layout) else FieldChoice("none")
        predicate = self.shared.field(name, choice.pattern)
        return column, position, language and f"@{language}", predicate, field_emitter(name, choice)


def _describes_item(column: Column, layout: Layout) -> bool:
    """A column that is `of` another does not, except for a place's coordinates, or its or a type's authority id."""
    if not column.choice.of:
        return True
    makers = (other.heading.name for other in layout.columns if other.choice.pattern == "maker")
    is_of_a_place = column.choice.pattern in ("authority", "coordinates", "latitude", "longitude")
    return is_of_a_place and key(column.choice.of) not in map(key, makers)


def _order_of_images(node: Node, triples: Block) -> Block:
    """As the record gives them, since the first stands for the item in lists. A lone image needs no number."""
    shown_by = crm.P138i_has_representation
    images = dict.fromkeys(image for subject, link, image in triples if link == shown_by and subject == node)
    return [(image, cw.order, integer(place)) for place, image in enumerate(images, 1)] if len(images) > 1 else []


def _settle_group(thing: Thing) -> None:
    """A record that is both a business and a building: the one is housed in the other."""
    if (group := thing.group()) and (place := thing.place()):
        thing.triples.append((group.node, crm.P74_has_current_or_former_residence, place.node))
