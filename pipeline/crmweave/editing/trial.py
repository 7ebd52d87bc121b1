"""Tries an edit out on the rows that it touches, with the same reader and the same shapes as `validate`."""

import tempfile
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Any

from crmweave.editing.folder import Tables
from crmweave.findings import Finding, InputError
from crmweave.mapping.mapper import Mapper
from crmweave.sources.assembly.starter import is_reference
from crmweave.sources.draft import Draft
from crmweave.sources.field_names import letters
from crmweave.sources.reading import read_rows
from crmweave.sources.settings_file import FILE_NAME
from crmweave.validation.checking import Checking, graph_to_check

# These speak of a whole table, of which a trial sees only a part.
_OF_THE_WHOLE = {"nothing-checked", "setting", "header", "table", "encoding", "no-identifier", "repeated-identifier"}
_TRAITS = ("shape", "focus", "value")
_MANY = 50  # relationships; with fewer, a trial's time is nearly all in its start


@dataclass
class Touched:
    """What an edit can affect."""

    summary: str
    links: set[int] = field(default_factory=set)  # rows of relationships, by index
    items: set[str] = field(default_factory=set)  # beyond the ends that those rows had before
    renamed: dict[int, str] = field(default_factory=dict)  # the identifiers of new or renamed rows of items


def newly_found(old: Tables, new: Tables, touched: Touched, folder: Path, reveal: bool) -> tuple[list[Finding], Draft]:
    """The findings that the edit brings, and its rows as the reader takes them."""
    keys = _items_for(old, touched.links, touched.items)
    after, draft = _findings(new, touched.links, keys | touched.renamed, folder, reveal)
    if not old.declares_types and any(map(is_reference, draft.items)) and not any(map(is_reference, old.all_items())):
        every = {index for index, _ in old.relationships.records()}
        if every - touched.links:
            return newly_found(old, new, replace(touched, links=every | touched.links), folder, reveal)
    if not after:
        return [], draft
    # An item that is renamed takes its old faults with it, under other IRIs.
    traits = ("shape",) if any(keys.get(row, name) != name for row, name in touched.renamed.items()) else _TRAITS
    if len(touched.links) > _MANY:
        # Mostly the findings are old ones, and the few rows that they name are enough to show that.
        named = {(Path(finding.place.file).name, (finding.place.row or 0) - 1) for finding in after if finding.place}
        links = {index for index in touched.links if (old.relationships.name, index) in named}
        items = touched.items | {name for index, name in keys.items() if (old.items.name, index) in named}
        if len(links) < len(touched.links) / 2:
            before = _findings(old, links, _items_for(old, links, items), folder, reveal)[0]
            if not _fresh(after, before, traits, old):
                return [], draft
    return _fresh(after, _findings(old, touched.links, keys, folder, reveal)[0], traits, old), draft


def _items_for(old: Tables, links: set[int], items: set[str]) -> dict[int, str]:
    """The items that a trial of these relationships and items needs, by the index of their rows."""
    rows = [old.relationships.rows[index].record for index in links if index < len(old.relationships.rows)]
    identifiers = items | {str(end) for row in rows if row for end in (row.source, row.target)}
    if not old.declares_types:  # one Reference brings the starter rules into force
        identifiers |= {item.identifier for item in islice(filter(is_reference, old.all_items()), 2)}
    return {old.item_rows[identifier]: identifier for identifier in identifiers if identifier in old.item_rows}


def _fresh(after: list[Finding], before: list[Finding], traits: tuple[str, ...], old: Tables) -> list[Finding]:
    known = Counter(_identity(finding, traits) for finding in before)
    fresh = []
    for finding in after:
        if finding.kind == "no-rules" and not old.declares_types and _is_starter_row(finding, old):
            continue
        identity = _identity(finding, traits)
        known[identity] -= 1
        if known[identity] < 0:
            fresh.append(finding)
    return fresh


def _is_starter_row(finding: Finding, old: Tables) -> bool:
    """Writing out the starter set adds no type."""
    return finding.place is not None and bool(old.types.named(finding.details["relationship"]))


def _identity(finding: Finding, traits: tuple[str, ...]) -> tuple[object, ...]:
    """The same fault in the same row, whatever the edit did to the wording."""
    place = finding.place
    where = (letters(Path(place.file).stem), place.row) if place and finding.kind != "duplicate" else None
    return finding.kind, finding.severity, where, *map(finding.details.get, traits)


def _findings(
    tables: Tables, links: Collection[int], keys: Mapping[int, str], folder: Path, reveal: bool
) -> tuple[list[Finding], Draft]:
    files: dict[str, Any] = {
        name: text for name, text in tables.files.items() if letters(Path(name).stem) == "collections"
    }
    files |= {
        tables.items.name: tables.items.excerpt(keys, keys),
        tables.relationships.name: tables.relationships.excerpt(links),
        tables.relationship_types.name: tables.declares_types and tables.relationship_types.excerpt(None),
        tables.relationship_rules.name: tables.relationship_rules.excerpt(None),
        FILE_NAME: tables.settings_text,
    }
    with tempfile.TemporaryDirectory(prefix="crmweave-") as scratch:
        for name, content in files.items():
            if content:
                Path(scratch, name).write_bytes(content)

        def at_home(finding: Finding) -> Finding:
            place = finding.place and finding.place._replace(file=finding.place.file.replace(scratch, str(folder)))
            place = place._replace(line=None) if place and place.row else place
            return replace(finding, message=finding.message.replace(scratch, str(folder)), place=place)

        try:
            draft, archive = read_rows(scratch)
        except InputError as error:
            return [at_home(finding) for finding in error.findings if finding.kind == "unusable"], Draft()
    with graph_to_check() as graph:
        report = Checking(reveal=reveal).report(graph.fill(Mapper(archive).blocks()), archive)
    return [at_home(finding) for finding in report.findings if finding.kind not in _OF_THE_WHOLE], draft
