"""Dates written wholly in figures: ISO 8601, EDTF, MARC's 19--, and 24/9/1914."""

import re

from crmweave.archive.settings import DateOrder
from crmweave.dates.model import UnreadableError
from crmweave.dates.order import YEAR_LAST, evident_order
from crmweave.dates.periods import Point, completed_year
from crmweave.shipped import shipped_toml

_YEAR = r"(?:(?<![^\[{/,.])-)?\d[\dxu]{3}"
_DASH = r"[?~%]?-[?~%]?"
_YEAR_FIRST = "|".join(
    (
        rf"{_YEAR}{_DASH}[\dxu]{{1,2}}{_DASH}[\dxu]{{1,2}}(?!\d)",
        r"\d{4}(?:/\d\d?/\d\d?|\.\d\d?\.\d\d?|:\d\d:\d\d|_\d\d_\d\d|–\d\d–\d\d)(?!\d)",
        rf"{_YEAR}{_DASH}[\dxu]{{2}}(?![\w']|\.\d|/\d\d?/)",
    )
)
_MONTH_YEAR = r"(\d\d?)(?:[/.]|(?<![-–]\d)(?<![-–]\d\d)-)([12]\d{3})(?!\w)"
_MASKED = r"(?:1\d|20)(?:\d[xu?_-]|[xu?_-]{2})(?![\w]| +\d)|[12]xxx"
# -1985 may as well be "until 1985", so a minus sign counts only where no year of our era could follow it.
_NEGATIVE = r"(?<![^\[{/,.])(?:-[03-9]\d{3}|-2[1-9]\d\d|y-\d{5,9})(?!\d)"
_COMPACT = r"[12]\d{3}[01]\d[0-3]\d(?!\d)"
FIGURES = "|".join((_YEAR_FIRST, YEAR_LAST, _MONTH_YEAR, _MASKED, _NEGATIVE, _COMPACT))

_SEASONS = {21: 3, 22: 6, 23: 9, 24: 12}  # EDTF's code, and the season's first month


def is_range(text: str, in_prose: bool) -> bool:
    """Whether a text such as 1914-18 is two years, and not a year with its month or season."""
    if not re.fullmatch(r"\d{4}-\d\d", text):
        return False
    year, tail = int(text[:4]), int(text[5:])
    if 1 <= tail <= 12:
        return in_prose and tail > year % 100
    return completed_year(year, text[5:]) is not None


def read_figures(text: str, order: DateOrder | None) -> Point:
    if found := re.fullmatch(YEAR_LAST, text):
        return _year_last(int(found[1]), int(found[2]), found[3], order)
    if found := re.fullmatch(_MONTH_YEAR, text):
        return Point(year=int(found[2]), month=int(found[1]) or None)
    if re.fullmatch(_MASKED, text):
        return _year_first(re.sub(r"\D", "x", text))
    if re.fullmatch(_COMPACT, text):
        return _year_first(text[:4], text[4:6], text[6:])
    point = _year_first(*re.findall(r"(?:^-|(?<=y)-)?[\dx]+", text.replace("u", "x")))
    point.qualifiers |= {name for name, marks in (("circa", "~%"), ("uncertain", "?%")) if {*marks} & {*text}}
    return point


def with_short_year(digits: str) -> Point:
    """The latest year that ends in these two digits. The century is assumed, and the qualifier says so."""
    latest: int = shipped_toml("mappings/dates.toml")["latest_short_year"]
    return Point(year=latest - (latest - int(digits)) % 100, qualifiers={"uncertain"})


def _year_last(first: int, second: int, year: str, order: DateOrder | None) -> Point:
    point = with_short_year(year) if len(year) == 2 else Point(year=int(year))
    order = evident_order(first, second) or order
    if 0 in (first, second) and max(first, second) <= 12:  # a database's way to leave the day out
        point.month = max(first, second) or None
    elif order or first == second:
        point.day, point.month = (first, second) if order == "day-first" else (second, first)
    elif max(first, second) > 12:
        raise UnreadableError
    else:
        point.ambiguous = True
    return point


def _year_first(year: str, month: str = "0", day: str = "0") -> Point:
    if "x" in year:
        known = year.rstrip("x")
        if not known.isdecimal():
            raise UnreadableError
        size = 10 ** (len(year) - len(known))
        return Point(year=int(known) * size, size=size)
    point = Point(year=int(year), era="signed" if year[0] == "-" or month != "0" else "", day_last=True)
    if "x" in month or not int(month):
        return point
    if int(month) in _SEASONS and day == "0":
        point.season = _SEASONS[int(month)]
    else:
        point.month, point.day = int(month), None if "x" in day else int(day) or None
    return point
