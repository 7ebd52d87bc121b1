"""Which type or relationship of one archive is which of another."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from operator import eq
from typing import NamedTuple

from crmweave.archive.model import Archive, Particulars, Relationship, RelationshipType
from crmweave.words import key


class TypePair(NamedTuple):
    old: RelationshipType | None
    new: RelationshipType | None
    turned: bool = False  # its two names changed places


def _names(type_: RelationshipType) -> tuple[str, str]:
    return key(type_.source_name), key(type_.target_name)


def paired_types(old: Archive, new: Archive) -> list[TypePair]:
    """A type is the same if it keeps its names or else its id, so that neither change moves its relationships."""
    marks: tuple[Callable[[RelationshipType], object], ...] = (
        lambda type_: (type_.id, set(_names(type_))),
        lambda type_: set(_names(type_)),
        lambda type_: type_.id,
    )
    left = list(old.types.values())
    pairs = {type_: TypePair(None, type_) for type_ in new.types.values()}
    for mark in marks:
        for type_ in [type_ for type_, pair in pairs.items() if not pair.old]:
            if before := next((other for other in left if mark(other) == mark(type_)), None):
                left.remove(before)
                turned = not type_.bidirectional and _names(before) == _names(type_)[::-1]
                pairs[type_] = TypePair(before, type_, turned)
    return [*pairs.values(), *(TypePair(type_, None) for type_ in left)]


def paired_relationships(
    old: Archive, new: Archive, types: list[TypePair]
) -> Iterator[tuple[Relationship | None, Relationship | None]]:
    """Each relationship that differs, before and after. The two of a pair run the same way."""
    pair_of = {type_: (n, pair) for n, pair in enumerate(types) for type_ in (pair.old, pair.new) if type_}
    groups: dict[tuple[str, str, int], tuple[list[Relationship], list[Relationship]]] = defaultdict(lambda: ([], []))
    for side, archive in enumerate((old, new)):
        for row in archive.relationships:
            number, pair = pair_of[row.type]
            if pair.turned and side == 0:
                row = _turned(row)._replace(type=pair.new or row.type)
            if any(type_ and type_.bidirectional for type_ in (pair.old, pair.new)):
                source, target = sorted((row.source, row.target))
            else:
                source, target = row.source, row.target
            groups[source, target, number][side].append(row)
    for _, (before, after) in sorted(groups.items()):
        yield from _differing(before, after)


def _turned(row: Relationship) -> Relationship:
    return row._replace(source=row.target, target=row.source, particulars=row.particulars.swapped())


def _differing(
    before: list[Relationship], after: list[Relationship]
) -> Iterator[tuple[Relationship | None, Relationship | None]]:
    """Of one pair's relationships, those that are most alike are taken to be the same."""
    old, new = ({_statement(row): row for row in rows} for rows in (before, after))
    gone, come = sorted(old.keys() - new.keys()), sorted(new.keys() - old.keys())
    for was, now in sorted(((a, b) for a in gone for b in come), key=lambda rows: _likeness(*rows), reverse=True):
        if was in old and now in new:
            first, second = old.pop(was), new.pop(now)
            yield first if first.source == second.source else _turned(first), second
    yield from ((old[row], None) for row in gone if row in old)
    yield from ((None, new[row]) for row in come if row in new)


def _statement(row: Relationship) -> Particulars:
    """Its particulars, whichever end it starts from."""
    return row.particulars if row.source <= row.target else row.particulars.swapped()


def _likeness(was: Particulars, now: Particulars) -> tuple[bool, int]:
    return bool(was.id) and was.id == now.id, sum(map(eq, was, now))
