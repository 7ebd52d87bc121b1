"""Which program wrote a table, and what it writes in a cell that has no value."""

from crmweave.findings import Finding
from crmweave.shipped import shipped_toml
from crmweave.sources.tables.table import Table
from crmweave.words import quoted

_LEAST_COLUMNS = 3  # in fewer, the word may have been typed and meant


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
    found = [fillers.intersection(column) for column in table.columns]
    for filler in sorted(fillers):
        columns = [index for index, each in enumerate(found) if filler in each]
        if len(columns) >= _LEAST_COLUMNS or (columns and filler == known["harvest_filler"]):
            for index in columns:
                table.columns[index] = ["" if text == filler else text for text in table.columns[index]]
            message = f'Cells that hold only {quoted(filler)} were read as empty. To keep one, write ="{filler}".'
            findings.append(Finding("filler", "info", message, table.place))


def _is_harvested(table: Table) -> bool:
    marks = shipped_toml("mappings/headers.toml")["items"]["harvest_headers"]
    return not is_own(table) and not set(marks).isdisjoint(table.headers)
