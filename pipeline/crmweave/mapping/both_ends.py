"""Finds the rows that say one relationship from both ends, or under two names, and what is true of them all."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

from crmweave.archive.known_names import Meaning
from crmweave.archive.model import InverseRow, Relationship, RelationshipType
from crmweave.archive.settings import DateOrder
from crmweave.dates import Span
from crmweave.mapping.time_spans import moment, outer_span
from crmweave.shipped import shipped_toml
from crmweave.words import key

_NEARBY = 16  # of one pair's relationships in order of date, how many a row is compared with


class Statement(NamedTuple):
    """A row, in a form that does not depend on the end from which it was said."""

    relationship: Relationship
    named_roles: dict[str, str]  # by item, as the relationship's name gives them
    typed_roles: dict[str, str]  # by item, as the row's own columns give them
    begin: Span | None
    end: Span | None

    def wording(self) -> tuple[str, str]:
        """Its type, and the item that the row began with."""
        source, type_, target, _, _ = self.relationship
        return type_.id, target if isinstance(self.relationship, InverseRow) else source


class SameRelationship(NamedTuple):
    """Two or more rows that say one relationship. Dated rows come first, whatever the order of the source."""

    statements: list[Statement]

    def role_of(self, item: str) -> str:
        typed = [each.typed_roles[item] for each in self.statements if each.typed_roles[item]]
        return _narrowest(typed or [each.named_roles[item] for each in self.statements])

    def has_typed_role(self, item: str) -> bool:
        return any(each.typed_roles[item] for each in self.statements)

    def dates(self) -> tuple[Span | None, Span | None]:
        return _true_of_all([s.begin for s in self.statements]), _true_of_all([s.end for s in self.statements])

    def differing_dates(self) -> tuple[Relationship, Relationship] | None:
        """Two of the rows that each give a Begin, or each an End, and not the same one."""
        for one, other in combinations(self.statements, 2):
            if any(a and b and _when(a) != _when(b) for a, b in ((one.begin, other.begin), (one.end, other.end))):
                return one.relationship, other.relationship
        return None


def with_synonyms(meanings: Mapping[RelationshipType, Meaning]) -> set[RelationshipType]:
    """The types that share their sense with another."""
    senses = {type_: _sense(meaning) for type_, meaning in meanings.items() if meaning.patterns}
    types_with = Counter(senses.values())
    return {type_ for type_, sense in senses.items() if types_with[sense] > 1}


def said_more_than_once(
    relationships: Sequence[Relationship], meanings: Mapping[RelationshipType, Meaning], order: DateOrder | None
) -> Iterator[SameRelationship]:
    senses = {type_: _sense(meaning) for type_, meaning in meanings.items() if meaning.patterns}
    synonymous = with_synonyms(meanings)
    inverted = {each.type for each in relationships if isinstance(each, InverseRow)}
    mutual = {t for t, meaning in meanings.items() if t.bidirectional or meaning.source_role == meaning.target_role}
    senses = {t: sense for t, sense in senses.items() if t in synonymous or t in mutual or t in inverted}
    first: dict[tuple[str, str, str], Relationship] = {}
    later: dict[tuple[str, str, str], list[Relationship]] = defaultdict(list)
    for row in relationships if senses else ():
        if (sense := senses.get(row.type)) and row.source != row.target:
            pair = (sense, row.source, row.target) if row.source < row.target else (sense, row.target, row.source)
            if first.setdefault(pair, row) is not row:
                later[pair].append(row)
    for pair, rows in later.items():
        statements = sorted((_statement(row, meanings[row.type], order) for row in (first[pair], *rows)), key=_rank)
        # Where a pair has the relationship several times, an open date would fit more than one of them.
        several = len({each.wording() for each in statements}) < len(statements)
        groups = _joined(_joined([[each] for each in statements], _same_dates), _meet if several else _overlap)
        yield from (SameRelationship(group) for group in groups if len(group) > 1)


def _by_pattern_alone(meaning: Meaning) -> bool:
    return meaning.patterns[0] in shipped_toml("mappings/both-ends.toml")["by_pattern_alone"]


def _sense(meaning: Meaning) -> str:
    return " ".join((*meaning.patterns, "" if _by_pattern_alone(meaning) else key(meaning.kind)))


def _statement(relationship: Relationship, meaning: Meaning, order: DateOrder | None) -> Statement:
    source, _, target, row, _ = relationship
    one, other = (target, source) if meaning.reverse else (source, target)
    roles = ("source", "target") if _by_pattern_alone(meaning) else (meaning.source_role, meaning.target_role)
    return Statement(
        relationship,
        {one: roles[0], other: roles[1]},
        {source: row.source_role, target: row.target_role},
        moment(row.begin, row.begin_qualifier, order),
        moment(row.end, row.end_qualifier, order),
    )


def _rank(statement: Statement) -> tuple[object, ...]:
    begin, end, row = statement.begin, statement.end, statement.relationship.particulars
    days = (begin and begin.begin) or (end and end.end) or (), (end and end.end) or ()
    return not (begin or end), days, not any(statement.typed_roles.values()), bool(row.id), statement.wording(), row


def _joined(groups: list[list[Statement]], dates_fit: Callable[[Statement, Statement], bool]) -> list[list[Statement]]:
    joined: list[list[Statement]] = []
    for group in groups:
        for earlier in joined[-_NEARBY:]:
            if all(dates_fit(a, b) and _agree(a, b) for a, b in product(earlier, group)):
                earlier += group
                break
        else:
            joined.append(group)
    return joined


def _agree(one: Statement, other: Statement) -> bool:
    """Two rows of one wording are two relationships: someone who writes both means both."""
    return one.wording() != other.wording() and all(
        _roles_agree(role, other.named_roles[item]) and _roles_agree(one.typed_roles[item], other.typed_roles[item])
        for item, role in one.named_roles.items()
    )


@cache
def _narrower() -> frozenset[tuple[str, str]]:
    roles = shipped_toml("mappings/both-ends.toml")["narrower_roles"]
    return frozenset((key(narrow), key(broad)) for broad, listed in roles.items() for narrow in listed)


def _roles_agree(one: str, other: str) -> bool:
    if one == other or not (one and other):
        return True
    one, other = key(one), key(other)
    return one == other or (one, other) in _narrower() or (other, one) in _narrower()


def _narrowest(roles: list[str]) -> str:
    best = roles[0]
    for role in roles[1:]:
        if role != best and (key(role), key(best)) in _narrower():
            best = role
    return best


def _when(span: Span | None) -> object:
    """What is compared of a date: its bounds, or its words if it cannot be read."""
    return span and ((span.begin, span.end) if span.begin or span.end else key(span.text))


def _same_dates(one: Statement, other: Statement) -> bool:
    return _when(one.begin) == _when(other.begin) and _when(one.end) == _when(other.end)


def _overlap(one: Statement, other: Statement) -> bool:
    """A missing Begin or End is open, unless Ids tell two rows of one type apart."""
    first, second = one.relationship, other.relationship
    if first.type is second.type and first.particulars.id != second.particulars.id:
        return _meet(one, other)
    return not (_before(one, other) or _before(other, one))


def _meet(one: Statement, other: Statement) -> bool:
    """Whether the dates that are given overlap. A row with none fits any."""
    one, other = (each._replace(begin=each.begin or each.end, end=each.end or each.begin) for each in (one, other))
    return not (_before(one, other) or _before(other, one))


def _before(one: Statement, other: Statement) -> bool:
    if not (one.end and one.end.end and other.begin and other.begin.begin):
        return False
    # 1900 to 1910 is followed by 1910 to 1920, though they share a year.
    follows = _when(one.begin) != _when(one.end) == _when(other.begin) != _when(other.end)
    return follows or one.end.end < other.begin.begin


def _true_of_all(dates: list[Span | None]) -> Span | None:
    """The most exact date if it lies within all the others, else the span that holds them all."""
    given = [date for date in dates if date]
    read = [date for date in given if date.begin or date.end]
    if not read:
        return given[0] if given else None
    for date in sorted(read, key=lambda date: bool(date.begin_qualifier or date.end_qualifier)):
        if all(_within(date, other) for other in read):
            return date
    return outer_span(read)._replace(text=" or ".join(dict.fromkeys(date.text for date in read)))


def _within(inner: Span, outer: Span) -> bool:
    begins = not outer.begin or bool(inner.begin and inner.begin >= outer.begin)
    return begins and (not outer.end or bool(inner.end and inner.end <= outer.end))
