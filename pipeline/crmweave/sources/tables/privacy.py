"""Which rows of a table are public. Whatever is in doubt is private, or stops the run."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import cache

from crmweave.findings import Finding, unusable
from crmweave.shipped import shipped_toml
from crmweave.sources.field_names import letters
from crmweave.sources.tables.headers import Heading
from crmweave.sources.tables.table import Table, rows_named
from crmweave.words import quoted

_SHORT_WORD = re.compile(r"\w{1,12}\??")


def privacy_columns(headings: Sequence[Heading]) -> list[int]:
    names = _headers("public_headers") | _headers("private_headers")
    return [index for index, each in enumerate(headings) if each.word in names]


def private_rows(
    table: Table, headings: Sequence[Heading], shifted: Collection[int], findings: list[Finding]
) -> set[int]:
    """The rows that a Public column, or its like, does not call public. Shifted rows are not judged."""
    columns = privacy_columns(headings)
    if not columns:
        findings += _near_misses(table, headings)
    private: set[int] = set()
    for index in columns:
        name, cells = (
            quoted(table.headers[index] or table.second_headers[index]),
            table.columns[index],
        )
        inverted = headings[index].word in _headers("private_headers")
        public = {text: _meanings(inverted).get(_plain(text)) for text in set(cells)}
        if inverted and not any(public.values()):
            public[""] = True  # only the private rows are marked
        unclear: dict[str, list[int]] = {}
        for row, text in enumerate(cells):
            if not public[text]:
                private.add(row)
                if public[text] is None and row not in shifted:
                    # Anything longer may be private text that has slipped out of another column.
                    shown = quoted(text) if _SHORT_WORD.fullmatch(text) else text and "The value"
                    unclear.setdefault(shown, []).append(row)
        for shown, rows in unclear.items():
            where, place = rows_named(table.places[row] for row in rows), table.places[rows[0]]
            if shown:
                message = f"{shown} under {name} in {where} is not understood. Write yes or no, or 1 or 0."
                findings.append(unusable(message, place))
            else:
                message = f"{name} is blank in {where}, which counts as private. Write yes or no there."
                findings.append(Finding("blank-public", "warning", message, place))
    return private


def meaning_of_privacy(column: Heading, text: str) -> bool | None:
    """Whether this text in this column makes a row public; None if that is unclear."""
    return _meanings(column.word in _headers("private_headers")).get(_plain(text.strip()))


def privacy_text(column: Heading, public: bool, examples: Iterable[str]) -> str:
    """What to write in this column: the word that its other rows use, if they have one."""
    usual = "yes" if public else "no"
    if column.word in _headers("private_headers"):
        # Where only the private rows are marked, a first "no" would make the blank ones private.
        usual = "" if public else "yes"
    seen = dict.fromkeys(examples)
    if "1" in seen or "0" in seen:
        usual = {"yes": "1", "no": "0", "": ""}[usual]
    return next((text for text in seen if meaning_of_privacy(column, text) is public), usual)


def _near_misses(table: Table, headings: Sequence[Heading]) -> list[Finding]:
    from difflib import get_close_matches

    findings = []
    names = sorted(_headers("misspelt_headers"))
    for each, header, column in zip(headings, table.headers, table.columns, strict=True):
        status = each.word in _headers("status_headers")
        if status or each.word in _headers("doubtful_headers") or get_close_matches(each.word, names, cutoff=0.8):
            words = set(map(_plain, set(column))) - {""}
            if status and _headers("withheld").isdisjoint(map(letters, words)):
                continue
            if words and words <= _meanings(False).keys():
                message = (
                    f"The column {quoted(header)} holds only words like yes or private, and may say what is public. "
                    f'If it does, name it "Public" (or "Private"); if not, name it {quoted(f"[{header}]")}.'
                )
                findings.append(unusable(message, table.place))
    return findings


def _plain(text: str) -> str:
    return text.casefold().removeprefix('="').removesuffix('"').removesuffix(".0")


@cache
def _headers(kind: str) -> frozenset[str]:
    return frozenset(map(letters, shipped_toml("mappings/headers.toml")["privacy"][kind]))


@cache
def _meanings(inverted: bool) -> dict[str, bool]:
    """Whether each word makes a row public."""
    words = shipped_toml("mappings/headers.toml")["privacy"]
    kinds = {"yes": not inverted, "no": inverted, "public": True, "private": False}
    return {word: public for kind, public in kinds.items() for word in words[kind]}
