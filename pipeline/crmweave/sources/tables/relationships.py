"""The tables whose columns are fixed: relationships, their types and their rules."""

from collections.abc import Container, Sequence
from itertools import repeat

from crmweave.archive.model import NO_PARTICULARS, PARTICULARS_HEADERS, Particulars
from crmweave.archive.settings import Settings
from crmweave.findings import Finding, InputError, unusable
from crmweave.shipped import shipped_toml
from crmweave.sources.draft import Draft, RelationshipRow, RuleRow, TypeRow
from crmweave.sources.field_names import letters
from crmweave.sources.tables import cells, repairs
from crmweave.sources.tables.headers import heading
from crmweave.sources.tables.privacy import deciding_columns, private_rows
from crmweave.sources.tables.table import Table, column_letters, rows_named, shifted_row, swallowing_row
from crmweave.words import listed, nearest, quoted, suggestion

_ENDS = ("Source", "Relationship", "Target")
_FROM_TO = (("Begin", "from"), ("End", "to"))
_NUMBERS = ("id", "order", "source_rule_id", "target_rule_id", "directives")


def read_relationships(table: Table, settings: Settings, draft: Draft) -> list[RelationshipRow]:
    """Findings go into the draft, whose items must be read first."""
    identifiers, findings = {item.identifier for item in draft.items}, draft.findings
    headings = list(map(heading, table.headers))
    flags = deciding_columns(headings, table.columns, settings.visibility_field, of_items=False)
    draft.deciding.update(headings[index].field.name for index in flags)
    columns = _columns(table, "relationships", _ENDS, findings, read_elsewhere=flags)
    for name, column in columns.items():
        repaired = {}
        if name in ("Source", "Target"):
            repaired = repairs.whole_numbers(column, identifiers)
        elif name in ("Begin", "End"):
            repaired = repairs.dates(column, name, table.places, findings)
        elif name == "Id":
            repaired = repairs.identifiers(column)
        columns[name] = cells.texts(column, repaired)

    ends = [columns[name] for name in _ENDS]
    records = zip(table.places, *ends, _particulars(columns, len(table.places)), strict=True)
    rows = list(map(tuple.__new__, repeat(RelationshipRow), records))  # faster than calling the class

    left_out = private_rows(table, headings, flags, (), findings)
    if left_out:
        where = rows_named(table.places[row] for row in sorted(left_out))
        message = f"A relationship cannot be private, so whatever is not public here was left out altogether: {where}."
        findings.append(Finding("row", "warning", message, table.place))
    if flags:
        left_out |= table.swallowing  # their Public is that of another row
    for row in sorted({row for end in ends if not all(end) for row, text in enumerate(end) if not text}):
        blank = listed((name for name in _ENDS if not columns[name][row]), "or")
        message = f"This row has no {blank}, so it was left out. Fill it in, or delete the row."
        findings.append(Finding("row", "violation", message, table.places[row]))
        left_out.add(row)
    return [row for index, row in enumerate(rows) if index not in left_out] if left_out else rows


def read_types(table: Table, findings: list[Finding]) -> list[TypeRow]:
    columns = _columns(table, "relationship_types", ("id", "source_name", "target_name"), findings)
    return list(map(TypeRow, table.places, *_in_order(columns, TypeRow._fields[1:], len(table.places))))


def read_rules(table: Table, findings: list[Finding]) -> list[RuleRow]:
    columns = _columns(table, "relationship_rules", ("id", "rule"), findings)
    return list(map(RuleRow, table.places, *_in_order(columns, RuleRow._fields[1:], len(table.places))))


def _in_order(columns: dict[str, list[str]], names: Sequence[str], height: int) -> list[list[str]]:
    filled = {name: columns.get(name, [""] * height) for name in names}
    return [cells.texts(c, repairs.whole_numbers(c) if name in _NUMBERS else {}) for name, c in filled.items()]


def _particulars(columns: dict[str, list[str]], height: int) -> list[Particulars]:
    if columns.keys().isdisjoint(PARTICULARS_HEADERS):
        return [NO_PARTICULARS] * height
    rows = zip(*(columns.get(name, repeat("", height)) for name in PARTICULARS_HEADERS), strict=True)
    return [Particulars._make(row) if any(row) else NO_PARTICULARS for row in rows]


def column_positions(headers: Sequence[str], kind: str) -> dict[str, int]:
    """Where each column of this kind of table stands, by its proper name."""
    words = list(map(letters, headers))
    found: dict[str, int] = {}
    for name, others in shipped_toml("mappings/headers.toml")["columns"][kind].items():
        if word := next((word for word in map(letters, (name, *others)) if word in words), None):
            found[name] = words.index(word)
    return _paired(words, found) if kind == "relationships" else found


def _paired(words: list[str], found: dict[str, int]) -> dict[str, int]:
    """Without a column such as Target, the ends are the first pair of headers that belong together."""
    if "Source" in found and "Target" in found and words[found["Target"]] != "to":
        return found
    for pair in shipped_toml("mappings/tables.toml")["edges"]["ends"]:
        source, target = map(letters, pair)
        if source in words and target in words:
            dates = {name: words.index(word) for name, word in _FROM_TO if word in words and source != "from"}
            return dates | found | {"Source": words.index(source), "Target": words.index(target)}
    return found


def _columns(
    table: Table,
    kind: str,
    required: Sequence[str],
    findings: list[Finding],
    read_elsewhere: Container[int] = (),
) -> dict[str, list[str]]:
    """The tidied cells under each column's proper name."""
    if not table.headers:
        return {name: [] for name in required}
    spellings: dict[str, list[str]] = shipped_toml("mappings/headers.toml")["columns"][kind]
    found = column_positions(table.headers, kind)
    unread = [
        index for index in range(len(table.headers)) if index not in found.values() and index not in read_elsewhere
    ]

    if missing := [name for name in required if name not in found]:
        headers = [table.headers[index] for index in unread]
        raise InputError(unusable(_no_column(name, headers, required), table.place) for name in missing)
    for index in unread:
        if any(table.columns[index]):
            header = table.headers[index]
            advice = suggestion(header, spellings.keys() - found.keys())
            message = f"Column {column_letters(index)}, {quoted(header)}, was not read."
            message += advice or f" This table has one each of {listed(spellings)}."
            findings.append(Finding("header", "warning", message, table.place))
    findings += (shifted_row(table.places[row]) for row in sorted(table.overfull))
    findings += (swallowing_row(table.places[row]) for row in sorted(table.swallowing))
    return {name: table.columns[index] for name, index in found.items()}


def _no_column(name: str, headers: Sequence[str], required: Sequence[str]) -> str:
    if near := nearest(name, headers):
        return f"There is no column {quoted(name)}. If {quoted(near[0])} is meant, rename it."
    return f"There is no column {quoted(name)}. The header must name {listed(required)}."
