"""Reads the commonest dates without the grammar, and as it would: 1830, c.1830, 1830–5, an ISO day, and ranges."""

import re
from datetime import date

from crmweave.dates.model import Day, Span
from crmweave.shipped import shipped_toml

_POINT = r"((?:1[0-9]|20)[0-9]{2})(?:-([0-9]{2})-([0-9]{2}))?"
_PLAIN = re.compile(rf"{_POINT}(?:[-–/]{_POINT})?")
# Two digits up to 12 may be a month.
_YEARS = re.compile(r"(c\. ?)?((?:1[0-9]|20)[0-9]{2})(?:[-–]([0-9]|1[3-9]|[2-9][0-9]))?")


def plain_span(text: str) -> Span | None:
    """None for any other text, and for a day or a range that cannot be."""
    if text in shipped_toml("mappings/dates.toml")["placeholders"]:
        return None
    if not (found := _PLAIN.fullmatch(text)):
        return _years(text)
    if not (found[2] or found[5]):
        year, until = int(found[1]), int(found[4] or found[1])
        return Span((year, 1, 1), (until, 12, 31), "", "", "", text) if year <= until else None
    first, last = found.group(1, 2, 3), found.group(4, 5, 6) if found[4] else found.group(1, 2, 3)
    if not (first[1] and last[1]):
        return None
    try:
        begin, end = _day(*first), _day(*last)
    except ValueError:
        return None
    return Span(begin, end, text=text) if begin <= end else None


def _years(text: str) -> Span | None:
    if not (found := _YEARS.fullmatch(text)):
        return None
    qualifier, year, short = "circa" if found[1] else "", found[2], found[3] or ""
    until = year[: 4 - len(short)] + short
    if short and until <= year:
        return None
    return Span((int(year), 1, 1), (int(until), 12, 31), qualifier, qualifier, "", text)


def _day(year: str, month: str, day: str) -> Day:
    checked = date(int(year), int(month), int(day))
    return checked.year, checked.month, checked.day
