"""A workbook's dates as its program shows them.

LibreOffice has no 29 February 1900, as Excel has, and shows the days before the reform of 1582 as Julian ones.
"""

from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from crmweave.sources.tables.repairs import DAY_ZERO, iso

Precision = Literal["year", "month", "day"]

_REFORM = datetime(1582, 10, 15)
_FALSE_LEAP_DAY = 60


class Calendar(NamedTuple):
    of_libreoffice: bool
    from_1904: bool = False

    def counted(self, days: float, precision: Precision) -> str:
        """Raises OverflowError outside the years 1 to 9999."""
        if 0 < days < _FALSE_LEAP_DAY and not (self.of_libreoffice or self.from_1904):
            days += 1
        zero = datetime(1904, 1, 1) if self.from_1904 else DAY_ZERO
        return self.text(zero + timedelta(seconds=round(days * 86_400)), precision)

    def text(self, moment: datetime, precision: Precision) -> str:
        """A month that is typed is stored as its first day. Any other day is known, even if it is not shown."""
        text = iso(moment)
        if self.of_libreoffice and moment < _REFORM:
            text = _julian(moment.toordinal()) + text[10:]
        if precision == "year" and text.endswith("-01-01"):
            return text[:4]
        return text if precision == "day" else text.removesuffix("-01")


def _julian(ordinal: int) -> str:
    """As text, since 29 February 1500 is no `date`. Years are counted from March, so that a leap day comes last."""
    year, quarters = divmod(4 * (ordinal + 307) + 3, 1461)
    month, fifths = divmod(5 * (quarters // 4) + 2, 153)
    return f"{year + month // 10:04}-{(month + 2) % 12 + 1:02}-{fifths // 5 + 1:02}"
