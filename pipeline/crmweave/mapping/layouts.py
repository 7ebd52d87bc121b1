"""What to do with each field of a record, worked out once for each kind of item and combination of fields."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from operator import itemgetter
from typing import Any, NamedTuple

from crmweave.archive.model import Archive, Field, Item, precedence
from crmweave.archive.settings import DateOrder, FieldChoice, Settings
from crmweave.dates import column_order
from crmweave.mapping.columns.kinds import Kinds
from crmweave.mapping.columns.model import ON_RECORD_ALONE, Meaning
from crmweave.rdf.crm_paths import read_path
from crmweave.rdf.ontology import crm
from crmweave.shipped import shipped_toml
from crmweave.words import key


class Column(NamedTuple):
    heading: Field
    choice: FieldChoice
    hierarchical: bool
    date_order: DateOrder | None
    holds_dates: bool
    reason: str = ""  # why it has that choice, as a clause in plain words; it quotes no value


class Decision(NamedTuple):
    """What one field was taken to mean for one kind of item."""

    kind: str  # "works", "actors", "places", "events" or "unknown"
    column: Column
    items: int
    suggestion: FieldChoice | None  # for a field left on the record: a choice that could state nothing false


class Layout(NamedTuple):
    columns: tuple[Column, ...]
    titles: tuple[Field, ...]
    types: tuple[Field, ...]
    subjects: tuple[Field, ...]
    patterns: frozenset[str]


def field_choices(settings: Settings) -> dict[str, FieldChoice]:
    """By the key of the field's name, in the order in which fields count."""
    defaults: dict[str, Any] = shipped_toml("mappings/fields.toml")["fields"]
    choices = {
        key(name): FieldChoice(line) if isinstance(line, str) else FieldChoice(**line)
        for name, line in defaults.items()
    }
    return choices | {key(name): choice for name, choice in settings.fields.items()}


def holds_dates(choice: FieldChoice) -> bool:
    if choice.path:
        return crm.E52_Time_Span in read_path(choice.path)[-2:]
    return shipped_toml(f"mappings/patterns/fields/{choice.pattern}.toml").get("holds") == "dates"


def values_under(item: Item, headings: tuple[Field, ...]) -> tuple[str, ...]:
    if len(headings) == 1:
        return item.fields[headings[0]]
    return tuple(value for heading in headings for value in item.fields[heading])


def alike_under(items: list[Item], headings: Sequence[Field]) -> Iterable[list[Item]]:
    """The items, grouped by their own class and their values under headings that they all have."""
    values = itemgetter(*headings) if headings else len
    groups = defaultdict(list)
    for item in items:
        groups[item.crm_class, values(item.fields)].append(item)
    return groups.values()


