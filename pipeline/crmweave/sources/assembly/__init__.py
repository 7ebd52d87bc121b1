"""Turns a reader's draft into an Archive, collecting every problem on the way."""

from collections.abc import Iterator
from dataclasses import replace

from crmweave.archive.model import Archive
from crmweave.archive.settings import Settings
from crmweave.findings import Finding, InputError, Place
from crmweave.sources.assembly.covers import add_covers
from crmweave.sources.assembly.ends import Names
from crmweave.sources.assembly.fields import apply_visibility, field_names_in, mark_private, resolve_collections
from crmweave.sources.assembly.identifiers import settle_identifiers
from crmweave.sources.assembly.parts import part_relationships, settle_parents
from crmweave.sources.assembly.relationships import resolve_relationships
from crmweave.sources.assembly.types import Types
from crmweave.sources.draft import Draft, RelationshipRow
from crmweave.words import key, quoted, suggestion

_HIDDEN_FIELDS = (
    "These records came from Omeka's API, which also returns fields that the site hides. Name those fields in "
    'crmweave.toml, as in private_fields = ["Donor"], or write private_fields = [] if there are none. '
    "Until then, nothing can be published."
)


def assemble(draft: Draft, settings: Settings, settings_place: Place, keep_rows: bool = True) -> Archive:
    """Raises InputError, with all findings, if any of them makes the source unusable.

    Without `keep_rows`, each row of relationships leaves the draft as it is resolved, which saves memory.
    """
    findings = draft.findings
    fields = field_names_in(draft)
    chosen = settings.fields.keys()
    settings = _with_source(settings, draft, fields)
    apply_visibility(draft, settings, fields, settings_place)
    mark_private(draft, settings, fields, settings_place)
    items, draft.ambiguous = settle_identifiers(draft.items, "item", findings)
    collections, repeated = settle_identifiers(draft.collections, "collection", findings)
    parents = settle_parents(items, draft.ambiguous, findings)
    settle_parents(collections, repeated, findings)
    resolve_collections(items, collections)
    findings += add_covers(draft.covers, settings)
    types = Types(replace(draft, relationships=draft.relationships or parents), fields, settings.relationships)
    names = Names(items.values(), settings) if draft.from_tables else None
    rows = draft.relationships if keep_rows else _drained(draft.relationships)
    relationships = resolve_relationships(rows, items, draft.ambiguous, types, findings, names)
    relationships += part_relationships(parents, relationships, types)
    archive = Archive(items, relationships, types.in_order(), types.rules, settings, collections, findings)
    archive.hidden_fields_unknown, archive.tables = draft.hidden_fields_unknown, draft.tables
    archive.unclaimed, archive.from_crosswalks = draft.unclaimed, draft.from_crosswalks
    archive.crosswalk_fields = frozenset(settings.fields.keys() - chosen if draft.from_crosswalks else ())
    declares_none = draft.types is None and not settings.title_relationships
    archive.relates_by_fields = declares_none if settings.field_relationships is None else settings.field_relationships
    if settings.hidden_fields_unknown and settings.private_fields is None and not draft.hidden_fields_unknown:
        archive.hidden_fields_unknown = True
        findings.append(Finding("hidden-fields", "warning", _HIDDEN_FIELDS, settings_place))
    findings += _idle_settings(archive, fields, settings_place)
    if any(finding.kind == "unusable" for finding in findings):
        raise InputError(sorted(findings, key=lambda finding: finding.kind != "unusable"))
    return archive


def _drained(rows: list[RelationshipRow]) -> Iterator[RelationshipRow]:
    rows.reverse()
    while rows:
        yield rows.pop()


def _with_source(settings: Settings, draft: Draft, fields: set[str]) -> Settings:
    """A dump has settings of its own. The user's add to them, and cannot make a private field public."""
    private_fields, by_fields = settings.private_fields, settings.field_relationships
    if draft.private_fields:
        private_fields = tuple(dict.fromkeys((*draft.private_fields, *(private_fields or ()))))
    chosen = set(map(key, settings.fields))
    own_fields = {name: choice for name, choice in draft.fields.items() if name in fields and key(name) not in chosen}
    return replace(
        settings,
        title=settings.title or draft.title,
        description=settings.description or draft.description,
        private_fields=private_fields,
        fields={**own_fields, **settings.fields},
        title_relationships={**draft.title_relationships, **settings.title_relationships},
        field_relationships=draft.field_relationships if by_fields is None else by_fields,
    )


def _idle_settings(archive: Archive, fields: set[str], place: Place) -> list[Finding]:
    """A line that names nothing in the archive is probably mistyped."""
    settings = archive.settings
    names = {name for type_ in archive.types.values() for name in (type_.source_name, type_.target_name)}
    return [
        Finding(
            "setting",
            "warning",
            f"{quoted(name)} under [{section}] has no effect: the archive has no such {noun}."
            + suggestion(name, known),
            place,
        )
        for section, lines, noun, known in (
            ("title_relationships", settings.title_relationships, "field", fields),
            ("fields", settings.fields, "field", fields),
            ("relationships", settings.relationships, "relationship type", names),
        )
        for name in lines
        if key(name) not in map(key, known)
    ]
