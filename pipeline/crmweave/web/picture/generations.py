"""Chooses the rows of the family tree: the nearest generations, a count of those between, and the furthest."""

from collections import defaultdict
from collections.abc import Iterable
from heapq import nsmallest
from typing import NamedTuple

from crmweave.querying.generations import shortened
from crmweave.querying.related_items import Group, GroupKind, Related, RelatedItem
from crmweave.words import counted

_NEAREST = 3


class Row(NamedTuple):
    label: str
    items: list[RelatedItem]
    left_out: str  # in words; empty if all are shown


class Family:
    """An item's first ancestry. `others` are the groups that the tree does not do justice to."""

    def __init__(self, related: Related) -> None:
        self._related = related
        self.parents: dict[str, list[str]] = defaultdict(list)
        self.children: dict[str, list[str]] = defaultdict(list)
        for child, parent in related.family:
            self.parents[child].append(parent)
            self.children[parent].append(child)
        self._groups: dict[tuple[GroupKind, int], Group] = {}
        self.others: list[Group] = []
        for group in related.groups:
            in_tree = group.kind in ("siblings", "ancestors", "descendants")
            in_tree = in_tree and self._groups.setdefault((group.kind, group.generation), group) is group
            if not in_tree or (group.generation == 1 and any(item.groups for item in group.items)):
                self.others.append(group)

    def __bool__(self) -> bool:
        return bool(self._groups)

    def own_row(self, viewed: RelatedItem, places: int) -> Row:
        """The item amid its siblings."""
        group = self._groups.get(("siblings", 0))
        row = _row(group, {}, places - 1) if group else Row("", [], "")
        row.items.insert((len(row.items) + bool(row.left_out)) // 2, viewed)
        return row

    def rows(self, kind: GroupKind, places: int) -> list[Row]:
        """From the nearest generation outward."""
        onward = self.parents if kind == "ancestors" else self.children
        groups = {number: group for (its_kind, number), group in self._groups.items() if its_kind == kind}
        last = max(groups, default=0)
        rows: list[Row] = []
        nearer = [self._related.iri]
        for number in range(1, (last if last <= _NEAREST + 2 else _NEAREST) + 1):
            # Relatives follow the order of those they belong to, which keeps lines from crossing.
            ranks = {iri: rank for rank, near in reversed(list(enumerate(nearer))) for iri in onward.get(near, ())}
            if group := groups.get(number) or self._merged_away(ranks):
                rows.append(_row(group, ranks, places))
                nearer = [item.iri for item in rows[-1].items]
        if last > _NEAREST + 2:
            rows.append(Row("", [], f"+ {counted(last - _NEAREST - 1, 'more generation')}"))
            rows.append(_row(groups[last], {}, places))
        return rows

    def _merged_away(self, iris: Iterable[str]) -> Group | None:
        """A generation of one may have joined another group: "Employer, Parent"."""
        return next((g for g in self._related.groups if len(g.items) == 1 and g.items[0].iri in iris), None)


def _row(group: Group, ranks: dict[str, int], places: int) -> Row:
    count = len(group.items)
    items = nsmallest(count if count <= places else places - 1, group.items, lambda item: ranks.get(item.iri, places))
    return Row(shortened(group.label), items, f"+ {count - len(items):,} more" if count > places else "")
