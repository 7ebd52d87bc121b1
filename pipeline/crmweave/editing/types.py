"""Lists, adds, changes, orders and removes relationship types."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple, TypedDict, Unpack

from crmweave.archive.known_names import known_name, known_names, meaning_of
from crmweave.archive.model import RelationshipType
from crmweave.archive.notation import NotationError, parse_ancestry, parse_directives
from crmweave.archive.settings import RelationshipChoice
from crmweave.editing.cell_text import text_cell
from crmweave.editing.definitions import declare, id_of, next_id, write_row
from crmweave.editing.folder import Folder, Tables, folder_of
from crmweave.editing.outcome import Edit, refusal
from crmweave.editing.transaction import EditOptions, transact
from crmweave.editing.trial import Touched
from crmweave.editing.type_settings import choice_keeping, current_choice, read_forward, write_choice
from crmweave.sources.location import Location
from crmweave.sources.tables.cells import tidy
from crmweave.words import counted, key, listed, quoted, suggestion


class ListedType(NamedTuple):
    id: str
    name: str
    inverse: str
    source_label: str
    target_label: str
    source_rule: str  # an id; empty for none
    target_rule: str
    directives: str
    ancestry: str
    pattern: str
    kind: str
    source_role: str
    target_role: str
    relationships: int


class Details(TypedDict, total=False):
    """What is left out, or None, stays as it is; "" clears it. A rule is given by its id."""

    source_label: str | None
    target_label: str | None
    source_rule: str | None
    target_rule: str | None
    directives: str | None
    ancestry: str | None
    like: str | None
    pattern: str | None
    kind: str | None
    source_role: str | None
    target_role: str | None


class Options(Details, EditOptions, total=False):
    pass


def list_types(folder: Location | Folder) -> list[ListedType]:
    """In their order."""
    tables = folder_of(folder).now()
    uses = Counter(type_ for _, _, type_, _ in tables.links())
    found = []
    for type_ in tables.types.in_order().values():
        patterns, _, *words = read_forward(meaning_of(type_, tables.settings.relationships))
        names = type_.source_name, type_.target_name, str(type_.source_label), str(type_.target_label)
        rules = (rule.id if rule else "" for rule in (type_.source_rule, type_.target_rule))
        notations = ", ".join(map(str, type_.directives)), str(type_.ancestry or "")
        texts = (type_.id, *names, *rules, *notations, " or ".join(patterns) or "none", *words)
        found.append(ListedType._make((*texts, uses[type_])))
    return found


def add(folder: Location | Folder, name: str, inverse: str | None = None, **options: Unpack[Options]) -> Edit:
    """Add a type, last in the order. With no `inverse` it reads the same both ways."""

    def change(old: Tables, new: Tables) -> Touched:
        names = _free_names(old, None, name, inverse or name)
        declare(old, new)
        rows = old.definitions[0]
        type_id = next_id(row.id for row in rows)
        position = {"id": type_id, "order": next_id(row.order for row in rows)}
        write_row(new, "relationship_types", None, position | names | _columns(old, options, type_id))
        write_choice(new, None, names["source_name"], _chosen(RelationshipChoice(), options))
        return Touched(f"Added the type {quoted(name)}, with the id {type_id}.", _waiting_for(old, names))

    return transact(folder, change, False, options.get("dry_run", False), options.get("include_private", False))


def edit(
    folder: Location | Folder,
    name: str,
    *,
    new_name: str | None = None,
    inverse: str | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Edit:
    """Change a type. That is refused if relationships would newly break a rule, unless `force` is given.

    `new_name` is the forward name. Renaming updates the rows, keeps the CRM pattern and changes no IRI.
    """

    def change(old: Tables, new: Tables) -> Touched:
        type_, _ = old.type_named(name)
        forward = new_name or type_.source_name
        names = _free_names(old, type_, forward, inverse or (forward if type_.bidirectional else type_.target_name))
        renamed = replace(type_, source_name=names["source_name"], target_name=names["target_name"])
        links = {index for index, _, kind, _ in old.links() if kind is type_}
        if links and renamed.bidirectional != type_.bidirectional:
            raise refusal(
                "A type that is in use cannot change from one name to two, or from two names to one. "
                "That would change its relationships' IRIs. Add a new type, and move the relationships to it.",
                "inverse",
            )
        declare(old, new)
        same_names = (renamed.source_name, renamed.target_name) == (type_.source_name, type_.target_name)
        cells = _columns(old, options, type_.id) | ({} if same_names else {"id": type_.id, **names})
        write_row(new, "relationship_types", _row_of(new, type_), cells)
        choice = current_choice(type_, old) if same_names else choice_keeping(type_, renamed, old)
        if not same_names or _chosen(choice, options) != choice:
            write_choice(new, type_, renamed.source_name, _chosen(choice, options))
        if not same_names:
            _rename_rows(old, new, links, renamed)
        return Touched(f"Changed the type {quoted(forward)}.", links | _waiting_for(old, names))

    return transact(folder, change, force, options.get("dry_run", False), options.get("include_private", False))


def order(folder: Location | Folder, *names: str, **edit_options: Unpack[EditOptions]) -> Edit:
    """Put these types first, in this order. The others follow as they stood."""

    def change(old: Tables, new: Tables) -> Touched:
        types = dict.fromkeys([*(old.type_named(name)[0] for name in names), *old.types.in_order().values()])
        declare(old, new)
        for position, type_ in enumerate(types, 1):
            write_row(new, "relationship_types", _row_of(new, type_), {"order": str(position)})
        return Touched(f"The order is now {', '.join(type_.source_name for type_ in types)}.")

    return transact(folder, change, **edit_options)


def remove(folder: Location | Folder, name: str, **edit_options: Unpack[EditOptions]) -> Edit:
    """Remove a type. That is refused while a relationship or a directive uses it."""

    def change(old: Tables, new: Tables) -> Touched:
        type_, _ = old.type_named(name)
        rows = [index + 1 for index, _, kind, _ in old.links() if kind is type_]
        others = [t for t in old.types.in_order().values() if t is not type_]
        leading = [quoted(t.source_name) for t in others if any(d.type_id == type_.id for d in t.directives)]
        uses = [f"{counted(len(rows), 'relationship')}, first in row {min(rows, default=0)}"] * bool(rows)
        uses += [f"the directives of {listed(leading)}"] * bool(leading)
        if uses:
            raise refusal(
                f"{quoted(type_.source_name)} is used by {listed(uses)}. Remove or change those first.", "name"
            )
        declare(old, new)
        new.relationship_types.remove(_row_of(new, type_))
        write_choice(new, type_, type_.source_name, RelationshipChoice())
        return Touched(f"Removed the type {quoted(type_.source_name)}.")

    return transact(folder, change, **edit_options)


def _waiting_for(tables: Tables, names: dict[str, str]) -> set[int]:
    """The rows that used one of these names before it was declared. They now become relationships."""
    wanted = set(map(key, names.values()))
    return {index for index, row in tables.relationships.records() if key(str(row.type)) in wanted}


def _row_of(tables: Tables, type_: RelationshipType) -> int:
    rows = tables.relationship_types.records()
    return next(index for index, row in rows if id_of(row) == type_.id)


def _free_names(tables: Tables, own: RelationshipType | None, name: str, inverse: str) -> dict[str, str]:
    had = {key(own.source_name), key(own.target_name)} if own else set()
    for argument, text in (("name", name), ("inverse", inverse)):
        if not tidy(text):
            raise refusal("A type needs a name.", argument)
        if key(text) not in had and (taken := tables.types.named(text)):
            raise refusal(f"{quoted(text)} is a name of type {taken[0][0].id} already. Choose another.", argument)
    return {"source_name": tidy(name), "target_name": tidy(inverse)}


def _columns(tables: Tables, details: Details, own_id: str) -> dict[str, str | None]:
    """The details that go in the type's row, checked one by one so that a message can name its field."""
    rules, ids = {row.id for row in tables.definitions[1]}, {*tables.types.in_order(), own_id}
    for argument, rule in (("source_rule", details.get("source_rule")), ("target_rule", details.get("target_rule"))):
        if rule and rule != "0" and rule not in rules:
            advice = suggestion(rule, rules) or " crmweave rules list shows the ids."
            raise refusal(f"No rule has the id {quoted(rule)}.{advice}", argument)
    if (like := tidy(details.get("like") or "")) and not known_name(like):
        advice = suggestion(like, (known.name for known in known_names().values()))
        raise refusal(f"{quoted(like)} is not a name that crmweave knows.{advice}", "like")
    try:
        argument = "ancestry"
        parse_ancestry(details.get("ancestry") or "")
        argument = "directives"
        for directive in parse_directives(details.get("directives") or ""):
            if directive.type_id not in ids:
                raise NotationError(f"No type has the id {quoted(directive.type_id)}. crmweave types list shows them.")
    except NotationError as error:
        raise refusal(str(error), argument) from None
    return {
        "source_label": details.get("source_label"),
        "target_label": details.get("target_label"),
        "source_rule_id": details.get("source_rule"),
        "target_rule_id": details.get("target_rule"),
        "directives": details.get("directives"),
        "ancestry": details.get("ancestry"),
    }


def _chosen(choice: RelationshipChoice, details: Details) -> RelationshipChoice:
    given = (details.get("like"), details.get("kind"), details.get("source_role"), details.get("target_role"))
    before = (choice.like, choice.kind, choice.source_role, choice.target_role)
    like, *words = (old if new is None else tidy(new) for old, new in zip(before, given, strict=True))
    pattern = details.get("pattern")
    patterns = choice.patterns if pattern is None else {"": None, "none": ()}.get(pattern, (pattern,))
    return RelationshipChoice(like, patterns, *words)


def _rename_rows(old: Tables, new: Tables, links: set[int], renamed: RelationshipType) -> None:
    [column] = new.columns("relationships", {"Relationship": ""})
    for index, row in old.relationships.records():
        if index in links:
            name = renamed.target_name if old.types.named(str(row.type))[0][1] else renamed.source_name
            shared = any(other.id != renamed.id for other, _ in old.types.named(name))
            if key(name) != key(str(row.type)):
                new.relationships.update(index, {column: text_cell(f"{name} #{renamed.id}" if shared else name)})
