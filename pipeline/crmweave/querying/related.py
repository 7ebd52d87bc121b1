"""Finds an item's related items by property paths, and arranges them in groups."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from math import inf
from typing import NamedTuple

from crmweave.archive.notation import Ancestry, Label
from crmweave.querying.catalogue import Catalogue, ItemName, Relation
from crmweave.querying.field_relationships import named_by_fields
from crmweave.querying.generations import generation_labels, generations
from crmweave.querying.hierarchy import part_positions, trail
from crmweave.querying.indirect import IndirectItems, abridge
from crmweave.querying.particulars import Direction, add_particulars
from crmweave.querying.related_in_bulk import BulkAnswers
from crmweave.querying.related_items import Group, GroupKind, Related, RelatedItem
from crmweave.querying.store import Row
from crmweave.querying.templates import iri, sparql
from crmweave.rdf.terms import literal

_MOST_ASKED_APART = 12  # items whose indirect items are remembered; for more, one query is quicker


class _Draft(NamedTuple):
    """A group whose items may still be joined by others."""

    label: Label
    items: dict[str, RelatedItem]  # by IRI
    kind: GroupKind
    generation: int = 0


def related_to(
    catalogue: Catalogue,
    item: ItemName,
    most_generations: int | None = None,
    abridged: IndirectItems | None = None,
    bulk: BulkAnswers | None = None,
) -> Related:
    """With `abridged`, each indirect group holds only its first few items, and `size_of` tells how many there are."""
    finder = _Finder(catalogue, item, most_generations, abridged, bulk)
    drafts = list(_joined(finder.drafts()))
    wholes, positions = finder.hierarchy() if drafts and catalogue.has_parts else ((), {})
    groups = _merged([_finished(draft, positions) for draft in drafts])
    groups += finder.title_groups(groups)
    groups += finder.field_groups(groups)
    return Related(*item, tuple(groups), tuple(finder.family), tuple(finder.queries), wholes)


class _Finder:
    def __init__(
        self,
        catalogue: Catalogue,
        item: ItemName,
        most_generations: int | None,
        abridged: IndirectItems | None,
        bulk: BulkAnswers | None,
    ) -> None:
        self._catalogue, self._item, self._most = catalogue, item, most_generations
        self._me, self._abridged, self._bulk = iri(item.iri), abridged, bulk
        self._left_out: list[frozenset[str]] = []  # the whole of each abridged group
        self.queries: list[str] = []
        self.family: dict[tuple[str, str], None] = {}

    def _ask(self, name: str, **terms: str) -> list[Row]:
        if self._bulk and (rows := self._bulk(name, self._item, terms)) is not None:
            return rows
        self.queries.append(query := sparql(name, me=self._me, **terms))
        return self._catalogue.store.rows(query)

    def drafts(self) -> Iterator[_Draft]:
        """In the order of the types, forward before inverse."""
        direct = self._direct()
        for relation in self._catalogue.relations.values():
            forward, inverse = direct.get((relation.iri, True), {}), direct.get((relation.iri, False), {})
            if relation.directives and (forward or (inverse and relation.bidirectional)):
                self._nest(relation, [forward, inverse] if relation.bidirectional else [forward])
        for relation in self._catalogue.relations.values():
            if relation.ancestry:
                yield from self._ancestry(relation, relation.ancestry, direct)
            elif not relation.joins:
                yield _Draft(relation.source_label, direct.get((relation.iri, True), {}), "direct")
                yield _Draft(relation.target_label, direct.get((relation.iri, False), {}), "direct")

    def _direct(self) -> dict[Direction, dict[str, RelatedItem]]:
        relations = self._catalogue.relations
        direct: dict[Direction, dict[str, RelatedItem]] = defaultdict(dict)
        rows = self._ask("direct", relations=literal(f"{self._catalogue.base}relation/"))
        for type_, end, identifier, title, item in rows:
            if item != self._item.iri:
                direct[type_, end == "source"][item] = RelatedItem(identifier, title, item)
        if direct and self._catalogue.has_particulars:
            add_particulars(direct, self._ask("particulars"), self._item.iri, relations)
        return direct

    def _nest(self, relation: Relation, reached: list[dict[str, RelatedItem]]) -> None:
        """Puts each directive's items under the items that the viewed one reaches."""
        by_id = {other.id: other for other in self._catalogue.relations.values()}
        for type_id, outward in relation.directives:
            if type_id not in by_id:
                continue
            for via, group in self._indirect(relation, by_id[type_id], outward, set().union(*reached)):
                for items in reached:
                    if via in items:
                        items[via] = items[via]._replace(groups=(*items[via].groups, group))

    def _indirect(
        self, first: Relation, second: Relation, outward: bool, vias: set[str]
    ) -> Iterator[tuple[str, Group]]:
        label, path = second.label(outward), second.path(outward)
        if self._abridged and len(vias) <= _MOST_ASKED_APART:
            beyond = {via: self._abridged.beyond(via, path) for via in vias}
        else:
            indirect: dict[str, dict[str, RelatedItem]] = defaultdict(dict)
            for via, identifier, title, item in self._ask("onward", first=first.path(True), second=path):
                if item not in (self._item.iri, via):
                    indirect[via][item] = RelatedItem(identifier, title, item)
            if not self._abridged:
                yield from ((via, _finished(_Draft(label, found, "indirect"))) for via, found in indirect.items())
                return
            beyond = {via: abridge(found.values()) for via, found in indirect.items() if via in vias}
        for via, whole in beyond.items():
            if items := whole.without(self._item.iri):
                if items.total > len(items):
                    self._left_out.append(whole.iris)
                yield via, Group(label.for_count(items.total), items, "indirect")

    def _unlisted(self, items: dict[str, RelatedItem]) -> dict[str, RelatedItem]:
        """Less those that an abridged group counts."""
        counted = set[str]().union(
            *(whole.intersection(items) if len(items) < len(whole) else whole for whole in self._left_out)
        )
        return {address: item for address, item in items.items() if address not in counted}

    def _ancestry(
        self, relation: Relation, labels: Ancestry, direct: dict[Direction, dict[str, RelatedItem]]
    ) -> Iterator[_Draft]:
        types = self._catalogue.ancestry_types(relation)
        up, parents = _one_step(types, direct)
        down, children = _one_step([(type_, not forward) for type_, forward in types], direct)
        if parents:
            rows = [row for row in self._ask("onward", first=up, second=down) if row[3] != self._item.iri]
            self.family.update(dict.fromkeys([(row[3], row[0]) for row in rows]))
            yield _Draft(labels.siblings, {row[3]: RelatedItem(row[1], row[2], row[3]) for row in rows}, "siblings")
            yield from self._generations(up, labels.ancestors, parents, "ancestors")
        if children:
            yield from self._generations(down, labels.descendants, children, "descendants")

    def _generations(
        self, step: str, levels: tuple[Label, ...], nearest: dict[str, RelatedItem], kind: GroupKind
    ) -> Iterator[_Draft]:
        links: dict[str, list[str]] = defaultdict(list)
        items: dict[str, RelatedItem] = {}
        # One generation needs no query, and so costs nothing in a deep family.
        only_nearest = [(self._item.iri, *item[:3]) for item in nearest.values()] if self._most == 1 else None
        for via, identifier, title, item in only_nearest or self._ask("onward", first=f"({step})*", second=step):
            links[via].append(item)
            items[item] = RelatedItem(identifier, title, item)
        upward = kind == "ancestors"
        self.family |= {(via, item) if upward else (item, via): None for via in links for item in links[via]}
        found = zip(islice(generations(self._item.iri, links), self._most), generation_labels(levels), strict=False)
        for number, (generation, label) in enumerate(found, 1):
            yield _Draft(label, nearest if number == 1 else {item: items[item] for item in generation}, kind, number)

    def hierarchy(self) -> tuple[tuple[RelatedItem, ...], dict[str, int]]:
        return trail(self._item, self._ask, self._most), part_positions(self._item, self._ask)

    def title_groups(self, groups: list[Group]) -> list[Group]:
        found: list[Group] = []
        for field, label in self._catalogue.title_relationships:
            if rows := self._ask("titled", field=field):
                shown = {self._item.iri, *iris_in([*groups, *found])}
                if items := self._unlisted(
                    {row[2]: RelatedItem(row[0], row[1], row[2]) for row in rows if row[2] not in shown}
                ):
                    found.append(_finished(_Draft(label, items, "title")))
        return found

    def field_groups(self, groups: list[Group]) -> list[Group]:
        if not self._catalogue.relates_by_fields:
            return []
        found = named_by_fields(self._me, self._ask, {self._item.iri, *iris_in(groups)})
        drafts = (_Draft(label, self._unlisted(items), "field") for label, items in found)
        return _merged([_finished(draft) for draft in drafts if draft.items])


