"""Reads a source as an archive, with the settings that apply to it."""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace

from crmweave.archive.model import Archive
from crmweave.archive.settings import Settings
from crmweave.findings import Finding, InputError, Place, unusable
from crmweave.inputs.source import Source
from crmweave.mapping.class_findings import unknown_classes
from crmweave.settings.file import SettingError, base_iri, read_settings
from crmweave.settings.file_names import settings_files
from crmweave.settings.search import stray_settings
from crmweave.sources.assembly import assemble
from crmweave.sources.draft import Draft
from crmweave.sources.journal import read_lock
from crmweave.sources.location import Location
from crmweave.words import quoted


def read_archive(source: Location | Source, base: str | None = None, config: Location | None = None) -> Archive:
    """The whole archive, private parts and all. Raises InputError with every problem that makes it unusable."""
    source = source if isinstance(source, Source) else Source(source)
    with no_edits_in(source):
        archive = read_rows(source, base, config, keep_rows=False)[1]
    # Only a whole archive shows this: the editors read a few rows at a time.
    if any(choice.path for choice in archive.settings.fields.values()):
        from crmweave.mapping.path_findings import path_findings

        archive.findings += path_findings(archive)
        if problems := [finding for finding in archive.findings if finding.kind == "unusable"]:
            raise InputError(problems)
    return archive


def no_edits_in(source: Source) -> AbstractContextManager[None]:
    return nullcontext() if source.is_address else read_lock(source.path)


def read_rows(
    source: Location | Source, base: str | None = None, config: Location | None = None, keep_rows: bool = True
) -> tuple[Draft, Archive]:
    """The archive, and the rows that it was made from. The caller keeps editors out meanwhile."""
    source = source if isinstance(source, Source) else Source(source)
    problems: list[Finding] = []
    files = settings_files(source.location, config)
    settings = Settings()
    for file in files:
        settings = read_settings(file, settings, problems)
    problems += stray_settings(source.location, files, settings)
    if base is not None:
        try:
            settings = replace(settings, base=base_iri(base))
        except SettingError as error:
            problems.append(unusable(f"The base {quoted(base)} {error}"))
    try:
        draft = source.read(settings)
    except InputError as error:
        raise InputError([*problems, *error.findings]) from None
    draft.findings[:0] = problems
    archive = assemble(draft, settings, Place(str(files[-1])) if files else source.place, keep_rows)
    archive.folder = str(source.folder or "")
    archive.findings += unknown_classes(archive.items.values())
    return draft, archive
