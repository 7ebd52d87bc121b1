"""Sorts records into cohorts that are mapped alike, and makes a record's Thing when it is needed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from operator import attrgetter

from crmweave.archive.model import Archive, Field, Item
from crmweave.mapping.classes import Classification, Classifier
from crmweave.mapping.iris import Iris
from crmweave.mapping.labels import name_from_parts, object_names, part_label
from crmweave.mapping.layouts import Layout, Layouts, alike_under, values_under
from crmweave.mapping.things import Thing
from crmweave.rdf.ontology import crm, superclasses
from crmweave.rdf.terms import Node, literal

_OF_A_LIFE = ("birth-date", "death-date", "birth-place", "death-place")


@dataclass(slots=True, eq=False)
class Cohort:
    """Records with the same headings in the same order, the same layout and the same classification."""

    headings: tuple[Field, ...]
    layout: Layout
    kind: Classification
    items: list[Item] = field(default_factory=list)

    def thing(self, item: Item, node: Node) -> Thing:
        if titles := self.layout.titles:
            return Thing(node, self.kind, literal(item.fields[titles[0]][0], titles[0].language), True, [])
        if crm.E39_Actor in self.kind.classes and (name := name_from_parts(item, self.layout)):
            return Thing(node, self.kind, literal(name), True, [])
        label = next(iter(object_names(item, self.layout)), "") or part_label(item) or item.identifier
        return Thing(node, self.kind, literal(label), False, [])


class Cohorts:
    """Those of an archive's items. All that is kept for each item is which cohort it is in."""

    def __init__(self, archive: Archive, layouts: Layouts, classifier: Classifier, iris: Iris) -> None:
        self._items, self._classifier, self._iris = archive.items, classifier, iris
        self.all: list[Cohort] = []
        self.by_identifier: dict[str, Cohort] = {}
        for layout, items in layouts.groups(archive):
            headings, cohorts = tuple(items[0].fields), dict[Classification, Cohort]()
            for kind, some in self._classified(items, layout):
                if (cohort := cohorts.get(kind)) is None:
                    cohort = cohorts[kind] = Cohort(headings, layout, kind)
                cohort.items += some
            self.all += cohorts.values()
        for cohort in self.all:
            self.by_identifier |= dict.fromkeys(map(attrgetter("identifier"), cohort.items), cohort)

    def thing(self, identifier: str) -> Thing:
        """A new one each time."""
        thing = self.by_identifier[identifier].thing(self._items[identifier], self._iris.item(identifier))
        if thing.classification.others:
            thing.actor()  # a field may name a cannery's business, so a record that is also a group has that node
        return thing

    def things(self, is_wanted: Callable[[Classification], bool]) -> Iterator[Thing]:
        return (self.thing(item.identifier) for cohort in self.all if is_wanted(cohort.kind) for item in cohort.items)

    def _classified(self, items: list[Item], layout: Layout) -> Iterator[tuple[Classification, list[Item]]]:
        patterns = layout.patterns
        if not patterns.isdisjoint(_OF_A_LIFE):  # which may be its maker's
            patterns = frozenset(column.choice.pattern for column in layout.columns if not column.choice.of)
        names = tuple(column.heading for column in layout.columns if column.choice.pattern == "object-name")
        for some in alike_under(items, layout.types + layout.subjects + names):
            first = some[0]
            types = values_under(first, layout.types + names if first.crm_class else layout.types)
            kind = self._classifier.classify(types, values_under(first, layout.subjects), patterns, first.crm_class)
            # An item that is taken for a person only because it has a birth may yet be a company.
            is_open = kind.crm_class == crm.E39_Actor or (kind.crm_class == crm.E21_Person and not kind.known)
            if is_open and not kind.chosen:
                yield from ((_narrowed(kind, item, layout), [item]) for item in some)
            else:
                yield kind, some


def _narrowed(kind: Classification, item: Item, layout: Layout) -> Classification:
    from crmweave.mapping.actor_classes import actor_class

    if (narrower := actor_class(item, layout)) == crm.E39_Actor:
        return kind
    guessed = "actor-kind" not in layout.patterns
    return kind._replace(crm_class=narrower, classes=superclasses(narrower), guessed_actor=guessed)


class Things(dict[str, Thing]):
    """By identifier. Each is made when it is first asked for."""

    def __init__(self, cohorts: Cohorts) -> None:
        self._make = cohorts.thing

    def __missing__(self, identifier: str) -> Thing:
        thing = self[identifier] = self._make(identifier)
        return thing
