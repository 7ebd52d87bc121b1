"""How much of each group of related items an item's page shows, and the pages that hold the rest."""

from collections.abc import Sequence
from typing import NamedTuple

from crmweave.querying.related_items import Group, Related, RelatedItem
from crmweave.web.links import group_anchor

_FIRST = 8  # items of a group that show at once
_FIRST_INDIRECT = 3
_MOST_FOLDED = 40  # items of one group; a larger one has pages of its own
_ROOM = 400  # items on the page, after which no group has a fold
_OPEN_GENERATIONS = 3  # or all of them, if there are only two more


class Listed(NamedTuple):
    """A group on an item's page. What is neither `first` nor `folded` is on its own pages, or on those of `parents`."""

    group: Group
    anchor: str
    first: Sequence[RelatedItem]
    folded: Sequence[RelatedItem]
    distant: bool  # a far generation, which is closed until the visitor opens it
    parents: Sequence[RelatedItem] = ()

    @property
    def is_whole(self) -> bool:
        return len(self.first) + len(self.folded) == len(self.group.items)

    @property
    def has_pages(self) -> bool:
        return not (self.is_whole or self.parents)


def listed(related: Related, groups: Sequence[Group]) -> list[Listed]:
    deepest = max((group.generation for group in related.groups), default=0)
    last_open = deepest if deepest <= _OPEN_GENERATIONS + 2 else _OPEN_GENERATIONS
    found, room = [], _ROOM
    anchors: dict[str, int] = {}
    for group in groups:
        anchor = group_anchor(group.label)
        anchors[anchor] = anchors.get(anchor, 0) + 1
        anchor += f"--{anchors[anchor]}" if anchors[anchor] > 1 else ""
        first = first_few(group.items, _FIRST if room > 0 else _FIRST_INDIRECT)
        room -= _size(first)
        rest = group.items[len(first) :] if len(group.items) <= _MOST_FOLDED else ()
        folded = rest if _size(rest) <= room else ()
        room -= _size(folded)
        found.append(Listed(group, anchor, first, folded, group.generation > last_open, _parents(related, group)))
    return found


def first_few(items: Sequence[RelatedItem], most: int = _FIRST_INDIRECT) -> Sequence[RelatedItem]:
    """One or two over the limit show too, since a link to them would take the same room."""
    return items if len(items) <= most + 2 else items[:most]


def _size(items: Sequence[RelatedItem]) -> int:
    return len(items) + sum([len(first_few(group.items)) for item in items for group in item.groups])


def _parents(related: Related, group: Group) -> list[RelatedItem]:
    """Many siblings are listed by their parents. Pages for each sibling would grow with the square of their number."""
    if group.kind != "siblings" or len(group.items) <= _MOST_FOLDED:
        return []
    siblings = {item.iri for item in group.items}
    shared = {parent for child, parent in related.family if child in siblings}
    nearest = (item for other in related.groups if other.kind != "siblings" for item in other.items)
    return list({item.iri: item for item in nearest if item.iri in shared}.values())
