"""Warnings about values that their column's reader cannot read. A pattern names its reader with `holds`."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache

from crmweave.archive.model import Field, Item
from crmweave.archive.settings import DateOrder
from crmweave.dates import read_date
from crmweave.dates.bounds import read_bound
from crmweave.findings import Finding
from crmweave.mapping.layouts import Column, Layout
from crmweave.shipped import pattern_names, shipped_toml
from crmweave.words import counted, quoted

_MOST_LISTED = 20  # of one column's measures or coordinates
_BOUNDS = ("earliest-date", "latest-date")
# These patterns read a bare number.
_YEARS = (*_BOUNDS, "birth-date", "death-date", "acquisition-date", "active-date")
_DATE_ADVICE = {
    "unreadable": "cannot be read as a date, so it is kept only as text. "
    "Write it like 1925-06-30, circa 1925 or 1920-1925.",
    "ambiguous": "could be day first or month first, so only its year is used. "
    'Say which in crmweave.toml: date_order = "day-first" (or "month-first")',
}
_NO_MEASURE = "cannot be read as a measure, so only its text is kept. Write it with a unit, like 41 x 25.5 cm or 12 in."
_NO_UNIT = (
    "has no unit, so only the number is recorded. "
    'Add the unit to the cell, or to the column\'s line under [fields] in crmweave.toml: unit = "cm"'
)
_NO_POINT = "so only its text is kept. Give a latitude up to 90 and a longitude up to 180, like 51.329 and -1.611."

# Given a value and its row, a reader says what is wrong with it. Empty if nothing is.
_Reader = Callable[[str, Column, Item, Layout], str]


class UnreadableValues:
    """Is shown each item in turn. `reveal` lets a message quote a private value."""

    def __init__(self, reveal: bool) -> None:
        self._reveal = reveal
        self._found: dict[tuple[str, Field], list[tuple[Item, str, str]]] = defaultdict(list)

    def check(self, item: Item, layout: Layout) -> Iterator[Finding]:
        """Gives the findings about dates at once. The others wait for `findings`, which may summarise them."""
        for column in layout.columns:
            if column.holds_dates:
                for text in item.fields[column.heading]:
                    if (advice := date_advice(text, column.date_order)) and not _is_dated(text, column, item, layout):
                        yield self._finding("date", column.heading, item, text, advice)
            elif reader := _reader(column.choice.pattern):
                for text in item.fields[column.heading]:
                    if advice := reader[1](text, column, item, layout):
                        self._found[reader[0], column.heading].append((item, text, advice))

    def findings(self) -> Iterator[Finding]:
        for (kind, heading), values in self._found.items():
            yield from (self._finding(kind, heading, *value) for value in values[:_MOST_LISTED])
            if rest := values[_MOST_LISTED:]:
                message = (
                    f"{heading.name} has {counted(len(rest), 'more value')} with the same kind of problem. "
                    "The first is in this row."
                )
                yield Finding(kind, "warning", message, rest[0][0].place, {"field": heading.name})

    def _finding(self, kind: str, heading: Field, item: Item, text: str, advice: str) -> Finding:
        value = f", {quoted(text)}," if self._reveal or (item.public and not heading.private) else ""
        details = {"identifier": item.identifier, "field": heading.name}
        return Finding(kind, "warning", f"The {heading.name} of {item.identifier}{value} {advice}", item.place, details)


def date_advice(text: str, order: DateOrder | None) -> str:
    problem = read_date(text, order).problem
    return _DATE_ADVICE[problem] if problem else ""


def _is_dated(text: str, column: Column, item: Item, layout: Layout) -> bool:
    """Whether a text that is no date needs no warning: it is 0 or a bare year, or other columns give its bounds."""
    own = column.choice
    if read_date(text, column.date_order).problem != "unreadable":
        return False
    if text in ("0", "0.0") or (own.pattern in _YEARS and read_bound(text, column.date_order) is not None):
        return True
    return own.pattern == "date" and any(
        read_bound(bound, other.date_order)
        for other in layout.columns
        if other.choice.pattern in _BOUNDS and (other.choice.activity, other.choice.of) == (own.activity, own.of)
        for bound in item.fields[other.heading]
    )


@cache
def _reader(pattern: str) -> tuple[str, _Reader] | None:
    """The kind of finding, and the reader."""
    if pattern not in pattern_names("fields"):
        return None
    readers: dict[str, tuple[str, _Reader]] = {
        "dimensions": ("dimension", _dimensions),
        "measure": ("dimension", _dimensions),
        "angle": ("coordinate", _coordinates),
        "coordinates": ("coordinate", _coordinates),
    }
    return readers.get(shipped_toml(f"mappings/patterns/fields/{pattern}.toml").get("holds", ""))


def _dimensions(text: str, column: Column, item: Item, layout: Layout) -> str:
    from crmweave.mapping.lookups import measures
    from crmweave.values.dimensions import is_unmeasured

    if found := measures.read(item, layout, column, text):
        return "" if all(measure.unit for measure in found) else _NO_UNIT
    return "" if is_unmeasured(text) else _NO_MEASURE


def _coordinates(text: str, column: Column, item: Item, layout: Layout) -> str:
    from crmweave.mapping.lookups import points
    from crmweave.values import coordinates

    axis = column.choice.pattern
    if points.read(item, layout, column, text) or coordinates.is_unknown(text) or coordinates.hemisphere(text):
        return ""
    if axis == "coordinates" or not coordinates.degrees(text, axis):
        return f"cannot be read as {'a point' if axis == 'coordinates' else f'a {axis}'}, {_NO_POINT}"
    other = "longitude" if axis == "latitude" else "latitude"
    return "" if other in layout.patterns else f"has no {other} beside it, {_NO_POINT}"
