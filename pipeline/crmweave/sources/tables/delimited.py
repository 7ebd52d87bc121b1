"""A CSV or TSV file as it is written: enough to read it, and to rewrite one row and leave the rest."""

import csv
import io
import re
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from crmweave.archive.settings import Settings
from crmweave.findings import InputError, Place
from crmweave.sources.tables import limits
from crmweave.sources.tables.decoding import Decoded, decode
from crmweave.sources.tables.header_row import ROWS_SEARCHED, find_header, recognised

_DELIMITERS = ",\t;|"
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[\r\n]+', re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Delimited:
    decoded: Decoded
    delimiter: str
    line_end: str
    header: int | None  # an index into `rows`; None if the file is blank
    rows: list[list[str]]  # all of them, untrimmed; a spreadsheet shows rows[i] as row i + 1
    lines: list[int]  # the line of the text on which each row begins, from 1


def read_delimited(path: Path, settings: Settings) -> Delimited:
    file = str(path)
    decoded = decode(limits.read_bytes(path), file, settings.encoding)
    text = decoded.text.rstrip("\x1a")  # the end-of-file mark of DOS
    if max(text.count("\n"), text.count("\r")) > limits.ROWS:
        raise InputError(
            f"The file has more than {limits.ROWS:,} lines, which is the limit. Split the archive.",
            Place(file),
        )
    lines = list(io.StringIO(text, newline=""))
    hint = _EXCEL_HINT.fullmatch(lines[0]) if lines else None
    delimiter = hint[1] if hint else settings.delimiter or _delimiter_of(text, path)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError('The delimiter must be one character, as in delimiter = ";".', Place(file))
    if text.count(delimiter) > limits.CELLS:
        raise limits.too_many_cells(limits.CELLS, Place(file))

    usual_limit = csv.field_size_limit(limits.CELL_CHARACTERS)
    try:
        rows, starts = _rows(lines, 1 if hint else 0, delimiter, file)
    finally:
        csv.field_size_limit(usual_limit)
    header = find_header(rows)
    if header is not None and not text.endswith(("\n", "\r")) and _ends_early(rows[header:]):
        raise InputError(
            "The file ends in the middle of this row, so it seems to be cut off. "
            "Export or copy it again; if the row is whole, add a line break after it.",
            Place(file, len(rows), starts[-1]),
        )
    first = lines[starts[1] - 2] if len(starts) > 1 else "".join(lines[-1:])
    return Delimited(decoded, delimiter, first[len(first.rstrip("\r\n")) :] or "\n", header, rows, starts)


def _delimiter_of(text: str, path: Path) -> str:
    """The one that gives the most known headers, and then the most rows as wide as the header."""
    sample = text[:100_000]  # within the csv module's usual limit on a cell

    def merit(delimiter: str) -> tuple[int, int, int]:
        reader = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter, skipinitialspace=True)
        rows = list(islice(filter(None, reader), 2 * ROWS_SEARCHED))
        header = find_header(rows)
        if header is None:
            return 0, 0, 0
        width = len(rows[header])
        return recognised(rows[header]), sum(len(row) == width > 1 for row in rows), width

    usual = "," if path.suffix.lower() == ".csv" else "\t"
    return max(dict.fromkeys(usual + _DELIMITERS), key=merit)


def _rows(lines: list[str], done: int, delimiter: str, file: str) -> tuple[list[list[str]], list[int]]:
    rows: list[list[str]] = []
    starts: list[int] = []
    while done < len(lines):
        first = done
        rest = map(lines.__getitem__, range(first, len(lines)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            for row in reader:
                rows.append(row)
                starts.append(done + 1)
                done = first + reader.line_num
        except csv.Error as error:
            place = Place(file, len(rows) + 1, done + 1)
            if "limit" in str(error):
                raise limits.cell_too_long(place) from None
            starts.append(done + 1)
            row, done = _loosely_quoted(lines, done, delimiter, place)
            rows.append(row)
    return rows, starts


def _loosely_quoted(lines: list[str], done: int, delimiter: str, place: Place) -> tuple[list[str], int]:
    """A row with spaces after a closing quote, or a cell such as `"Ada" at anchor`; and where it ends."""
    parts, quotes = [], 0
    for index in range(done, len(lines)):
        parts.append(lines[index])
        quotes += lines[index].count('"')
        if quotes % 2 == 0:
            break
    text = "".join(parts).rstrip("\r\n")
    mark = re.escape(delimiter)
    cell = re.compile(rf' *+(?:"((?:[^"]++|"")*+)" *|([^{mark}\r\n]*+))({mark}|\Z)')
    row, position = [], 0
    while found := cell.match(text, position):
        inside, plain, end = found.groups()
        if plain and plain.startswith('"') and plain.count('"') % 2:
            break
        row.append(inside.replace('""', '"') if plain is None else plain)
        if not end:
            return row, done + len(parts)
        position = found.end()
    raise InputError(
        "A quotation mark opens a cell in this row and is not closed, or the file is cut off. "
        'Close the cell, and write any quotation mark inside it twice ("").',
        place,
    )


def _ends_early(rows: list[list[str]]) -> bool:
    """Some programs leave out empty cells at the end of a row, but then other rows are short too."""
    *others, last = rows
    width = len(rows[0])
    if len(others) < 2 or len(last) >= width or not "".join(last).strip():
        return False
    return all(len(row) >= width for row in others if row)
