"""Writes fields and their details into one item's row."""

import re
from collections.abc import Container, Mapping, Sequence
from difflib import get_close_matches

from crmweave.archive.model import DETAILS, Item, details_of, with_details
from crmweave.editing.cell_text import marked, text_cell, values_cell
from crmweave.editing.detail_cells import detail_cells, details_in
from crmweave.editing.folder import Tables, columns_in_question
from crmweave.editing.outcome import EditRefused, refusal
from crmweave.shipped import shipped_toml
from crmweave.sources.field_names import is_known, letters
from crmweave.sources.tables.cells import split, tidy
from crmweave.sources.tables.details import (
    DetailError,
    described_values,
    detail_columns,
    item_columns,
    order_in,
    spread,
)
from crmweave.sources.tables.headers import ITEM_KEY, Detail, Heading, heading
from crmweave.sources.tables.items import headings_of, holds_dates, separators_in
from crmweave.sources.tables.misplaced import swallows_rows
from crmweave.sources.tables.privacy import deciding_columns, meaning_of_privacy, privacy_columns
from crmweave.words import key, quoted

# One text is read as a cell is, so "A; B" is two Subjects. A list holds exact values.
Values = str | Sequence[str]

_FORMAT_1 = re.compile(rb"^((?:\xef\xbb\xbf)?format *= *)1\b", re.MULTILINE)


def _with_old_details(texts: Sequence[str], old: Sequence[str]) -> tuple[str, ...]:
    """A value that stays keeps its details. One that takes another's place keeps all but the authority."""
    left = dict(enumerate(old))
    found = {}
    for position, text in enumerate(texts):
        if (same := next((index for index, value in left.items() if str(value) == text), None)) is not None:
            found[position] = left.pop(same)
    for position, text in enumerate(texts):
        if position not in found:
            role, qualifier, _ = details_of(left.get(position, "") if len(texts) == len(old) else "")
            found[position] = with_details(text, role, qualifier)
    return tuple(found[position] for position in range(len(texts)))


