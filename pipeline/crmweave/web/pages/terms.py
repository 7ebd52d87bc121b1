"""The collections, types, actors and places that have no record, and the items that refer to each."""

import re
from functools import cached_property, lru_cache
from typing import NamedTuple
from urllib.parse import unquote

from crmweave.querying.catalogue import Catalogue
from crmweave.querying.templates import iri, sparql
from crmweave.rdf.terms import LABEL, Block, Node, by_subject, cw, expand, literal
from crmweave.web.links import Links
from crmweave.web.pages import record
from crmweave.web.pages.cards import AT, crm

FOLDERS = ("actor", "collection", "place", "type")  # under the base
_NARROWER = {link[1:-1] for link in crm("P127_has_broader_term", "P89_falls_within", "P46i_forms_part_of")}
_REMEMBERED = 256
_NAME, _RECORD, _ROLE = crm("P1_is_identified_by", "P70i_is_documented_in", "P02i_is_range_of")
_SPAN, _TITLE, _CONTENT = crm("P4_has_time-span", "P102_has_title", "P190_has_symbolic_content")
_SHOWN_ELSEWHERE = {_NAME, _RECORD, _ROLE, _TITLE, cw.id, expand("dc:title"), expand("dc:identifier")}
_CODE = re.compile(r"^(P[0-9.]+i? (has |is |was )?|[a-z]+:)")


class Uses(NamedTuple):
    items: set[str]  # that refer to the term, or to a narrower one
    terms: set[str]  # that refer to it


class Terms:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue, self._items = catalogue, f"{catalogue.base}item/"
        self._folders = tuple(f"{catalogue.base}{folder}/" for folder in FOLDERS)
        self.uses = lru_cache(_REMEMBERED)(self._uses)

    @cached_property
    def names(self) -> dict[str, str]:
        """By IRI. A graph that crmweave did not build has none."""
        rows = self._catalogue.store.rows(sparql("site-shared", items=literal(self._items)))
        return {node: label for node, label in sorted(rows, reverse=True) if node.startswith(self._folders)}

    def __contains__(self, address: str) -> bool:
        return address.startswith(self._folders) and address in self.names

    def kind(self, address: str) -> str:
        """Such as "Collection" or "Material"."""
        folder, *steps = address.removeprefix(self._catalogue.base).split("/")
        word = unquote(steps[0]) if folder == "type" and steps[1:] and steps[0] not in ("item", "kind") else folder
        return "Person or group" if folder == "actor" else word.replace("-", " ").capitalize()

    def _uses(self, term: str) -> Uses:
        found, base, narrower = Uses(set(), set()), self._catalogue.base, [term]
        for node in narrower:
            for other, link in self._catalogue.store.rows(sparql("site-users", node=iri(node))):
                if other.startswith(self._items):
                    found.items.add(other if (end := other.find("/", len(self._items))) < 0 else other[:end])
                    continue
                folder, *steps = other.removeprefix(base).split("/")
                if folder == "relationship":  # /type/source/target, and /role/actor for the part of one of them
                    ends = steps[4:5] if steps[3:4] == ["role"] and steps[4:] else steps[1:3]
                    found.items.update(self._items + end for end in ends)
                elif other in self.names:
                    if node == term:
                        found.terms.add(other)
                    if link in _NARROWER and other not in narrower:
                        narrower.append(other)
                elif folder == "actor" and steps and (actor := f"{base}actor/{steps[0]}") != term and actor in self:
                    found.terms.add(actor)
        return found


def facts(catalogue: Catalogue, node: Node, block: Block, links: Links) -> record.Fields:
    """What is said of a term, in words. A node of its own, such as a birth, stands for its date, place or text."""
    subjects, own = by_subject(block), f"{node[:-1]}/"

    def plain(value: Node) -> list[Node]:
        if not value.startswith(own):
            return [value]
        its = subjects.get(value, {})
        dates = [date for span in its.get(_SPAN, ()) for date in subjects.get(span, {}).get(LABEL, ())]
        return [*dates, *its.get(AT, ()), *its.get(_CONTENT, ())]

    stated = [(link, shown) for link, values in subjects[node].items() for value in values for shown in plain(value)]
    records = subjects[node].get(_RECORD, ())
    typed = [(link, value) for subject, link, value in block if subject in records and value.startswith('"')]
    texts = {value for _, value in typed}
    stated = [*typed, *(pair for pair in stated if pair[1] not in texts)]
    triples = [(node, link, value) for link, value in stated if link not in _SHOWN_ELSEWHERE]
    fields: record.Fields = {}
    for name, values in record.statements(catalogue, node, triples, links).items():
        words = "Same as" if name.endswith((":exactMatch", ":sameAs")) else _CODE.sub("", name)
        shown = fields.setdefault(words[:1].upper() + words[1:], [])
        shown += (value for value in values if value not in shown)
    return fields
