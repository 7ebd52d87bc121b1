"""JSON-LD with its context inline, one subject to a line."""

import json
from collections.abc import Iterable, Iterator
from functools import lru_cache
from json.encoder import encode_basestring as _string

from crmweave.rdf.terms import PREFIXES, TYPE, Block, Node, by_subject, prefixed, split_literal

_OPENING = f'{{\n"@context": {json.dumps(PREFIXES, indent=2)},\n"@graph": ['


def json_ld(blocks: Iterable[Block], base: str) -> Iterator[str]:
    yield _OPENING
    nodes = further_nodes(blocks, base)
    yield next(nodes, "").removeprefix(",")
    yield from nodes
    yield "\n]\n}\n"


def further_nodes(blocks: Iterable[Block], base: str) -> Iterator[str]:
    for block in blocks:
        for subject, facts in by_subject(block).items():
            members = [f'"@id": {_string(subject.strip("<>"))}']
            for predicate, values in facts.items():
                key, encode = ('"@type"', _name) if predicate == TYPE else (_name(predicate), _value)
                text = encode(values[0]) if len(values) == 1 else f"[{', '.join(map(encode, values))}]"
                members.append(f"{key}: {text}")
            yield f",\n{{{', '.join(members)}}}"


@lru_cache(maxsize=4096)
def _name(iri: Node) -> str:
    return _string(prefixed(iri) or iri.strip("<>"))


def _value(term: Node) -> str:
    if term[0] != '"':
        return f'{{"@id": {_string(term.strip("<>"))}}}'
    text, language, datatype = split_literal(term)
    if datatype:
        return f'{{"@value": {_string(text)}, "@type": {_name(f"<{datatype}>")}}}'
    return f'{{"@value": {_string(text)}, "@language": {_string(language)}}}' if language else _string(text)
