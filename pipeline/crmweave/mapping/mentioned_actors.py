"""Which of the makers that rows mention are one actor, and what all the rows say of each.

It is worked out from the whole archive, so neither the order of the rows nor the number of cores matters.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, combinations
from typing import Any, NamedTuple

from crmweave.archive.model import Archive, Item
from crmweave.mapping import maker_cells
from crmweave.mapping.cohorts import Cohorts
from crmweave.mapping.iris import Iris
from crmweave.mapping.layouts import Column, Layout, Layouts
from crmweave.mapping.maker_cells import Companions, Mention
from crmweave.mapping.shared_nodes import SharedNodes
from crmweave.mapping.whole_values import is_whole
from crmweave.rdf.ontology import crm
from crmweave.rdf.terms import Node
from crmweave.values import authorities
from crmweave.values.makers import Maker
from crmweave.words import digest, key

_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")
_PATTERNS = ("maker", "authority", "subject-actor", "repository", "owner", "acquisition-source")


class _Identity(NamedTuple):
    """What one mention gives to tell its actor from others."""

    name: str  # as a key
    links: frozenset[str]  # the IRIs of authorities' records
    own_ids: frozenset[str]  # the archive's own, each after its column's name and a slash


@dataclass(slots=True)
class MentionedActor:
    mentions: set[Mention] = field(default_factory=set)
    links: set[str] = field(default_factory=set)
    words: str = ""  # that its IRI is made from
    label: str = ""
    item: Node | None = None  # if it has a record


class MentionedActors:
    """`titles` gives the actor of each title that an item has, or None where two share it."""

    def __init__(
        self,
        archive: Archive,
        layouts: Layouts,
        cohorts: Cohorts,
        titles: Mapping[str, Node | None],
        iris: Iris,
        shared: SharedNodes,
    ) -> None:
        self._archive, self._layouts, self._titles, self._iris, self._shared = archive, layouts, titles, iris, shared
        self._cohorts = cohorts
        self._companions: dict[tuple[int, int], Companions] = {}
        self._read: dict[tuple[object, ...], list[Mention]] = {}
        self._nodes: dict[Mention, Node] = {}
        self.shares: dict[tuple[object, ...], tuple[Any, ...]] = {}  # what lookups/making.py has worked out

    def in_cell(self, item: Item, column: Column, layout: Layout) -> list[Mention]:
        beside = self._companions.get((id(layout), id(column)))
        if beside is None:
            beside = self._companions[id(layout), id(column)] = maker_cells.companions(column, layout)
        cells: tuple[object, ...] = item.fields[column.heading]
        if beside.own or beside.cultures:
            cells = (cells, *((other, item.fields[other.heading]) for other in beside.own + beside.cultures))
        if (found := self._read.get(cells)) is None:
            found = self._read[cells] = maker_cells.mentions(item, column, beside, self._is_title)
        return found

    def node(self, mention: Mention) -> Node:
        if (node := self._nodes.get(mention)) is None:
            maker = mention.maker
            # The usual case in an archive whose makers have records. It needs no look at the other rows.
            node = self._titles.get(key(maker.identity))
            if node is None:
                actor = self._actors.get(_identity(mention)) or MentionedActor(words=maker.identity)
                node = actor.item or self._shared.named("actor", actor.words, crm.E39_Actor, actor.label)
            self._nodes[mention] = node
        return node

    def mention(self, text: str) -> Mention:
        """Of a value that is one actor's name, outside a column of makers."""
        maker = maker_cells.whole_name(text, self._is_title)
        return Mention(maker if maker.name else Maker(str(text), str(text)), ())

    def without_records(self) -> Iterator[tuple[Node, MentionedActor]]:
        """Those that have no record, and that the graph speaks of. To be asked once every item is mapped."""
        actors = {self._iris.worded("actor", a.words): a for a in self._actors.values() if not a.item}
        return ((node, actors[node]) for node in sorted(actors) if self._shared.is_shared(node))

    def identify_all(self) -> None:
        """Otherwise this is done when a maker with no record is first met."""
        if any(self._titles.get(key(mention.maker.identity)) is None for mention in self._gathered[0]):
            _ = self._actors

    def _is_title(self, name: str) -> bool:
        return key(name) in self._titles

    @cached_property
    def _actors(self) -> dict[_Identity, MentionedActor]:
        mentions, linked_items = self._gathered
        by_identity: dict[_Identity, set[Mention]] = defaultdict(set)
        for mention in mentions:
            by_identity[_identity(mention)].add(mention)
        groups, shared_names = _grouped(by_identity)
        actors: dict[_Identity, MentionedActor] = {}
        for group in groups:
            actor = MentionedActor(
                {mention for identity in group for mention in by_identity[identity]},
                {link for identity in group for link in identity.links},
            )
            _, actor.label, actor.words = min(
                (key(m.maker.identity) in shared_names, m.maker.name, m.maker.identity) for m in actor.mentions
            )
            if key(actor.words) in shared_names and (ids := _ids(group)):
                actor.words += f" {digest(min(ids), key(actor.words))}"
            items = {self._item_named(m) for m in actor.mentions} | {linked_items.get(link) for link in actor.links}
            items.discard(None)
            actor.item = items.pop() if len(items) == 1 else None
            actors |= dict.fromkeys(group, actor)
        return actors

    @cached_property
    def _gathered(self) -> tuple[set[Mention], dict[str, Node | None]]:
        """Every mention, and the actors with a record by the authorities' IRIs in it."""
        linked: dict[str, Node | None] = {}
        others: set[str] = set()
        groups = [(cohort.layout, cohort.items) for cohort in self._cohorts.all]
        groups += ((self._layouts.of_other(record), [record]) for record in self._archive.collections.values())
        for layout, items in groups:
            for column in (column for column in layout.columns if column.choice.pattern in _PATTERNS):
                if column.choice.pattern == "maker":
                    for item in items:
                        self.in_cell(item, column, layout)
                elif column.choice.pattern != "authority":
                    others.update(text for item in items for text in item.fields[column.heading] if is_whole(text))
                elif not column.choice.of and layout.titles:
                    for item in items:
                        node = self._titles.get(key(item.fields[layout.titles[0]][0]))
                        for text in item.fields[column.heading] if node else ():
                            for link in authorities.iris(text, column.choice.type):
                                linked[link] = node if linked.get(link, node) == node else None
        return {*chain.from_iterable(self._read.values()), *map(self.mention, others)}, linked

    def _item_named(self, mention: Mention) -> Node | None:
        """ "Ann Quill (1850-1920)" is the item "Ann Quill", unless that has years and none of them is one of these."""
        maker = mention.maker
        node = self._titles.get(key(maker.identity))
        if node or not (node := self._titles.get(key(maker.name))):
            return node
        item = self._items.get(node)
        own = {
            year
            for column in (self._cohorts.by_identifier[item.identifier].layout.columns if item else ())
            if item and column.holds_dates
            for year in _YEAR.findall(" ".join(item.fields[column.heading]))
        }
        years = set(_YEAR.findall(maker.life))
        return None if own and years and own.isdisjoint(years) else node

    @cached_property
    def _items(self) -> dict[Node, Item]:
        cohorts = (cohort for cohort in self._cohorts.all if crm.E39_Actor in cohort.kind.classes)
        return {self._iris.item(item.identifier): item for cohort in cohorts for item in cohort.items}


