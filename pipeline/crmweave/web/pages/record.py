"""What a page shows of a node's triples: an item's fields, or the statements of anything else."""

import re
from collections import Counter, defaultdict
from functools import cache, lru_cache
from textwrap import shorten
from typing import NamedTuple

from crmweave.mapping.iris import Iris
from crmweave.querying.catalogue import Catalogue
from crmweave.querying.templates import iri, sparql
from crmweave.rdf.terms import LABEL, TYPE, Block, Node, by_subject, cw, expand, is_web_address, short, split_literal
from crmweave.shipped import shipped_toml
from crmweave.values import authorities
from crmweave.web.links import Links
from crmweave.web.resources import labels

_MOST_REFERRERS = 200
_LONGEST_HEADING = 80
_MOST_EMBEDDED = 300  # triples in a page
_MOST_VALUES = 10  # of one property, once there are more triples than that
_WORD_BREAK = re.compile(r"_+|(?<=[a-z]{2})(?=[A-Z])")
_CRM = expand("crm:")[:-1]
_MENTIONS = {
    expand(f"crm:{name}")
    for name in (
        "P7_took_place_at",
        "P14_carried_out_by",
        "P15_was_influenced_by",
        "P23_transferred_title_from",
        "P32_used_general_technique",
        "P45_consists_of",
        "P46i_forms_part_of",
        "P50_has_current_keeper",
        "P51_has_former_or_current_owner",
        "P62_depicts",
        "P72_has_language",
        "P74_has_current_or_former_residence",
        "P89_falls_within",
        "P129_is_about",
    )
}
_HAS_TYPE, _CONTENT = expand("crm:P2_has_type"), expand("crm:P190_has_symbolic_content")
_OUTSIDE = expand("owl:sameAs"), expand("skos:exactMatch")


class Value(NamedTuple):
    text: str
    language: str = ""
    href: str | None = None
    note: str = ""  # such as a maker's role
    pieces: tuple[tuple[str, str | None], ...] = ()  # of the text, each with its link, if it has several
    is_term: bool = False  # a type or a subject


Fields = dict[str, list[Value]]


def fields(catalogue: Catalogue, node: Node, block: Block, links: Links) -> Fields:
    """The fields of the node's record, as typed; well-known ones first. Its heading already says the rest."""
    subjects = by_subject(block)
    own, record = subjects.get(node, {}), subjects.get(f"{node[:-1]}/record>", {})
    collections, prefix = own.get(cw.collection, []), f"{node[:-1]}/"
    own_nodes = [own, *(facts for subject, facts in subjects.items() if subject.startswith(prefix))]
    values = {other for facts in own_nodes for link in facts if link in _MENTIONS for other in facts[link]}
    mentioned = sorted(other for other in values if not other.startswith(prefix))
    types = own.get(_HAS_TYPE, [])
    names = _dublin_core() | labels(catalogue, [*record, *collections, *mentioned, *types])
    pages: dict[str, set[Node]] = defaultdict(set)
    for other in (*mentioned, *types):
        pages[names.get(other, "").casefold()].add(other)
    facets = {field: facet for facet, properties in catalogue.facets.items() for field in properties}

    def linked(predicate: Node, value: Value) -> Value:
        """A type or a subject leads to the other items that have it; a maker, a place or a material, to its page."""
        if value.href:
            return value
        value = value._replace(is_term=True) if predicate in facets else value
        if predicate in facets and not links.static:
            return value._replace(href=links.page("search", **{facets[predicate]: value.text}))
        meant = list(pages.get(value.text.casefold(), ()))
        return value._replace(href=links.resource(meant[0][1:-1])) if len(meant) == 1 else value

    shown = {"Title": own.get(LABEL, []), "Identifier": own.get(cw.identifier, [])}
    found: Fields = {}
    for predicate, terms in record.items():
        if name := names.get(predicate):
            found[name] = [linked(predicate, _text(t)) for t in terms if t[0] == '"' and t not in shown.get(name, ())]
    if collections:  # the record has only a collection's id
        name = names.get(Iris(catalogue.base).field("Collection"), "Collection")
        found[name] = [Value(names.get(c, c[1:-1]), href=links.resource(c[1:-1])) for c in collections]
    ranks = _ranks()
    order = sorted(found, key=lambda name: (ranks.get(name.casefold(), len(ranks)), name.casefold()))
    # What only a part of a value names: the paper of "Ink on paper", or each of two makers.
    linked_already = {value.href for values in found.values() for value in values}
    linked_texts = {value.text for values in found.values() for value in values if value.href}
    others = (
        Value(names[n], href=links.resource(n[1:-1])) for n in mentioned if n in names and not owner(catalogue, n[1:-1])
    )
    see_also = sorted(
        value for value in others if value.href and value.href not in linked_already and value.text not in linked_texts
    )
    shown_as = {name: _in_words(name) if _in_words(name) not in found else name for name in order}
    found = {shown_as[name]: found[name] for name in order}
    found.setdefault("See also", []).extend(see_also)
    return {name: values for name, values in found.items() if values}


