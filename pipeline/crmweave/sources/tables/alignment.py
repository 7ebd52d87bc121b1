"""Stops the run where damage to a text file may have moved private text, or a privacy mark, out of its column.

A row that has the wrong number of cells is still read if no lost or added delimiter could have exposed anything.
"""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from crmweave.findings import InputError, Place, unusable
from crmweave.sources.tables.guarded_columns import GuardedColumns, is_flag_word
from crmweave.sources.tables.header_row import recognised
from crmweave.sources.tables.privacy_words import is_marked_private, is_reserved, sense_of
from crmweave.sources.tables.table import CLOSE_THE_QUOTE, Table

_MOST_REPORTED = 20
_LONGEST_HEADER = 60
_FEW_ROWS = 4
_DIGIT = re.compile(r"\d")
_INCHES = re.compile(r'\d"(?!\w)')
_JOIN = re.compile(r"(?<=[a-z)])(?=[A-Z])")
_DELIMITERS = re.compile(r"[,;|\t]")

_STAKES = "so private text could be published."
_TOO_MANY = (
    f"This row has more cells than the header, {_STAKES} Put quotation marks around a value that contains the "
    "delimiter (the comma or other character between columns), or restore the line break between two rows."
)
_TOO_FEW = (
    f"This row has fewer cells than the header, {_STAKES} Add the missing delimiter (the comma or other character "
    "between columns), or put quotation marks around a value of several lines. "
    "If the values are in place, add delimiters at the end of the row."
)
_BROKEN = (
    f"This row and the next seem to be one row, broken by a value of several lines, {_STAKES} "
    "Put quotation marks around that value."
)
_SWALLOWED = (
    f"A cell of this row seems to hold further rows, {_STAKES} {CLOSE_THE_QUOTE} "
    'If the cell is right, write it as ="…".'
)
_NEVER_OPENED = (
    f"A quotation mark closes a cell in this row but none opens it, {_STAKES} "
    "Add the opening mark, here or in a row above, or remove this one."
)
_ALL_TOO_MANY = (
    f"Every row has more cells than the header, {_STAKES} Check that the header names every column and fills exactly "
    "one line. Put quotation marks around a value that contains the delimiter (the comma or other character between "
    "columns)."
)
_HEADER = (
    f"The header seems to be damaged, and to name a private column, {_STAKES} "
    "Check its delimiters, and that it fills exactly one line."
)


def check_alignment(table: Table, guarded: GuardedColumns) -> None:
    """Raises InputError, quoting nothing. Cells that only look like several rows leave `table.swallowing`."""
    if not table.delimiter or not table.places:
        return
    if any(guarded) and table.overfull and min(table.lengths) > table.header_cells:
        # The header names its private columns, so the fault may as well be in the rows.
        if len(table.places) == 1:
            raise InputError(_TOO_MANY, table.places[0])
        raise InputError(_ALL_TOO_MANY, table.place)
    if _header_was_missed(table) or _header_hides_privacy(table, guarded):
        raise InputError(_HEADER, table.place)
    rows = _Rows(table, guarded)
    table.swallowing = set(filter(rows.holds_rows, table.swallowing))
    if any(guarded) and (problems := sorted(dict(rows.problems()).items())):
        raise InputError(unusable(message, table.places[row]) for row, message in problems[:_MOST_REPORTED])


def _header_was_missed(table: Table) -> bool:
    """A damaged header may be taken for a title, or make another character seem to be the delimiter."""
    if recognised(table.headers) > 1:
        return False
    above = _DELIMITERS.split("\t".join(table.above))
    inside = [part for header in table.headers if len(parts := _DELIMITERS.split(header)) > 1 for part in parts]
    names = [*(above if len(above) > 1 else ()), *(inside if len(table.headers) == 1 else ())]
    return any(is_reserved(name) or is_marked_private(name) for name in names)


