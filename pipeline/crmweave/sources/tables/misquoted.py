"""Whether a table can be trusted although some of its quoted cells have stray quotation marks."""

from crmweave.findings import Finding, InputError
from crmweave.sources.tables.delimited import QUOTE_NOT_CLOSED
from crmweave.sources.tables.table import Table, rows_named

_ODD_SHARE = 0.05


def misread_rows(table: Table) -> set[int]:
    """In such a table, the rows whose cells may stand under the wrong headers, or may hold another row."""
    if not table.misquoted:
        return set()
    several_lines = (row for row, place in enumerate(table.places) if table.misquoted.get(place.line or 0))
    return {*several_lines, *table.overfull, *table.overlong, *table.short, *table.swallowing}


def check_misquoted(table: Table, must_be_exact: bool) -> list[Finding]:
    """Raises unless nearly every row fits the header. A table with anything private must be exact."""
    if not table.misquoted:
        return []
    places, odd = [place for place in table.places if place.line in table.misquoted], misread_rows(table)
    if len(places) < len(table.misquoted):  # the header is among them
        raise InputError(QUOTE_NOT_CLOSED, table.place)
    if must_be_exact or len(odd) > _ODD_SHARE * len(table.places):
        raise InputError(QUOTE_NOT_CLOSED, places[0])
    message = f'A quoted cell has a stray quotation mark in {rows_named(places)}. Write it twice ("").'
    if odd:
        unfit = rows_named(table.places[row] for row in sorted(odd))
        message += f" Rows that do not fit the header are kept private until they are corrected: {unfit}."
    return [Finding("row", "warning", message, places[0])]
