"""Settles which fields are private, and which collection a value names."""

from crmweave.archive.model import COLLECTION, Field, Fields, Item
from crmweave.archive.settings import Settings
from crmweave.findings import Place, unusable
from crmweave.sources.draft import Draft
from crmweave.words import key, quoted, suggestion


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
    if not private:
        return
    records = (*draft.items, *draft.collections)
    headings = set[Field]().union(*(record.fields for record in records))
    hidden = {h: h._replace(private=True) for h in headings if key(h.name) in private and not h.private}
    for record in records:
        if not hidden.keys().isdisjoint(record.fields):
            record.fields = _renamed(record.fields, hidden)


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
    for item in (*items.values(), *in_order):
        for heading, values in item.fields.items():
            if key(heading.name) == key(COLLECTION):
                item.fields[heading] = tuple(v if v in collections else by_name.get(key(v), v) for v in values)
