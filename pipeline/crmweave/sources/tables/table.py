"""A table's rows, from a text file or a sheet, as a header and columns of equal length."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, compress, count, islice, repeat, zip_longest
from statistics import median_low
from typing import NamedTuple

from crmweave.findings import Finding, InputError, Place
from crmweave.sources.tables import limits
from crmweave.sources.tables.cells import tidied, tidy
from crmweave.sources.tables.header_row import is_archivesspace, is_second_header
from crmweave.sources.tables.misplaced import swallows_rows
from crmweave.sources.tables.sheet_marks import SheetMarks
from crmweave.words import listed

# Rows are taken in batches that fit the processor's cache, and of equal texts only one is kept.
_BATCH = 256
_RARE = 20  # one row in this many
CLOSE_THE_QUOTE = "Look for a quotation mark that opens it and is not closed in its own row."

_Row = tuple[int | None, list[str]]  # its first line in a text file, and its cells


class Grid(NamedTuple):
    """Cells as they stand in a file or a sheet."""

    place: Place
    rows: Iterable[_Row]
    header: int | None
    delimiter: str = ""  # of a text file
    lines: Sequence[str] = ()  # of a text file
    marks: SheetMarks | None = None  # of a sheet
    # Filled as the rows are read: the first line of each with a stray quotation mark, and whether it has more lines.
    misquoted: dict[int, bool] | None = None


@dataclass(slots=True)
class Table:
    place: Place  # of the header
    headers: list[str] = field(default_factory=list)
    second_headers: list[str] = field(default_factory=list)  # empty texts, unless there is such a row
    columns: list[list[str]] = field(default_factory=list)  # of tidied cells, one for each header
    places: list[Place] = field(default_factory=list)  # one for each row
    overfull: set[int] = field(default_factory=set)  # rows with text beyond the last header
    overlong: dict[int, int] = field(default_factory=dict)  # how many cells, even empty, a row has too many
    short: dict[int, int] = field(default_factory=dict)  # how many cells a row has too few
    short_is_unusual: bool = False  # the file does not simply leave off empty cells at the end
    swallowing: set[int] = field(default_factory=set)  # rows with a cell that seems to hold further rows
    unopened: set[int] = field(default_factory=set)  # rows with a closing quotation mark that has no opening one
    misquoted: dict[int, bool] = field(default_factory=dict)  # as in Grid
    lengths: list[int] = field(default_factory=list)  # how many cells each row has
    above: list[str] = field(default_factory=list)  # the cells above the header
    header_cells: int = 0  # with any empty ones at its end
    delimiter: str = ""  # of a text file
    lines: Sequence[str] = ()  # of a text file
    marks: SheetMarks | None = None  # of a sheet


def table_of(grid: Grid, findings: list[Finding]) -> Table:
    """Blank rows go without a word; any other row that is not a record gets a finding."""
    if grid.header is None:
        return Table(grid.place)
    rows = iter(grid.rows)
    *above, (line, header) = islice(rows, grid.header + 1)
    place = grid.place._replace(row=grid.header + 1, line=line)
    if len(header) > limits.COLUMNS:
        message = f"The header has more than {limits.COLUMNS:,} columns, which is the limit. Check its line ends."
        raise InputError(message, place)
    if any("".join(cells).strip() for _, cells in above):
        findings.append(Finding("header", "info", "This is the header. Anything above it was not read.", place))

    batches = _batches(rows, place, header, findings)
    places, first = next(batches, ([], []))
    second = []
    if first and is_archivesspace(header) and first[0][0].strip().casefold() == "field name":
        del first[0]  # its labels say less than the codes: a dozen are "Publish?"
        findings.append(Finding("header", "info", "This row explains the header, and was not read.", places.pop(0)))
    elif first and is_second_header(header, first[0]):
        second = first.pop(0)
        findings.append(Finding("header", "info", "This row was read as a second header.", places.pop(0)))
    pairs = [(tidy(one), tidy(two)) for one, two in zip_longest(header, second, fillvalue="")]
    while pairs and not any(pairs[-1]):
        pairs.pop()
    table = Table(place, [one for one, _ in pairs], [two for _, two in pairs])
    table.lines = grid.lines
    table.above = [cell for _, cells in above for cell in cells if cell.strip()]
    table.header_cells, table.delimiter, table.marks = len(header), grid.delimiter, grid.marks
    table.lengths = lengths = _fill(table, chain([(places, first)], batches))
    table.misquoted = grid.misquoted or {}
    if lengths:
        _measure(table, lengths, len(header))
    if lengths and grid.delimiter:
        if swallows_rows(header, grid.delimiter, max(2, median_low(lengths))):
            raise InputError(f"A header seems to hold whole rows. {CLOSE_THE_QUOTE}", place)
        broken, quoted = _columns_with(table, "\n", '"')
        table.swallowing = _swallowing(table, broken, lengths, grid.delimiter)
        table.unopened = _unopened(table, quoted, grid.lines) if grid.lines else set()
    return table


def _batches(
    rows: Iterator[_Row], header_place: Place, header: list[str], findings: list[Finding]
) -> Iterator[tuple[list[Place], list[list[str]]]]:
    file, number, _, part = header_place
    numbers = count((number or 0) + 1)
    while batch := list(islice(rows, _BATCH)):
        lines, cells = zip(*batch, strict=True)
        numbered = tuple(islice(numbers, len(batch)))
        # Mostly a row's number is that of its line, and one object for both saves memory.
        every = zip(repeat(file), numbered, numbered if lines == numbered else lines, repeat(part))
        places = list(map(tuple.__new__, repeat(Place), every))  # thrice as fast as calling Place
        wanted = list(map(str.strip, map("".join, cells)))
        if len(header) > 1 and header in cells:  # as in exports that were joined end to end
            for index in (index for index, row in enumerate(cells) if row == header):
                wanted[index] = ""
                findings.append(Finding("header", "info", "This row repeats the header.", places[index]))
        if any(wanted):
            yield list(compress(places, wanted)), list(compress(cells, wanted))


def _fill(table: Table, batches: Iterable[tuple[list[Place], list[list[str]]]]) -> list[int]:
    """Returns how many cells each row has."""
    width = len(table.headers)
    columns: list[tuple[list[str], dict[str, str]]] = [([], {}) for _ in range(width)]
    lengths: list[int] = []
    for places, rows in batches:
        start = len(lengths)
        lengths += map(len, rows)
        if width * len(lengths) > limits.CELLS:
            raise limits.too_many_cells(limits.CELLS, table.place)
        if max(lengths[start:], default=0) > width:
            table.overfull.update(i for i, row in enumerate(rows, start) if "".join(row[width:]).strip())
        table.places += places
        across = chain(zip_longest(*rows, fillvalue=""), repeat(("",) * len(rows)))
        for (column, distinct), cells in zip(columns, across, strict=False):
            column += map(distinct.setdefault, cells, cells)
    table.columns = [tidied(column, distinct) for column, distinct in columns]
    return lengths


def _measure(table: Table, lengths: list[int], header_cells: int) -> None:
    width, median = len(table.headers), median_low(lengths)
    if max(lengths) > (usual := max(header_cells, median)):
        table.overlong = {index: length - usual for index, length in enumerate(lengths) if length > usual}
    if min(lengths) < (full := min(header_cells, max(width, median))):
        table.short = {index: full - length for index, length in enumerate(lengths) if length < full}
        whole = len(lengths) - len(table.short)
        padded = any(not text and row not in table.short for row, text in enumerate(table.columns[-1]))
        rare = whole > 1 and len(table.short) <= max(1, len(lengths) // _RARE)
        table.short_is_unusual = rare or (padded and whole >= len(table.short))


def _columns_with(table: Table, *marks: str) -> list[list[list[str]]]:
    """For each mark, the columns in which it occurs."""
    present = [[mark in text for mark in marks] for text in map("".join, table.columns)]
    return [[column for column, has in zip(table.columns, present, strict=True) if has[i]] for i in range(len(marks))]


def _unopened(table: Table, quoted: list[list[str]], lines: Sequence[str]) -> set[int]:
    ends = (compress(count(), map(str.endswith, column, repeat('"'))) for column in quoted)
    found = set()
    for column, rows in zip(quoted, ends, strict=True):
        for row in (row for row in rows if column[row].count('"') % 2):
            start = (table.places[row].line or 0) - 1
            written = "".join(lines[start : start + 1 + sum(each[row].count("\n") for each in table.columns)])
            doubled = column[row].rpartition("\n")[2].replace('"', '""')
            if doubled + '"' not in unicodedata.normalize("NFC", written):
                found.add(row)
    return found


def _swallowing(table: Table, broken: list[list[str]], lengths: list[int], delimiter: str) -> set[int]:
    rows = {row for column in broken for row, text in enumerate(column) if "\n" in text and delimiter in text}
    width = len(table.headers)
    # Where rows leave off their empty cells, a swallowed one may be as short as any.
    least = width if table.short_is_unusual else min((n for i, n in enumerate(lengths) if i not in rows), default=width)
    least = max(2, min(width, least))
    cells = {row: [table.columns[i][row] if i < width else "" for i in range(lengths[row])] for row in rows}
    return {row for row in rows if swallows_rows(cells[row], delimiter, least)}


def swallowing_row(place: Place, consequence: str = "") -> Finding:
    message = (
        f"A cell of this row seems to hold further rows, which were not read as rows{consequence}. {CLOSE_THE_QUOTE} "
        'If the cell is right, write it as ="…".'
    )
    return Finding("row", "warning", message, place)


def shifted_row(place: Place, consequence: str = "") -> Finding:
    return Finding(
        "row",
        "violation",
        "This row has more cells than the header, so its values may be in the wrong columns. "
        f"The surplus cells were not read{consequence}. Put quotation marks around a value that contains the "
        "delimiter (the comma or other character between columns), or give the last column a header.",
        place,
    )


def rows_named(places: Iterable[Place], most: int = 20) -> str:
    numbers = [str(place.row) for place in places]
    more = [f"{len(numbers) - most:,} more"] if len(numbers) > most else []
    return f"{'row' if len(numbers) == 1 else 'rows'} {listed(numbers[:most] + more)}"


def column_letters(index: int) -> str:
    """A column as a spreadsheet names it: 0 is A, 26 is AA."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
