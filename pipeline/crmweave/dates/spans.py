"""Joins points into ranges, and ranges into one span."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from crmweave.dates.model import Span, UnreadableError
from crmweave.dates.periods import Point, day_after, day_before, period
from crmweave.dates.points import RANGE_LINKS

_QUALIFIERS = ("circa", "uncertain", "before", "after")
_UPPER = ("before", "at_latest", "or_earlier")
_LOWER = ("after", "at_earliest", "or_later")


def span_of(points: Sequence[Point]) -> Span:
    ranges: list[list[Point]] = []
    for point in points:
        if point.link not in RANGE_LINKS:
            ranges.append([point])
        elif ranges:
            ranges[-1].append(point)
        else:
            ranges.append([Point(), point])
    alternatives = any(point.link == "|" for point in points)
    spans = [_range(each, {"uncertain"} if alternatives else set()) for each in ranges]
    if len(spans) == 2 and not alternatives:
        since, until = sorted(spans, key=lambda span: span.begin is None)
        if since.end is None and until.begin is None:  # after 1900 and before 1910
            return _checked(since._replace(end=until.end, end_qualifier=until.end_qualifier))
    return outer(spans)


def outer(spans: Sequence[Span]) -> Span:
    """The narrowest span that holds them all. An end that is open in one is open."""
    if not spans:
        raise UnreadableError
    first = min(spans, key=lambda span: span.begin or ())
    last = max(spans, key=lambda span: (span.end is None, span.end or ()))
    return _checked(Span(first.begin, last.end, first.begin_qualifier, last.end_qualifier))


def _range(points: Sequence[Point], shared: set[str]) -> Span:
    first, last = points[0], points[-1]
    dated = [point for point in points if not point.empty]
    periods = [period(point) for point in dated]
    if not periods or any(earlier[0] > later[1] for earlier, later in pairwise(periods)):
        raise UnreadableError
    if any(point.bound or point.empty for point in points[1:-1]):
        raise UnreadableError
    begin, end = min(days[0] for days in periods), max(days[1] for days in periods)
    at_begin, at_end = first.qualifiers | shared, last.qualifiers | shared
    if last.link != "/":  # c.1830–5 is vague at both ends; EDTF qualifies each end by itself
        at_end |= first.qualifiers

    # "After 1900" leaves 1900 out, but "after c.1900" cannot be so sure.
    if first.bound == "after" and "circa" not in at_begin:
        begin = day_after(periods[0][1])
    if last.bound == "before" and "circa" not in at_end:
        end = day_before(periods[-1][0])
    no_begin = first.empty or first.bound in _UPPER or last.bound == "or_earlier"
    no_end = last.empty or last.bound in (*_LOWER, "from") or (first.bound in _LOWER and not last.bound)
    if first.bound in _LOWER or last.bound == "or_later":
        at_begin.add("after")
    if last.bound in _UPPER or first.bound in _UPPER:
        at_end.add("before")
    return _checked(
        Span(
            None if no_begin else begin,
            None if no_end else end,
            "" if no_begin else _named(at_begin),
            "" if no_end else _named(at_end),
        )
    )


def _named(qualifiers: Iterable[str]) -> str:
    return ", ".join(sorted(qualifiers, key=_QUALIFIERS.index))


def _checked(span: Span) -> Span:
    if span.begin is span.end is None or (span.begin and span.end and span.begin > span.end):
        raise UnreadableError
    return span