class ItemRow:
    """Puts fields into one row, in the columns that the reader takes them from."""

    def __init__(
        self, tables: Tables, index: int, new_fields: bool, fields: Mapping[str, Values] | None = None
    ) -> None:
        """`fields` are all that the edit sets."""
        self._tables = tables
        self._coming = [detail for field in fields or () if (detail := heading(field).detail)]
        self.wholes: set[str] = set()  # the parent, once it is set; "" if it is cleared
        self.table, self.index, self._settings, self._new_fields = tables.items, index, tables.settings, new_fields
        self._own_key = tables.own_key
        self._deciding = tables.deciding
        self.headings = headings_of(self.table.head, self._settings, [])

    def _add_column(self, header: str, filling: str = "") -> int:
        # Every row is filled out, since a short one among full ones is taken for damaged, and kept private.
        column = self.table.add_column(header, filling)
        self.headings = headings_of(self.table.head, self._settings, [])
        if self.headings[column].is_detail and (text := self._tables.settings_text):
            # An earlier release would take the column for a field, and so must refuse the folder.
            self._tables.settings_text = _FORMAT_1.sub(rb"\g<1>2", text, 1)
        return column

    def _identifying(self) -> list[int]:
        names = [
            ITEM_KEY,
            self._settings.identifier_field or "",
            *shipped_toml("mappings/headers.toml")["items"]["identifiers"],
        ]
        if own := self._own_key:
            names = [*names[:2], own.name] if own.replaces_usual else [*names, own.name]
        hidden = set(map(key, self._settings.private_fields or ()))
        return [
            column
            for name in filter(None, names)
            for column, each in enumerate(self.headings)
            if letters(each.field.name) == letters(name) and not (each.field.private or key(name) in hidden)
        ]

    def naming_column(self, item: Item) -> int | None:
        """The column that the item's identifier comes from; None if the identifier was made up."""
        column = next((column for column in self._identifying() if self.table.cell(self.index, column)), None)
        made_up = column is None or ("~" in item.identifier and "~" not in self.table.cell(self.index, column))
        return None if made_up else column

    def identifier_in(self, columns: list[int], naming: int | None) -> str | None:
        """The identifier that these columns now give; None if they have no say in it."""
        for column in self._identifying():
            if (cell := self.table.cell(self.index, column)) or column == naming:
                return "".join(split(cell, ("^^",))[:1]) if column in columns else None
        return None

    def identify(self, identifier: str, as_key: bool = False) -> None:
        columns = [c for c in self._identifying() if not as_key or self.headings[c].word == letters(ITEM_KEY)]
        if self._own_key and not columns:  # a column of item keys would take the other rows' identifiers away
            columns = [c for c in self._identifying() if self.headings[c].field.name == self._own_key.name]
            if self.table.cell(self.index, columns[0]):
                columns = self._identifying()
        column = (
            columns[0]
            if columns
            else self._add_column(
                ITEM_KEY if as_key or "identifier" in (h.word for h in self.headings) else "Identifier"
            )
        )
        is_key = self.headings[column].word == letters(ITEM_KEY)
        separators = separators_in(self.headings[column].field.name, self._settings)
        self.table.update(
            self.index, {column: text_cell(identifier) if is_key else values_cell([identifier], separators)}
        )

    def set_public(self, public: bool) -> None:
        """Every deciding column must allow a public row, and one is enough to hide it. An embargo is left alone."""
        columns = columns_in_question(self.table, self.headings, self._deciding)
        deciding = deciding_columns(self.headings, columns, self._settings.visibility_field)
        flags, hidden = privacy_columns(self.headings), False
        for column, visibility in deciding.items():
            cell, name = self.table.cell(self.index, column), self.headings[column].field.name
            if column not in flags and visibility.meanings([*columns[column], cell])[cell] is public:
                hidden = True
            elif visibility.embargo and public:
                raise refusal(f"{quoted(name)} keeps this item private. Clear it first.", name)
            elif not visibility.embargo and (text := visibility.text_for(public, columns[column])) is not None:
                self.table.update(self.index, {column: text})
                hidden = True
        if not (public or hidden):
            self.table.update(self.index, {self._add_column("Public", "yes"): "no"})

    def set(self, field: str, given: Values) -> list[int]:
        """Returns the columns that hold the field."""
        wanted = heading(field)
        if privacy_columns([wanted]):
            if (public := meaning_of_privacy(wanted, "".join(given))) is None:
                raise refusal(f"{quoted(field)} takes yes or no.", field)
            self.set_public(public)
            return []
        if wanted.detail and not any(self.headings[column].detail for column in self._columns(wanted)):
            try:
                (self._set_detail if wanted.detail.name in DETAILS else self._set_own)(wanted.detail, given)
            except DetailError as error:
                raise refusal(f"{quoted(field)} {error}.", field) from None
            return []
        separators = separators_in(wanted.field.name, self._settings)
        values = split(tidy(given), separators) if isinstance(given, str) else tuple(filter(None, map(tidy, given)))
        columns = self._columns(wanted)
        if not columns and values:
            self._refuse_a_slip(wanted, field)
            columns = [self._add_column(text_cell(" ".join(field.split())))]
        if not detail_columns(self.headings).keys().isdisjoint(columns):
            old = self._values(columns, {d.name for d in self._coming if self._columns(heading(d.of)) == columns})
            if list(map(str, old)) == list(values):
                return columns
            values = _with_old_details(values, old)
        return self._write(field, columns, values) if columns else []

    def _write(self, field: str, columns: list[int], values: Sequence[str]) -> list[int]:
        """Puts the values in one of the columns, with their details, and clears the others. Returns them all."""
        name = self.headings[columns[0]].field.name
        separators = separators_in(name, self._settings)
        try:
            cell = values_cell(values, separators, holds_dates(name)) if values else ""
            details = detail_cells(values, separators)
        except ValueError:
            raise refusal("These values cannot share a cell. Put each in a column of its own.", field) from None
        column = self._column_with(columns, list(details))
        if len(values) == 1 and "\n" in cell and self._seems_rows(column, cell):
            cell = marked(values[0])
        described = detail_columns(self.headings)
        cleared = [*columns, *(index for each in columns for index in described.get(each, {}).values())]
        cells = {column: cell} | {described[column][detail]: text for detail, text in details.items()}
        self.table.update(self.index, dict.fromkeys(cleared, "") | cells)
        return list(dict.fromkeys([*columns, column]))

    def _column_with(self, columns: list[int], details: list[str]) -> int:
        """One of the field's columns that has these details. What is missing is added at the table's end."""
        described = detail_columns(self.headings)
        for column in columns:
            if described.get(column, {}).keys() >= set(details):
                return column
        column = columns[-1]
        name, language, private = self.headings[column].field
        bare = f"[{name}]" if self.headings[column].literal else name
        if any(key(each.field.name) == key(name) for each in self.headings[column + 1 :]):
            column = self._add_column(text_cell(bare + f"@{language}" * bool(language) + " (private)" * private))
        for detail in details:
            if detail not in described.get(column, {}):
                header = f"{bare} > {detail}"
                added = self._add_column(text_cell(header))
                if not self.headings[added].is_detail:
                    raise refusal(
                        f"{quoted(header)} would be read as a field. Add the column in a spreadsheet.", header
                    )
        return column

    def _values(self, columns: list[int], replaced: Container[str]) -> list[str]:
        """What these columns hold, with all details but the `replaced` ones."""
        separators = separators_in(self.headings[columns[0]].field.name, self._settings)
        values: list[str] = []
        for column in columns:
            texts, details = split(tidy(self.table.cell(self.index, column)), separators), {}
            for name, index in detail_columns(self.headings).get(column, {}).items():
                if name not in replaced:
                    try:
                        details[name] = spread(name, tidy(self.table.cell(self.index, index)), len(texts), separators)
                    except DetailError as error:
                        header = self.headings[index].field.name
                        message = f"{quoted(header)} {error}. Set or clear it in the same edit."
                        raise refusal(message, header) from None
            values += described_values(texts, details)
        return values

    def _set_detail(self, detail: Detail, given: Values) -> None:
        of = heading(detail.of)
        name, language, private = of.field
        of = of._replace(
            field=of.field._replace(language=language or detail.language, private=private or detail.private)
        )
        columns, separators = self._columns(of), separators_in(name, self._settings)
        replaced = {each.name for each in self._coming if each.of == detail.of} | {detail.name}
        try:
            values = self._values(columns, {detail.name}) if columns else []
        except EditRefused:
            values = self._values(columns, replaced)
        if not isinstance(given, str):
            texts = [tidy(text) for text in given]
            given = detail_cells([with_details("-", **{detail.name: t}) for t in texts], separators).get(
                detail.name, ""
            )
        details = details_in(values) | {detail.name: spread(detail.name, tidy(given), len(values), separators)}
        if columns:
            self._write(f"{detail.of} > {detail.name}", columns, described_values(values, details))

    def _set_own(self, detail: Detail, given: Values) -> None:
        """The item's class, parent or order."""
        if detail.private:
            raise DetailError("is public or private with its item, so remove the word that marks it as private")
        if not isinstance(given, str) and len(given) > 1:
            raise DetailError("takes one value")
        text = tidy("".join(given))
        if detail.name == "order" and text:
            text = str(order_in(text))
        elif detail.name == "parent":
            self.wholes = {text}
        column = item_columns(self.headings).get(detail.name)
        if column is None and text:
            column = self._add_column(f"Item > {detail.name}")
        if column is not None:
            self.table.update(self.index, {column: text_cell(text)})

    def _seems_rows(self, column: int, cell: str) -> bool:
        cells = [cell if index == column else "" for index in range(len(self.headings))]
        return swallows_rows(cells, self.table.delimiter, max(2, len(cells)))

    def _columns(self, wanted: Heading) -> list[int]:
        """A field that has only private columns is set there, even if it was not called private."""
        same = [
            column
            for column, each in enumerate(self.headings)
            if (key(each.field.name), each.field.language) == (key(wanted.field.name), wanted.field.language)
            and column not in privacy_columns(self.headings)
            and not each.is_detail
        ]
        alike = [column for column in same if self.headings[column].field.private == wanted.field.private]
        return alike or ([] if wanted.field.private else same)

    def _refuse_a_slip(self, wanted: Heading, field: str) -> None:
        """A slip in the name of a private field would publish its value."""
        names = {each.field.name.casefold(): each.field.name for each in self.headings}
        if not wanted.field.name:
            raise refusal("A field needs a name.", field)
        if self._new_fields or is_known(wanted.field.name) or wanted.field.name.casefold() in names:
            return
        if near := get_close_matches(wanted.field.name.casefold(), names, 1, cutoff=0.75):
            advice = f"Did you mean {quoted(names[near[0]])}? To add it, give --new-field."
            raise refusal(f"There is no field {quoted(field)}. {advice}", field)
