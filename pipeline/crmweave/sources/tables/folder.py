"""Finds the archive's tables among files and sheets, and reads them into a Draft."""

import gc
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from crmweave.archive.model import Field, TableUse
from crmweave.archive.settings import Settings
from crmweave.findings import Finding, InputError, Place, unusable
from crmweave.progress import tracked
from crmweave.sources.draft import Draft
from crmweave.sources.field_names import letters
from crmweave.sources.tables import edge_lists
from crmweave.sources.tables.banners import rows_above
from crmweave.sources.tables.checks import Loaded, checked
from crmweave.sources.tables.delimited import read_delimited
from crmweave.sources.tables.file_names import SUFFIXES, backups, is_packed, plain_name
from crmweave.sources.tables.headers import heading
from crmweave.sources.tables.items import read_items
from crmweave.sources.tables.nodegoat import split_off_edges
from crmweave.sources.tables.privacy import privacy_columns
from crmweave.sources.tables.records import table_name, whole
from crmweave.sources.tables.relationships import read_relationships, read_rules, read_types
from crmweave.sources.tables.single import CHOSEN, choice_for, follows_our_layout, is_called, read_single
from crmweave.sources.tables.table import Grid, Table, table_of
from crmweave.sources.tables.workbook import Sheet, is_workbook, read_sheets
from crmweave.words import listed, quoted, suggestion

# In the order of reading: items name collections, and relationships name items.
_TABLES = ("collections", "items", "relationships", "relationship_types", "relationship_rules")
_BY_LETTERS = {letters(name): name for name in _TABLES}


class _Source(NamedTuple):
    """How to get a table. A text file is read only in its turn, so that one at a time is in memory."""

    place: Place
    read: Callable[[], Grid]


@dataclass
class _Found:
    named: dict[str, _Source] = field(default_factory=dict)  # by their names in _TABLES
    others: list[_Source] = field(default_factory=list)
    seen: list[Place] = field(default_factory=list)  # every table, read or not
    has_items: bool = False  # a file in a folder, or a sheet, is named `items`
    alone: Path | None = None  # the file, if it was given without its folder


def is_table(path: Path) -> bool:
    return plain_name(path).suffix.lower() in SUFFIXES and not path.is_dir()


def is_named_for_a_table(path: Path) -> bool:
    return _word(path) in _BY_LETTERS


def belongs_to_archive(path: Path) -> bool:
    """Whether `read_folder` would take this file for a table of the archive, or wonder about it."""
    visible = is_table(path) and not path.name.startswith((".", "~$"))
    return visible and (plain_name(path).suffix.lower() != ".txt" or _word(path) in _BY_LETTERS)


def read_table(path: Path, settings: Settings) -> Draft:
    """One table of items, or a workbook with a sheet for each table."""
    draft = Draft()
    if _word(path) == "items":
        beside = (file for file in sorted(path.parent.glob("[rRcC]*")) if is_table(file))
        message = "This was not read. To read all the tables of an archive, give their folder."
        draft.findings += (
            Finding("table", "warning", message, Place(str(file))) for file in beside if _word(file) in _BY_LETTERS
        )
    return _read([("items", path)], [], settings, draft, _Found(alone=path))


