"""Items as the editors list them."""

from collections.abc import Iterable
from typing import NamedTuple

from crmweave.archive.model import Item


class ListedItem(NamedTuple):
    identifier: str
    title: str  # empty if it has none, or if it is private and that was not asked for
    public: bool


def listed_item(item: Item, reveal: bool) -> ListedItem:
    titles = (text for heading, text in item.entries("Title") if reveal or (item.public and not heading.private))
    return ListedItem(item.identifier, next(titles, ""), item.public)


def matching(items: Iterable[Item], words: str, reveal: bool) -> list[ListedItem]:
    """Those with all the words in their titles or identifiers."""
    wanted, shown = words.casefold().split(), (listed_item(item, reveal) for item in items)
    return [one for one in shown if all(word in f"{one.identifier} {one.title}".casefold() for word in wanted)]
