"""Relationship rows from link tables, and from columns that name a row of another table."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from crmweave.archive.known_names import common_name
from crmweave.archive.model import NO_PARTICULARS, Field, Item, Particulars
from crmweave.findings import Finding, Place
from crmweave.sources.draft import Draft, RelationshipRow
from crmweave.sources.tables.joining.columns import as_key, column_for, is_for, noun_of
from crmweave.sources.tables.joining.keys import Join, Part
from crmweave.sources.tables.joining.roles import RELATED, reference_name, role_named, tidy_role, work_to_actor
from crmweave.sources.tables.joining.values import add_values
from crmweave.sources.tables.kinds import short_name
from crmweave.sources.tables.records import first, plain
from crmweave.sources.tables.table import rows_named
from crmweave.words import listed, quoted

_KEPT = "The value is kept as typed, but no relationship is made from it."


def references(part: Part, draft: Draft) -> Iterator[RelationshipRow]:
    """From the columns of a table of items that name rows of another."""
    for join in part.joins:
        column, lost = join.column, []
        part.uses[column.name] = join.described()
        is_secret = column not in part.table.shown
        roles = [c for c in part.table.shown if is_for("role", c) or is_for("qualifier", c)]
        roles = roles if sum(other.target.kind == "actors" for other in part.joins) == 1 else []
        # Under `Maker`, the key P1 would be taken for a maker's name.
        kept = column if is_for("key", column) else column._replace(name=f"{column.name} key")
        for row in part.table.rows:
            targets, missing = join.rows(row)
            lost += [row] * bool(missing)
            texts = [first(row, each) for each in roles if part.kind != "actors"]
            for target in targets if not is_secret else ():
                ends = (row, part.kind), (target, join.target.kind)
                yield _relationship(row.place, *ends, texts, [_noun(join), column.name], _noun(join))
            if column in row.fields and (targets or kept == column):
                hidden = is_secret or not all(target.public for target in targets)
                if (heading := kept._replace(private=True) if hidden else kept) != column:
                    add_values(row, heading, row.fields.pop(column))
                    part.gives[heading] = None
        draft.findings += join.unmatched(lost, _KEPT)


def links(part: Part, others: Sequence[Part], draft: Draft) -> Iterator[RelationshipRow]:
    """From a table each of whose rows ties a row of one table to a row of another."""
    origin, *ends = sorted(part.joins, key=lambda join: (join.target.kind != "works", join.target.kind == "actors"))
    columns = [column for column in part.other_columns() if column in part.table.shown]
    roles, names = role_columns(part), _role_names(part, others)
    begin, end = column_for("begin", columns), column_for("end", columns)
    part.uses |= {join.column.name: join.described() for join in part.joins}
    part.uses |= {column.name: "gives the role" for column in roles}
    part.uses |= {column.name: "dates the link" for column in (begin, end) if column}
    # A role that is private may be the one that denies the making.
    hidden_role = any(
        is_for("role", c) or is_for("qualifier", c) for c in part.table.fields if c not in part.table.shown
    )
    as_typed = column_for("relationship", roles)
    lost: dict[Join, list[Item]] = defaultdict(list)
    for row in part.table.rows:
        sources, missing = origin.rows(row)
        lost[origin] += [row] * bool(missing)
        texts = [first(row, column) for column in roles]
        texts = [names.get(as_key(text), text) for text in texts]
        dates = Particulars(first(row, begin), end=first(row, end)) if begin or end else NO_PARTICULARS
        for join in ends:
            targets, unknown = join.rows(row)
            lost[join] += [row] * bool(unknown)
            shown = row.public and {join.column, origin.column} <= set(part.table.shown)
            # What gives no relationship is kept as text, on the record at the end that was found.
            for found, other, keys in ((sources, join, unknown), (targets, origin, missing)):
                keys = keys if shown else [first(row, other.column)] * bool(first(row, other.column))
                heading = Field(f"{other.column.name} in {short_name(part.table.name)}", private=not shown)
                for item in found if keys else ():
                    add_values(item, heading, keys)
                    part.gives[heading] = None
            defaults = [] if roles or hidden_role else [_noun(join), part.table.name, join.target.table.name]
            for source in sources if shown else ():
                for target in targets:
                    pair = (source, origin.target.kind), (target, join.target.kind)
                    link = _relationship(row.place, *pair, [] if hidden_role else texts, defaults, _noun(join))
                    if link.type == RELATED:
                        link = _otherwise_named(link, origin, join, first(row, as_typed))
                    yield link._replace(particulars=link.particulars._replace(begin=dates.begin, end=dates.end))
    for join, rows in lost.items():
        draft.findings += join.unmatched(
            rows, "The key is kept on the record at the link's other end, if there is one."
        )
    if private := [row.place for row in part.table.rows if not row.public]:
        message = (
            f"Rows that are not public make no relationship, and are kept as a private field: {rows_named(private)}."
        )
        draft.findings.append(Finding("row", "info", message, part.table.place))
    unread = [c for c in columns if c.name not in part.uses and part.table.counts(c) and c not in part.gives]
    if unread := [c for c in unread if not (is_for("key", c) or is_for("order", c) or c.name in part.draft.deciding)]:
        message = (
            "This table links items, so only the two items, a role and dates are read. These columns were not read: "
            f"{listed(quoted(c.name) for c in unread)}."
        )
        draft.findings.append(Finding("header", "info", message, part.table.place))


def role_columns(part: Part) -> list[Field]:
    """The role first, and then what qualifies it."""
    columns = [column for column in part.other_columns() if column in part.table.shown]
    roles = [column for column in columns if is_for("role", column)]
    roles = [column for column in roles if not is_for("role_group", column)] or roles
    qualifiers = [column for column in columns if is_for("qualifier", column)]
    if not roles and len(part.joins) > 1 and not qualifiers:
        roles = [column for column in columns if is_for("type", column) or is_for("role_key", column)]
    return [*roles[:1], *qualifiers]


def is_role_list(part: Part) -> bool:
    """A table that says what each number of a role stands for."""
    shown = part.table.shown
    has_key = any(is_for("role_key", key) or is_for("bare_key", key) for key in part.keys)
    return has_key and not part.joins and len(shown) <= 4 and bool(column_for("role", shown))


def _role_names(part: Part, others: Sequence[Part]) -> dict[str, str]:
    lists = [other for other in others if is_role_list(other)] if column_for("role_key", role_columns(part)) else []
    return {
        as_key(first(row, other.keys[0])): first(row, column_for("role", other.table.shown))
        for other in lists
        for row in other.table.public
    }


def _noun(join: Join) -> str:
    """`FKCREATORPERSONID`, which points to `PERSONID`, gives `creator`."""
    noun = noun_of(join.column)
    return re.sub(r"^co(?=creator|author)", "", noun.removesuffix(noun_of(join.key)) or noun)


def _relationship(
    place: Place, one: tuple[Item, str], other: tuple[Item, str], texts: Sequence[str], names: Sequence[str], noun: str
) -> RelationshipRow:
    """`texts` are the row's role and qualifiers. `names` are headers and names of tables, which may name a role."""
    if one[1] == "actors" and other[1] in ("works", "events"):
        one, other = other, one
    (source, kind), (target, target_kind) = one, other
    if target_kind == "actors" and kind in ("works", "mixed", "unknown"):
        is_named = any(texts) and work_to_actor(tuple(texts))[0] != RELATED
        name, role = work_to_actor(tuple(texts) if is_named else (role_named(names), *texts))
    else:
        role = ", ".join(filter(None, map(tidy_role, texts)))
        name = reference_name(kind, target_kind, plain(role) or noun)
        role = role if name == RELATED else ""
    return RelationshipRow(place, source, name, target, Particulars(target_role=role) if role else NO_PARTICULARS)


def _otherwise_named(link: RelationshipRow, origin: Join, join: Join, typed: str) -> RelationshipRow:
    """By a column that names the relationship from the first key to the second, or by a key of a parent."""
    if typed and (origin.target.kind == join.target.kind or common_name(typed)):
        return link._replace(type=typed, particulars=NO_PARTICULARS)
    if origin.target.kind == join.target.kind and origin.target.kind in ("works", "places"):
        if is_for("parent", join.column):
            return link._replace(type="part of")
        if is_for("parent", origin.column):
            return link._replace(type="has part")
    return link
