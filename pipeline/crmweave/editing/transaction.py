"""Makes an edit: tried out first, then saved whole, or refused with no byte changed."""

from collections.abc import Callable
from pathlib import Path
from typing import TypedDict

from crmweave.editing.folder import Folder, Tables, folder_of
from crmweave.editing.outcome import Edit, EditRefused, refusal
from crmweave.editing.side_effects import find_side_effects, may_have_side_effects
from crmweave.editing.trial import Touched, newly_found
from crmweave.findings import Finding
from crmweave.settings.file import FILE_NAME
from crmweave.sources.draft import Draft
from crmweave.sources.journal import ChangedMeanwhileError, commit
from crmweave.sources.location import Location

_ATTEMPTS = 5

Change = Callable[[Tables, Tables], Touched]  # reads the first, which is the folder as it is, and edits the second


class EditOptions(TypedDict, total=False):
    dry_run: bool  # say what would happen, and save nothing
    include_private: bool  # let messages show private titles and values


def transact(
    folder: Location | Folder, change: Change, force: bool = False, dry_run: bool = False, include_private: bool = False
) -> Edit:
    """`force` accepts relationships that newly break a rule, and nothing else."""
    opened = folder_of(folder)
    for _ in range(_ATTEMPTS):
        with opened.held() as (old, become):
            new = old.fork()
            touched = change(old, new)
            legacy = next((table.encoding for table in old.each() if not table.is_unicode), old.settings.encoding)
            files = {table.name: table.content(legacy) for table in new.each() if table.changed}
            if new.settings_text is not None and new.settings_text != old.settings_text:
                files[FILE_NAME] = new.settings_text
            if not files:
                return Edit("Nothing to change: the archive already says this.", (), saved=not dry_run)
            findings, draft = newly_found(old, new, touched, opened.path, include_private)
            if breaking := [f for f in findings if _breaks(f) and not (force and f.kind == "rule")]:
                raise EditRefused(breaking)
            irregular = may_have_side_effects(old, new)
            if irregular and (breaking := find_side_effects(old, new, files, opened.path)):
                raise EditRefused(breaking)
            if not dry_run:
                _refuse_if_open(opened.path, list(files))
                try:
                    commit(opened.path, files, old.files)
                except ChangedMeanwhileError:
                    continue  # the edit is made again, on what the other program saved
                become(None if irregular else _settled(new, draft, files))
            return Edit(touched.summary, tuple(findings), saved=not dry_run)
    raise refusal("Another program keeps changing the folder. Close it, and try again.")


def _breaks(finding: Finding) -> bool:
    return finding.severity == "violation" or finding.kind in ("cycle", "date-order")


def _refuse_if_open(folder: Path, names: list[str]) -> None:
    """A spreadsheet that has the file open would later save its own copy over the edit."""
    for name in names:
        for mark in (f".~lock.{name}#", f"~${name}"):
            if (folder / mark).exists():
                raise refusal(f"{name} is open in a spreadsheet. Close it there first. If it is not, delete {mark}.")


def _settled(tables: Tables, draft: Draft, files: dict[str, bytes]) -> Tables | None:
    """The tables after the edit, made without reading the folder. None if it must be read again, which is rare."""
    if not files.keys() <= {tables.items.name, tables.relationships.name}:
        return None
    for table, rows in ((tables.items, draft.items), (tables.relationships, draft.relationships)):
        for row in rows:
            if (index := (row.place.row or 0) - 1) in table.changed:
                table.rows[index] = table.rows[index]._replace(record=row)  # type: ignore[assignment, arg-type]
        table.compact()
    tables.files = tables.files | files
    return tables.fork()
