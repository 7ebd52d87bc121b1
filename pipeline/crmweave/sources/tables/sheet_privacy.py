"""What a sheet's hidden, merged and valueless cells mean for privacy."""

from collections.abc import Sequence

from crmweave.archive.model import Item
from crmweave.findings import Finding
from crmweave.sources.tables.guarded_columns import GuardedColumns
from crmweave.sources.tables.sheet_marks import covered
from crmweave.sources.tables.table import Table, column_letters, rows_named
from crmweave.words import listed, quoted

NO_VALUE = "#N/A"
_MOST_NAMED = 20


def mark_unknown_flags(table: Table, flags: Sequence[int]) -> None:
    """An error, a merged cell or a formula with no saved value reads as a blank, and a blank may mean public."""
    if not (marks := table.marks) or not table.places:
        return
    numbers = _row_indexes(table)
    for flag in flags:
        valueless, merged = (
            covered((rows for rows, columns in areas if flag in columns), numbers[-1] + 1)
            for areas in (marks.valueless, marks.merged)
        )
        table.columns[flag] = [
            NO_VALUE if number in valueless or (number in merged and not text) else text
            for number, text in zip(numbers, table.columns[flag], strict=True)
        ]


def hidden_but_published(table: Table, guarded: GuardedColumns, items: Sequence[Item] | None) -> list[Finding]:
    """Warnings that name rows and columns, and quote no cell but an identifier. `items` has one for each row."""
    if not (marks := table.marks) or not table.places:
        return []
    public = [row for row in range(len(table.places)) if items is None or items[row].public]
    if not public:
        return []
    messages = []
    if marks.hidden:
        messages.append("This sheet is hidden, but it is read and published. Delete it if it is not meant to be.")
    numbers = _row_indexes(table)
    hidden_rows = covered(marks.hidden_rows, numbers[-1] + 1)
    if rows := [row for row in public if numbers[row] in hidden_rows]:
        named = [quoted(items[row].identifier) for row in rows[:_MOST_NAMED] if items and items[row].identifier]
        messages.append(
            f"What is hidden or filtered out in {rows_named(table.places[row] for row in rows)}"
            f"{f' ({listed(named)})' if named else ''} is published all the same. "
            "To withhold a row, write no in a Public column."
        )
    for index in sorted(covered(marks.hidden_columns, len(table.headers)) - {*guarded.flags, *guarded.private}):
        if (header := table.headers[index]) and any(table.columns[index][row] for row in public):
            messages.append(
                f"Column {column_letters(index)}, {quoted(header)}, is hidden, but it is published all the same. "
                f"To withhold it, change its header to {quoted(f'{header} (private)')}."
            )
    return [Finding("hidden", "warning", message, table.place._replace(row=None)) for message in messages]


def _row_indexes(table: Table) -> list[int]:
    """Where each record stands in the sheet, counting from 0."""
    return [(place.row or 0) - 1 for place in table.places]
