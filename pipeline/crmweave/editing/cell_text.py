"""Writes values into a cell so that the reader gets exactly them back, and a spreadsheet takes them as text."""

import re
from collections.abc import Sequence

from crmweave.sources.tables.cells import LIST_FIELD, split

# What the reader would take for a spreadsheet's damage, or for its mark of text.
_REPAIRED = re.compile(r'-?\d+\.0|=".*"', re.DOTALL)
_DAY_COUNT = re.compile(r"\d{5}(?:\.\d+)?")
_FORMULA = re.compile(r"[=+@]|-(?![\d\s,.-]*$)")


def text_cell(text: str, date: bool = False) -> str:
    """For a column that holds one text."""
    if _REPAIRED.fullmatch(text) or (date and _DAY_COUNT.fullmatch(text)):
        return _marked(text)
    return _no_formula(text)


def values_cell(values: Sequence[str], separators: tuple[str, ...], date: bool = False) -> str:
    if len(values) == 1 and (cell := text_cell(values[0], date)).startswith('="'):
        return cell
    marks = "|".join(map(re.escape, dict.fromkeys(separators + LIST_FIELD)))
    escaped = [re.sub(marks, r"\\\g<0>", value) for value in values]
    joints = ("; ", f" {separators[0]} ") if ";" in separators else (f" {separators[0]} ",)
    for cell in (joint.join(texts) for texts in (values, escaped) for joint in joints):
        if split(cell, separators) == tuple(values):
            return _no_formula(cell)
    if len(values) == 1:
        return _marked(values[0])
    raise ValueError("these values need a column each")


def _marked(text: str) -> str:
    return '="{}"'.format(text.replace('"', '""'))


def _no_formula(text: str) -> str:
    """A spreadsheet runs no cell that starts with a space, and the reader trims it."""
    return f" {text}" if _FORMULA.match(text) else text
