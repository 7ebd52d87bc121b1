"""Which triples a column gives, found by mapping one record with and without it."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from crmweave.archive.model import Archive, Field, Item
from crmweave.archive.settings import FieldChoice
from crmweave.mapping.iris import Iris
from crmweave.mapping.layouts import Column, Layout, Layouts
from crmweave.mapping.mapper import Mapper
from crmweave.rdf.ontology import local_name
from crmweave.rdf.terms import LABEL, TYPE, Node, Triple, below
from crmweave.words import key


class Trial(NamedTuple):
    item: Node
    graph: list[Triple]  # all that the record gives
    given: set[Triple]  # the column's share of that


class Trials:
    """`layouts` are those of the whole archive, so that a record is mapped as it is in a build."""

    def __init__(self, archive: Archive, layouts: Layouts) -> None:
        self._archive, self._layouts = archive, layouts
        self._iris = Iris(archive.settings.base)
        self._whole: dict[str, list[Triple]] = {}
        self._partners: dict[Column, set[Field]] = {}

    def of(self, item: Item, column: Column, in_pairs: bool = False) -> Trial:
        """A column gives what is lost without it, and what it gives with no other column's help.

        The second counts where two columns say the same, as a width and a text of dimensions may. If that finds
        nothing, `in_pairs` tries it beside each other column in turn: a unit says nothing without its width.
        """
        heading, columns = column.heading, self._layouts.of(item).columns
        if item.identifier not in self._whole:
            self._whole[item.identifier] = self._map(item, lambda _: True)
        graph = self._whole[item.identifier]
        described = {other.heading for other in columns if key(other.heading.name) == key(column.choice.of)}
        node = self._iris.item(item.identifier)
        # Its class may come from a column that is about to be left out, and a birth needs a person.
        classed = replace(item, crm_class=next(local_name(value) for *said, value in graph if said == [node, TYPE]))

        def added_to(others: set[Field]) -> set[Triple]:
            with_it = set(self._map(classed, (others | {heading}).__contains__))
            added = with_it.difference(self._map(classed, (others - {heading}).__contains__))
            return self._without_vocabulary(added).intersection(graph)

        lost = set(graph).difference(self._map(item, lambda other: other != heading))
        given = self._without_vocabulary(lost) | added_to(described | self._partners.get(column, set()))
        for other in columns if in_pairs else ():
            is_candidate = not given and other.choice.pattern not in ("none", "statement", column.choice.pattern)
            if is_candidate and (given := added_to(described | {other.heading})):
                self._partners[column] = {other.heading}
        return Trial(node, graph, given)

    def _without_vocabulary(self, triples: set[Triple]) -> set[Triple]:
        """The description of a type comes with its first use, and says nothing of the item."""
        types = f"<{self._iris.base}type/"
        new = {subject for subject, predicate, _ in triples if predicate == LABEL and subject.startswith(types)}
        return {triple for triple in triples if triple[0] not in new}

    def _map(self, item: Item, is_mapped: Callable[[Field], bool]) -> list[Triple]:
        """The record alone, so that no other item's words can show. Its text as typed is left out."""
        known = self._archive.collections
        named = {str(text) for texts in item.fields.values() for text in texts} & known.keys()
        alone = replace(
            self._archive,
            items={item.identifier: replace(item, parent="")},
            relationships=[],
            types={},
            collections={identifier: known[identifier] for identifier in named},
        )
        mapper = Mapper(alone, _SomeColumns(self._layouts, item, is_mapped))
        record = below(self._iris.item(item.identifier), "record")
        typed = {(record, self._iris.field(heading.name)) for heading in item.fields}
        blocks = (*mapper.items([item.identifier]), *mapper.closing())
        return [triple for block in blocks for triple in block if triple[:2] not in typed]


class _SomeColumns(Layouts):
    """Layouts in which one item's other columns stay on the record."""

    def __init__(self, layouts: Layouts, item: Item, is_mapped: Callable[[Field], bool]) -> None:
        vars(self).update(vars(layouts))
        layout, nothing = layouts.of(item), FieldChoice("none")
        columns = tuple(each if is_mapped(each.heading) else each._replace(choice=nothing) for each in layout.columns)
        self._tried, self._tried_layout, self._all = item, layout._replace(columns=columns), layouts

    def of_other(self, record: Item) -> Layout:
        return self.of(record)

    def of(self, item: Item) -> Layout:
        # A collection may have the same identifier.
        is_tried = item.identifier == self._tried.identifier and item.fields.keys() == self._tried.fields.keys()
        return self._tried_layout if is_tried else self._all.of(item)
