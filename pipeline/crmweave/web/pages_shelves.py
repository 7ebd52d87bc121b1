"""All items in the order of their titles, and sorted onto shelves by the first level of their Type and Subject."""

import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from crmweave.mapping.classes import levels
from crmweave.mapping.iris import Iris
from crmweave.querying.catalogue import Catalogue, ItemName
from crmweave.querying.templates import sparql
from crmweave.words import key

PAGE_SIZE = 100
_MOST_SHELVES = 24  # of each facet; the rarer values are left to search
_FACETS = {"type": ("Type", "Item Type", "Object Type"), "subject": ("Subject",)}


class Shelf(NamedTuple):
    name: str
    items: list[ItemName]


class Shelves:
    def __init__(self, catalogue: Catalogue) -> None:
        self.items = sorted(map(ItemName._make, catalogue.store.rows(sparql("site-items"))), key=by_title)
        self.facets = {facet: self._shelves(catalogue, fields) for facet, fields in _FACETS.items()}
        self._kinds: dict[str, list[str]] = defaultdict(list)
        for shelf in self.facets["type"]:
            for item in shelf.items:
                self._kinds[item.iri].append(shelf.name)

    def kind(self, item: ItemName) -> str:
        return ", ".join(self._kinds.get(item.iri, ()))

    def find(self, facet: str, name: str) -> Shelf | None:
        return next((shelf for shelf in self.facets[facet] if key(shelf.name) == key(name)), None)

    def _shelves(self, catalogue: Catalogue, fields: Sequence[str]) -> list[Shelf]:
        """The fullest first."""
        by_value: dict[str, list[str]] = defaultdict(list)
        for field in fields:
            for item, value in catalogue.store.rows(sparql("site-shelved", field=Iris(catalogue.base).field(field))):
                by_value[value].append(item)
        names: dict[str, str] = {}
        members: dict[str, set[str]] = defaultdict(set)
        for value in sorted(by_value):
            name = levels(value)[0]
            members[names.setdefault(key(name), name)].update(by_value[value])
        fullest = sorted(members, key=lambda name: (-len(members[name]), name))[:_MOST_SHELVES]
        return [Shelf(name, [item for item in self.items if item.iri in members[name]]) for name in fullest]


def by_title(item: ItemName) -> tuple[str, str]:
    """As in an index: É stands with E, and an opening bracket or quotation mark does not count."""
    return unicodedata.normalize("NFKD", item.title).casefold().lstrip("\"'‘’“”«([?. "), item.identifier


class Slice(NamedTuple):
    """One page of a long list."""

    whole: Sequence[ItemName]
    number: int

    @property
    def last(self) -> int:
        return max(1, -(-len(self.whole) // PAGE_SIZE))

    @property
    def items(self) -> Sequence[ItemName]:
        return self.whole[(self.number - 1) * PAGE_SIZE : self.number * PAGE_SIZE]

    @property
    def offered(self) -> list[int]:
        """The pages to link to: the ends, the neighbours, and some leaps in a long list."""
        near = (self.number + step for step in (-100, -10, -2, -1, 0, 1, 2, 10, 100))
        return sorted({1, self.last, *(number for number in near if 1 <= number <= self.last)})