def _header_hides_privacy(table: Table, guarded: GuardedColumns) -> bool:
    """A header that was joined to a row, cut in two or robbed of a delimiter may no longer say `Public`."""
    headers, width = table.headers, max(table.lengths)
    if width > 1 and len(headers) == 2 * width - 1 and _DIGIT.search(headers[width - 1]):
        texts = headers[:width]
    elif min(table.lengths) > table.header_cells and table.overfull and headers:
        first = [column[0] for column in table.columns]
        texts = [*headers, *first, headers[-1] + first[0]]
    elif min(table.lengths) > table.header_cells:
        marks = {text for flag in guarded.flags if is_reserved(headers[flag]) for text in table.columns[flag] if text}
        return (bool(marks) and not any(map(is_flag_word, marks))) or any(_is_two_headers(h, guarded) for h in headers)
    else:
        return False
    starts = (text[:cut] for text in texts for cut in range(1, _LONGEST_HEADER) if not text[cut : cut + 1].islower())
    ends = (text[-cut:] for text in texts for cut in range(1, _LONGEST_HEADER) if text[-cut:][:1].isupper())
    return any(is_reserved(part) or is_marked_private(part) for part in {*starts, *ends})


def _is_two_headers(text: str, guarded: GuardedColumns) -> bool:
    """Such as `TitlePublic`. Where rows end in an empty cell, only this tells a lost delimiter from a spare one."""
    halves = ((text[: join.start()], text[join.start() :]) for join in _JOIN.finditer(text[:_LONGEST_HEADER]))
    return not recognised([text]) and any(
        any(map(is_reserved, pair)) or (any(guarded) and recognised(pair) == 2)
        for pair in halves
        if sense_of(text).kind != "ordinary"
    )


class _Shape(NamedTuple):
    """Enough of a row's first cell to tell an identifier from the rest of a broken line."""

    filled: bool
    digits: bool
    spaces: bool


_NUMBER = _Shape(filled=True, digits=True, spaces=False)


def _shape(text: str) -> _Shape:
    return _Shape(bool(text), bool(_DIGIT.search(text)), " " in text)


