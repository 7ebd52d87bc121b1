"""What a date's text is read into."""

from typing import Literal, NamedTuple

Day = tuple[int, int, int]  # year as in XSD 1.1 (1 BCE is 0), month, day; proleptic Gregorian


class Span(NamedTuple):
    """The outer bounds of a date, both inclusive. At least one is there."""

    begin: Day | None
    end: Day | None
    begin_qualifier: str = ""  # of "circa", "uncertain", "before", "after", joined with ", "
    end_qualifier: str = ""
    activity: str = ""  # empty when it dates the thing itself, else a noun such as "Exhibition"
    text: str = ""  # the part of the text that it came from


class Reading(NamedTuple):
    spans: tuple[Span, ...] = ()  # at most one for each activity
    problem: Literal["", "unreadable", "ambiguous"] = ""


class UnreadableError(Exception):
    """Ends the reading of a text. It never leaves this package."""
