"""RDF terms as N-Triples text.

Strings are the cheapest terms that Python has, and they are already what most writers need.
"""

import json
import re
from collections.abc import Iterable
from functools import lru_cache
from json.encoder import encode_basestring

from pyoxigraph import NamedNode

Node = str
Triple = tuple[Node, Node, Node]
Block = list[Triple]  # triples that belong together, such as those of one item

PREFIXES = {
    "crm": "http://www.cidoc-crm.org/cidoc-crm/",
    "cw": "https://w3id.org/crmweave#",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcterms": "http://purl.org/dc/terms/",
    "owl": "http://www.w3.org/2002/07/owl#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "sh": "http://www.w3.org/ns/shacl#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "void": "http://rdfs.org/ns/void#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}
_PREFIX_OF = {iri: prefix for prefix, iri in PREFIXES.items()}
_SPLIT = re.compile(r"<(.*[/#])([A-Za-z_](?:[\w.-]*[\w-])?)>", re.ASCII)


class Namespace:
    """`rdfs.label` is that term."""

    def __init__(self, prefix: str) -> None:
        self._iri = PREFIXES[prefix]

    def __getattr__(self, name: str) -> Node:
        if name.startswith("_"):
            raise AttributeError(name)
        term = self.__dict__[name] = f"<{self._iri}{name}>"
        return term


cw, dcterms, owl, rdf, rdfs, sh, skos, void, xsd = map(
    Namespace, ("cw", "dcterms", "owl", "rdf", "rdfs", "sh", "skos", "void", "xsd")
)
TYPE = rdf.type
LABEL = rdfs.label
TRUE = f'"true"^^{xsd.boolean}'


def expand(curie: str) -> Node:
    prefix, _, name = curie.partition(":")
    return f"<{PREFIXES[prefix]}{name}>"


@lru_cache(maxsize=1 << 12)
def prefixed(iri: Node) -> str | None:
    match = _SPLIT.fullmatch(iri)
    return f"{_PREFIX_OF[match[1]]}:{match[2]}" if match and match[1] in _PREFIX_OF else None


def short(term: Node) -> str:
    """For a message: with a prefix, if it has one."""
    return prefixed(term) or term


# A literal with no language. JSON's string escapes are a subset of those of N-Triples, and its encoder is written in C.
quoted_text = encode_basestring


def literal(text: str, language: str = "") -> Node:
    return f"{quoted_text(text)}@{language}" if language else quoted_text(text)


def integer(number: int) -> Node:
    return f'"{number}"^^{xsd.integer}'


def split_literal(term: Node) -> tuple[str, str, str]:
    """The text, language and datatype IRI of a literal that `literal` wrote."""
    end = term.rindex('"') + 1
    text = json.loads(term[:end], strict=False) if "\\" in term else term[1 : end - 1]
    suffix = term[end:]
    return (text, suffix[1:], "") if suffix.startswith("@") else (text, "", suffix[3:-1])


def below(node: Node, path: str) -> Node:
    """The IRI one step further down."""
    return f"{node[:-1]}/{path}>"


def by_subject(triples: Iterable[Triple]) -> dict[Node, dict[Node, list[Node]]]:
    """Subject -> predicate -> objects, each in the order of its first appearance."""
    subjects: dict[Node, dict[Node, list[Node]]] = {}
    for subject, predicate, value in triples:
        subjects.setdefault(subject, {}).setdefault(predicate, []).append(value)
    return subjects


def is_web_address(text: str) -> bool:
    """Whether the text is an http(s) IRI, and so can stand between angle brackets."""
    return text.startswith(("http://", "https://")) and is_iri(text)


def is_iri(text: str) -> bool:
    try:
        NamedNode(text)
    except ValueError:
        return False
    return True
