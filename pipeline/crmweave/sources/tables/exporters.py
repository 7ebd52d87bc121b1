"""Which program wrote a table, and what it writes in a cell that has no value."""

from crmweave.findings import Finding
from crmweave.shipped import shipped_toml
from crmweave.sources.tables.table import Table
from crmweave.words import quoted

_LEAST_COLUMNS = 3  # in fewer, the word may have been typed and meant
_SAMPLE = 5000  # rows; a program that writes a filler writes it often


def is_own(table: Table) -> bool:
    """Laid out as `crmweave init` writes, so that every cell means what it says."""
    return table.headers[1:2] == ["Public"]


def is_from_omeka(table: Table) -> bool:
    return _is_harvested(table) or any(header.startswith("Dublin Core:") for header in table.headers)


def clear_fillers(table: Table, findings: list[Finding]) -> None:
    """Left in place, `NULL` would identify items and be their creator."""
    if is_own(table):
        return
    known = shipped_toml("mappings/headers.toml")["items"]
    fillers = set(known["fillers"]) | ({known["harvest_filler"]} if _is_harvested(table) else set())
    sampled = not _is_harvested(table)
    found = [fillers.intersection(c[:: len(c) // _SAMPLE + 1] if sampled else c) for c in table.columns]
    for filler in sorted(fillers):
        if sum(filler in each for each in found) >= (1 if filler == known["harvest_filler"] else _LEAST_COLUMNS):
            table.columns = [["" if text == filler else text for text in column] for column in table.columns]
            message = (
                f"Cells that hold only {quoted(filler)} were read as empty. "
                f'If you do mean that text in a cell, write it as ="{filler}".'
            )
            findings.append(Finding("filler", "info", message, table.place))


def _is_harvested(table: Table) -> bool:
    marks = shipped_toml("mappings/headers.toml")["items"]["harvest_headers"]
    return not is_own(table) and not set(marks).isdisjoint(table.headers)
