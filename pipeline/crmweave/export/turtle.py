"""Turtle and TriG, laid out for reading: one paragraph for each subject, with prefixes and relative IRIs."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from crmweave.rdf.terms import PREFIXES, TRUE, TYPE, Block, Node, by_subject, prefixed, xsd

# Only under such a base does every parser resolve a relative IRI back to the same text.
_PLAIN_BASE = re.compile(r"https?://[\w.:-]+/(?:[\w~-][\w.~-]*/)*", re.ASCII)


class _Names(dict[Node, str]):
    """Short forms of terms. Only vocabulary is remembered, so it stays small."""

    def __init__(self, base: str | None) -> None:
        super().__init__({TRUE: "true"})
        self._base = f"<{base}" if base else None

    def __missing__(self, term: Node) -> str:
        if term[0] == '"':
            if term[-1] != ">":
                return term
            text, _, datatype = term.rpartition("^^")
            whole = datatype == xsd.integer and text[1:-1].isascii() and text[1:-1].isdigit()
            return text[1:-1] if whole else f"{text}^^{self[datatype]}"
        if self._base and term.startswith(self._base) and ":" not in (rest := term[len(self._base) :]):
            return f"<{rest}"
        if short := prefixed(term):
            self[term] = short
        return short or term


def turtle(blocks: Iterable[Block], base: str) -> Iterator[str]:
    yield _header(base)
    yield from paragraphs(blocks, base)


def trig(blocks: Iterable[Block], base: str) -> Iterator[str]:
    yield f"{_header(base)}\n<{base}dataset> {{\n"
    yield from paragraphs(blocks, base)
    yield "\n}\n"


def prefix_lines() -> str:
    return "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in PREFIXES.items())


def statement(subject: Node, *facts: str) -> str:
    body = " ;\n    ".join(facts)
    return f"\n{subject} {body} .\n"


@lru_cache(maxsize=8)
def _header(base: str) -> str:
    return (f"@base <{base}> .\n" if _PLAIN_BASE.fullmatch(base) else "") + prefix_lines()


def paragraphs(blocks: Iterable[Block], base: str) -> Iterator[str]:
    name = _Names(base if _PLAIN_BASE.fullmatch(base) else None).__getitem__
    for block in blocks:
        texts = []
        for subject, facts in by_subject(block).items():
            classes = facts.pop(TYPE, None)
            lines = [f"a {', '.join(map(name, classes))}"] if classes else []
            for predicate, values in facts.items():
                objects = name(values[0]) if len(values) == 1 else ",\n        ".join(map(name, values))
                lines.append(f"{name(predicate)} {objects}")
            body = " ;\n    ".join(lines)
            texts.append(f"\n{name(subject)} {body} .\n")
        yield "".join(texts)
