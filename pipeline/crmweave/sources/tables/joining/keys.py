"""Finds the columns that name rows of another table, from the likeness of headers and the overlap of values."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from crmweave.archive.model import Field, Item
from crmweave.archive.settings import TableChoice
from crmweave.findings import Finding, unusable
from crmweave.sources.draft import Draft
from crmweave.sources.field_names import letters
from crmweave.sources.tables.joining.columns import as_key, column_for, is_for, keys_in, noun_of
from crmweave.sources.tables.kinds import Verdict, evidence_in, is_named_for_values, kinds_named
from crmweave.sources.tables.records import Records, first, plain, words_in
from crmweave.sources.tables.single import identifying_column, is_called
from crmweave.sources.tables.table import rows_named
from crmweave.values import roles
from crmweave.words import counted, listed, quoted, suggestion

_UNIQUE = 0.9  # a stray duplicate or blank does not stop a column from being a key
_OVERLAP = 0.5
_SAME_NAME, _NAMES_TABLE, _NAMES_KIND, _VALUES_ONLY = 4, 3, 2, 1  # how alike two headers are


@dataclass(eq=False)
class Part:
    """One of several tables, and what has been decided about it."""

    table: Records
    draft: Draft  # its findings and names, which count only if the table is used
    choice: TableChoice
    verdict: Verdict
    keeps_identifiers: bool = False  # it is the table that the first release read
    is_items: bool = False  # it is that table, and is named so; or it stands for a missing table of items
    has_flags: bool = False  # a column of it may say which rows are public
    joins: list["Join"] = field(default_factory=list)
    uses: dict[str, str] = field(default_factory=dict)  # see TableUse.columns
    gives: dict[Field, None] = field(default_factory=dict)  # the fields that it gives to items
    _indexes: dict[Field, dict[str, list[Item]]] = field(default_factory=dict)

    @property
    def kind(self) -> str:
        return self.verdict.kind

    @cached_property
    def keys(self) -> list[Field]:
        """The columns that may identify its rows, the likeliest first."""
        table = self.table
        if chosen := self.column(self.choice.key):
            return [chosen]
        rows = table.public or table.rows
        named = [identifying_column(table), *(column for column in table.fields if is_for("key", column))]
        found = []
        for column in dict.fromkeys(filter(None, [*named, *table.shown[:1]])):
            if rows and len({first(row, column) for row in rows} - {""}) >= _UNIQUE * len(rows):
                found.append(column)
        return found

    @cached_property
    def label(self) -> Field | None:
        shown = self.table.shown
        return column_for("label", shown) or next((c for c in shown if evidence_in(c.name, "works") == "title"), None)

    def column(self, name: str) -> Field | None:
        return next((each for each in self.table.fields if name and letters(each.name) == letters(name)), None)

    def index(self, column: Field) -> dict[str, list[Item]]:
        """All its rows, private ones too, by their values in a column."""
        if column not in self._indexes:
            found = defaultdict(list)
            for row in self.table.rows:
                if text := first(row, column):
                    found[as_key(text)].append(row)
            self._indexes[column] = dict(found)
        return self._indexes[column]

    def index_by_identifier(self, key: Field) -> None:
        """For rows whose key was made up, and so is no field of theirs."""
        self.keys, self._indexes[key] = [key], {row.identifier: [row] for row in self.table.rows}

    def other_columns(self) -> list[Field]:
        """Those that point to no other table."""
        return [column for column in self.table.fields if all(join.column != column for join in self.joins)]


class Join(NamedTuple):
    column: Field
    target: Part
    key: Field
    likeness: int
    overlap: float

    def rows(self, row: Item) -> tuple[list[Item], list[str]]:
        """The rows that a row names, and the keys that name none or several."""
        index = self.target.index(self.key)
        whole = as_key(first(row, self.column))
        found, lost = [], []
        for text in [whole] if whole in index and len(row.fields[self.column]) == 1 else keys_in(row, self.column):
            matches = index.get(text, [])
            # Rows with one identifier and one title repeat a record. Any others are not known to be the same thing.
            same = len({(each.identifier, each.public) for each in matches}) == 1
            if len(matches) == 1 or (same and self._are_one(matches)):
                found.append(min(matches, key=lambda each: sorted(each.fields.items())))
            elif text != "0":  # a database's way to say none
                lost.append(text)
        return found, lost

    def _are_one(self, rows: Sequence[Item]) -> bool:
        languages = {frozenset(column.language for column in row.fields) for row in rows}
        return len(languages) == len(rows) or len({first(row, self.target.label) for row in rows}) == 1

    def described(self) -> str:
        return f"names a row of {quoted(self.target.table.name)} by its {quoted(self.key.name)}"

    def unmatched(self, rows: Sequence[Item], consequence: str) -> Iterator[Finding]:
        """One finding for all the rows. It quotes no key, since that may be private."""
        if rows:
            message = (
                f"{quoted(self.column.name)} matches no single {quoted(self.key.name)} of "
                f"{quoted(self.target.table.name)} in {counted(len(rows), 'row')}: "
                f"{rows_named(row.place for row in rows)}. {consequence} Correct the key, or add the row that it names."
            )
            yield Finding("unknown-key", "warning", message, rows[0].place)


def possible_joins(part: Part, targets: Iterable[Part]) -> Iterator[Join]:
    chosen = {part.column(name): table for name, table in part.choice.joins}
    for target in targets:
        for column in part.table.fields if target is not part else ():
            if column in chosen and not (chosen[column] and is_called(target.table.place, chosen[column])):
                continue
            found = []
            for key in target.keys:
                likeness = _likeness(part, column, target, key)
                if likeness or column in chosen:
                    overlap = _overlap(part, column, target.index(key), likeness)
                    enough = overlap > 0 if likeness >= _NAMES_TABLE else overlap >= _OVERLAP
                    # Where keys are given the same name, a table whose keys all fail to match is still joined.
                    if enough or column in chosen or (likeness == _SAME_NAME and is_for("key", column)):
                        found.append(Join(column, target, key, likeness, overlap))
            if found:
                yield max(found, key=_merit)


def best_joins(part: Part, joins: Iterable[Join], findings: list[Finding]) -> list[Join]:
    """One for each column. Two that are equally likely stop the run."""
    by_column = defaultdict(list)
    for join in joins:
        by_column[join.column].append(join)
    chosen = []
    for column in filter(by_column.__contains__, part.table.fields):
        best, *others = sorted(by_column[column], key=_merit, reverse=True)
        if (rivals := [other for other in others if _merit(other) == _merit(best)]) and best.overlap:
            names = [each.target.table.name for each in (best, *rivals)]
            lines = (settings_line(part, f"{{ joins = {{ {_toml(column.name)} = {_toml(n)} }} }}") for n in names)
            message = (
                f"{quoted(column.name)} may name the rows of {listed(map(quoted, names), 'or')}. "
                "In crmweave.toml, under [tables], write one of these:\n" + "\n".join(lines)
            )
            findings.append(unusable(message, part.table.place))
        chosen.append(best)
    return chosen


def check_choice(part: Part, parts: Sequence[Part]) -> Iterator[Finding]:
    for column, table in part.choice.joins:
        if not part.column(column):
            advice = suggestion(column, (each.name for each in part.table.fields))
            yield unusable(f"[tables] joins {quoted(column)}, which is no column here.{advice}", part.table.place)
        elif table and all(join.column != part.column(column) for join in part.joins):
            advice = suggestion(table, {other.table.name for other in parts} - {table})
            message = f"[tables] joins {quoted(column)} to {quoted(table)}, which is no table of items with a key."
            yield unusable(message + advice, part.table.place)


def settings_line(part: Part, value: str) -> str:
    return f"{_toml(part.table.name)} = {value}"


def _toml(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _merit(join: Join) -> tuple[bool, int, float]:
    return join.overlap >= _OVERLAP, join.likeness, round(join.overlap, 1)


def _likeness(part: Part, column: Field, target: Part, key: Field) -> int:
    name, noun, key_name = plain(column.name), noun_of(column), plain(key.name)
    if is_for("bare_key", column):
        # Every table has its own "id". Only in a table of further values may it be another table's.
        is_further = is_named_for_values(part.table.name) or not (part.label or part.verdict.by_name)
        is_only = sum(is_for("key", each) for each in part.table.fields) == 1
        return _VALUES_ONLY if name == key_name and is_further and is_only else 0
    if key == target.label and not is_for("key", column):
        return 0  # the mapping finds an item by its name
    if _points_back(part, target, key):
        return 0
    if name == key_name:
        return _SAME_NAME
    if not (is_for("key", key) or key == target.keys[0]):
        return 0
    if not is_for("bare_key", key) and (name.endswith(key_name) or noun == noun_of(key)):
        return _NAMES_TABLE
    words = (*words_in(target.table.name), plain(target.table.name))
    if len(noun) > 2 and any(word.startswith(noun) and len(word) <= len(noun) + 2 for word in words):
        return _NAMES_TABLE if is_for("key", column) else _NAMES_KIND
    if target.kind in _kinds_meant(column):
        return _NAMES_KIND
    return _VALUES_ONLY if is_for("key", column) and column not in part.keys[:1] and noun else 0


def _points_back(part: Part, target: Part, key: Field) -> bool:
    """A work's `Artist ID` names an artist, even where no two works share one and it could identify the works."""
    is_other_kind = part.verdict.by_name and part.kind != target.kind and part.choice.kind != "values"
    return is_other_kind and key != target.keys[0] and part.kind in _kinds_meant(key)


def _kinds_meant(column: Field) -> set[str]:
    noun = noun_of(column)
    return {*kinds_named(column.name), *kinds_named(noun), *(["actors"] if roles.known(noun) else [])}


def _overlap(part: Part, column: Field, index: dict[str, list[Item]], likeness: int) -> float:
    """The share of the column's distinct values that are keys there."""
    texts = {as_key(text) for text in part.table.counts(column)}
    texts = texts or {as_key(first(row, column)) for row in part.table.rows} - {""}
    if texts.isdisjoint(index):
        texts = {text for row in part.table.public for text in keys_in(row, column)}
    found = texts & index.keys()
    if likeness == _VALUES_ONLY and not is_for("bare_key", column) and all(map(str.isdigit, found)):
        return 0  # numbers match by chance
    return len(found) / max(1, len(texts - {"0"} | found))
