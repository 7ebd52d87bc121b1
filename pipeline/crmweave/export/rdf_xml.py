"""RDF/XML.

XML cannot name a property whose IRI ends in digits, as `relation/7` does. Such a property is written as
`relation/_7`, and declared an owl:equivalentProperty of the real one. Control characters, which XML
cannot hold either, become U+FFFD.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from html import escape

from crmweave.rdf.terms import PREFIXES, Block, Node, by_subject, owl, prefixed, split_literal

_XML_NAME = re.compile(r"<(.*?)([A-Za-z_][\w.-]*)>", re.ASCII)
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def rdf_xml(blocks: Iterable[Block], base: str) -> Iterator[str]:
    namespaces = "".join(f'\n    xmlns:{prefix}="{iri}"' for prefix, iri in PREFIXES.items())
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF{namespaces}>\n'
    predicates: set[Node] = set()
    for block in blocks:
        predicates.update(triple[1] for triple in block)
        yield from _descriptions(block)
    stand_ins = ((xml_stand_in(real), owl.equivalentProperty, real) for real in sorted(predicates))
    yield from _descriptions([triple for triple in stand_ins if triple[0] != triple[2]])
    yield "</rdf:RDF>\n"


def xml_stand_in(predicate: Node) -> Node:
    return predicate if _XML_NAME.fullmatch(predicate) else re.sub(r"([\d.-]*>)$", r"_\1", predicate)


def _descriptions(block: Block) -> Iterator[str]:
    for subject, facts in by_subject(block).items():
        body = "".join(_property(predicate, value) for predicate, values in facts.items() for value in values)
        yield f"  <rdf:Description {_reference(subject, 'about')}>\n{body}  </rdf:Description>\n"


@lru_cache(maxsize=4096)
def _element(predicate: Node) -> tuple[str, str]:
    """Its name, and the declaration that the name needs."""
    if name := prefixed(predicate):
        return name, ""
    match = _XML_NAME.fullmatch(xml_stand_in(predicate))
    assert match, "a stand-in always ends in an XML name"
    return f"own:{match[2]}", f' xmlns:own="{escape(match[1])}"'


def _reference(node: Node, attribute: str) -> str:
    return f'rdf:nodeID="b{node[2:]}"' if node.startswith("_:") else f'rdf:{attribute}="{escape(node[1:-1])}"'


def _property(predicate: Node, value: Node) -> str:
    name, declaration = _element(predicate)
    if value[0] != '"':
        return f"    <{name}{declaration} {_reference(value, 'resource')}/>\n"
    text, language, datatype = split_literal(value)
    kind = f' xml:lang="{language}"' if language else f' rdf:datatype="{escape(datatype)}"' if datatype else ""
    content = NOT_XML.sub("\ufffd", escape(text, quote=False)).replace("\r", "&#13;")
    return f"    <{name}{declaration}{kind}>{content}</{name}>\n"
