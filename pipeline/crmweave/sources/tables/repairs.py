"""Undoes what spreadsheets and exports do to cells. Each function maps a cell's text to its repair."""

import re
from collections.abc import Collection, Container, Sequence
from datetime import datetime, time, timedelta

from crmweave.findings import Finding, Place
from crmweave.sources.html_text import plain_text
from crmweave.sources.tables.table import rows_named
from crmweave.words import quoted

_POINT_ZERO = re.compile(r"(-?(?:0|[1-9][0-9]*))\.0")
_DAYS = re.compile(r"[1-9][0-9]{3,4}(?:\.[0-9]+)?")
_HTML = re.compile(r"</(?:a|b|div|em|font|h[1-6]|i|li|p|span|strong|sub|sup|u)>|<br ?/?>", re.IGNORECASE)
DAY_ZERO = datetime(1899, 12, 30)
_LAST_YEAR = 2200  # a number up to this is a year
_SURELY_DAYS = 10_000  # May 1927
_LAST_DAY = 73_050  # the end of 2099


def whole_numbers(column: Collection[str], meant: Container[str] = ()) -> dict[str, str]:
    """`123.0` is `123`, unless it is among the texts that are known to be meant."""
    if ".0" not in "".join(column):
        return {}
    found = filter(None, map(_POINT_ZERO.fullmatch, set(column)))
    return {number[0]: number[1] for number in found if number[0] not in meant}


def identifiers(column: Collection[str]) -> dict[str, str]:
    """As `whole_numbers`, but `1.0` is meant where it stands beside `1` or `1.1`."""
    repairs = whole_numbers(column)
    taken = {text.partition(".")[0] for text in column if text not in repairs} if repairs else set()
    return {text: number for text, number in repairs.items() if number not in taken}


def dates(column: Sequence[str], name: str, places: Sequence[Place], findings: list[Finding]) -> dict[str, str]:
    """Counts of days become dates. One of four digits could be a year, so it needs longer ones beside it."""
    distinct = set(column)
    days = {text: float(text) for text in filter(_DAYS.fullmatch, distinct)}
    days = {text: count for text, count in days.items() if _LAST_YEAR < count <= _LAST_DAY}
    if max(days.values(), default=0) < _SURELY_DAYS:
        return whole_numbers(distinct)
    changed = [place for place, text in zip(places, column, strict=True) if text in days]
    message = (
        f"{quoted(name)} holds a spreadsheet's count of days in {rows_named(changed)}, which was read as a "
        'date. To keep such a number, write it as ="12345".'
    )
    findings.append(Finding("serial-date", "info", message, changed[0]))
    moments = {text: DAY_ZERO + timedelta(seconds=round(count * 86_400)) for text, count in days.items()}
    return whole_numbers(distinct) | {text: iso(moment) for text, moment in moments.items()}


def html(column: Collection[str]) -> dict[str, str]:
    if "<" not in "".join(column):
        return {}
    return {text: plain_text(text) for text in set(column) if _HTML.search(text) and not text.startswith('="')}


def iso(moment: datetime) -> str:
    return moment.date().isoformat() if moment.time() == time() else moment.isoformat(timespec="seconds")
