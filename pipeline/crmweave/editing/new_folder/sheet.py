"""A table as a CSV file that a spreadsheet opens well."""

import codecs
import csv
import io
from collections.abc import Sequence
from pathlib import Path

from crmweave.sources.tables.delimited import delimiter_of
from crmweave.sources.tables.header_row import is_second_header
from crmweave.sources.tables.misplaced import swallows_rows


def misread_rows(headers: list[str], rows: Sequence[list[str]]) -> set[int]:
    """Those that the reader would take for a header, or for damage, unless their cells are marked as text."""
    found = {
        index
        for index, row in enumerate(rows)
        if row == headers or ("\n" in "".join(row) and swallows_rows([cell.strip() for cell in row], ",", len(row)))
    }
    return found | {0} if rows and is_second_header(headers, rows[0]) else found


def csv_file(headers: list[str], rows: Sequence[list[str]]) -> bytes:
    file = io.StringIO()
    csv.writer(file).writerows([headers, *rows])
    text = file.getvalue()
    hint = "" if delimiter_of(text, Path("table.csv")) == "," else "sep=,\r\n"
    return codecs.BOM_UTF8 + (hint + text).encode()  # without the mark, Excel does not expect UTF-8
