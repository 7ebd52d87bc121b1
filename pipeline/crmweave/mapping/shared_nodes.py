"""Nodes that many items share and no record describes: types, roles, fields, and names with no item."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated
from urllib.parse import unquote, urlsplit

from crmweave.archive.model import Value
from crmweave.mapping.iris import Iris
from crmweave.mapping.type_links import known_links
from crmweave.rdf.ontology import crm
from crmweave.rdf.terms import LABEL, TYPE, Node, Triple, below, cw, is_web_address, literal, owl, rdf, skos
from crmweave.values import authorities

Type = Annotated[Node, "E55"]


class SharedNodes:
    """Hands out their IRIs, and remembers which were used so that each is described once.

    A pattern uses a public method by its bare name.
    """

    def __init__(self, iris: Iris, links: Mapping[str, tuple[str, ...]] | None = None) -> None:
        self._iris = iris
        self._types = f"<{iris.base}type/"
        self._chosen_links = {
            iris.worded("type", *map(unquote, name.split("/"))): chosen for name, chosen in (links or {}).items()
        }
        self._asked: dict[tuple[object, ...], Node] = {}
        self._labels: dict[Node, Node] = {}
        self._facts: dict[Node, set[tuple[Node, Node]]] = {}
        self._named: set[Node] = set()

    def type(self, facet: str, *levels: str, language: str = "", crm_class: Node = crm.E55_Type) -> Type:
        """The narrowest of `levels`, each of which has the one before it as its broader term."""
        node = self._asked.get((facet, levels, language, crm_class))
        if node is None:
            facts = [(TYPE, crm_class)]
            if len(levels) > 1:
                facts.append((crm.P127_has_broader_term, self.type(facet, *levels[:-1], language=language)))
            node = self._asked[facet, levels, language, crm_class] = self._iris.worded(f"type/{facet}", *levels)
            self._note(node, literal(levels[-1], language), facts)
        return node

    def type_of_class(self, crm_class: Node, facet: str, name: str) -> Type:
        """A type of a narrower class than E55, such as a material."""
        return self._asked.get((facet, (name,), "", crm_class)) or self.type(facet, name, crm_class=crm_class)

    def outside_type(self, node: Node) -> Type:
        """A type of another vocabulary, such as a licence. Its address is its label."""
        self._note(node, literal(node[1:-1]), [(TYPE, crm.E55_Type)])
        return node

    def with_type(self, node: Node, kind: Type) -> Annotated[Node, "E1"]:
        """Gives a shared node a type. Any other node is left as it is."""
        return self.add_fact(node, crm.P2_has_type, kind)

    def is_shared(self, node: Node) -> bool:
        """Whether it was handed out here, and so is no item."""
        return node in self._facts

    def add_fact(self, node: Node, predicate: Node, value: Node) -> Annotated[Node, "E1"]:
        """Says something of a shared node, once however many rows say it. Any other node is left as it is."""
        if node in self._facts:
            self._facts[node].add((predicate, value))
        return node

    def same_as(self, node: Node, iri: str) -> Annotated[Node, "E1"]:
        """Links a shared node to an IRI that `authorities.iri` gave: a type by skos:exactMatch, else by owl:sameAs."""
        predicate = skos.exactMatch if node.startswith(self._types) else owl.sameAs
        return self.add_fact(node, predicate, f"<{iri}>") if iri else node

    def link_term(self, term: Type, iri: str) -> Type:
        """The same for a term. ULAN and TGN have actors and places, and only a subject or a tag can be one."""
        names_anything = term.startswith((f"{self._types}subject/", f"{self._types}tag/"))
        return self.same_as(term, iri) if names_anything or authorities.can_name(iri, "concept") else term

    def with_authority(self, term: Type, text: str) -> Type:
        """Links a term to the record that its value names as its authority, if it names one."""
        if not (isinstance(text, Value) and text.authority):
            return term
        if iri := authorities.iri(text.authority):
            return self.link_term(term, iri)
        return self.same_as(term, text.authority) if is_web_address(text.authority) else term

    def relationship_kind(self, name: str) -> Type:
        """The CHIN pattern is recognised by this: a type that has the type "Relationship"."""
        if (node := self._asked.get((name,))) is None:
            marker = self._iris.worded("type", "relationship")
            self._note(marker, literal("Relationship"), [(TYPE, crm.E55_Type)])
            node = self._asked[name,] = self.with_type(self.type("relationship", name), marker)
        return node

    def named(self, folder: str, name: str, crm_class: Node, label: str = "") -> Annotated[Node, "E1"]:
        """An actor or a place that is mentioned in a field, but has no record."""
        node = self._asked.get((folder, name, crm_class, label))
        if node is None:
            node = self._asked[folder, name, crm_class, label] = self._iris.worded(folder, name)
            self._note(node, literal(label or name), [(TYPE, crm_class)])
            self._named.add(node)
        return node

    def is_used(self) -> bool:
        return bool(self._labels)

    def has_named(self, folder: str) -> bool:
        start = f"<{self._iris.base}{folder}/"
        return any(node.startswith(start) for node in self._named)

    def field(self, name: str, pattern: str) -> Node:
        node = self._iris.field(name)
        if node.startswith(f"<{self._iris.base}field/"):
            read_as = [(cw.readAs, literal(pattern))] if pattern in ("type", "subject") else []
            self._note(node, literal(name), [(TYPE, rdf.Property), *read_as])
        return node

    def absorb(self, other: "SharedNodes") -> None:
        for node, label in other._labels.items():
            self._note(node, label, other._facts[node])
        self._named |= other._named

    def descriptions(self) -> Iterator[list[Triple]]:
        for node in sorted(self._labels, key=lambda node: node[:-1]):
            label, facts = self._labels[node], sorted(self._linked(node), key=_classes_first, reverse=True)
            triples = [(node, *facts[0]), (node, LABEL, label), *((node, *fact) for fact in facts[1:])]
            if node in self._named:
                triples += appellation(node, below(node, "name"), label)
            yield triples

    def _linked(self, node: Node) -> set[tuple[Node, Node]]:
        """Its facts, with a type's links. The settings overrule the source, and the source overrules our words."""
        facts = self._facts[node]
        if not node.startswith(self._types):
            return facts
        given = {fact for fact in facts if fact[0] == skos.exactMatch}
        if node in self._chosen_links:
            return facts - given | {(skos.exactMatch, f"<{iri}>") for iri in self._chosen_links[node]}
        facet, _, name = node[len(self._types) : -1].partition("/")
        if "/" in name:  # a narrower term means less than its own word does
            return facts
        hosts = {urlsplit(value[1:-1]).netloc for _, value in given}
        known = (iri for iri in known_links(facet, unquote(name)) if urlsplit(iri).netloc not in hosts)
        return facts | {(skos.exactMatch, f"<{iri}>") for iri in known}

    def _note(self, node: Node, label: Node, facts: Iterable[tuple[Node, Node]]) -> None:
        # Of several spellings the least is kept, not the first, so that row order does not matter.
        self._labels[node] = min(label, self._labels.get(node, label))
        self._facts.setdefault(node, set()).update(facts)


def _classes_first(fact: tuple[Node, Node]) -> tuple[bool, tuple[Node, Node]]:
    return fact[0] == TYPE, fact


def appellation(
    thing: Node, node: Node, text: Node, crm_class: Node = crm.E41_Appellation
) -> tuple[Triple, Triple, Triple]:
    return (
        (thing, crm.P1_is_identified_by, node),
        (node, TYPE, crm_class),
        (node, crm.P190_has_symbolic_content, text),
    )
