"""All items in the order of their titles, and the facets that narrow them down."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from string import ascii_uppercase
from typing import Any, NamedTuple
from zlib import crc32

from crmweave.querying.catalogue import Catalogue, ItemName
from crmweave.web.pages.cards import Card, Cards
from crmweave.web.pages.facet_values import groups
from crmweave.web.pages.statements import Statements
from crmweave.words import key

Query = dict[str, str | int]

PAGE_SIZE = 100
MOST_VALUES = 24  # of each facet beside a list; the facet's own index has all
_SMALLEST_PAGE = 40
_REMEMBERED = 64  # values, as sets of their items
_ACCENTS = re.compile("[\u0300-\u036f]")


@dataclass(frozen=True, eq=False)
class FacetValue:
    facet: str
    name: str
    items: list[int]  # positions in the list of all items, ascending
    iri: str = ""
    within: frozenset[str] = frozenset()
    year: int | None = None


Selection = frozenset[FacetValue]  # at most one value of each facet


class FacetIndex:
    def __init__(self, catalogue: Catalogue, cards: Cards, graph: Statements | None = None) -> None:
        by_iri = cards.all(graph := graph or Statements(cards.graph))
        self.cards = sorted(by_iri.values(), key=_by_title)
        self.items = [ItemName(*card[:3]) for card in self.cards]
        self.positions = {card.iri: position for position, card in enumerate(self.cards)}
        self.values: dict[str, list[FacetValue]] = {}  # by facet, those with the most items first
        self.of_item: list[list[FacetValue]] = [[] for _ in self.cards]
        for facet, found in groups(catalogue, by_iri, graph).items():
            found.sort(key=lambda group: (-len(group.members), len(group.within), group.name))
            self.values[facet] = [
                FacetValue(facet, name, sorted(map(self.positions.__getitem__, members)), address, within, year)
                for name, members, address, within, year in found
            ]
        self._by_name: dict[tuple[str, str], FacetValue] = {}
        for value in chain.from_iterable(self.values.values()):
            self._by_name[value.facet, key(value.name)] = value
            for position in value.items:
                self.of_item[position].append(value)
        self._members = lru_cache(_REMEMBERED)(lambda value: frozenset(value.items))
        self.facets = {facet: self.values[facet][:MOST_VALUES] for facet in catalogue.facets}  # those of a search

    @property
    def featured(self) -> dict[str, list[FacetValue]]:
        """What the home page offers."""
        return {"collection": self.values["collection"][:MOST_VALUES]} | self.facets

    def kind(self, item: ItemName | Card) -> str:
        values = self.of_item[self.positions[item.iri]]
        return ", ".join(sorted((value.name for value in values if value.facet == "type"), key=str.casefold))

    def find(self, facet: str, name: str) -> FacetValue | None:
        return self._by_name.get((facet, key(name)))

    def matching(self, selection: Selection) -> Sequence[int]:
        """The positions of the items that have all these values."""
        if not selection:
            return range(len(self.cards))
        fewest, *others = sorted(selection, key=lambda value: len(value.items))
        found = fewest.items
        for other in others:
            # A term's list is made on demand, so there is no use in keeping its members.
            known = other.facet in self.values
            found = list(filter((self._members(other) if known else {*other.items}).__contains__, found))
        return found

    def narrowing(self, selection: Selection, positions: Sequence[int]) -> dict[str, list[tuple[FacetValue, int]]]:
        """By facet, the values that would shorten a list, and how many items each leaves. The fullest come first."""
        chosen = {value.facet: value.name for value in selection}
        counts = Counter(chain.from_iterable(map(self.of_item.__getitem__, positions)))
        centuries = sum(value.facet == "period" and not value.within for value in counts)
        found: dict[str, list[tuple[FacetValue, int]]] = {facet: [] for facet in self.values}
        for value, count in counts.items():
            if value.facet in chosen:
                offered = chosen[value.facet] in value.within
            else:
                offered = value.facet != "period" or not value.within or centuries == 1
            if offered and (count < len(positions) or not selection):
                found[value.facet].append((value, count))
        return {facet: sorted(its, key=lambda pair: (-pair[1], pair[0].name)) for facet, its in found.items() if its}


def query_of(selection: Selection) -> Query:
    return dict(sorted((value.facet, value.name) for value in selection))


def with_value(selection: Selection, value: FacetValue) -> Selection:
    return frozenset([value, *(other for other in selection if other.facet != value.facet)])


def folded(text: str) -> str:
    """Without capitals and accents."""
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).casefold()


def _by_title(item: Card) -> tuple[str, str]:
    """As in an index: É stands with E, and an opening bracket or quotation mark does not count."""
    return folded(item.title).lstrip("\"'‘’“”«([?. "), item.identifier


def paged(query: Query, number: int) -> Query:
    return query | {"page": number} if number > 1 else query


def steady_starts(cards: Sequence[Card]) -> list[int]:
    """Where the pages of a list begin, such that adding or removing an item seldom changes a page but its own.

    A list that is too long is cut before the item whose identifier has the lowest hash, and so is each half.
    """
    if len(cards) <= PAGE_SIZE:
        return [0]
    hashes = [crc32(card.identifier.encode()[::-1]) * 2654435761 % 2**32 for card in cards]
    starts, waiting = [], [(0, len(cards))]
    while waiting:
        start, end = waiting.pop()
        if end - start <= PAGE_SIZE:
            starts.append(start)
        else:
            cut = hashes.index(min(hashes[start + _SMALLEST_PAGE : end - _SMALLEST_PAGE]), start + _SMALLEST_PAGE)
            waiting += (cut, end), (start, cut)
    return starts


class Slice(NamedTuple):
    """One page of a long list."""

    whole: Sequence[Any]
    number: int
    given_starts: Sequence[int] = ()

    @property
    def starts(self) -> Sequence[int]:
        """The positions at which the pages begin."""
        return self.given_starts or range(0, len(self.whole) or 1, PAGE_SIZE)

    @property
    def last(self) -> int:
        return len(self.starts)

    @property
    def items(self) -> Sequence[Any]:
        start, end, *_ = *self.starts[self.number - 1 : self.number + 1], len(self.whole), len(self.whole)
        return self.whole[start:end]

    @property
    def offered(self) -> list[int]:
        """The pages to link to: the ends, the neighbours, and some leaps in a long list."""
        near = (self.number + step for step in (-100, -10, -2, -1, 0, 1, 2, 10, 100))
        return sorted({1, self.last, *(number for number in near if 1 <= number <= self.last)})


def initials(cards: Sequence[Card], starts: Sequence[int]) -> list[tuple[str, int, Card]]:
    """In a list that is in the order of its titles: each letter, and the page and item at which it begins."""
    firsts = ((letter, bisect_left(cards, (letter.lower(), ""), key=_by_title)) for letter in ascii_uppercase)
    return [
        (letter, bisect_right(starts, first), cards[first])
        for letter, first in firsts
        if first < len(cards) and _by_title(cards[first])[0].startswith(letter.lower())
    ]
