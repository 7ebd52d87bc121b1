"""Items as the editors list them."""

from collections.abc import Sequence
from typing import NamedTuple

from crmweave.archive.model import Field, Item
from crmweave.archive.settings import Settings
from crmweave.validation.titles import title_headings


class ListedItem(NamedTuple):
    identifier: str
    title: str  # empty if it has none, or if it is private and that was not asked for
    public: bool


def listed_item(item: Item, settings: Settings, reveal: bool) -> ListedItem:
    return matching([item], settings, "", reveal)[0]


def matching(items: Sequence[Item], settings: Settings, words: str, reveal: bool) -> list[ListedItem]:
    """Those with all the words in their titles or identifiers."""
    titles = title_headings(set[Field]().union(*(item.fields for item in items)), settings, reveal)
    found = []
    for item in items:
        given = (item.fields[heading][0] for heading in titles if heading in item.fields)
        found.append(ListedItem(item.identifier, next(given, "") if reveal or item.public else "", item.public))
    for word in words.casefold().split():
        found = [one for one in found if word in f"{one.identifier} {one.title}".casefold()]
    return found
