"""The columns that describe a value, such as `Creator > role`, or the item itself, such as `Item > parent`."""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence

from crmweave.archive.model import DETAILS, Field, Item, with_details
from crmweave.findings import Finding, unusable
from crmweave.sources.field_names import letters
from crmweave.sources.tables import cells, repairs
from crmweave.sources.tables.cells import Values
from crmweave.sources.tables.headers import Detail, Heading, heading
from crmweave.sources.tables.table import Table, column_letters, rows_named
from crmweave.words import key, quoted

_WHOLE_NUMBER = re.compile(r"([-+]?[0-9]{1,18})(?:\.0+)?")
_AUTHORITY_STARTS = ("http://", "https://", "urn:", "info:", "ark:")


class DetailError(ValueError):
    """A cell cannot describe its values. The message completes a sentence about the column, and quotes no cell."""


def attached(headings: list[Heading], as_typed: Sequence[Heading], in_settings: Container[str]) -> list[Heading]:
    """Finds what each such column describes. One that describes nothing, or that the settings name, is a field."""
    columns: dict[int, int] = {}
    for index, each in enumerate(as_typed):
        if not (detail := each.detail) or letters(each.field.name) in in_settings:
            continue
        if detail.name not in DETAILS:
            if not detail.private:
                columns[index] = index
            continue
        for column in reversed(range(index)):
            if not as_typed[column].detail and _describes(detail, headings[column], as_typed[column]):
                columns[index] = column
                break
    # Of two role columns after one Creator, either may be meant for an earlier Creator.
    claims = Counter((column, detail.name) for i, column in columns.items() if (detail := as_typed[i].detail))
    found = list(headings)
    for index, each in enumerate(as_typed):
        if detail := each.detail:
            described = columns.get(index)
            if described is None or claims[described, detail.name] > 1:
                found[index] = Heading(headings[index].field, detail=detail)
            else:
                of = Field("Item") if described == index else headings[described].field
                field = of._replace(name=f"{of.name} > {detail.name}")
                found[index] = Heading(field, literal=True, detail=detail._replace(column=described))
    return found


def _describes(detail: Detail, settled: Heading, as_typed: Heading) -> bool:
    wanted, field = heading(detail.of).field, settled.field
    return (
        key(wanted.name) in (key(field.name), key(as_typed.field.name))
        and (wanted.language or detail.language) in ("", field.language)
        and (field.private or not (wanted.private or detail.private))
        and settled.holds_values
    )


def detail_columns(headings: Sequence[Heading]) -> dict[int, dict[str, int]]:
    """For each column of values that has details, the column of each detail."""
    found: dict[int, dict[str, int]] = defaultdict(dict)
    for index, each in enumerate(headings):
        if each.detail and each.detail.column is not None and each.detail.name in DETAILS:
            found[each.detail.column][each.detail.name] = index
    return dict(found)


def item_columns(headings: Sequence[Heading]) -> dict[str, int]:
    """Where `Item > class`, `Item > parent` and `Item > order` stand, by their last words."""
    return {each.detail.name: i for i, each in enumerate(headings) if each.detail and each.detail.column == i}


def header_findings(table: Table, headings: Sequence[Heading], in_settings: Container[str]) -> Iterator[Finding]:
    own = item_columns(headings)
    for index, each in enumerate(headings):
        if not (detail := each.detail) or letters(each.field.name) in in_settings:
            continue
        called = f"Column {column_letters(index)}, {quoted(each.field.name)},"
        if detail.column is None:
            advice = (
                f"Put it after a {quoted(detail.of)} column with the same privacy and no other {detail.name}."
                if detail.name in DETAILS
                else f"An item's {detail.name} is public or private with the item, so remove the word that marks the "
                "column as private."
            )
            yield Finding(
                "header",
                "warning",
                f"{called} describes nothing, so it was read as an ordinary field. {advice}",
                table.place,
            )
        elif detail.column == index != own[detail.name]:
            yield unusable(f"{called} occurs twice, but an item has one {detail.name}. Remove one.", table.place)


def spread(name: str, cell: str, count: int, separators: Values) -> Values:
    """What a cell under `Creator > role`, or its like, says of each of `count` values. Raises DetailError."""
    given = cells.split(cell, separators, blanks=True)
    if not any(given):
        return ("",) * count
    if not count:
        raise DetailError("has no value to describe")
    if name == "authority" and not all(" " not in t and t.lower().startswith(_AUTHORITY_STARTS) for t in given if t):
        raise DetailError("must be a whole address, such as http://www.wikidata.org/entity/Q42")
    if len(given) >= count and not any(given[count:]):
        return given[:count]
    if len(given) == 1 and name != "authority":
        return given * count
    for_all = "" if name == "authority" else ", or one for all"
    raise DetailError(f"must have one entry for each value{for_all}")


def order_in(text: str) -> int:
    if not (number := _WHOLE_NUMBER.fullmatch(text)):
        raise DetailError("must be a whole number")
    return int(number[1])


class Details:
    """Reads these columns of one table. A cell that cannot be used becomes a value of a field named as its column."""

    def __init__(self, table: Table, headings: Sequence[Heading], secret: Container[Field]) -> None:
        self._table, self._headings, self._secret = table, headings, secret
        self._columns = detail_columns(headings)
        self._unused: dict[tuple[int, str], list[int]] = defaultdict(list)  # rows, by column and problem

    def added_to(self, column: int, values: list[Values], separators: Values) -> list[Values]:
        if not (columns := self._columns.get(column)):
            return values
        described = list(values)
        for row, texts in enumerate(zip(*(self._table.columns[index] for index in columns.values()), strict=True)):
            if any(texts):
                found = {}
                for (name, index), text in zip(columns.items(), texts, strict=True):
                    try:
                        found[name] = spread(name, text, len(values[row]), separators)
                    except DetailError as error:
                        self._unused[index, str(error)].append(row)
                described[row] = described_values(values[row], found)
        return described

    def complete(self, items: Sequence[Item], findings: list[Finding]) -> None:
        """Gives the items, one for each row, their class, parent and order, and the cells that were not used."""
        for name, index in item_columns(self._headings).items():
            column = self._table.columns[index]
            repaired = repairs.whole_numbers(column, {item.identifier for item in items}) if name == "parent" else {}
            for row, (item, text) in enumerate(zip(items, cells.texts(column, repaired), strict=True)):
                if name == "class":
                    item.crm_class = text
                elif name == "parent":
                    item.parent = text
                elif text:
                    try:
                        item.order = order_in(text)
                    except DetailError as error:
                        self._unused[index, str(error)].append(row)
        for (index, problem), rows in self._unused.items():
            field = self._headings[index].field
            field = field._replace(private=field in self._secret)
            for row in rows:
                kept = cells.split(self._table.columns[index][row], ())
                items[row].fields[field] = items[row].fields.get(field, ()) + kept
            places = [self._table.places[row] for row in rows]
            message = f"{quoted(field.name)} {problem}. In {rows_named(places)}, its text is kept as a field instead."
            findings.append(Finding("detail", "warning", message, places[0], {"field": field.name}))


def described_values(texts: Sequence[str], details: Mapping[str, Sequence[str]]) -> Values:
    return tuple(with_details(text, **{n: each[i] for n, each in details.items()}) for i, text in enumerate(texts))
