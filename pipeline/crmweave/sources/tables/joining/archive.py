"""Fills a Draft from several tables."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from crmweave.archive.model import Field, TableUse
from crmweave.archive.settings import Settings, TableChoice
from crmweave.findings import Finding, InputError, Place, unusable
from crmweave.shipped import shipped_toml
from crmweave.sources.draft import Draft, RelationshipRow
from crmweave.sources.field_names import field_name, letters
from crmweave.sources.tables.checks import Loaded, checked
from crmweave.sources.tables.edge_lists import as_relationships, has_ends, has_withheld_name
from crmweave.sources.tables.exporters import is_own
from crmweave.sources.tables.guarded_columns import guarded_columns
from crmweave.sources.tables.hierarchy import hierarchy_columns
from crmweave.sources.tables.joining.actors import split_off_actors
from crmweave.sources.tables.joining.columns import as_key, is_for
from crmweave.sources.tables.joining.edges import nodes_of, with_items
from crmweave.sources.tables.joining.identifiers import keep_made_identifiers, settle_keys
from crmweave.sources.tables.joining.keys import Part, settings_line
from crmweave.sources.tables.joining.links import is_role_list, links, references
from crmweave.sources.tables.joining.missing import missing_tables
from crmweave.sources.tables.joining.plan import HOLDS_ITEMS, actor_key, plan
from crmweave.sources.tables.joining.values import add_to_items
from crmweave.sources.tables.kinds import Verdict, give_classes, judge
from crmweave.sources.tables.privacy_words import is_marked_private
from crmweave.sources.tables.records import Records, table_name, whole, words_in
from crmweave.sources.tables.relationships import read_relationships
from crmweave.sources.tables.single import choice_for, identifying_column, read_records
from crmweave.sources.tables.table import Table
from crmweave.words import quoted

_FILLED_COLUMNS = 3
_NAME_ALONE = 4  # the points of a table whose headers say nothing
_ONLY_OF_ITEMS = ("identifier", "parent")  # kinds of finding


def read_together(
    tables: Sequence[Loaded],
    split: Sequence[Loaded],
    main: Place | None,
    settings: Settings,
    of_main: Settings,
    draft: Draft,
) -> None:
    """`main` is the table that the first release read as the items, if any, and `of_main` the settings for it.

    `split` are edge lists that were split off from these tables.
    """

    def part_of(each: Loaded) -> Part:
        return _part(each, main, of_main if whole(each.table.place) == main else settings, draft)

    _clear_fillers([each.table for each in tables])
    with_ends = [each for each in tables if has_ends(each.table) and _may_be_edges(each.table, main, settings)]
    parts = [part_of(each) for each in tables if not any(each is other for other in with_ends)]
    edges = list(split)
    nodes = {part for each in split for part in nodes_of(each.table, parts, settings)}
    for each in with_ends:
        found = nodes_of(each.table, parts, settings)
        if (
            found
            or letters(table_name(each.table.place)).startswith("relationship")
            or choice_for(each.table.place, settings)
        ):
            edges.append(each)
            nodes.update(found)
        else:
            parts.append(part_of(each))

    withheld = [part for part in parts if _is_withheld(part)]
    for part in withheld:
        part.verdict = Verdict("ignored", "its name suggests that it is not for the public")
    parts += list(missing_tables([part for part in parts if part not in withheld]))
    plan([part for part in parts if part not in withheld], nodes, settings, draft.findings)
    if main and _is_named(main, "items"):
        _ignore_untied(parts, nodes)
    holders = [part for part in parts if part.kind in HOLDS_ITEMS]
    for part in parts:
        if part.kind == "ignored":
            _pass_over(part, holders, draft, was_readable=main is not None)
        else:
            _take_findings(part, draft)
    if settings.identifier_field and not any(part.column(settings.identifier_field) for part in parts):
        message = f"The identifier_field {quoted(settings.identifier_field)} is a column of no table."
        draft.findings.append(unusable(message, parts[0].table.place if parts else None))

    for part in _of_kind("values", parts):
        if part.joins:  # a list of roles has none
            add_to_items(part, draft)
    holders += [split_off_actors(part, key) for part in _of_kind("links", parts) if (key := actor_key(part))]
    rows = [row for part in holders for row in references(part, draft)]
    rows += (row for part in _of_kind("links", parts) for row in links(part, parts, draft))
    settle_keys(holders)
    for part in holders:
        give_classes(part.table, part.kind, settings)
    draft.items = [*(row for part in holders for row in part.table.rows), *draft.items]
    draft.relationships = list(_distinct(rows))
    parts += (part for part in holders if part not in parts)
    draft.columns = list(dict.fromkeys(c for part in (*holders, *parts) for c in _fields_of(part)))
    draft.field_names.update(column.name for column in draft.columns)
    draft.tables += map(_use, parts)

    for above, table, findings in edges:
        draft.findings += findings
        with checked("relationships", above, table, settings, draft):
            as_relationships(table)
            draft.relationships += with_items(read_relationships(table, settings, draft), holders, draft.findings)
        reason = "its columns for a source and a target"
        draft.tables.append(TableUse(whole(table.place), "links", reason, len(table.places)))


def _clear_fillers(tables: Sequence[Table]) -> None:
    """A narrow table has too few columns to show that NULL is its program's filler, but the tables together do."""
    foreign = [table for table in tables if not is_own(table)]
    for filler in shipped_toml("mappings/headers.toml")["items"]["fillers"]:
        counts = {id(table): sum(filler in column for column in table.columns) for table in foreign}
        for table in foreign if sum(counts.values()) >= _FILLED_COLUMNS else ():
            if counts[id(table)] < _FILLED_COLUMNS:  # else the reader clears them, and says so
                table.columns = [["" if text == filler else text for text in column] for column in table.columns]


