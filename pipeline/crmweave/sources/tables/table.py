"""A table's rows, from a text file or a sheet, as a header and columns of equal length."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress, islice, repeat, zip_longest
from typing import NamedTuple

from crmweave.findings import Finding, Place
from crmweave.sources.tables import limits
from crmweave.sources.tables.cells import tidy
from crmweave.sources.tables.header_row import is_second_header
from crmweave.words import listed


class Grid(NamedTuple):
    """Cells as they stand in a file or a sheet."""

    place: Place
    rows: list[list[str]]
    header: int | None
    lines: Sequence[int] | None = None


@dataclass(frozen=True, slots=True)
class Table:
    place: Place  # of the header
    headers: list[str]
    second_headers: list[str]  # all empty unless there is a second row of them
    columns: list[Sequence[str]]  # one for each header; the cells are not yet trimmed
    places: list[Place]  # one for each row
    overfull: set[int]  # rows with text beyond the last header
    overlong: dict[int, int]  # rows with more cells than is usual here, if only empty ones: how many


def table_of(grid: Grid, findings: list[Finding]) -> Table:
    """Blank rows go without a word; any other row that is not a record gets a finding."""
    if grid.header is None:
        return Table(grid.place, [], [], [], [], set(), {})
    file, _, _, part = grid.place
    every = zip(repeat(file), range(1, len(grid.rows) + 1), grid.lines or repeat(None), repeat(part))
    filled = list(map(bool, map(str.strip, map("".join, grid.rows))))
    rows = list(compress(grid.rows, filled))
    places = list(map(Place._make, compress(every, filled)))

    above = sum(filled[: grid.header])
    header, place, second = rows[above], places[above], []
    if above:
        message = f"The header is in row {place.row}. What stands above it was not read."
        findings.append(Finding("header", "info", message, places[0]))
    del rows[: above + 1], places[: above + 1]
    if rows and is_second_header(header, rows[0]):
        second = rows.pop(0)
        findings.append(Finding("header", "info", "This row was read as a second header.", places.pop(0)))
    if len(header) > 1 and header in rows:  # as in exports that were joined end to end
        records = [row != header for row in rows]
        again = rows_named(at for at, record in zip(places, records, strict=True) if not record)
        findings.append(Finding("header", "info", f"The header stands again in {again}.", place))
        rows, places = list(compress(rows, records)), list(compress(places, records))

    pairs = [(tidy(one), tidy(two)) for one, two in zip_longest(header, second, fillvalue="")]
    while pairs and not any(pairs[-1]):
        pairs.pop()
    width = len(pairs)
    if width * len(rows) > limits.CELLS:
        raise limits.too_many_cells(limits.CELLS, grid.place)
    overfull, overlong = _surplus(rows, width, len(header))
    columns: list[Sequence[str]] = list(islice(zip_longest(*rows, fillvalue=""), width))
    columns += [("",) * len(rows)] * (width - len(columns))
    return Table(place, [p[0] for p in pairs], [p[1] for p in pairs], columns, places, overfull, overlong)


def _surplus(rows: list[list[str]], width: int, header_cells: int) -> tuple[set[int], dict[int, int]]:
    lengths = sorted(map(len, rows))
    if not rows or lengths[-1] <= width:
        return set(), {}
    usual = max(header_cells, lengths[(len(rows) - 1) // 2])
    overfull = {index for index, row in enumerate(rows) if "".join(row[width:]).strip()}
    return overfull, {index: len(row) - usual for index, row in enumerate(rows) if len(row) > usual}


def shifted_row(place: Place, consequence: str = "") -> Finding:
    return Finding(
        "row",
        "violation",
        "This row has more cells than the header, so its values may stand in the wrong columns. "
        f"The surplus cells were not read{consequence}. "
        "Put quotation marks around a value that holds the delimiter, or give the last column a header.",
        place,
    )


def rows_named(places: Iterable[Place], most: int = 20) -> str:
    numbers = [str(place.row) for place in places]
    more = [f"{len(numbers) - most:,} more"] if len(numbers) > most else []
    return f"{'row' if len(numbers) == 1 else 'rows'} {listed(numbers[:most] + more)}"


def column_letters(index: int) -> str:
    """A column as a spreadsheet names it: 0 is A, 26 is AA."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
