"""Settles which fields and records are private, and which collection a value names."""

import json
from collections.abc import Iterator
from functools import cache

from crmweave.archive.model import COLLECTION, Field, Fields, Item, details_of, with_details
from crmweave.archive.settings import Settings, VisibilityChoice
from crmweave.findings import Finding, Place, unusable
from crmweave.sources.draft import Draft
from crmweave.sources.field_names import letters
from crmweave.sources.tables.privacy_words import is_marked_private, withheld_fields
from crmweave.sources.tables.visibility import chosen_visibility
from crmweave.words import counted, key, listed, quoted, suggestion


def field_names_in(draft: Draft) -> set[str]:
    headings = set[Field]().union(*(record.fields for record in (*draft.items, *draft.collections)))
    return draft.field_names | {heading.name for heading in headings}


def mark_private(draft: Draft, settings: Settings, fields: set[str], place: Place) -> None:
    private = {key(name): name for name in settings.private_fields or ()}
    for unmatched in sorted(private.keys() - map(key, fields)):
        name = private[unmatched]
        message = (
            f"private_fields names {quoted(name)}, but the archive has no such field, so the field that was "
            f"meant would be published.{suggestion(name, fields) or ' Correct the name, or remove it.'}"
        )
        draft.findings.append(unusable(message, place))
    if settings.public_fields:
        draft.findings += _idle_releases(draft, settings, fields, place)
    withheld = withheld_names(fields, settings, marks_count=not draft.from_tables)
    if not (private or withheld):
        return
    records = (*draft.items, *draft.collections)
    headings = set[Field]().union(*(record.fields for record in records))
    public = {h for h in headings if not h.private}
    unasked = {h for h in public if h.name in withheld and key(h.name) not in private}
    if unasked:
        draft.findings.append(_withheld_notice({h.name: withheld[h.name] for h in unasked}, settings, place))
    draft.withheld = {h._replace(private=True) for h in unasked} - headings
    hidden = {h: h._replace(private=True) for h in public if h in unasked or key(h.name) in private}
    for record in records:
        if not hidden.keys().isdisjoint(record.fields):
            record.fields = _renamed(record.fields, hidden)


def withheld_names(fields: set[str], settings: Settings, marks_count: bool) -> dict[str, str]:
    """The fields that their names keep from being published, each with what it seems to hold.

    A table's reader has already made a field private if its header is marked so.
    """
    found = withheld_fields(fields)
    if marks_count:
        found |= {name: "marked by its name" for name in fields if is_marked_private(name)}
    released = set(map(letters, settings.released_fields))
    return {name: held for name, held in found.items() if letters(name) not in released}


def _idle_releases(draft: Draft, settings: Settings, fields: set[str], place: Place) -> Iterator[Finding]:
    records = (*draft.items, *draft.collections)
    marked = {h.name for h in set[Field](draft.columns).union(*(record.fields for record in records)) if h.private}
    private = set(map(letters, (*marked, *(settings.private_fields or ()))))
    for name in settings.public_fields:
        if letters(name) in private:
            problem = "its private values stay private, because the source or private_fields marks them as private."
        elif letters(name) not in map(letters, fields):
            problem = f"the archive has no such field.{suggestion(name, fields)}"
        else:
            continue
        yield Finding("setting", "warning", f"public_fields names {quoted(name)}, but {problem}", place)


def _withheld_notice(withheld: dict[str, str], settings: Settings, place: Place) -> Finding:
    names = sorted(withheld)
    line = json.dumps([*settings.public_fields, *names], ensure_ascii=False)
    message = (
        "These fields were not published, because their names suggest that they are confidential: "
        f"{listed(f'{quoted(name)} ({withheld[name]})' for name in names)}. "
        "To publish any of them, list it in crmweave.toml, above any [heading]:\n"
        f"public_fields = {line}"
    )
    return Finding("withheld", "info", message, place)


def apply_visibility(draft: Draft, settings: Settings, fields: set[str], place: Place) -> None:
    """Checks `visibility_field`, and obeys it for a source whose reader has not."""
    names = fields | draft.deciding
    for choice in settings.visibility_field or ():
        if letters(choice.name) not in map(letters, names):
            message = (
                f"visibility_field names {quoted(choice.name)}, but the archive has no such field, so private records "
                f"would be published.{suggestion(choice.name, names) or ' If there is no such column, write false.'}"
            )
            draft.findings.append(unusable(message, place))
        elif not draft.from_tables:
            draft.deciding.add(choice.name)
            for records in (draft.items, draft.collections):
                _obey(choice, records, draft, of_items=records is draft.items)


def _obey(choice: VisibilityChoice, records: list[Item], draft: Draft, of_items: bool) -> None:
    """A value that is not understood keeps its record private."""
    headings = [h for h in set[Field]().union(*(r.fields for r in records)) if letters(h.name) == letters(choice.name)]
    if not (headings or of_items):
        return
    values = [[str(value) for h in headings for value in record.fields.get(h, ())] or [""] for record in records]
    texts = set[str]().union(*values)
    public = chosen_visibility(choice, texts).meanings(texts)
    unclear = []
    for record, own in zip(records, values, strict=True):
        if record.public and not all(public[text] for text in own):
            record.public = False
            unclear += [record.place] * any(public[text] is None for text in own)
    if unclear:
        message = (
            f"{quoted(choice.name)} is blank or not understood in {counted(len(unclear), 'record')}, which crmweave "
            "therefore keeps private. This is the first. In visibility_field, list the values that are public."
        )
        draft.findings.append(Finding("blank-public", "warning", message, unclear[0]))


def _renamed(fields: Fields, headings: dict[Field, Field]) -> Fields:
    renamed: Fields = {}
    for old, values in fields.items():
        new = headings.get(old, old)
        renamed[new] = renamed.get(new, ()) + values
    return renamed


def resolve_collections(items: dict[str, Item], collections: dict[str, Item]) -> None:
    """An item may name its collection by title. Unresolved, a private collection's title would be published."""
    if not collections:
        return
    in_order = sorted(collections.values(), key=lambda record: (not record.public, record.identifier))
    by_name = {key(title): record.identifier for record in in_order for _, title in record.entries("Title")}
    by_name |= {key(record.identifier): record.identifier for record in in_order}
    by_name |= {identifier: identifier for identifier in collections}
    hidden = {name for name, identifier in by_name.items() if not collections[identifier].public}

    @cache
    def resolved(value: str) -> tuple[str, ...]:
        """Commas separate collections where a private one is among them, and the whole names none."""
        if found := by_name.get(value) or by_name.get(key(value)):
            return (found,)
        parts = [part.strip() for part in value.split(",") if part.strip()]
        if hidden.isdisjoint(map(key, parts)):
            return (value,)
        return tuple(by_name.get(key(part), part) for part in parts)

    for item in (*items.values(), *in_order):
        for heading, values in item.fields.items():
            if key(heading.name) == key(COLLECTION):
                item.fields[heading] = tuple(
                    with_details(found, *details_of(value)) for value in values for found in resolved(str(value))
                )