def _of_kind(kind: str, parts: Iterable[Part]) -> list[Part]:
    return [part for part in parts if part.kind == kind]


def _is_named(place: Place, name: str) -> bool:
    return letters(table_name(place)) == name


def _may_be_edges(table: Table, main: Place | None, settings: Settings) -> bool:
    choice = choice_for(table.place, settings)
    is_items = whole(table.place) == main and _is_named(table.place, "items")
    if choice:
        return not is_items and choice.kind == "links" and not choice.joins
    return not is_items and not has_withheld_name(table_name(table.place))


def _part(loaded: Loaded, main: Place | None, settings: Settings, draft: Draft) -> Part:
    """A table that cannot be read has no rows, and its findings say why."""
    above, table, findings = loaded
    own, place = Draft(collections=draft.collections, findings=findings), whole(table.place)
    headers = {letters(field_name(header)) for header in table.headers}
    if settings.identifier_field and letters(settings.identifier_field) not in headers:
        settings = replace(settings, identifier_field=None)
    # The setting takes the place of guesses only in the table that it speaks of.
    chosen = {letters(choice.name) for choice in settings.visibility_field or ()}
    of_items = place == main or not chosen or not chosen.isdisjoint(headers)
    records = Records(place, [], [])
    try:
        with checked("items" if of_items else "collections", above, table, settings, own):
            records = read_records(table, settings, own, of_items)
            own.items = own.collections = records.rows
    except InputError as error:
        own.findings += error.findings
    choice = choice_for(place, settings) or TableChoice()
    is_items = place == main and _is_named(place, "items")
    if place == main and settings.old_identifiers:
        keep_made_identifiers(records)
    has_flags = bool(guarded_columns(table, settings, of_items).flags)
    return Part(records, own, choice, judge(records, settings), place == main, is_items, has_flags)


def _is_withheld(part: Part) -> bool:
    return part.choice == TableChoice() and not part.keeps_identifiers and has_withheld_name(part.table.name)


