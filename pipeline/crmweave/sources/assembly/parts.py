"""Settles what follows from a record's parent: its privacy, and a "part of" relationship."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from crmweave.archive.known_names import known_name, meaning_of
from crmweave.archive.model import NO_PARTICULARS, Item, Relationship
from crmweave.findings import Finding
from crmweave.sources.assembly.relationships import Ends
from crmweave.sources.assembly.types import Directed, Types
from crmweave.sources.draft import RelationshipRow
from crmweave.sources.provisional import ParentKey
from crmweave.sources.row_words import bare, words
from crmweave.words import counted, key, quoted

_PART_OF = "part of"


def settle_parents(records: dict[str, Item], ambiguous: set[str], findings: list[Finding]) -> list[RelationshipRow]:
    """Makes the parts of a private whole private. Returns a row for each parent that is found and in no cycle."""
    followed, unstated = _follow_keys(records)
    parts = [record for record in records.values() if record.parent]
    if not parts:
        return []
    for part in parts:
        # Each record now has an identifier of its own. The mark keeps a copy of the archive from choosing one.
        if part.parent in ambiguous and part not in followed:
            while part.parent in records:
                part.parent += "?"
    _hide_parts(records, parts)
    for part in unstated:
        part.parent, part.order = "", None
    parts = [part for part in parts if part.parent]
    findings += _parents_not_found(records, parts)
    circular: set[str] = set()
    for cycle in _cycles(records, parts):
        circular.update(cycle)
        findings.append(_cycle_finding(records, cycle))
    return [
        RelationshipRow(part.place, part, _PART_OF, records[part.parent], NO_PARTICULARS)
        for part in parts
        if part.parent in records and part.identifier not in circular
    ]


def _follow_keys(records: dict[str, Item]) -> tuple[set[Item], list[Item]]:
    """Puts identifiers in place of keys. Returns the parts whose whole is certain, and those whose key is private."""
    followed, unstated = set(), []
    for part in records.values():
        if not isinstance(given := part.parent, ParentKey):
            continue
        if any(map(_is_actor, [part, *given.wholes])):  # a person's parent is no whole
            part.parent, part.order = "", None
            continue
        if given.private:
            unstated.append(part)
        if len(given.wholes) == 1:
            part.parent = given.wholes[0].identifier
            followed.add(part)
        else:
            part.parent = str(given)
            if not any(whole.identifier == part.parent for whole in given.wholes):
                while part.parent in records:
                    part.parent += " (?)"  # the key is not that record's, though its identifier reads the same
    return followed, unstated


def _is_actor(record: Item) -> bool:
    if record.crm_class:
        return record.crm_class.partition("_")[0] in ("E21", "E39", "E74")
    named = {bare(field.name): values for field, values in record.fields.items()}
    kinds = named.get("type", ()) + (named.get("subject", ()) if "Reference" in named.get("type", ()) else ())
    if kinds:
        return any(bare(kind.partition(",")[0]) in words("parents", "actor_types") for kind in kinds)
    return not named.keys().isdisjoint(words("parents", "actor_headers"))


def part_relationships(rows: list[RelationshipRow], stated: Iterable[Relationship], types: Types) -> list[Relationship]:
    """For the rows from `settle_parents`, except those that a stated relationship says already."""
    if not rows:
        return []
    meanings = {type_: meaning_of(type_, {}) for type_ in types.in_order().values()}
    reverse = {type_: meaning.reverse for type_, meaning in meanings.items() if meaning.patterns == ("part",)}
    said = {(r.target, r.source) if reverse[r.type] else (r.source, r.target) for r in stated if r.type in reverse}
    parts = [
        part for row in rows if isinstance(part := row.source, Item) and (part.identifier, part.parent) not in said
    ]
    if not parts:
        return []
    type_, inverse = _part_type(types)
    ends = ((part.parent, part.identifier) if inverse else (part.identifier, part.parent) for part in parts)
    return [
        Relationship(source, type_, target, NO_PARTICULARS, part.place)
        for part, (source, target) in zip(parts, ends, strict=True)
    ]


def _part_type(types: Types) -> Directed:
    """The archive's own type of that name, however it is spelt; else a new one, with an id that is free."""
    if found := types.named(_PART_OF):
        return found[0]
    existing = types.in_order()
    for type_ in existing.values():
        for inverse, name in ((False, type_.source_name), (True, type_.target_name)):
            if (known := known_name(name)) and known.name == _PART_OF:
                return type_, inverse
    name = _PART_OF
    while key(name) in existing:
        name = f"is {name}"
    return types.add_undeclared(name)


def _namesakes(records: dict[str, Item]) -> dict[str, list[str]]:
    """For each identifier that the source gave to several records, the identifiers that they have now."""
    found: dict[str, list[str]] = defaultdict(list)
    for identifier in records:
        if (given := identifier.rpartition("~")[0]) in records:
            found[given].append(identifier)
    return {given: [given, *others] for given, others in found.items()}


def _hide_parts(records: dict[str, Item], parts: list[Item]) -> None:
    """An ambiguous parent may be any record that had its identifier, and an unknown one may be any record at all."""
    hidden = [record for record in records.values() if not record.public]
    if not hidden:
        return
    namesakes, anyone = _namesakes(records), [hidden[0].identifier]
    children: dict[str, list[Item]] = defaultdict(list)
    for part in parts:
        for whole in [part.parent] if part.parent in records else namesakes.get(part.parent.rstrip("?"), anyone):
            children[whole].append(part)
    while hidden:
        for part in children.pop(hidden.pop().identifier, ()):
            if part.public:
                part.public = False
                hidden.append(part)


def _parents_not_found(records: dict[str, Item], parts: list[Item]) -> Iterator[Finding]:
    lost = [part for part in parts if part.parent not in records]
    namesakes = _namesakes(records) if lost else {}
    ends = Ends(records, set(namesakes), [])
    for part in lost:
        given = part.parent.rstrip("?")
        if given in namesakes:
            problem = ends.problem(given)
        elif part.public:
            problem = ends.problem(part.parent)
        else:  # the cell may hold private text
            problem = "is not an item's identifier. Correct it, or add the item."
        kept = "" if part.public else " Until then the record is private, since its parent may be."
        details = {"identifier": part.identifier}
        yield Finding("parent", "violation", f"The parent of this record {problem}{kept}", part.place, details)


def _cycles(records: dict[str, Item], parts: list[Item]) -> Iterator[list[str]]:
    seen: set[str] = set()
    for whole in dict.fromkeys(part.parent for part in parts):  # a record with no parts is in no cycle
        path, identifier = [], whole
        while identifier in records and identifier not in seen:
            seen.add(identifier)
            path.append(identifier)
            identifier = records[identifier].parent
        if identifier in path:
            yield path[path.index(identifier) :]


def _cycle_finding(records: dict[str, Item], cycle: list[str]) -> Finding:
    first = records[min(cycle)]
    through = f", through {quoted(first.parent)}, in a cycle of {counted(len(cycle), 'record')}" * (len(cycle) > 1)
    message = (
        f"{quoted(first.identifier)} is a part of itself{through}. No relationship was made from this. "
        "Correct the parent of one of these records."
    )
    return Finding("parent", "violation", message, first.place, {"identifier": first.identifier})
