"""Dates as E52 time-spans."""

from collections.abc import Sequence
from functools import lru_cache

from crmweave.archive.model import Particulars
from crmweave.archive.settings import DateOrder
from crmweave.dates import Day, Span, read_date
from crmweave.rdf.ontology import crm
from crmweave.rdf.terms import LABEL, TYPE, Node, Triple, below, literal, xsd


def spans_in(text: str, order: DateOrder | None) -> tuple[Span, ...]:
    """A date that cannot be read keeps its text and gets no bounds."""
    reading = read_date(text, order)
    return (Span(None, None, "", "", "", text),) if reading.problem == "unreadable" else reading.spans


def outer_span(spans: Sequence[Span]) -> Span:
    """The span that holds several dates of one event."""
    if len(spans) == 1:
        return spans[0]
    dated = [span for span in spans if span.begin or span.end] or spans
    first = min(dated, key=lambda span: (span.begin is not None, span.begin or ()))
    last = max(dated, key=lambda span: (span.end is None, span.end or ()))
    text = "; ".join(dict.fromkeys(span.text for span in spans))
    return Span(first.begin, last.end, first.begin_qualifier, last.end_qualifier, "", text)


def moment(text: str, qualifier: str, order: DateOrder | None) -> Span | None:
    """The Begin or the End of a relationship, with the qualifier from its own column."""
    spans = spans_in(text, order) if text else ()
    if not spans:
        return None
    span = outer_span(spans)._replace(text=f"{qualifier} {text}".strip())
    if not qualifier:
        return span
    # "before" in its own column must move the bounds as it does in the date itself.
    qualified = read_date(span.text, order).spans
    if len(qualified) == 1:
        span = span._replace(begin=qualified[0].begin, end=qualified[0].end)
    return span._replace(begin_qualifier=qualifier, end_qualifier=qualifier)


def moments(row: Particulars, order: DateOrder | None) -> tuple[Span | None, Span | None]:
    return moment(row.begin, row.begin_qualifier, order), moment(row.end, row.end_qualifier, order)


def duration(begin: Span | None, end: Span | None) -> Span | None:
    """From the earliest that a relationship can have begun to the latest that it can have ended."""
    if begin == end:
        return begin
    until = end.text if end else ""
    return Span(
        begin.begin if begin else None,
        end.end if end else None,
        begin.begin_qualifier or begin.end_qualifier if begin else "",
        end.end_qualifier or end.begin_qualifier if end else "",
        "",
        f"{begin.text} to {end.text}" if begin and end else f"from {begin.text}" if begin else f"until {until}",
    )


def time_span(event: Node, span: Span | None) -> list[Triple]:
    """The link to the time-span, then its description."""
    if span is None:
        return []
    node = below(event, "time-span")
    triples = [(event, crm.P4_has_time_span, node)]
    for predicate, value in _facts(span):
        triples.append((node, predicate, value))
    return triples


@lru_cache(maxsize=1 << 15)
def _facts(span: Span) -> list[tuple[Node, Node]]:
    facts = [(TYPE, crm.E52_Time_Span), (LABEL, literal(span.text))]
    begin, end = bounds(span)
    if begin:
        facts.append((crm.P82a_begin_of_the_begin, begin))
    if end:
        facts.append((crm.P82b_end_of_the_end, end))
    if span.begin_qualifier:
        facts.append((crm.P79_beginning_is_qualified_by, literal(span.begin_qualifier)))
    if span.end_qualifier:
        facts.append((crm.P80_end_is_qualified_by, literal(span.end_qualifier)))
    return facts


def bounds(span: Span) -> tuple[Node | None, Node | None]:
    """Its first and last second, as literals."""
    return span.begin and _date_time(span.begin, "00:00:00"), span.end and _date_time(span.end, "23:59:59")


@lru_cache(maxsize=1 << 12)
def _date_time(day: Day, time: str) -> Node:
    year, month, date = day
    return f'"{"-" if year < 0 else ""}{abs(year):04}-{month:02}-{date:02}T{time}"^^{xsd.dateTime}'
