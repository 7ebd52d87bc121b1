"""Whether a table's rows are works, actors, places or events. The words are in mappings/tables.toml."""

import re
from collections import Counter
from collections.abc import Container
from functools import cache, lru_cache
from typing import Any, NamedTuple

from crmweave.archive.model import Field
from crmweave.archive.settings import Settings
from crmweave.shipped import shipped_toml
from crmweave.sources.tables.records import Records, first, plain, words_in
from crmweave.words import key, listed, quoted

ITEM_KINDS = ("works", "actors", "places", "events")
_NAME_POINTS = _ENOUGH = 4
_GLUED = 6  # a word of this many letters counts at the end of a longer one too: `muurschilderingen`
_MIXED = 0.1  # the share of rows whose Type names another kind
_KIND_OF_CLASS = {"E21": "actors", "E74": "actors", "E39": "actors", "E53": "places", "E5": "events"}


class Verdict(NamedTuple):
    kind: str  # one of ITEM_KINDS, "mixed" or "unknown"
    reason: str
    points: int = 0
    by_name: bool = False


def table_words() -> dict[str, Any]:
    return shipped_toml("mappings/tables.toml")


def kinds_named(name: str) -> set[str]:
    """The kinds that the words of a name speak of."""
    words = words_in(name)
    return {
        kind
        for kind, known in table_words()["kinds"].items()
        for each in known["names"]
        if each in words or (len(each) >= _GLUED and any(word.endswith(each) for word in words))
    }


def is_named_for_values(name: str) -> bool:
    return not set(words_in(name)).isdisjoint(table_words()["value_names"])


def short_name(name: str) -> str:
    """The word that says what a table holds: `CBMAA Images_with_header` gives `images`."""
    known = table_words()
    telling = {*known["value_names"], *known["other_things"]} - {"xref", "xrefs", "links", "link"}
    return next((word for word in reversed(words_in(name)) if word in telling or kinds_named(word)), name)


def judge(table: Records, settings: Settings, ignored: Container[Field] = ()) -> Verdict:
    """`ignored` are the columns that point to other tables, which say nothing about this one."""
    found = _by_name_and_headers(table, ignored)
    column = _type_column(table, settings)
    if column is None:
        return found
    kinds: Counter[str] = Counter()
    for text, count in table.counts(column).items():
        if known := _class_of(text, found.kind):
            kinds[_KIND_OF_CLASS.get(known, "mixed" if known == "any" else "works")] += count
    others = kinds.total() - kinds[found.kind]
    if not others or (found.kind != "unknown" and others < _MIXED * len(table.public)):
        return found
    if len(kinds) == 1 and "mixed" not in kinds and 2 * others > len(table.public):
        return Verdict(next(iter(kinds)), f"the values under {quoted(column.name)}", _ENOUGH)
    if len(kinds) == 1 and "mixed" not in kinds and found.kind == "unknown":
        return found
    return Verdict("mixed", f"{quoted(column.name)} names several kinds of thing", _ENOUGH)


def give_classes(table: Records, kind: str, settings: Settings) -> None:
    """A row keeps a class of its own, and so does one whose Type says that it is something else."""
    if kind not in ITEM_KINDS:
        return
    given, column = table_words()["kinds"][kind]["class"], _type_column(table, settings)
    fitting = {"", given, *(number for number, its_kind in _KIND_OF_CLASS.items() if its_kind == kind)}
    for row in table.rows:
        if not row.crm_class and _class_of(first(row, column), kind) in fitting:
            row.crm_class = given


def evidence_in(header: str, kind: str) -> str:
    """The name of the line under a kind's `headers` that this header fits, if any."""
    word = plain(header).removeprefix("field")
    return next((name for name, _, pattern in _headers(kind) if pattern.fullmatch(word)), "")


@cache
def _headers(kind: str) -> list[tuple[str, int, re.Pattern[str]]]:
    lines = table_words()["kinds"][kind]["headers"]
    return [(name, points, re.compile(pattern)) for name, (points, pattern) in lines.items()]


def _by_name_and_headers(table: Records, ignored: Container[Field]) -> Verdict:
    named = set() if is_named_for_values(table.name) else kinds_named(table.name)
    named = named if len(named) == 1 else set()
    evidence: dict[str, dict[str, Field]] = {kind: {} for kind in ITEM_KINDS}
    for column in table.shown:
        for kind in ITEM_KINDS if column not in ignored else ():
            if (line := evidence_in(column.name, kind)) and not (line == "title" and _holds_honorifics(table, column)):
                evidence[kind].setdefault(line, column)
    points = {
        kind: _NAME_POINTS * (kind in named) + sum(worth for line, worth, _ in _headers(kind) if line in evidence[kind])
        for kind in ITEM_KINDS
    }
    # A work's row may describe its maker and its place at length, but theirs have no title and no medium.
    of_works = evidence["works"].keys()
    if not named and not of_works.isdisjoint(("title", "object_name", "number")) and points["works"] >= _ENOUGH:
        points["actors"] = points["places"] = 0
    elif "title" in of_works and "places" not in named and "own_name" not in evidence["places"]:
        points["places"] = 0  # anything may have coordinates
    if points["actors"] >= _ENOUGH and "places" not in named:
        points["places"] = 0
    best, second = sorted(ITEM_KINDS, key=points.__getitem__, reverse=True)[:2]
    if points[best] < _ENOUGH:
        return Verdict("unknown", "neither its name nor its headers say what its rows are")
    if points[best] == points[second]:
        return Verdict("unknown", f"its name and headers suggest both {best} and {second}")
    headers = [quoted(column.name) for column in evidence[best].values()][:4]
    reasons = ["its name"] * (best in named) + [f"the header{'s' * (len(headers) > 1)} {listed(headers)}"] * bool(
        headers
    )
    return Verdict(best, ", and ".join(reasons), points[best], best in named)


def _holds_honorifics(table: Records, column: Field) -> bool:
    counts, known = table.counts(column), set(table_words()["honorifics"])
    return 2 * sum(count for text, count in counts.items() if len(text) < 12 and plain(text) in known) > counts.total()


def _type_column(table: Records, settings: Settings) -> Field | None:
    """Of several, such as Type and Item Type, the one that most often names something other than a work."""
    names = [name for name, choice in settings.fields.items() if choice.pattern == "type"]
    names += (name for name, line in shipped_toml("mappings/fields.toml")["fields"].items() if line == "type")
    columns = [column for name in dict.fromkeys(map(key, names)) for column in table.shown if key(column.name) == name]

    def others(column: Field) -> int:
        classes = ((_class_of(text, "works"), count) for text, count in table.counts(column).items())
        return sum(count for known, count in classes if known == "any" or known in _KIND_OF_CLASS)

    return max(columns, key=others) if len(columns) > 1 else next(iter(columns), None)


@lru_cache(maxsize=4096)
def _class_of(type_: str, kind: str) -> str:
    """The number of the class that a Type gives in a table of this kind; "any" if the Subject decides."""
    word = key(re.split(r",|--", type_.rpartition("/dcmitype/")[2])[0])
    if kind == "works" and word in map(key, table_words()["also_works"]):
        return ""
    return _classes().get(word, "")


@cache
def _classes() -> dict[str, str]:
    return {
        key(type_): "any" if "subjects" in rule else rule["class"].partition("_")[0]
        for rule in reversed(shipped_toml("mappings/classes.toml")["rule"])
        for type_ in rule.get("types", ())
    }
