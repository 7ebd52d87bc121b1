"""What the search page finds: by the words of any field, and by Type, Subject and relationship."""

from collections.abc import Mapping
from functools import cached_property

from crmweave.findings import InputError
from crmweave.querying.catalogue import Catalogue, ItemName
from crmweave.querying.search import Criteria, search_items
from crmweave.querying.templates import sparql
from crmweave.web.pages.shelves import Shelves, folded

PARAMETERS = ("q", "type", "subject", "has", "has_not")
_ANY = "*"
_MOST_WORDS, _LONGEST = 12, 200


class Search:
    def __init__(self, catalogue: Catalogue, shelves: Shelves) -> None:
        self._catalogue, self._shelves = catalogue, shelves

    @property
    def relationship_names(self) -> list[str]:
        relations = self._catalogue.relations.values()
        return sorted({relation.name(way) for relation in relations for way in (True, False)}, key=str.casefold)

    def find(self, query: Mapping[str, str]) -> list[ItemName]:
        """`query` has all PARAMETERS. Raises InputError for a search that cannot be made."""
        if len(query["q"].split()) > _MOST_WORDS or any(len(text) > _LONGEST for text in query.values()):
            raise InputError(f"Search for at most {_MOST_WORDS} words and {_LONGEST} characters.")
        found = self._by_words(query["q"]) if query["q"] else self._shelves.items
        if not any(value for name, value in query.items() if name != "q"):
            return found
        fitting = self._fitting(query)
        return [item for item in found if item.iri in fitting]

    def _by_words(self, text: str) -> list[ItemName]:
        """The item with this identifier, then those with the words in their title, then the others."""
        words = folded(text).split()
        found = [(item, title) for item, title, everything in self._texts if all(map(everything.__contains__, words))]
        found.sort(key=lambda pair: (pair[0].identifier != text, not all(word in pair[1] for word in words)))
        return [item for item, _ in found]

    @cached_property
    def _texts(self) -> list[tuple[ItemName, str, str]]:
        """Read once: the store has no index of words, and would go through every field for each search."""
        fields = {row[0]: row[1] for row in self._catalogue.store.rows(sparql("site-words"))}
        return [
            (item, folded(item.title), folded(f"{item.identifier} {item.title} {fields.get(item.iri, '')}"))
            for item in self._shelves.items
        ]

    def _fitting(self, query: Mapping[str, str]) -> set[str]:
        has, has_not = query["has"], query["has_not"]
        if has and has_not == _ANY:
            return set()
        criteria = Criteria(
            has=[has] if has not in ("", _ANY) else [],
            has_not=[has_not] if has_not not in ("", _ANY) else [],
            any=has == _ANY,
            none=has_not == _ANY,
            type=query["type"],
            subject=query["subject"],
        )
        return {item.iri for item in search_items(self._catalogue, criteria)}
