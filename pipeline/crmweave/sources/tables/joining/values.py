"""Adds the rows of a table of further values, such as titles or images, to the items that they name."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from crmweave.archive.model import Field, Item, details_of, with_details
from crmweave.findings import Finding
from crmweave.sources.draft import Draft
from crmweave.sources.tables.headers import heading
from crmweave.sources.tables.joining.columns import column_for, is_for
from crmweave.sources.tables.joining.keys import Join, Part
from crmweave.sources.tables.joining.plan import actor_name
from crmweave.sources.tables.joining.roles import role_in, role_named, tidy_role
from crmweave.sources.tables.kinds import evidence_in, is_named_for_values, kinds_named, short_name, table_words
from crmweave.sources.tables.privacy_words import kind_of_value
from crmweave.sources.tables.records import first, plain, words_in
from crmweave.words import counted, digest

_ONE_EACH = 0.95  # a stray duplicate does not make a table one of several rows to a key
_MOST_TYPES = 60  # with more distinct values, a column does not name fields


def add_values(item: Item, column: Field, values: Iterable[str]) -> None:
    item.fields[column] = tuple(dict.fromkeys((*item.fields.get(column, ()), *values)))


def add_to_items(part: Part, draft: Draft) -> None:
    [join] = part.joins
    part.uses[join.column.name] = join.described()
    layout = _Layout(part, join)
    lost, orphans, hidden = [], defaultdict(list), 0
    for row in sorted(part.table.rows, key=layout.position):
        items, missing = join.rows(row)
        if missing or not (items or first(row, join.column)):
            lost.append(row)
            orphans[first(row, join.column)].append(row)
        if not row.public and layout.marks_items:
            # A key that several rows have may mean any of them.
            for item in (*items, *(each for text in missing for each in join.target.index(join.key).get(text, ()))):
                hidden += item.public
                item.public = False
        for column, values in layout.fields(row) if items else ():
            part.gives[column] = None
            for item in items:
                add_values(item, column, values)
    for text, rows in orphans.items():
        item = Item(f"unmatched-{digest(part.table.name, text)}", {}, False, rows[0].place)
        for row in rows:
            for column, values in row.fields.items():
                add_values(item, column, values)
        draft.items.append(item)
    lost.sort(key=lambda row: row.place.row or 0)
    draft.findings += join.unmatched(
        lost, "The text is kept in a private item, since what it describes may be private."
    )
    if hidden:
        message = (
            "This table has one row for each item, so a private row here makes the whole item private. "
            f"That applies to {counted(hidden, 'item')}."
        )
        draft.findings.append(Finding("visibility", "info", message, part.table.place))


def _is_about_actors(name: str, actor: Field, columns: Sequence[Field]) -> bool:
    """In such a table, Dates and Notes may be the actor's."""
    if actor == columns[0] or "actors" in kinds_named(name) or role_named([name]):
        return True
    others = (column for column in columns if column != actor)
    return any(is_for("role", c) or is_for("qualifier", c) or evidence_in(c.name, "actors") for c in others)


