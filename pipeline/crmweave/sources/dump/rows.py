"""Reads the rows of an INSERT. A window's worth is matched at once, so little Python runs for each."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import accumulate, repeat

from crmweave.sources.dump.values import LITERAL, repeated, text_of
from crmweave.sources.dump.window import Window

Row = tuple[int, tuple[str, ...]]  # its line, and the cells that were asked for

_COMMA = r"\s*+,\s*+"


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

    def read(self, window: Window) -> Iterator[Iterable[Row]]:
        """Batches of rows, from the window's position to the statement's last row."""
        while row := window.take(self._row):
            cells = tuple([self._text_of(row[group]) if group else "" for group in self._groups])
            yield [(window.line_at(row.start()), cells)]
            if window.text[window.position] != "(":
                return
            yield self._following(window)
        raise window.error("This row is damaged, or does not fit its table. Export the dump again.", self._part)

    def _following(self, window: Window) -> Iterable[Row]:
        """Up to the last row, or to the one that the window holds only a part of."""
        found = self._run.findall(window.text, window.position)
        found.pop()  # `.+` took the rest, which keeps findall from searching on
        if not found:
            return ()
        columns = list(zip(*found, strict=True))
        lines = accumulate(map(str.count, columns[0], repeat("\n")), initial=window.line_at(window.position))
        window.position += sum(map(len, columns[0]))
        texts = [self._texts(columns[group]) if group else repeat("") for group in self._groups]
        return zip(lines, zip(*texts, strict=False), strict=False)

    def _texts(self, literals: tuple[str, ...]) -> Iterable[str]:
        return literals if "".join(literals).isdigit() else map(self._text_of, literals)


def _times(pattern: str, count: int | None) -> str:
    return repeated(pattern) if count is None else f"(?:{pattern}){{{count}}}" if count else ""
