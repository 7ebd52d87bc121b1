"""Resolves relationship rows to items and types. A row that cannot be used becomes a finding."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import groupby
from typing import Any

from crmweave.archive.model import InverseRow, Item, Relationship
from crmweave.findings import Finding, Place
from crmweave.sources.assembly.ends import Names
from crmweave.sources.assembly.types import Directed, Types
from crmweave.sources.draft import RelationshipRow, TypeRow
from crmweave.words import ManyNames, key, listed, quoted, suggestion


def resolve_relationships(
    rows: Iterable[RelationshipRow],
    items: dict[str, Item],
    ambiguous: set[str],
    types: Types,
    findings: list[Finding],
    names: Names | None = None,
) -> list[Relationship]:
    ends = Ends(items, ambiguous, findings, names)
    relationships: list[Relationship] = []
    directed: dict[str | TypeRow, Directed] = {}  # the names that have one meaning, and so no finding
    certain: Mapping[Any, Item] = {} if ambiguous else items
    for place, first, name, second, particulars in rows:
        # The item's own string is taken, so that the row's can be freed.
        source = item.identifier if (item := certain.get(first)) else ends.find(first, place, "source")
        target = item.identifier if (item := certain.get(second)) else ends.find(second, place, "target")
        if not name:
            findings.append(Finding("unknown-type", "violation", "This row names no relationship. Fill it in.", place))
            continue
        if (found := directed.get(name)) is None:
            found = types.find(name, place)
            if found and (isinstance(name, TypeRow) or types.named(name) == [found]):
                directed[name] = found
        if found and source and target:
            type_, inverse = found
            if inverse:
                relationships.append(InverseRow(target, type_, source, particulars.swapped(), place))
            else:  # this is faster than calling the class
                relationships.append(tuple.__new__(Relationship, (source, type_, target, particulars, place)))
    # Hashes take less memory than the pairs, and a chance collision only costs the closer look.
    if len(set(map(hash, map(Relationship.pair, relationships)))) == len(relationships):
        return relationships
    return list(_without_duplicates(relationships, findings))


def _statement(relationship: Relationship) -> tuple[tuple[str, str, str], tuple[str, ...]]:
    """What a row says, whatever its Id. Only a declared type may not be said once from each end."""
    pair, row = relationship.pair(), relationship.particulars
    start = relationship.target if isinstance(relationship, InverseRow) else relationship.source
    said = map(key, (row if pair[1] == relationship.source else row.swapped())._replace(id=""))
    return pair, (*said, "" if relationship.type.declared and relationship.type.place else start)


def _without_duplicates(relationships: list[Relationship], findings: list[Finding]) -> Iterator[Relationship]:
    for _, group in groupby(sorted(relationships, key=_statement), _statement):
        first, *repeats = rows = list(group)
        # Which one is kept must not depend on the order of the rows; which one is blamed may.
        yield min(rows, key=lambda row: (row.particulars.id, row.source, row.particulars, isinstance(row, InverseRow)))
        for source, type_, target, _particulars, place in repeats:
            message = (
                f"{source} {type_.source_name} {target} is recorded twice: also at {first.place}. "
                "Remove one, or give each its own dates."
            )
            details = {"source": source, "relationship": type_.source_name, "target": target}
            findings.append(Finding("duplicate", "violation", message, place, details))


class Ends:
    """Finds items by their identifiers, or else by `names`, and says why one is not found."""

    def __init__(
        self, items: dict[str, Item], ambiguous: set[str], findings: list[Finding], names: Names | None = None
    ) -> None:
        self._items, self._ambiguous, self._findings, self._names = items, ambiguous, findings, names
        self._problems: dict[str, str] = {}

    def find(self, end: str | Item, place: Place, which: str) -> str | None:
        if not isinstance(end, str):
            return end.identifier
        if end in self._items and end not in self._ambiguous:
            return self._items[end].identifier  # the item's own string, so that the row's can be freed
        if self._names and end not in self._ambiguous and (named := self._names.item(end)):
            return named.identifier
        message = f"This row is left out: its {which} {self.problem(end)}"
        self._findings.append(Finding("unknown-item", "violation", message, place))
        return None

    def problem(self, identifier: str) -> str:
        if identifier not in self._problems:
            self._problems[identifier] = self._problem(identifier)
        return self._problems[identifier]

    def _problem(self, identifier: str) -> str:
        if not identifier:
            return "is empty. Fill in an item's identifier."
        if identifier in self._ambiguous:
            return f"{quoted(identifier)} is the identifier of several items. Give each of them its own."
        if self._names and identifier in self._names:
            return self._names.problem(identifier)
        # The title is not repeated, since it may be private.
        if titled := self._by_title.get(key(identifier)):
            return f"is a title, not an identifier. Did you mean {quoted(titled)}?"
        advice = suggestion(identifier, self._identifiers.around(identifier), most=3)
        if self._names and not advice and (near := self._names.near(identifier)[:3]):
            items = listed(map(quoted, near), "or")
            return f"is no item's identifier or name. It is close to the name of {items}. Correct it, or add the item."
        return f"{quoted(identifier)} is not an item's identifier.{advice or ' Correct it, or add the item.'}"

    @cached_property
    def _identifiers(self) -> ManyNames:
        return ManyNames(self._items)

    @cached_property
    def _by_title(self) -> dict[str, str]:
        return {key(title): name for name, item in self._items.items() for _, title in item.entries("Title")}
