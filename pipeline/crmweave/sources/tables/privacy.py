"""Which rows of a table are public. Whatever is in doubt is private, or stops the run."""

import json
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from crmweave.archive.settings import VisibilityChoice
from crmweave.findings import Finding, unusable
from crmweave.sources.field_names import letters
from crmweave.sources.tables.headers import Heading
from crmweave.sources.tables.privacy_words import kind_of_value, reserved, says_restricted, sense_of
from crmweave.sources.tables.table import Table, rows_named
from crmweave.sources.tables.visibility import Visibility, chosen_visibility, guessed_visibility, reserved_visibility
from crmweave.words import counted, quoted

Choices = Sequence[VisibilityChoice] | None  # the setting `visibility_field`


def privacy_columns(headings: Sequence[Heading]) -> list[int]:
    """`Public` and its like, which always decide and are not fields."""
    return [index for index, each in enumerate(headings) if reserved_visibility(each.word)]


def deciding_columns(
    headings: Sequence[Heading], columns: Sequence[Sequence[str]], choices: Choices, of_items: bool = True
) -> dict[int, Visibility]:
    """Every column that decides which rows are public, or may.

    The setting takes the place of all guesses about items. In other tables, it leaves the plain ones.
    """
    chosen = {letters(choice.name): choice for choice in choices or ()}
    from_drupal = any(each.word in reserved("drupal_headers") for each in headings)
    of_authorities = any(each.word in reserved("authority_headers") for each in headings)
    found = {}
    for index, (each, cells) in enumerate(zip(headings, columns, strict=True)):
        visibility = reserved_visibility(each.word)
        if choice := chosen.get(letters(each.field.name)):
            visibility = visibility._replace(choice=choice) if visibility else chosen_visibility(choice, set(cells))
        elif of_authorities and _is_state_of_description(each, cells):
            continue
        elif each.word and not visibility and (choices is None or not of_items):
            guess = guessed_visibility(each.field.name, cells, from_drupal)
            visibility = None if guess and guess.doubtful and choices is not None else guess
        if visibility:
            found[index] = visibility
    return found


def _is_state_of_description(column: Heading, cells: Sequence[str]) -> bool:
    """An authority record's status says how finished its text is. AtoM shows a draft like any other."""
    states = reserved("description_states") | {""}
    return column.word in reserved("description_state_headers") and states.issuperset(map(letters, set(cells)))


def private_rows(
    table: Table,
    headings: Sequence[Heading],
    deciding: Mapping[int, Visibility],
    shifted: Collection[int],
    findings: list[Finding],
) -> set[int]:
    """The rows that some deciding column does not call public. Shifted rows are not judged."""
    private: set[int] = set()
    flags = privacy_columns(headings)
    settled = [headings[index].field.name for index, each in deciding.items() if not (each.doubtful or index in flags)]
    for index, visibility in deciding.items():
        header, cells = table.headers[index] or table.second_headers[index], table.columns[index]
        public = visibility.meanings(set(cells))
        rows = [] if all(public.values()) else [row for row, text in enumerate(cells) if not public[text]]
        private.update(rows)
        advice = _advice(headings[index].field.name, visibility, public, settled)
        if visibility.doubtful:
            message = f"The column {quoted(header)} may say which rows can be published, but crmweave cannot be sure."
            findings.append(unusable(message + advice, table.place))
            continue
        errors = {text for text, shown in public.items() if shown is None and kind_of_value(text) == "error"}
        if places := [table.places[row] for row in rows if cells[row] in errors]:
            message = f"{quoted(header)} has an error or no value in {rows_named(places)}, which counts as private."
            findings.append(Finding("blank-public", "warning", f"{message} {_expected(visibility)}", places[0]))
        unclear: dict[str, list[int]] = {}
        for row in rows:
            if public[text := cells[row]] is None and row not in shifted and text not in errors:
                # Anything else may be private text, or have slipped out of another column.
                harmless = kind_of_value(text) in ("yes", "no")
                unclear.setdefault(quoted(text) if harmless else text and "The value", []).append(row)
        for shown, some in unclear.items():
            where, place = rows_named(table.places[row] for row in some), table.places[some[0]]
            if shown:
                message = f"{shown} under {quoted(header)} in {where} is not understood. {_expected(visibility)}"
                findings.append(unusable(message + advice * (index not in flags), place))
            else:
                message = f"{quoted(header)} is blank in {where}, which counts as private. {_expected(visibility)}"
                findings.append(Finding("blank-public", "warning", message, place))
        if rows and not (index in flags or visibility.choice or any(unclear)):
            message = (
                f"{quoted(header)} was taken to say which rows are public, and keeps {counted(len(rows), 'row')} "
                f"private. If it means something else, change its header to {quoted(f'[{header}]')}."
            )
            findings.append(Finding("visibility", "info", message, table.place))
    return private


