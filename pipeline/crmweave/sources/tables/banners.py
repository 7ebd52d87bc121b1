"""A mark of privacy that stands above the header, as in a row of group headings."""

import json
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from crmweave.archive.settings import Settings
from crmweave.findings import Finding, unusable
from crmweave.sources.field_names import letters
from crmweave.sources.tables.items import headings_of, private_columns
from crmweave.sources.tables.privacy import privacy_columns
from crmweave.sources.tables.privacy_words import is_marked_private, sense_of
from crmweave.sources.tables.table import Grid, Table, column_letters
from crmweave.words import listed, quoted


def rows_above(grid: Grid) -> tuple[list[list[str]], Grid]:
    """The rows above the header, and a grid that still has them."""
    rows = iter(grid.rows)
    above = list(islice(rows, grid.header or 0))
    return [cells for _, cells in above], grid._replace(rows=chain(above, rows))


def unheeded_marks(above: Sequence[Sequence[str]], table: Table, settings: Settings) -> Iterator[Finding]:
    """A mark may reach as far as the next heading in its row. The user must say of each such column what it is."""
    for number, cells in enumerate(above, 1):
        starts = [index for index, cell in enumerate(cells) if cell.strip()]
        for start, end in zip(starts, [*starts[1:], len(table.headers)], strict=False):
            if not is_marked_private(cells[start]):
                continue
            place = table.place._replace(row=number, line=None)
            if starts == [0]:  # a title, which may as well be "Private papers of Ann Pell"
                if sense_of(cells[0]).kind == "plain":
                    message = (
                        "This title calls the table private, but a title hides nothing. "
                        "To keep rows private, add a Public column and write no in it."
                    )
                    yield Finding("visibility", "warning", message, place)
            elif names := _unsettled(table, range(start, min(end, len(table.headers))), settings):
                line = json.dumps(names, ensure_ascii=False)
                yield unusable(
                    f"Cell {column_letters(start)}{number}, above the header, may mark {listed(map(quoted, names))} as "
                    "private. In crmweave.toml, above any [heading], name each of them in one of these lines:\n"
                    f"private_fields = {line}\npublic_fields = {line}",
                    place,
                )


def _unsettled(table: Table, columns: range, settings: Settings) -> list[str]:
    headings = headings_of(table, settings, [])
    private, flags = private_columns(headings, settings), privacy_columns(headings)
    released = set(map(letters, settings.public_fields))
    fields = (headings[index].field for index in columns if index not in flags)
    return [f.name for f in dict.fromkeys(fields) if f.name and f not in private and letters(f.name) not in released]
