"""Chooses what identifies the items, from the public ones alone, so that a key changes no IRI."""

from crmweave.archive.model import Item
from crmweave.findings import Finding, Place, unusable
from crmweave.sources.field_names import field_name
from crmweave.words import key, quoted, suggestion


def identify(items: dict[int, Item], chosen: str | None, place: Place) -> Finding:
    """Sets each item's identifier, and says where it came from."""
    name = field_name(chosen or "Identifier")
    found = {id: _first_public(item, name) for id, item in items.items()}
    public = [found[id] for id, item in items.items() if item.public]
    fields = {heading.name for item in items.values() for heading in item.fields}
    if chosen and key(name) not in map(key, fields):
        message = f"identifier_field is {quoted(chosen)}, but no item has such a field.{suggestion(name, fields)}"
        return unusable(message, place)

    usable = any(public) if chosen else bool(public) and all(public) and len(set(public)) == len(public)
    for id, item in items.items():
        item.identifier = (found[id] or ("" if item.public else f"omeka-{id}")) if usable else str(id)
    if usable and chosen:
        message = f"Items are identified by {quoted(name)}, as identifier_field says."
    elif usable:
        message = (
            "Items are identified by their Dublin Core Identifier, since each public item has one of its own. "
            'To keep using it even if a new item has none, set identifier_field = "Identifier" in crmweave.toml.'
        )
    else:
        message = (
            f"Items are identified by Omeka's id, since not every public item has a public {quoted(name)} of its "
            "own. To use a field, set identifier_field in crmweave.toml."
        )
    return Finding("identifier", "info", message, place)


def _first_public(item: Item, name: str) -> str:
    return next((text for heading, text in item.entries(name) if not heading.private), "")