class Layouts:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._choices = field_choices(archive.settings)
        self._chosen = set(map(key, archive.settings.fields))
        self._rank = {name: rank for rank, name in enumerate(self._choices)}
        self._hierarchical = set(map(key, archive.settings.fields_with_levels))
        self._kinds = Kinds(archive.settings.classes, lambda heading: self._by_name(heading).choice.pattern)
        self._layouts: dict[tuple[str, tuple[Field, ...]], Layout] = {}
        self._columns: dict[tuple[str, Field], Column] = {}
        self._meanings: dict[str, dict[Field, Meaning]] = {}

    def of(self, item: Item) -> Layout:
        return self._by_item.get(item) or self.of_other(item)

    def of_other(self, record: Item) -> Layout:
        """For a record such as a collection's. This does not index the items."""
        return self._layout(self._kinds.of(record), tuple(record.fields))

    def groups(self, archive: Archive) -> Iterator[tuple[Layout, list[Item]]]:
        """An archive's items, in groups that have one layout and their headings in one order."""
        if archive is self._archive:
            return ((self._layout(*group), items) for group, items in self._groups.items())
        return ((self.of(item), [item]) for item in archive.items.values())

    def kind_of(self, item: Item) -> str:
        """The kind of item, as in `Decision.kind`."""
        return self._kinds.of(item)

    def decisions(self) -> list[Decision]:
        """For each kind of item and each heading that an item of that kind has."""
        from crmweave.mapping.columns.meanings import suggestion

        found = []
        for kind in sorted({kind for kind, _ in self._groups}):
            for heading, items in sorted(self._holders(kind).items()):
                column = self._column(kind, heading)
                is_open = column.choice.pattern == "none" and key(heading.name) not in self._chosen
                found.append(Decision(kind, column, len(items), suggestion(heading, items) if is_open else None))
        return found

    @cached_property
    def _groups(self) -> dict[tuple[str, tuple[Field, ...]], list[Item]]:
        """The items, by their kind and their headings."""
        by_headings = defaultdict(list)
        for item in self._archive.items.values():
            by_headings[tuple(item.fields)].append(item)
        groups: dict[tuple[str, tuple[Field, ...]], list[Item]] = defaultdict(list)
        for headings, items in by_headings.items():
            for some in alike_under(items, self._kinds.telling(headings)):
                groups[self._kinds.of(some[0]), headings] += some
        return groups

    @cached_property
    def _by_item(self) -> dict[Item, Layout]:
        layouts: dict[Item, Layout] = {}
        for (kind, headings), items in self._groups.items():
            layouts |= dict.fromkeys(items, self._layout(kind, headings))
        return layouts

    def _holders(self, kind: str) -> dict[Field, list[Item]]:
        """The items of this kind that have each heading."""
        holders: dict[Field, list[Item]] = defaultdict(list)
        for (own_kind, headings), items in self._groups.items():
            for heading in headings if own_kind == kind else ():
                holders[heading] += items
        return holders

    def _layout(self, kind: str, headings: tuple[Field, ...]) -> Layout:
        def position(heading: Field) -> tuple[object, ...]:
            name = key(heading.name)
            return self._rank.get(name, len(self._rank)), name, precedence(heading), heading.name

        if (kind, headings) not in self._layouts:
            # Sorted, so that the order of a table's columns makes no difference to the graph.
            columns = tuple(self._column(kind, heading) for heading in sorted(headings, key=position))
            titles, types, subjects = (
                tuple(column.heading for column in columns if column.choice.pattern == pattern)
                for pattern in ("title", "type", "subject")
            )
            patterns = frozenset(column.choice.pattern for column in columns)
            self._layouts[kind, headings] = Layout(columns, titles, types, subjects, patterns)
        return self._layouts[kind, headings]

    def _column(self, kind: str, heading: Field) -> Column:
        if (kind, heading) not in self._columns:
            if kind not in self._meanings:
                self._meanings[kind] = self._decide(kind)
            choice, reason = self._meanings[kind].get(heading) or self._by_name(heading)
            order = self._archive.settings.date_order
            if holds_dates(choice) and not order:
                order = self._date_order(heading)
            self._columns[kind, heading] = Column(
                heading, choice, key(heading.name) in self._hierarchical, order, holds_dates(choice), reason
            )
        return self._columns[kind, heading]

    def _date_order(self, heading: Field) -> DateOrder | None:
        groups = (items for (_, headings), items in self._groups.items() if heading in headings)
        return column_order({text for items in groups for item in items for text in item.fields[heading]})

    def _decide(self, kind: str) -> dict[Field, Meaning]:
        holders = self._holders(kind)
        named = {heading: self._by_name(heading) for heading in holders if key(heading.name) in self._choices}
        # With only standard names, each pattern once, there is nothing to weigh, and no more is loaded.
        patterns = {(key(heading.name), meaning.choice.pattern) for heading, meaning in named.items()}
        is_plain = len(named) == len(holders) and len(patterns) == len({pattern for _, pattern in patterns})
        # A date means different things of a person and of a group.
        is_plain &= kind != "actors" or "date" not in {pattern for _, pattern in patterns}
        if is_plain and not any(item.crm_class for items in holders.values() for item in items):
            return named
        from crmweave.mapping.columns.meanings import decide

        return decide(kind, holders, named, {heading for heading in named if key(heading.name) in self._chosen})

    def _by_name(self, heading: Field) -> Meaning:
        name = key(heading.name)
        if name in self._chosen:
            by_crosswalk = heading.name in self._archive.crosswalk_fields
            return Meaning(self._choices[name], "its XML element means this" if by_crosswalk else "the settings say so")
        if name in self._choices:
            return Meaning(self._choices[name], "its header is a standard name")
        return Meaning(ON_RECORD_ALONE, "its header is not a standard name")