def read_folder(path: Path, settings: Settings) -> Draft:
    try:
        # Office programs keep lock files beside an open table.
        files = sorted(file for file in path.iterdir() if is_table(file) and not file.name.startswith((".", "~$")))
    except OSError as error:
        return Draft(findings=[unusable(f"The folder cannot be read: {error.strerror}.", Place(str(path)))])
    files = sorted(set(files) - set(backups(files)))
    draft, found = Draft(), _Found()
    files = [file for file in files if not _is_ignored(Place(str(file)), settings, found, draft)]
    named = [(name, file) for file in files if (name := _BY_LETTERS.get(_word(file)))]
    others = [f for f in files if _word(f) not in _BY_LETTERS and plain_name(f).suffix.lower() != ".txt"]
    others += (f for f in files if f not in (*others, *dict(named).values()) and choice_for(Place(str(f)), settings))

    candidates = [file for file in others if not _nearest_table(file.stem).startswith("relationship")]
    candidates = [file for file in candidates if not is_packed(file)] or candidates
    found.has_items = "items" in dict(named)
    if not found.has_items and len(candidates) == 1:
        named.append(("items", candidates[0]))
        others.remove(candidates[0])
    _read(named, others, settings, draft, found)
    if (
        "items" not in dict(named)
        and not draft.items
        and all(use.kind in ("links", "values", "ignored") for use in draft.tables)
    ):
        names = listed((quoted(file.name) for file in candidates), "or")
        advice = f"Rename the one that holds them: {names}." if names else "Add items.csv."
        draft.findings.insert(0, unusable(f"The folder has no table of items. {advice}", Place(str(path))))
    return draft


def _word(path: Path) -> str:
    return letters(plain_name(path).stem)


def _is_ignored(place: Place, settings: Settings, found: _Found, draft: Draft) -> bool:
    found.seen.append(place)
    choice = choice_for(place, settings)
    if ignored := bool(choice and choice.kind == "ignored"):
        draft.tables.append(TableUse(place, "ignored", CHOSEN, 0))
    return ignored


def _read(files: list[tuple[str, Path]], others: list[Path], settings: Settings, draft: Draft, found: _Found) -> Draft:
    draft.from_tables = True
    with _collector_paused():
        for name, path in files:
            with _collecting(draft):
                _find_tables(name, path, settings, found, draft)
        for name in _TABLES:
            with _collecting(draft):
                if name == "items":
                    _read_items(others, settings, found, draft)
                elif name in found.named:
                    _read_named(name, _load(found.named.pop(name)), settings, draft)
    for name in settings.tables:
        if not any(is_called(place, name) for place in found.seen):
            advice = suggestion(name, map(table_name, found.seen)) or " Correct the name, or remove the line."
            draft.findings.append(unusable(f"[tables] names {quoted(name)}, but there is no such table.{advice}"))
    return draft


def _load(source: _Source) -> Loaded:
    findings: list[Finding] = []
    above, grid = rows_above(source.read())
    return Loaded(above, table_of(grid, findings), findings)


def _read_named(name: str, loaded: Loaded, settings: Settings, draft: Draft) -> None:
    draft.findings += loaded.findings
    with checked(name, loaded.above, loaded.table, settings, draft):
        _fill(draft, name, loaded.table, settings)


def _read_items(files: list[Path], settings: Settings, found: _Found, draft: Draft) -> None:
    """The table of items, and the tables under other names that belong with it."""
    main = _load(found.named.pop("items")) if "items" in found.named else None

    def is_wanted(place: Place, suffix: str = "") -> bool:
        name = table_name(place)
        stray = (main and follows_our_layout(main.table)) or _nearest_table(name).startswith("relationship_")
        stands_in = "relationships" not in found.named and edge_lists.is_named_for_edges(place)
        if choice_for(place, settings) or stands_in or not stray:
            return True
        draft.findings.append(_not_read(name, suffix, place))
        return False

    for file in files:
        if is_wanted(place := Place(str(file)), file.name[len(plain_name(file).stem) :]):
            with _passing_over(place, main is not None, settings, draft):
                _find_tables("", file, settings, found, draft)
    tables = []
    for source in (source for source in found.others if is_wanted(source.place)):
        with _passing_over(source.place, main is not None, settings, draft):
            tables.append(_load(source))
    of_main = replace(settings, old_identifiers=True) if found.has_items else settings
    found.others.clear()  # a sheet's rows take as much memory as its items will
    if _read_edges_alone([*filter(None, [main]), *tables], settings, found, draft):
        return
    # Beside a table named `items`, identifiers stay as the first release made them.
    loaded = [] if found.has_items else [each.table for each in filter(None, [main, *tables])]
    split = [Loaded([], table, []) for table in split_off_edges(loaded, settings)]
    if tables or split:
        from crmweave.sources.tables.joining import read_together

        if "relationships" in found.named:
            tables.append(_load(found.named.pop("relationships")))
        together = [*filter(None, [main]), *tables]
        read_together(together, split, main and whole(main.table.place), settings, of_main, draft)
    elif main:
        _read_named("items", main, of_main, draft)