def embedded(node: Node, block: Block) -> Block:
    """The triples that a page holds as JSON-LD: all, or of many the first few that are about the node and its parts."""
    if len(block) <= _MOST_EMBEDDED:
        return block
    kept, own = [], (node, f"{node[:-1]}/")
    seen: Counter[tuple[Node, Node]] = Counter()
    for triple in block:
        if triple[0].startswith(own):
            seen[triple[:2]] += 1
            if seen[triple[:2]] <= _MOST_VALUES:
                kept.append(triple)
    return kept[:_MOST_EMBEDDED]


def same_as(node: Node, block: Block) -> list[Value]:
    """The records of the same thing in authority files."""
    addresses = (value[1:-1] for s, p, value in block if s == node and p in _OUTSIDE and value[0] == "<")
    return [
        Value(address, href=address if is_web_address(address) else None, note=authorities.name_of(address))
        for address in addresses
    ]


def label(node: Node, block: Block) -> tuple[str, str]:
    """Its text and language."""
    return next((split_literal(value)[:2] for s, p, value in block if (s, p) == (node, LABEL)), ("", ""))


def heading(node: Node, block: Block) -> str:
    """Its label, or the words of a statement or a name. Empty if it has neither."""
    contents = (split_literal(value)[0] for s, p, value in block if (s, p) == (node, _CONTENT))
    return label(node, block)[0] or shorten(next(contents, ""), _LONGEST_HEADING, placeholder="…")


def classes(node: Node, block: Block) -> list[str]:
    """`E21 Person`."""
    kinds = [value for subject, predicate, value in block if (subject, predicate) == (node, TYPE)]
    return [_name(kind) for kind in kinds if kind.startswith(_CRM)] or [_name(kind) for kind in kinds]


def statements(catalogue: Catalogue, node: Node, block: Block, links: Links) -> Fields:
    """All but its classes and its only label, which the page shows elsewhere."""
    own = by_subject(block).get(node, {})
    own = {link: terms for link, terms in own.items() if link != TYPE and (link, len(terms)) != (LABEL, 1)}
    names = labels(catalogue, [*own, *(term for terms in own.values() for term in terms)])

    def value(term: Node) -> Value:
        if term[0] != "<":
            return _text(term) if term[0] == '"' else Value("(see the RDF)")
        address = term[1:-1]
        outside = _name(term) == address or any(term in own.get(link, ()) for link in _OUTSIDE)
        href = links.resource(address) or (address if outside and is_web_address(address) else None)
        path = _name(term).removeprefix(f"{node[1:-1]}/").removeprefix(catalogue.base)
        return Value(names.get(term) or path or address, href=href)

    return {names.get(predicate) or _name(predicate): list(map(value, terms)) for predicate, terms in own.items()}


def referrers(catalogue: Catalogue, address: str) -> tuple[list[tuple[str, str]], bool]:
    """The IRIs and labels of what points to a node, an item standing for its own nodes; and whether that is all."""
    rows = catalogue.store.rows(sparql("site-referrers", node=iri(address), most=str(_MOST_REFERRERS + 1)))
    others = {owner(catalogue, other) or other for (other,) in rows[:_MOST_REFERRERS]} - {address}
    named = [(node[1:-1], name) for node, name in labels(catalogue, map(iri, others)).items()]
    return sorted(named, key=lambda pair: (pair[1].casefold(), pair[0])), len(rows) <= _MOST_REFERRERS


def owner(catalogue: Catalogue, address: str) -> str | None:
    """The item that an IRI lies under."""
    folder = f"{catalogue.base}item/"
    return folder + address.removeprefix(folder).partition("/")[0] if address.startswith(folder) else None


@lru_cache(maxsize=1024)
def _in_words(name: str) -> str:
    """`credit_line` and `CreditLine` as a reader would write them."""
    words = _WORD_BREAK.sub(" ", name).strip()
    return words[:1].upper() + words[1:] if words and " " not in name else name


def _text(term: Node) -> Value:
    text, language, _ = split_literal(term)
    return Value(text, language, text if is_web_address(text) else None)


def _name(term: Node) -> str:
    return term[len(_CRM) : -1].replace("_", " ") if term.startswith(_CRM) else short(term).strip("<>")


@cache
def _dublin_core() -> dict[Node, str]:
    # Reversed, so that the first of two names for one property is the one shown.
    return {expand(term): name for name, term in reversed(shipped_toml("mappings/dublin-core.toml").items())}


@cache
def _ranks() -> dict[str, int]:
    return {name.casefold(): rank for rank, name in enumerate(shipped_toml("mappings/fields.toml")["fields"])}
