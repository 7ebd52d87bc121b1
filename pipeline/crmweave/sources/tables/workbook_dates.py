"""Gives back a workbook's early dates as its program showed them.

An xlsx file holds a date as a count of days. The library takes any count below 1 for a time of day, and so loses every
date before 1900. LibreOffice has no 29 February 1900, as Excel has, and shows the days before the calendar reform of
1582 as Julian ones, in ods too.
"""

import io
import re
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from crmweave.sources.tables.repairs import DAY_ZERO, iso

_AGREED_FROM = date(1900, 3, 1).toordinal()
_REFORM = date(1582, 10, 15).toordinal()
_FROM_1904 = re.compile(rb"""\bdate1904=["'](?:1|true)""")
_LIBREOFFICE = re.compile(rb"<(?:Application|meta:generator)>[^<]{0,40}(?:Libre|Open|Collabora_?)Office")


def is_early(cell: object) -> bool:
    return isinstance(cell, time) or (isinstance(cell, date) and cell.toordinal() < _AGREED_FROM)


class Calendar(NamedTuple):
    counts_days: bool
    day_zero: datetime
    of_libreoffice: bool

    def shown(self, cell: object, count: object) -> object:
        """`count` is the same cell without its format."""
        if isinstance(count, int | float) and (count < 0 or (self.of_libreoffice and count >= 1)):
            try:
                cell = self.day_zero + timedelta(seconds=round(count * 86_400))
            except OverflowError:
                return count  # which is then reported as no date that can be read
        if self.of_libreoffice and isinstance(cell, date) and cell.toordinal() < _REFORM:
            return _julian(cell) + (iso(cell)[10:] if isinstance(cell, datetime) else "")
        return cell


def calendar_of(data: bytes) -> Calendar:
    from zipfile import ZipFile

    with ZipFile(io.BytesIO(data)) as package:
        book, *about = (
            package.read(name) if name in package.namelist() else b""
            for name in ("xl/workbook.xml", "docProps/app.xml", "meta.xml")
        )
    day_zero = datetime(1904, 1, 1) if _FROM_1904.search(book) else DAY_ZERO
    return Calendar(bool(book), day_zero, any(map(_LIBREOFFICE.search, about)))


def _julian(day: date) -> str:
    """As text, since 29 February 1500 is no `date`. Years are counted from March, so that a leap day comes last."""
    year, quarters = divmod(4 * (day.toordinal() + 307) + 3, 1461)
    month, fifths = divmod(5 * (quarters // 4) + 2, 153)
    return f"{year + month // 10:04}-{(month + 2) % 12 + 1:02}-{fifths // 5 + 1:02}"
