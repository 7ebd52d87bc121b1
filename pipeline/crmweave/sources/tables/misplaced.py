"""Rows of a text file whose cells may not stand where they were meant to."""

import re
from collections.abc import Container, Sequence


def swallows_rows(cells: Sequence[str], delimiter: str, least: int) -> bool:
    """Whether a quoted cell holds what would be rows of `least` cells, had its quotation mark been closed.

    A later line is as wide as a row, and either plainly is one, or the first line completes its own row too.
    """
    # Prose has a space after a comma.
    bare = re.compile(re.escape(delimiter) + ("" if delimiter == "\t" else "(?! )"))
    for index, cell in enumerate(cells):
        first, *later = re.split(r"\r\n?|\n", cell)
        if not later or cell.startswith('="'):
            continue
        widths = [1 + line.count(delimiter) for line in later]
        widths[-1] += len(cells) - index - 1
        completed = index + 1 + first.count(delimiter) >= least
        for width, line in zip(widths, later, strict=True):
            if width >= least and (
                len(bare.findall(line)) > 2 or (completed and bare.search(line if index else first))
            ):
                return True
    return False


def slipped_rows(
    columns: Sequence[Sequence[str]],
    short: dict[int, int],
    unusual: bool,
    hidden: Sequence[bool],
    flags: Container[int],
) -> set[int]:
    """Short rows in which a missing cell may have moved private text, or a wrong Public, to the left.

    `short` says how many cells each lacks, and `unusual` that the file otherwise writes all its cells. If it does
    not, the only evidence is a value that whole rows have in the private column, and never in the public one.
    """
    if not short or not (flags or any(hidden)):
        return set()
    usual = [{text for row, text in enumerate(column) if row not in short} for column in columns]
    private = [index for index, is_hidden in enumerate(hidden) if is_hidden]
    found = set()
    for index, column in enumerate(columns):
        sources = range(index + 1, len(columns)) if index in flags else [i for i in private if i > index]
        if hidden[index] or not sources:
            continue
        for row, missing in short.items():
            if text := column[row]:
                near = [source for source in sources if source <= index + missing]
                familiar = any(text in usual[source] for source in near)
                if index in flags:
                    slipped = unusual and familiar
                else:
                    slipped = (unusual and bool(near)) or (familiar and text not in usual[index])
                if slipped:
                    found.add(row)
    return found
