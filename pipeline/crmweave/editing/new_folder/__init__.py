"""Writes a new archive folder.

source ─reader─▶ rows ─records, relationships, settings─▶ files ─reader, comparison─▶ ─placing─▶ folder
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from crmweave.archive.model import Archive, Field
from crmweave.archive.settings import Settings
from crmweave.editing.new_folder.comparison import differences
from crmweave.editing.new_folder.records import collections_table, identifies, items_table
from crmweave.editing.new_folder.relationships import relationship_tables
from crmweave.editing.new_folder.settings import settings_text
from crmweave.editing.unsaved_files import read_as_if
from crmweave.findings import Finding, InputError, unusable
from crmweave.mapping.annotations import has_annotations
from crmweave.settings.file import FILE_NAME
from crmweave.shipped import shipped_toml
from crmweave.sources.assembly.fields import field_names_in
from crmweave.sources.assembly.starter import starter_rules, starter_types
from crmweave.sources.draft import Draft
from crmweave.sources.field_names import letters
from crmweave.sources.location import Location


def files_of(draft: Draft, archive: Archive) -> dict[str, bytes]:
    """By name. The rows that the archive left out are among them, so that they can be mended."""
    chosen = archive.settings.identifier_field
    # A reserved column has become Public, which needs no setting.
    choices, fields = archive.settings.visibility_field, {letters(name) for name in field_names_in(draft)}
    settings = replace(
        archive.settings,
        identifier_field=chosen if chosen and identifies(chosen, draft.items) else None,
        hidden_fields_unknown=archive.hidden_fields_unknown,
        visibility_field=choices and tuple(c for c in choices if letters(c.name) in fields),
    )
    tables = {"items": items_table(draft, archive, settings), **relationship_tables(draft, archive)}
    if draft.collections:
        tables["collections"] = collections_table(draft, settings)
    return {f"{name}.csv": content for name, content in tables.items()} | {
        FILE_NAME: settings_text(settings, has_annotations(archive))
    }


def starter(folder: Path, base: str | None, config: Location | None) -> tuple[Draft, Archive]:
    columns = [Field(name) for name in shipped_toml("mappings/starter.toml")["columns"]]
    draft = Draft(types=starter_types(), rules=starter_rules(), columns=columns)
    return read_as_if(files_of(draft, Archive({}, [], {}, {}, Settings())), folder, base, config)


def proven(files: Mapping[str, bytes], archive: Archive, folder: Path) -> list[Finding]:
    """What the reader will find in these files. Raises InputError unless it gets that very archive from them."""
    try:
        again = read_as_if(files, folder)[1]
        problems = list(differences(archive, again))
    except InputError as error:
        problems = [finding for finding in error.findings if finding.kind == "unusable"]
    if problems:
        message = (
            "No folder was made, because it would not hold exactly what the source holds. These are the differences:"
        )
        raise InputError([unusable(message), *problems])
    return again.findings