def _read_edges_alone(tables: list[Loaded], settings: Settings, found: _Found, draft: Draft) -> bool:
    """If the source has edge lists and nothing else, reads them, and makes their ends into items.

    Any other table, even one that is not read, may hold the ends and keep some of them private.
    """
    for table in (each.table for each in tables):
        choice = choice_for(table.place, settings)
        withheld = len(found.seen) > 1 and edge_lists.has_withheld_name(table_name(table.place))
        if not (choice.kind == "links" and edge_lists.has_ends(table) if choice else edge_lists.is_edge_list(table)):
            return False
        if withheld and not choice:
            return False
    read = {whole(each.table.place) for each in tables} | {whole(each.place) for each in found.named.values()}
    workbooks = {place.file for place in found.seen if place.part}
    if not read.issuperset(place for place in found.seen if place.part or place.file not in workbooks):
        return False
    if found.alone:
        _check_no_nodes_beside(found.alone)
    if "relationships" in found.named:
        tables.append(_load(found.named.pop("relationships")))
    items = {}
    for loaded in tables:
        known = len(draft.relationships)
        _read_named("relationships", loaded, settings, draft)
        if rows := draft.relationships[known:]:
            for item in edge_lists.ends_as_items(rows, edge_lists.names_actors(loaded.table)):
                if item.crm_class or item.identifier not in items:
                    items[item.identifier] = item
    draft.items = list(items.values())
    draft.columns = [Field("Title")]
    draft.field_names.add("Title")
    return True


def _check_no_nodes_beside(path: Path) -> None:
    for file in sorted(path.parent.glob("*")):
        if file.name != path.name and belongs_to_archive(file) and (_word(file) == "items" or _may_mark_rows(file)):
            message = (
                f"This is a list of relationships, and {quoted(file.name, 200)} may keep some of its ends private. "
                "Give the folder that holds both, or move this file to a folder of its own."
            )
            raise InputError(message, Place(str(path)))


@contextmanager
def _passing_over(place: Place, has_items: bool, settings: Settings, draft: Draft) -> Iterator[None]:
    """A stray file that cannot be read stops nothing beside a table of items, unless it may mark rows as private."""
    try:
        yield
    except InputError as error:
        if has_items and not (choice_for(place, settings) or place.part or _may_mark_rows(Path(place.file))):
            draft.findings += (replace(each, kind="table", severity="warning") for each in error.findings)
        else:
            line = f'{quoted(table_name(place), 200)} = "ignored"'
            draft.findings += error.findings
            draft.findings.append(
                unusable(f"To do without this table, write this under [tables] in crmweave.toml:\n{line}", place)
            )