class _Layout:
    """Which field each column of the table becomes."""

    def __init__(self, part: Part, join: Join) -> None:
        self._part, self._join, table = part, join, part.table
        columns = [c for c in part.other_columns() if not is_for("bare_key", c) or len(part.other_columns()) == 1]
        shown = [column for column in columns if column in table.shown]
        self._order, self._primary = column_for("order", shown), column_for("primary", shown)
        self._about_others = not set(words_in(table.name)).isdisjoint(table_words()["other_things"])
        self._is_further = is_named_for_values(table.name) or self._about_others or bool(self._order)
        counts = table.counts(join.column)
        self._one_each = len(counts) >= _ONE_EACH * counts.total() and not self._is_further
        self._actor = None if self._about_others else actor_name(part)
        if self._one_each and self._actor and not _is_about_actors(table.name, self._actor, shown):
            self._actor = None  # a maker is one more column of the item
        self._role = column_for("role", shown) if self._actor else None
        self._prefixes = [column for column in shown if self._actor and is_for("qualifier", column)]
        self._type = None if self._one_each or self._actor else column_for("type", shown)
        value = column_for("value", columns)
        self._named_by_type = value if self._type and len(table.counts(self._type)) <= _MOST_TYPES else None
        uses = {self._order: "gives the order", self._primary: "puts a row first", self._role: "gives the role"}
        uses |= dict.fromkeys(self._prefixes, "qualifies the name")
        payload = [column for column in columns if column not in uses and column.name not in part.draft.deciding]
        self._main = self._actor or self._named_by_type or self._main_of([c for c in payload if c != self._type])
        if self._type and self._main:
            uses[self._type] = "names the field" if self._named_by_type else f"qualifies {self._main.name}"
        else:
            self._type = None
        part.uses |= {column.name: use for column, use in uses.items() if column}
        self._names = {column: self._name(column) for column in payload if column not in uses}
        is_single = max(Counter(first(row, join.column) for row in table.rows).values(), default=1) == 1
        self.marks_items = not self._names or (self._one_each and is_single and not self._actor)

    def position(self, row: Item) -> tuple[object, ...]:
        """The display order, and then the text, so that the order of the rows makes no difference."""
        order, kind = first(row, self._order), set(words_in(first(row, self._type)))
        is_first = kind_of_value(first(row, self._primary)) == "yes"
        is_usual = not kind or not kind.isdisjoint(table_words()["primary_types"])
        number = float(order) if order.replace(".", "", 1).isdecimal() else float("inf")
        texts = [first(row, column) for column in (self._main, *self._part.table.shown)]
        return not is_first, number, not is_usual, texts

    def fields(self, row: Item) -> Iterable[tuple[Field, Sequence[str]]]:
        for column, name in self._names.items():
            if not (values := row.fields.get(column)):
                continue
            new = column._replace(name=name, private=not row.public or column not in self._part.table.shown)
            kind = first(row, self._type) if column == self._main else ""
            if column == self._actor:
                new, values = self._as_actor(row, new, values)
            elif kind and self._named_by_type:
                typed = heading(kind).field
                new = new._replace(name=typed.name or name, private=new.private or typed.private)
            elif kind:
                values = tuple(with_details(text, details_of(text)[0], kind, details_of(text)[2]) for text in values)
                new = new._replace(private=new.private or heading(kind).field.private)
            yield new, values

    def _as_actor(self, row: Item, column: Field, names: Sequence[str]) -> tuple[Field, tuple[str, ...]]:
        """A name in a role that is not known is no maker's, unless the header says so."""
        role = tidy_role(first(row, self._role))
        qualifier = " ".join(filter(None, (tidy_role(first(row, each)) for each in self._prefixes)))
        if evidence_in(column.name, "works") != "maker":
            role = role or role_named([self._part.table.name])
            known = role_in(role)
            column = column._replace(name="Maker" if known and known.kind != "other" else "Associated name")
        return column, tuple(with_details(name, role, qualifier) for name in names)

    def _main_of(self, columns: Sequence[Field]) -> Field | None:
        """The column that the table is there for."""
        shown = [c for c in columns if c in self._part.table.shown and not is_for("key", c)]
        if self._about_others:
            images = any(is_for("image", Field(word.removesuffix("s"))) for word in words_in(self._part.table.name))
            return column_for("image", shown) or (column_for("address", shown) if images else None)
        stems = [word[:5] for word in words_in(self._part.table.name)[-1:] if len(word) > 3]
        named = (column for column in shown if any(stem.removesuffix("s") in plain(column.name) for stem in stems))
        return column_for("label", shown) or next(named, None) or (shown[0] if len(shown) == 1 else None)

    def _name(self, column: Field) -> str:
        """A column keeps its name only where it means the same on the item's own row."""
        target = self._join.target
        if column == self._main and column != self._actor:
            if self._about_others and is_for("address", column):
                return "Image URL"
            if is_for("label", column) and target.label and target.kind != "works":
                return "Other name"
        if column == self._main or (self._named_by_type and is_for("unit", column)):
            return column.name
        is_repeated = column in target.table.fields
        describes_item = self._one_each or self._is_about(column)
        if describes_item and not (self._about_others or self._actor or (is_repeated and is_for("key", column))):
            return column.name
        if not is_repeated and self._names_its_subject(column):
            return column.name
        return f"{column.name} in {short_name(self._part.table.name)}"

    def _names_its_subject(self, column: Field) -> bool:
        """`Image Courtesy` and `Object URL` say what they describe, wherever they stand."""
        word, *rest = words_in(column.name) or [""]
        of_item = self._join.target.kind == "works" and word in table_words()["item_words"]
        return bool(rest) and not is_for("key", column) and (of_item or word in table_words()["image_words"])

    def _is_about(self, column: Field) -> bool:
        """In a table of dates or of dimensions, each column says something of that."""
        words = set(words_in(self._part.table.name))
        return not words.isdisjoint(table_words()["tables_of_columns"]) and not is_for("key", column)