def _one_step(
    types: list[tuple[Relation, bool]], direct: dict[Direction, dict[str, RelatedItem]]
) -> tuple[str, dict[str, RelatedItem]]:
    """The property path along any of the types, each in its direction, and the items that it reaches, each once."""
    items: dict[str, RelatedItem] = {}
    for type_, forward in types:
        for name, item in direct.get((type_.iri, forward), {}).items():
            items[name] = _both(items[name], item) if name in items else item
    steps = [type_.node if forward else f"^{type_.node}" for type_, forward in types]
    return steps[0] if len(steps) == 1 else f"({'|'.join(steps)})", items


def iris_in(groups: Iterable[Group]) -> Iterator[str]:
    for group in groups:
        for item in group.items:
            yield item.iri
            yield from iris_in(item.groups)


def _both(first: RelatedItem, second: RelatedItem) -> RelatedItem:
    groups = (*first.groups, *(group for group in second.groups if group not in first.groups))
    return first._replace(groups=groups, relationships=first.relationships + second.relationships)


def _joined(drafts: Iterable[_Draft]) -> Iterable[_Draft]:
    """Groups with the same label are one."""
    joined: dict[str, _Draft] = {}
    for draft in drafts:
        if draft.items and (earlier := joined.setdefault(draft.label.plural, draft)) is not draft:
            for name, item in draft.items.items():
                earlier.items[name] = _both(earlier.items[name], item) if name in earlier.items else item
    return joined.values()


def _finished(draft: _Draft, positions: dict[str, int] | None = None) -> Group:
    """By title, after the viewed item's parts that have `positions`."""
    items = list(draft.items.values())
    if len(items) > 1:
        items.sort(key=lambda item: (item.title.casefold(), item.identifier))
    if positions:
        items.sort(key=lambda item: positions.get(item.iri, inf))
    return Group(draft.label.for_count(len(items)), tuple(items), draft.kind, draft.generation)


def _merged(groups: list[Group]) -> list[Group]:
    """Groups that each hold only the same one item become one: "Captain, Owner"."""
    merged: dict[object, Group] = {}
    for position, group in enumerate(groups):
        name = group.items[0].iri if len(group.items) == 1 else position
        if earlier := merged.get(name):
            item = _both(earlier.items[0], group.items[0])
            group = earlier._replace(label=f"{earlier.label}, {group.label}", items=(item,))
        merged[name] = group
    return list(merged.values())
