"""From a text to its reading."""

import re
from collections.abc import Iterable

from crmweave.archive.settings import DateOrder
from crmweave.dates.model import Reading, Span


def read_date(text: str, order: DateOrder | None = None) -> Reading:
    if found := re.fullmatch(r"(c\. ?|circa )?(\d{4})", text.strip()):
        year, qualifier = int(found[2]), "circa" if found[1] else ""
        return Reading((Span((year, 1, 1), (year, 12, 31), qualifier, qualifier, "", found[0]),))
    return Reading((), "unreadable" if text.strip() else "")


def column_order(texts: Iterable[str]) -> DateOrder | None:
    return None
