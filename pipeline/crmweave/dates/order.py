"""Whether the day or the month comes first in dates such as 3/4/1900."""

import re
from collections.abc import Iterable

from crmweave.archive.settings import DateOrder

YEAR_LAST = r"(\d\d?)(?:/|\. ?|-(?=\d\d?-\d{4}))(\d\d?)(?:/|\. ?|-(?=\d{4}))(\d{4}|\d\d)(?!\d)"


def evident_order(first: int, second: int) -> DateOrder | None:
    if 1 <= second <= 12 < first <= 31:
        return "day-first"
    if 1 <= first <= 12 < second <= 31:
        return "month-first"
    return None


def column_order(texts: Iterable[str]) -> DateOrder | None:
    """The order that the unambiguous dates show; None if there are none, or if they disagree."""
    pattern = re.compile(rf"(?<![\d/]){YEAR_LAST}")
    orders = {
        evident_order(int(first), int(second)) for text in set(texts) for first, second, _ in pattern.findall(text)
    } - {None}
    return orders.pop() if len(orders) == 1 else None