class _Rows:
    def __init__(self, table: Table, guarded: GuardedColumns) -> None:
        self._table, self._columns = table, table.columns
        self._flags, self._private = guarded
        self._guarded = {*self._flags, *self._private}
        self._width = len(table.headers)
        self._equally_short = Counter(table.short.values())
        self._usual: dict[int, set[str]] = {}

    def problems(self) -> Iterator[tuple[int, str]]:
        """Rows, each with a message. Of two messages for a row, the later one is nearer the cause."""
        table = self._table
        yield from ((row, _TOO_FEW) for row, missing in table.short.items() if self._may_have_slipped(row, missing))
        yield from ((row, _TOO_MANY) for row, surplus in table.overlong.items() if self._may_have_spilled(row, surplus))
        if table.overfull and not min(table.lengths) == max(table.lengths) == table.header_cells:
            yield from ((row, _TOO_MANY) for row in table.overfull)
        yield from ((row, _BROKEN) for row in self._broken_evenly())
        yield from ((row, _NEVER_OPENED) for row in table.unopened if self._ends_a_longer_cell(row))
        yield from ((row, _SWALLOWED) for row in table.swallowing)

    def holds_rows(self, row: int) -> bool:
        """Whether the lines of a quoted cell begin as records do, and have their privacy marks or their width."""
        delimiter, length = self._table.delimiter, self._table.lengths[row]
        for index, column in enumerate(self._columns):
            first, *later = ([part.strip() for part in line.split(delimiter)] for line in column[row].split("\n"))
            records = [line for line in later if _shape(line[0]) in self._shapes]
            if not records:
                continue
            if self._flags:
                # The cell that lost its closing mark may hold delimiters, so its line is also counted from the end.
                lines = [(first, index), (first, self._width - len(first)), *((line, 0) for line in records)]
                marks = [(f, line[f - at]) for line, at in lines for f in self._flags if 0 <= f - at < len(line)]
                if any(
                    self._is_mark(flag, text) or (not text and "" in self._in_whole_rows(flag)) for flag, text in marks
                ):
                    return True
            else:
                widths = [len(line) + (length - index - 1) * (line is later[-1]) for line in records]
                if min(widths) <= max(self._width, length):
                    return True
        return False

    def _broken_evenly(self) -> Iterator[int]:
        """Delimiters in an unquoted value of two lines may give both pieces the width of a row."""
        starts = self._columns[0]
        if self._private and not self._flags and not self._is_spaced(self._table.place):
            # The space after a comma of prose shows that it was no delimiter.
            places = self._table.places
            unnumbered = (row for row, text in enumerate(starts[1:]) if text and not _DIGIT.search(text))
            yield from (row for row in unnumbered if _shape(starts[row]) == _NUMBER and self._is_spaced(places[row]))
        for flag in self._flags:
            column = self._columns[flag]
            strange = {text for text in set(column) if text and not is_flag_word(text) and not _DIGIT.search(text)}
            if strange and is_reserved(self._table.headers[flag]):
                rows = (row for row, text in enumerate(column[:-1]) if text in strange)
                yield from (
                    row for row in rows if _shape(starts[row]) == _NUMBER and not _shape(starts[row + 1]).digits
                )

    def _is_spaced(self, place: Place) -> bool:
        """Whether a space follows a delimiter in this line, outside quotation marks and before a word."""
        line = "".join(self._table.lines[(place.line or 1) - 1 : place.line])
        return bool(re.search(rf"{re.escape(self._table.delimiter)} \w", "".join(line.split('"')[::2])))

    def _may_have_spilled(self, row: int, surplus: int) -> bool:
        """The surplus cells are empty, but a delimiter too many may have moved everything after it to the right."""
        cells = [column[row] for column in self._columns]
        for flag in self._flags:
            after = [text for text in cells[flag + 1 : flag + 1 + surplus] if text]
            if (cells[flag] and not self._is_mark(flag, cells[flag])) or any(self._is_mark(flag, t) for t in after):
                return True
        return any(
            cells[index] and index not in self._guarded
            for source in self._private
            for index in range(source + 1, min(source + 1 + surplus, self._width))
        )

    def _may_have_slipped(self, row: int, missing: int) -> bool:
        """A lost delimiter moves everything after it to the left. A privacy mark in its place shows that none is."""
        cells = [column[row] for column in self._columns]
        sound = self._last_mark(row)
        if (sound < 0 or self._completes_the_row_above(row)) and self._is_fragment(row):
            return True
        for flag in self._flags:
            if cells[flag]:
                if not self._is_mark(flag, cells[flag]) or self._may_be_a_neighbours(cells, flag, missing):
                    return True
            elif flag > sound:
                before = range(max(1, flag - missing, sound + 1), flag)
                stray = any(self._is_mark(flag, cells[i]) and not self._holds_marks(i, flag) for i in before)
                if stray or not self._leaves_off_marks:
                    return True
        for source in self._private:
            for index in range(max(source - missing, sound + 1), source):
                if (text := cells[index]) and index not in self._guarded:
                    familiar = text in self._in_whole_rows(source) and text not in self._in_whole_rows(index)
                    if familiar or self._writes_every_cell:
                        return True
        return False

    def _may_be_a_neighbours(self, cells: list[str], flag: int, missing: int) -> bool:
        """Whether the mark may be the yes or no of a later column, while the true one stands to its left."""
        later = range(flag + 1, min(flag + 1 + missing, self._width))
        familiar = any(self._holds_marks(index, flag) for index in later)
        left = cells[flag - 1] if flag else ""
        others = (mark for mark in self._in_whole_rows(flag) | {"0", "no"} if mark and mark != cells[flag])
        glued = any(left.endswith(mark) and not left.removesuffix(mark)[-1:].isdigit() for mark in others)
        return (familiar and glued) or (self._writes_every_cell and (familiar or (glued and not left.endswith("no"))))

    def _completes_the_row_above(self, row: int) -> bool:
        """Then even its privacy mark may be the yes or no of a later column."""
        return row - 1 in self._table.short and self._table.short[row] == self._table.lengths[row - 1] - 1

    def _is_fragment(self, row: int) -> bool:
        """Whether the row lacks the kind of identifier that the sound rows begin with."""
        if any(shape.spaces for shape in self._shapes) or _shape(self._columns[0][row]) in self._shapes:
            return False
        # A column that is added to the header leaves all the older rows equally short.
        short = self._table.short
        return not (0 in short and short[row] == short[0] and self._equally_short[short[0]] > 2)

    def _ends_a_longer_cell(self, row: int) -> bool:
        """Not if the mark stands for inches, or the row is plainly a record and has no other lone mark."""
        shape = _shape(self._columns[0][row])
        lone = [column[row] for column in self._columns if column[row].count('"') % 2]
        if shape not in self._shapes or '"' in self._columns[0][row]:
            return True
        if all(text.count('"') == len(_INCHES.findall(text)) for text in lone):
            return False
        return len(lone) > 1 or shape.spaces or not shape.digits

    def _last_mark(self, row: int) -> int:
        """The last column in which the row has a privacy mark; -1 if it has none."""
        return max((flag for flag in self._flags if self._is_mark(flag, self._columns[flag][row])), default=-1)

    def _is_mark(self, flag: int, text: str) -> bool:
        if not text:
            return False
        return is_flag_word(text) or text in self._in_whole_rows(flag) or (flag in self._dated and text[:4].isdigit())

    def _holds_marks(self, index: int, flag: int) -> bool:
        return index in self._flags or index in self._worded or (index in self._dated and flag in self._dated)

    def _in_whole_rows(self, index: int) -> set[str]:
        if index not in self._usual:
            self._usual[index] = {self._columns[index][row] for row in self._whole}
        return self._usual[index]

    @cached_property
    def _whole(self) -> list[int]:
        table = self._table
        odd = {*table.short, *table.overlong, *table.overfull, *table.swallowing, *table.unopened}
        return [row for row in range(len(table.places)) if row not in odd]

    @cached_property
    def _worded(self) -> set[int]:
        """The columns that hold words such as yes and no."""
        return {index for index in range(self._width) if any(map(is_flag_word, self._in_whole_rows(index)))}

    @cached_property
    def _dated(self) -> set[int]:
        columns = range(self._width)
        return {
            index for index in columns if any(text[:4].isdigit() for text in self._in_whole_rows(index) if text[3:])
        }

    @cached_property
    def _shapes(self) -> set[_Shape]:
        """How the rows begin that are known to be records."""
        short = self._table.short
        marked = (row for row in short if self._last_mark(row) >= 0 and not self._completes_the_row_above(row))
        return {_shape(self._columns[0][row]) for row in (0, *self._whole, *marked, *self._table.swallowing)}

    @cached_property
    def _writes_every_cell(self) -> bool:
        """If no row is whole and all are alike, it is the header that has a cell too many."""
        lengths = self._table.lengths
        return self._table.short_is_unusual or (len(lengths) > 2 and min(lengths) == max(lengths))

    @cached_property
    def _leaves_off_marks(self) -> bool:
        """Whether the file plainly leaves off empty cells: it has short rows that are not the pieces of one."""
        lengths, short = self._table.lengths, self._table.short
        if self._table.short_is_unusual or len(short) < 2:
            return False
        ends = [row for row, missing in short.items() if row and missing == lengths[row - 1] - 1]
        if "" not in self._in_whole_rows(self._width - 1):
            ends = [row for row in ends if not _shape(self._columns[0][row]).digits]
        return len(short) > _FEW_ROWS or bool(short.keys() - {*ends, *(row - 1 for row in ends)})