def _ignore_untied(parts: Sequence[Part], nodes: set[Part]) -> None:
    """Beside a table named `items`, a file that no key ties to it is a stray one."""
    tied = {part for part in parts if part.keeps_identifiers or part.choice.kind} | nodes
    for _ in parts:
        for part in parts:
            group = {part, *(join.target for join in part.joins)}
            if part.kind != "ignored" and not tied.isdisjoint(group):
                tied |= group
    for part in parts:
        if part not in tied and part.kind != "ignored":
            part.verdict, part.joins = Verdict("ignored", "none of its columns refers to the table of items"), []


def _take_findings(part: Part, draft: Draft) -> None:
    own = part.draft.findings
    if part.joins or part.verdict.points > _NAME_ALONE:  # so its first row is a header
        own = [each for each in own if "no usual name" not in each.message]
    if part.kind not in HOLDS_ITEMS:
        own = [each for each in own if each.kind not in _ONLY_OF_ITEMS]
    draft.findings += own
    draft.field_names |= part.draft.field_names
    draft.deciding |= part.draft.deciding


def _pass_over(part: Part, holders: Sequence[Part], draft: Draft, was_readable: bool) -> None:
    """A table that is not read must not be the one that keeps rows of another private."""
    table, ignore = part.table, settings_line(part, '"ignored"')
    errors = [finding for finding in part.draft.findings if finding.kind == "unusable"]
    keys = {text for holder in holders for key in holder.keys for text in holder.index(key)}
    marked = {as_key(text) for row in table.rows if not row.public for values in row.fields.values() for text in values}
    is_list = is_marked_private(" ".join(words_in(table.name))) and len(table.fields) <= 2
    marked |= {as_key(text) for column in table.fields if is_list for text in table.counts(column)}
    if errors and (part.has_flags or not (table.rows or was_readable)):
        draft.findings += errors
        draft.findings.append(
            unusable(f"To do without this table, write this under [tables] in crmweave.toml:\n{ignore}", table.place)
        )
    elif not marked.isdisjoint(keys) and (is_list or not (part.label and part.keys)):
        join = settings_line(part, '{ kind = "values", joins = { COLUMN = "TABLE" } }')
        message = (
            "This table was not understood, and it may mark rows of another table as private. Move its marks to a "
            f"Public column there, or write one of these under [tables] in crmweave.toml:\n{join}\n{ignore}"
        )
        draft.findings.append(unusable(message, table.place))
    elif is_role_list(part):
        part.verdict = Verdict("values", "its list of roles, which a link table may name by their keys")
    else:
        line = settings_line(part, '"works"')
        message = (
            f"This was not read: {part.verdict.reason}. To read it, give its kind under [tables] in crmweave.toml, "
            f"as in {line}. To stop this warning, write {ignore}."
        )
        draft.findings.append(Finding("table", "warning", message, table.place))
    draft.field_names |= part.draft.field_names  # private_fields may name them


def _distinct(rows: Iterable[RelationshipRow]) -> Iterator[RelationshipRow]:
    """A database's link table often says a thing twice, and that is nobody's mistake."""
    return iter({row[1:]: row for row in rows}.values())


def _fields_of(part: Part) -> list[Field]:
    return [*(part.table.fields if part.kind in HOLDS_ITEMS else ()), *part.gives]


def _use(part: Part) -> TableUse:
    key = identifying_column(part.table) if part.kind in HOLDS_ITEMS else None
    key = key or next((c for c in part.keys if part.kind in HOLDS_ITEMS and is_for("key", c)), None)
    uses = ({key.name: "identifies the rows"} if key else {}) | part.uses | dict(hierarchy_columns(part.table.rows))
    names = tuple(dict.fromkeys(column.name for column in _fields_of(part)))
    rows = len(part.table.rows)
    return TableUse(part.table.place, *part.verdict[:2], rows, key.name if key else "", tuple(uses.items()), names)
