"""Adds, changes and removes items."""

from collections.abc import Mapping
from typing import Unpack

from crmweave.archive.model import Item
from crmweave.editing.cell_text import text_cell
from crmweave.editing.folder import Folder, Tables
from crmweave.editing.item_row import ItemRow, Values
from crmweave.editing.outcome import Edit, refusal
from crmweave.editing.transaction import EditOptions, transact
from crmweave.editing.trial import Touched
from crmweave.sources.location import Location
from crmweave.sources.tables.cells import tidy
from crmweave.sources.tables.headers import heading
from crmweave.sources.tables.privacy import meaning_of_privacy, privacy_columns
from crmweave.words import counted, key, listed, quoted


def add(
    folder: Location | Folder,
    identifier: str,
    fields: Mapping[str, Values] | None = None,
    *,
    public: bool = True,
    new_fields: bool = False,
    **edit_options: Unpack[EditOptions],
) -> Edit:
    """Add an item. `new_fields` allows a field whose name looks like a slip for another."""

    def change(old: Tables, new: Tables) -> Touched:
        name = _free(old, identifier, "identifier")
        row = ItemRow(new, new.items.append({}), new_fields, fields or {})
        row.set_public(public)
        row.identify(name)
        for field, values in _details_last(fields or {}):
            if row.identifier_in(row.set(field, values), None) not in (None, name):
                raise refusal(f"{quoted(field)} would give the item another identifier. Leave it out.", field)
        # Rows that named it before it existed now come to life.
        return Touched(f"Added the item {name}.", _links_of(old, name), row.wholes, {row.index: name})

    return transact(folder, change, **edit_options)


def update(
    folder: Location | Folder,
    identifier: str,
    fields: Mapping[str, Values],
    *,
    new_fields: bool = False,
    **edit_options: Unpack[EditOptions],
) -> Edit:
    """Set several fields at once. All the item's relationships are checked against the new values."""

    def change(old: Tables, new: Tables) -> Touched:
        item, links = old.item(identifier), _links_of(old, identifier)
        row, name = ItemRow(new, old.item_rows[identifier], new_fields, fields), identifier
        naming = row.naming_column(item)
        if naming is None and "identifier" not in map(key, fields):
            row.identify(identifier, as_key=True)  # it was made from the old fields, and must not change
        for field, values in _details_last(fields):
            if (given := row.identifier_in(row.set(field, values), naming)) not in (None, identifier):
                name = _free(old, given or "", field)
        summary = f"Set {listed(fields)} of {identifier}."
        summary += _keep_privacy(old, item, row, fields)
        parts = old.parts_of(identifier)
        if name != identifier:
            for part in parts:
                ItemRow(new, old.item_rows[part.identifier], False).set("Item > parent", [name])
            _rename_ends(old, new, links, identifier, name)
            summary += f" It is now {name}, in its relationships too, so its IRI has changed."
            links |= _links_of(old, name)
        return Touched(
            summary, links, {identifier, *row.wholes, *(part.identifier for part in parts)}, {row.index: name}
        )

    return transact(folder, change, **edit_options)


def set_field(
    folder: Location | Folder,
    identifier: str,
    field: str,
    value: Values,
    *,
    new_fields: bool = False,
    **edit_options: Unpack[EditOptions],
) -> Edit:
    """Set one field; "" clears it. All the item's relationships are checked against the new value."""
    return update(folder, identifier, {field: value}, new_fields=new_fields, **edit_options)


def remove(
    folder: Location | Folder, identifier: str, *, with_relationships: bool = False, **edit_options: Unpack[EditOptions]
) -> Edit:
    """Remove an item. That is refused while it has relationships or parts, unless those links are to go too.

    Its parts stay, and those that were private stay private.
    """

    def change(old: Tables, new: Tables) -> Touched:
        item, links, parts = old.item(identifier), _links_of(old, identifier), old.parts_of(identifier)
        if parts and not with_relationships:
            raise refusal(
                f"{identifier} has {counted(len(parts), 'part')}, first in row {parts[0].place.row} of "
                f"{old.items.name}. Give them another parent first, or give --with-relationships to clear theirs.",
                "with_relationships",
            )
        # A part whose parent is unknown may be private on account of this item.
        strays = [each for each in old.all_items() if each.parent and each.parent not in old.item_rows]
        for part in parts + strays * (not item.public):
            row = ItemRow(new, old.item_rows[part.identifier], False)
            if part.parent == identifier:
                row.set("Item > parent", "")
            if not part.public:
                row.set_public(False)
        if links and not with_relationships:
            raise refusal(
                f"{identifier} has {counted(len(links), 'relationship')}, first in row {min(links) + 1} of "
                f"{old.relationships.name}. Remove them first, or give --with-relationships.",
                "with_relationships",
            )
        for index in links:
            new.relationships.remove(index)
        new.items.remove(old.item_rows[identifier])
        return Touched(
            f"Removed the item {identifier}" + f" and {counted(len(links), 'relationship')}" * bool(links) + "."
        )

    return transact(folder, change, **edit_options)


def _details_last(fields: Mapping[str, Values]) -> list[tuple[str, Values]]:
    """A role describes the values that the same edit sets."""
    return sorted(fields.items(), key=lambda entry: heading(entry[0]).detail is not None)


def _keep_privacy(old: Tables, item: Item, row: ItemRow, fields: Mapping[str, Values]) -> str:
    """A part of a private whole is published only on request, once it has left it. Returns a sentence for the user."""

    def is_private(identifier: str) -> bool:
        return identifier in old.item_rows and not old.item(identifier).public

    parent = next(iter(row.wholes), item.parent)
    for field, given in fields.items():
        if privacy_columns([heading(field)]):
            if meaning_of_privacy(heading(field), "".join(given)) and is_private(parent):
                raise refusal(
                    f"{item.identifier} is a part of {parent}, which is private. Make that public first.", field
                )
            return ""
    if not is_private(item.parent) or is_private(parent):
        return ""
    row.set_public(False)
    return " It was a part of a private item, and stays private."


def _links_of(tables: Tables, identifier: str) -> set[int]:
    return {index for index, row in tables.relationships.records() if identifier in (row.source, row.target)}


def _free(tables: Tables, identifier: str, argument: str) -> str:
    if not (name := tidy(identifier)):
        raise refusal("An item needs an identifier.", argument)
    if name in tables.item_rows:
        place = f"{tables.items.name}, row {tables.item_rows[name] + 1}"
        raise refusal(f"The identifier {quoted(name)} is taken: see {place}. Choose another.", argument)
    return name


def _rename_ends(old: Tables, new: Tables, links: set[int], identifier: str, name: str) -> None:
    for index, row in old.relationships.records():
        if index in links:
            ends = {
                column: text_cell(name)
                for column, end in (("Source", row.source), ("Target", row.target))
                if end == identifier
            }
            new.relationships.update(index, new.columns("relationships", ends))
