"""Reads the rows of an INSERT. Hundreds are matched at once, so little Python runs for each."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import accumulate, repeat

from crmweave.sources.dump.values import LITERAL, repeated, text_of
from crmweave.sources.dump.window import Window

_COMMA = r"\s*+,\s*+"
_BATCH = 1 << 15  # characters; few enough to stay in the processor's cache


class Rows:
    """Kept by column, which spares an object for each row."""

    def __init__(self, width: int) -> None:
        self.lines: list[int] = []
        self.columns: list[list[str]] = [[] for _ in range(width)]

    def cells(self) -> Iterator[tuple[str, ...]]:
        return zip(*self.columns, strict=True)

    def select(self, indexes: list[int]) -> None:
        """Keeps only these rows, in this order."""
        self.lines = [self.lines[index] for index in indexes]
        self.columns = [[column[index] for index in indexes] for column in self.columns]


class RowReader:
    """Reads only the cells at `positions`; None there gives an empty cell.

    Without a `width`, any number of cells may follow the last of these.
    """

    def __init__(self, positions: tuple[int | None, ...], width: int | None, part: str) -> None:
        taken = sorted(position for position in positions if position is not None)
        self._groups = [None if position is None else taken.index(position) + 1 for position in positions]
        self._part = part
        self._text_of = lru_cache(maxsize=1 << 12)(text_of)  # many values repeat

        gaps = [after - before - 1 for before, after in zip([-1, *taken], taken, strict=False)]
        cells = _COMMA.join(_times(LITERAL + _COMMA, gap) + f"({LITERAL})" for gap in gaps)
        rest = _times(_COMMA + LITERAL, None if width is None else width - taken[-1] - 1)
        row = rf"\(\s*+{cells}{rest}\s*+\)\s*+"
        self._row = re.compile(rf"{row}(?:,\s*+(?=\()|(?=;|ON DUPLICATE))", re.DOTALL | re.ASCII)
        self._run = re.compile(rf"({row},\s*+(?=\())|.+", re.DOTALL | re.ASCII)

    def read(self, window: Window, rows: Rows) -> None:
        """Adds the rows from the window's position to the statement's last."""
        while row := window.take(self._row):
            rows.lines.append(window.line_at(row.start()))
            for column, group in zip(rows.columns, self._groups, strict=True):
                column.append(self._text_of(row[group]) if group else "")
            if window.text[window.position] != "(":
                return
            self._read_batch(window, rows)
        message = "This row is damaged, or does not fit its table. Export the dump again."
        raise window.error(message, self._part)

    def _read_batch(self, window: Window, rows: Rows) -> None:
        """Stops before the statement's last row, or one that the batch holds only a part of."""
        # For each match, split gives the empty text before it and then its groups. The last match is
        # that of `.+`, which takes the rest so that the search ends there.
        step = self._run.groups + 1
        parts = self._run.split(window.text[window.position : window.position + _BATCH])[1:-step]
        whole = parts[::step]
        line = window.line_at(window.position)
        rows.lines += list(accumulate(map(str.count, whole, repeat("\n")), initial=line))[:-1]
        window.position += sum(map(len, whole))
        for column, group in zip(rows.columns, self._groups, strict=True):
            column += self._texts(parts[group::step]) if group else [""] * len(whole)

    def _texts(self, literals: list[str]) -> Iterable[str]:
        return literals if "".join(literals).isdigit() else map(self._text_of, literals)


def _times(pattern: str, count: int | None) -> str:
    return repeated(pattern) if count is None else f"(?:{pattern}){{{count}}}" if count else ""