def _may_mark_rows(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            header = file.readline(1 << 16).replace(b"\0", b"").decode("utf-8", "ignore")
    except OSError:
        return False
    return bool(privacy_columns([heading(cell.strip('"\ufeff')) for cell in re.split(r"[,;\t|\r\n]", header)]))


def _fill(draft: Draft, name: str, table: Table, settings: Settings) -> None:
    if name == "collections":
        draft.collections = read_items(table, replace(settings, identifier_field=None), draft, of_items=False)
    elif name == "items":
        if not table.headers:
            raise InputError("The table is empty. It needs a header, such as Identifier and Title.", table.place)
        read_single(table, settings, draft)
    elif name == "relationships":
        if not table.headers:
            message = "This table is empty, so there are no relationships. If it had some, restore it from a copy."
            draft.findings.append(Finding("table", "warning", message, table.place))
        edge_lists.as_relationships(table)
        draft.relationships += read_relationships(table, settings, draft)
        is_named = letters(table_name(table.place)) == name
        reason = "its name" if is_named else "its columns for a source and a target"
        draft.tables.append(TableUse(whole(table.place), "links", reason, len(table.places)))
    elif name == "relationship_types":
        draft.types = read_types(table, draft.findings)
    else:
        draft.rules = read_rules(table, draft.findings)


def _find_tables(name: str, path: Path, settings: Settings, found: _Found, draft: Draft) -> None:
    """`name` is the table that the file is named for; empty for a file under any other name."""
    findings = draft.findings

    def add(table: str, source: _Source) -> None:
        if not table:
            found.others.append(source)
        elif found.named.setdefault(table, source) is not source:
            message = f"This and {found.named[table].place} are both the table of {table}. Remove or rename one."
            findings.append(unusable(message, source.place))

    def add_sheet(table: str, grid: Grid) -> None:
        add(table, _Source(grid.place, lambda: grid))

    def read_text() -> Grid:
        file = read_delimited(path, settings)
        findings.extend(filter(None, [file.doubt]))
        misquoted: dict[int, bool] = {}
        rows = tracked(file.rows(misquoted), f"Reading {name or path.name}", len(file.lines), "rows")
        return Grid(Place(str(path)), rows, file.header, file.delimiter, file.lines, misquoted=misquoted)

    found.seen.append(Place(str(path)))
    if not is_workbook(path):
        add(name, _Source(Place(str(path)), read_text))
        return
    sheets = [sheet for sheet in read_sheets(path) if not _is_ignored(sheet.grid.place, settings, found, draft)]
    named = [(table, grid) for grid, *_ in sheets if name and (table := _BY_LETTERS.get(letters(grid.place.part)))]
    others = [sheet for sheet in sheets if not name or letters(sheet.grid.place.part) not in _BY_LETTERS]
    found.has_items |= "items" in dict(named)
    if name and name not in dict(named):
        if visible := [sheet for sheet in others if not sheet.hidden]:
            best = max(visible, key=lambda sheet: _merit(name, sheet))
            others.remove(best)
            named.append((name, best.grid))
        elif name == "items":
            message = 'The workbook has no sheet of items. Add one, and name it "items".'
            findings.append(unusable(message, Place(str(path))))
    for table, grid in named:
        add_sheet(table, grid)
    for grid, hidden, _ in others:
        if choice_for(grid.place, settings) or (name in ("", "items") and not hidden):
            add_sheet("", grid)
        else:
            findings.append(_not_read(grid.place.part, "", grid.place))


def _merit(name: str, sheet: Sheet) -> tuple[bool, int]:
    """A sheet of notes has few known headers, and one named almost like another table is that table."""
    return _nearest_table(sheet.grid.place.part) in (name, "", "collections"), sheet.known_headers


def _not_read(name: str, suffix: str, place: Place) -> Finding:
    if near := _nearest_table(name):
        advice = f"If it is the table of {near.replace('_', ' ')}, name it {quoted(near + suffix)}."
    else:
        advice = f"If it is one of the archive's tables, name it {listed(sorted(_TABLES), 'or')}."
        advice += " Or give its kind under [tables] in crmweave.toml."
    # A stray file is common; a stray sheet often holds further items.
    return Finding("table", "warning" if near or place.part else "info", f"This was not read. {advice}", place)


def _nearest_table(name: str) -> str:
    from difflib import get_close_matches

    word = letters(name)
    near = get_close_matches(word, _BY_LETTERS, 1, cutoff=0.7)
    near += (other for other in _BY_LETTERS if len(word) > 4 and other.endswith(word))
    near += (other for other in reversed(_BY_LETTERS) if other in word)
    return _BY_LETTERS[near[0]] if near else ""


@contextmanager
def _collecting(draft: Draft) -> Iterator[None]:
    """A table that cannot be read does not hide the problems of the others."""
    try:
        yield
    except InputError as error:
        draft.findings += error.findings


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes no cycles, and searching its many small objects for them would double the time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
