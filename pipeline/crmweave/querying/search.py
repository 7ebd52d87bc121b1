"""Finds items by their relationships, Type, Subject and title."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from crmweave.findings import InputError
from crmweave.querying.catalogue import Catalogue, ItemName
from crmweave.querying.templates import sparql
from crmweave.rdf.terms import LABEL, expand, literal

# What counts as the Type of an item that is no work, and whose record has no Type.
CLASS_NAMES = {
    "Person": expand("crm:E21_Person"),
    "Group": expand("crm:E74_Group"),
    "Actor": expand("crm:E39_Actor"),
    "Place": expand("crm:E53_Place"),
    "Event": expand("crm:E5_Event"),
}


class Criteria(NamedTuple):
    """All of them must hold."""

    has: Sequence[str] = ()
    has_not: Sequence[str] = ()
    any: bool = False
    none: bool = False
    type: str | None = None
    subject: str | None = None
    title: str | None = None


def search_items(catalogue: Catalogue, criteria: Criteria) -> list[ItemName]:
    if criteria.has or criteria.has_not or criteria.any or criteria.none:
        catalogue.require_relationships()
    if criteria.none and (criteria.any or criteria.has):
        raise InputError(
            "These options contradict each other, since no item has a relationship and also none. "
            "Leave out --none, or --any and --has."
        )
    rows = catalogue.store.rows(sparql("search", conditions="\n  ".join(_conditions(catalogue, criteria))))
    return sorted(map(ItemName._make, rows), key=lambda item: (item.title.casefold(), item.identifier))


def _conditions(catalogue: Catalogue, criteria: Criteria) -> Iterator[str]:
    def named(name: str) -> str:
        return "|".join(dict.fromkeys(relation.path(forward) for relation, forward in catalogue.directions_named(name)))

    # A property that nothing has stands for "any relationship" in an archive with no types.
    every = "|".join(f"{r.node}|^{r.node}" for r in catalogue.relations.values()) or "cw:RelationshipType"
    # Subqueries and MINUS read an index once. With EXISTS, a store would look up every item in turn.
    for path in [*map(named, criteria.has), *[every] * criteria.any]:
        yield f"{{ SELECT DISTINCT ?item WHERE {{ ?item {path} [] }} }}"
    for facet, value in (("type", criteria.type), ("subject", criteria.subject)):
        if value and value.strip():
            yield _facet(catalogue, facet, value)
    yield "?item cw:identifier ?identifier ; rdfs:label ?title ."
    names = "?title"
    if criteria.title and catalogue.searched_names != LABEL:
        yield f"?item {catalogue.searched_names} {(names := '?names')} ."
    # With STR around its text, Virtuoso's REGEX finds no accented letter.
    for word in (criteria.title or "").split():
        yield f'FILTER (REGEX({names}, {literal(_any_accents(word))}, "i"))'
    for path in [*map(named, criteria.has_not), *[every] * criteria.none]:
        yield f"MINUS {{ ?item {path} [] }}"


def _facet(catalogue: Catalogue, facet: str, value: str) -> str:
    """Whole levels, anywhere in the hierarchy: "Factory" finds "Structures, Commercial, Factory"."""
    levels = ", *".join(_any_accents(level.strip()) for level in value.split(","))
    pattern = literal(f"(^|[,;|] *|-- *){levels} *($|[,;|]|--)")
    fields, fits = "|".join(catalogue.facets[facet]), f'FILTER (REGEX(?value, {pattern}, "i"))'
    ways = [f"{{ ?record {fields} ?value {fits} }} ?item crm:P70i_is_documented_in ?record"]
    if facet == "type":
        types = f"VALUES ?kind {{ {catalogue.kinds_of_work} }} ?type crm:P2_has_type ?kind ; rdfs:label ?value"
        ways.append(f"{{ {types} {fits} }} ?item crm:P2_has_type ?type")
        if crm_class := CLASS_NAMES.get(value.strip().capitalize()):
            ways.append(f"?item a {crm_class} MINUS {{ ?record crm:P70_documents ?item ; {fields} [] }}")
    return f"{{ SELECT DISTINCT ?item WHERE {{ {{ {' } UNION { '.join(ways)} }} }} }}"


def _any_accents(text: str) -> str:
    """A regular expression for the text, in which a plain letter also finds its accented forms."""
    accented = _accented()
    letters = unicodedata.normalize("NFC", text)
    return "".join(
        f"[{c}{accented[c.lower()]}]" if c.lower() in accented else re.sub(r"[][\\.?*+{}()|^$]", r"\\\g<0>", c)
        for c in letters
    )


@cache
def _accented() -> dict[str, str]:
    forms: dict[str, str] = defaultdict(str)
    for letter in map(chr, range(0xC0, 0x180)):
        if (plain := unicodedata.normalize("NFD", letter)[0]) != letter:
            forms[plain.lower()] += letter
    return dict(forms)