def _expected(visibility: Visibility) -> str:
    if visibility.choice and visibility.choice.public and visibility.choice.private:
        return "Write a value that visibility_field lists."
    if visibility.embargo:
        return "Write the embargo's last day, as 2040-12-31, or leave the cell empty."
    return "Write public or private." if visibility.yes_is_public is None else "Write yes or no, or 1 or 0."


def _advice(name: str, visibility: Visibility, public: Mapping[str, bool | None], settled: Sequence[str]) -> str:
    """The settings lines for either answer. They keep the other columns that decide, and quote only usual words."""
    others = [_toml(other) for other in settled if other != name]
    values = sorted(text for text, shown in public.items() if shown and kind_of_value(text) != "other")
    entry = f"{{ name = {_toml(name)}, public = {_toml(values or ['its value for a public row'])} }}"
    return (
        " In crmweave.toml, above any [heading], write the values that make a row public:\n"
        f"{_setting([*others, entry])}\n"
        f"or, if this column is not about publishing, change its header to {quoted(f'[{name}]')} or write:\n"
        f"{_setting(others)}"
    )


def _setting(entries: Sequence[str]) -> str:
    value = ", ".join(entries) or "false"
    return f"visibility_field = [{value}]" if len(entries) > 1 else f"visibility_field = {value}"


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def columns_not_obeyed(
    table: Table, headings: Sequence[Heading], deciding: Collection[int], private: Collection[int], choices: Choices
) -> Iterator[Finding]:
    """Published rows that a column would have kept private but for the setting, or that it calls restricted."""
    unset = {} if choices is None else deciding_columns(headings, table.columns, None)
    for index, each in enumerate(headings):
        plain = index in unset and not unset[index].doubtful
        if index in deciding or not (plain or sense_of(each.field.name).kind in ("access", "conditions")):
            continue
        counts = Counter(text for row, text in enumerate(table.columns[index]) if row not in private)
        name = quoted(table.headers[index] or each.field.name)
        if plain:
            public = unset[index].meanings(counts)
            if number := sum(count for text, count in counts.items() if public[text] is False):
                message = (
                    f"{name} would keep {counted(number, 'row')} private, but visibility_field does not name it, so "
                    f"it hides nothing. Add it there, or change its header to {quoted(f'[{each.field.name}]')}."
                )
                yield Finding("visibility", "warning", message, table.place)
            continue
        ticked = "restrict" in each.word
        restricted = (text for text in counts if says_restricted(text) or (ticked and kind_of_value(text) == "yes"))
        if number := sum(counts[text] for text in restricted):
            others = [_toml(headings[other].field.name) for other in deciding if other not in privacy_columns(headings)]
            entry = f'{{ name = {_toml(each.field.name)}, private = ["Restricted"] }}'
            line = f"Add to visibility_field: {entry}" if choices else _setting([*others, entry])
            message = (
                f"{name} says restricted or closed in {counted(number, 'published row')}. crmweave takes this to "
                "limit access to the item itself, so the record is still published. To keep such records private:\n"
                f"{line}"
            )
            yield Finding("access", "info", message, table.place)


def meaning_of_privacy(column: Heading, text: str) -> bool | None:
    """Whether this text under `Public`, or its like, makes a row public; None if that is unclear."""
    visibility = reserved_visibility(column.word)
    return visibility.meaning(text.strip()) if visibility else None


def public_cells(deciding: Mapping[int, Visibility], columns: Sequence[Iterable[str]]) -> dict[int, str]:
    """What a new row needs in each deciding column to be public."""
    return {index: each.text_for(True, columns[index]) or "" for index, each in deciding.items()}
