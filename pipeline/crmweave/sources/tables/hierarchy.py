"""The wholes and parts among a table's rows, from a parent column or from a column of levels."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import suppress

from crmweave.archive.model import Field, Item
from crmweave.findings import Finding, Place
from crmweave.sources.provisional import ParentKey
from crmweave.sources.row_words import bare, section, words
from crmweave.sources.tables.cells import Values
from crmweave.sources.tables.details import DetailError, order_in
from crmweave.sources.tables.key_columns import first_values, key_fields
from crmweave.words import quoted

_Columns = Mapping[Field, list[Values]]
_Index = dict[str, list[Item]]
_MOSTLY_DISTINCT = 0.8
_DEEPEST = 20  # levels that an identifier is qualified by


def has_parent_column(columns: _Columns) -> bool:
    return any(bare(field.name) in words("parents", "names") and any(column) for field, column in columns.items())


def link_parents(
    items: Sequence[Item],
    columns: _Columns,
    secret: Container[Field],
    originals: Sequence[int],
    place: Place,
    findings: list[Finding],
) -> bool:
    """Gives parts their parent and order. Returns whether some column names parents.

    `originals` are the rows that do not repeat an earlier one in another language.
    """
    used: dict[str, str] = {}
    for name in (*words("parents", "names"), *words("parents", "open_names")):
        for field in (field for field in columns if bare(field.name) == name and any(columns[field])):
            closed = name in words("parents", "names")
            texts = ["" if len(found) != 1 else _plain(found[0]) for found in columns[field]]
            wanted = set(texts).difference(section("parents")["roots"], [""])
            indexes = _indexes(field, items, columns, originals, place)
            index = max(indexes, key=lambda each: len(wanted & each.keys()), default={})
            found = wanted & index.keys()
            # A few numbers may match by chance.
            if not found or (not closed and 2 * len(found) < len(wanted) and all(map(str.isdigit, found))):
                if closed and wanted:
                    message = (
                        f"No value of {quoted(field.name)} identifies a row, so no item was made a part of another. "
                        "To make one, write the identifier of its parent in this column."
                    )
                    findings.append(Finding("parent", "warning", message, place))
                continue
            used[field.name] = "names the whole that a row is a part of"
            for item, text in zip(items, texts, strict=True):
                wholes = index.get(text, [])
                if not item.parent and wholes != [item] and (wholes or (closed and text in wanted)):
                    item.parent = ParentKey(text, wholes, field in secret, used)
    if used and (order := _order(items, columns, secret)):
        used[order] = "gives the order of the parts"
    return bool(used)


def link_levels(items: Sequence[Item], levels: Sequence[str], findings: list[Finding]) -> None:
    """As in ArchivesSpace's import sheet: a row is a part of the nearest row above it that has a lower level."""
    above: list[tuple[int, Item]] = []
    parts: Counter[Item] = Counter()
    used = {"hierarchy": "gives the wholes and parts, with the order of the rows"}
    for item, text in zip(items, levels, strict=True):
        try:
            level = order_in(text)
        except DetailError:
            # Its whole, and that of the rows below it, may be private.
            item.parent, above = ParentKey("?"), [(0, item)]
            findings.append(Finding("parent", "warning", "The hierarchy must be a whole number.", item.place))
            continue
        while above and (above[-1][0] >= level or level == 1):
            above.pop()
        if above and not item.parent:
            whole = above[-1][1]
            parts[whole] += 1
            item.parent, item.order = ParentKey(whole.identifier or "?", [whole], columns=used), parts[whole]
        above.append((level, item))


def hierarchy_columns(items: Sequence[Item]) -> tuple[tuple[str, str], ...]:
    """The columns that gave these rows their wholes and their order, each with how it served."""
    keys = (item.parent for item in items if isinstance(item.parent, ParentKey) and not item.parent.private)
    return next((tuple(key.columns.items()) for key in keys if key.columns), ())


def qualify_identifiers(items: Sequence[Item], columns: _Columns) -> None:
    """An identifier that recurs in several wholes counts only within its own: part 1 of F1 becomes F1-1."""
    wholes = {
        item: item.parent.wholes[0]
        for item in items
        if isinstance(item.parent, ParentKey) and len(item.parent.wholes) == 1 and not item.parent.private
    }
    given = {item: item.identifier for item in items}
    uses = Counter(given.values())
    public_uses = Counter(item.identifier for item in items if _is_shown(item, wholes))
    if len(public_uses) > _MOSTLY_DISTINCT * public_uses.total() and "legacyid" not in (bare(f.name) for f in columns):
        return  # a stray duplicate is a mistake, and is reported

    def recurs(item: Item) -> bool:
        return bool(given[item]) and (public_uses if _is_shown(item, wholes) else uses)[given[item]] > 1

    for item in wholes:
        path = [item]
        while recurs(path[0]) and path[0] in wholes and given[wholes[path[0]]] and len(path) < _DEEPEST:
            path.insert(0, wholes[path[0]])
        if len(path) > 1:
            item.identifier = "-".join(given[each] for each in path)


def _is_shown(item: Item, wholes: Mapping[Item, Item]) -> bool:
    for _ in range(_DEEPEST):
        if not item.public or item not in wholes:
            break
        item = wholes[item]
    return item.public


def _indexes(
    parent: Field, items: Sequence[Item], columns: _Columns, originals: Sequence[int], place: Place
) -> Iterator[_Index]:
    """The rows by each key that the parent column may refer to, the likeliest first."""

    def named(names: Sequence[str]) -> list[Field]:
        return [field for name in map(bare, names) for field in columns if bare(field.name) == name]

    own = {bare(name): keys for name, keys in section("parents")["own_keys"].items()}.get(bare(parent.name), [])
    keys = [first_values(columns[field]) for field in named(own) if any(columns[field])]
    # Without such a column, a number under field_member_of is that of a node on the site, not a row's.
    numbers_count = bool(keys) or not own or bare(parent.name) in words("parents", "names")
    if not keys:
        keys = [first_values(columns[field]) for field in named(section("parents")["keys"])]
        keys.append([item.identifier for item in items])
        keys += (first_values(columns[field]) for field in key_fields(list(columns), place) if field != parent)
    for column in keys:
        index: _Index = defaultdict(list)
        for row in originals:
            if (text := _plain(column[row])) and (numbers_count or not text.isdigit()):
                index[text].append(items[row])
        yield index


def _plain(text: str) -> str:
    """A spreadsheet writes 12.0 for 12 in a column that has blanks."""
    return text[:-2] if text.endswith(".0") and text[:-2].isdigit() else str(text)


def _order(items: Sequence[Item], columns: _Columns, secret: Container[Field]) -> str:
    for field, column in columns.items():
        if bare(field.name) in words("parents", "orders") and field not in secret and any(column):
            for item, text in zip(items, first_values(column), strict=True):
                if isinstance(item.parent, ParentKey) and item.order is None:
                    with suppress(DetailError):  # the text stays on the record
                        item.order = order_in(text)
            return field.name
    return ""
