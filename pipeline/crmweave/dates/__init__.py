"""Reads dates as catalogues write them. Knows nothing of RDF."""

from crmweave.dates.model import Day, Reading, Span
from crmweave.dates.order import column_order
from crmweave.dates.reader import read_date

__all__ = ["Day", "Reading", "Span", "column_order", "read_date"]