def _identity(mention: Mention) -> _Identity:
    links, own_ids = {mention.maker.authority} - {""}, set()
    for column, text in mention.cells:
        if column.choice.pattern == "authority":
            found = authorities.iris(text, column.choice.type)
            links.update(link for link in found if authorities.can_name(link, "actor"))
        elif column.choice.pattern == "identifier":
            own_ids.add(f"{key(column.heading.name)}/{digest(text)}")
    return _Identity(key(mention.maker.identity), frozenset(links), frozenset(own_ids))


def _ids(group: Iterable[_Identity]) -> set[str]:
    return {each for identity in group for each in identity.links | identity.own_ids}


def _grouped(identities: Iterable[_Identity]) -> tuple[list[list[_Identity]], set[str]]:
    """The identities of each actor, and the names that several actors have.

    One authority's record is one actor. So is one name, unless its mentions have different ids from one source.
    """
    groups = {identity: [identity] for identity in identities}

    def join(members: list[_Identity]) -> None:
        for other in members[1:]:
            larger, smaller = sorted((groups[members[0]], groups[other]), key=len, reverse=True)
            if larger is not smaller:
                larger += smaller
                groups.update(dict.fromkeys(smaller, larger))

    by_id: dict[tuple[str, str], list[_Identity]] = defaultdict(list)
    by_name: dict[str, list[_Identity]] = defaultdict(list)
    for identity in groups:
        by_name[identity.name].append(identity)
        for shared in (*(("", link) for link in identity.links), *((identity.name, own) for own in identity.own_ids)):
            by_id[shared].append(identity)
    for members in by_id.values():
        join(members)
    shared_names = {name for name, members in by_name.items() if _differ(_distinct(groups[m] for m in members))}
    for name in by_name.keys() - shared_names:
        join(by_name[name])
    return _distinct(groups.values()), shared_names


def _distinct(groups: Iterable[list[_Identity]]) -> list[list[_Identity]]:
    return list({id(group): group for group in groups}.values())


def _differ(groups: list[list[_Identity]]) -> bool:
    """Whether two of them have an id from the same source. They share none, or they would be one group."""
    sources = [{each.rstrip("/").rpartition("/")[0] for each in _ids(group)} for group in groups]
    return any(not one.isdisjoint(other) for one, other in combinations(sources, 2))
