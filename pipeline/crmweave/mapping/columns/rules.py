"""Applies mappings/columns/rules.toml to one column."""

from collections.abc import Iterator, Set
from functools import cache
from typing import Any, NamedTuple

from crmweave.archive.settings import FieldChoice
from crmweave.mapping.columns.headers import UNKNOWN, Header, in_words, read_header
from crmweave.mapping.columns.model import ON_RECORD_ALONE, Meaning
from crmweave.mapping.columns.samples import Sample
from crmweave.shipped import shipped_toml

ADMINISTRATIVE = "record"
_CONDITIONS = ("values", "beside", "without")


class _Rule(NamedTuple):
    needed: list[set[str]]  # one concept of each set
    allowed: set[str]
    lines: list[dict[str, str]]


def by_rules(kind: str, name: str, header: Header, sample: Sample, beside: Set[str], of: str = "") -> Meaning:
    """`beside` holds the concepts of the other columns. With `of`, the column describes the maker in that column."""
    refused = False
    for line, is_open in _lines_for(("maker", kind) if of else (kind,), header):
        if "beside" in line and line["beside"] not in beside:
            continue
        if not beside.isdisjoint(line.get("without", "").split()):
            continue
        shapes = line.get("values") or _data()["values"].get(line["pattern"], "words")
        # Many works have one maker, so what identifies the maker repeats.
        if not sample.looks_like(shapes.replace(" unique", "") if of else shapes):
            refused = refused or not is_open
            continue
        if line["pattern"] == "none":
            return Meaning(ON_RECORD_ALONE, "its values say nothing about the item itself")
        reason = "its values show it" if is_open else "its header says so, and its values agree"
        return Meaning(_choice(line, name, header, of), reason)
    plain = header.without("title", "name")
    is_named = not (refused or of) and plain != header and not plain.concepts.keys().isdisjoint(_data()["named"])
    if is_named and (found := by_rules(kind, name, plain, sample, beside)).choice.pattern not in ("none", "title"):
        return found
    if ADMINISTRATIVE in header.concepts:
        reason = "its header shows that it is about the record or the digital copy"
    elif not sample.values:
        reason = "its values only say that nothing is known"
    elif UNKNOWN in header.concepts:
        reason = "its header has a word that is not known"
    elif refused:
        reason = "its values are not what its header suggests"
    else:
        reason = "its header does not say enough for this kind of item"
    return Meaning(ON_RECORD_ALONE, reason)


def names_the_item(name: str) -> bool:
    """Whether the header alone shows a title or a name, for some kind of item."""
    header = read_header(name)
    lines = (line for kind in _data()["implied"] for line, _ in _lines_for((kind,), header))
    return (
        "maker" not in header.concepts
        and any(line["pattern"] == "title" and "without" not in line for line in lines)
        and bool({"name", "title"} & {*header.concepts})
    )


def _lines_for(sections: tuple[str, ...], header: Header) -> Iterator[tuple[dict[str, str], bool]]:
    """The lines of the rules that fit, each with whether its rule would fit any header."""
    concepts, implied = set(header.concepts), set(_data()["implied"][sections[-1]])
    for section in (*sections, "any"):
        for needed, allowed, lines in _rules(section):
            rest = concepts - allowed - implied
            fits = ADMINISTRATIVE not in rest if "*" in allowed else not rest
            if fits and (concepts or "*" in allowed) and all(either & concepts for either in needed):
                yield from ((line, not needed and "*" in allowed) for line in lines)


def _choice(line: dict[str, str], name: str, header: Header, of: str) -> FieldChoice:
    details = {**header.concepts, "header": in_words(name)}
    options = {
        option: details.get(text[1:-1], "") if text.startswith("{") else text
        for option, text in line.items()
        if option not in _CONDITIONS
    }
    if options["pattern"] in ("statement", "classification"):
        options["type"] = options.get("type") or details["header"]
    return FieldChoice(**options, of=of)


@cache
def _rules(section: str) -> list[_Rule]:
    rules = []
    for concepts, given in _data()[section].items():
        words = concepts.split()
        needed = [set(word.split("|")) for word in words if word[-1] not in "?*"]
        allowed = {concept for word in words for concept in word.rstrip("?").split("|")}
        lines = given if isinstance(given, list) else [given if isinstance(given, dict) else {"pattern": given}]
        rules.append(_Rule(needed, allowed, lines))
    return rules


def _data() -> dict[str, Any]:
    return shipped_toml("mappings/columns/rules.toml")
