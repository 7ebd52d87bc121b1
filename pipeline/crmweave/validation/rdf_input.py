"""Reads RDF files from any producer into the graph under validation, and notes what had to be repaired."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from pathlib import Path
from urllib.parse import quote

import pyoxigraph

from crmweave.findings import Finding, InputError
from crmweave.inputs.json_ld import UndefinedKey
from crmweave.inputs.rdf_files import read_quads
from crmweave.progress import tracked
from crmweave.rdf.terms import PREFIXES, TYPE, Block, Node, Triple, is_iri, rdfs, short, split_literal
from crmweave.validation.crm import current_term
from crmweave.validation.observations import Observation
from crmweave.words import quoted

_DAY = r"-?\d{4,}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])"
_ZONE = r"(Z|[+-]\d\d:\d\d)?"
_NUMBER = r"[+-]?(\d+\.?\d*|\.\d+)"
_FORMS = {
    f"{PREFIXES['xsd']}{name}": (re.compile(form, re.ASCII), example)
    for name, form, example in (
        ("boolean", "true|false|0|1", "true"),
        ("integer", r"[+-]?\d+", "12"),
        ("int", r"[+-]?\d+", "12"),
        ("decimal", _NUMBER, "1.5"),
        ("double", rf"{_NUMBER}([eE][+-]?\d+)?|[+-]?INF|NaN", "1.5"),
        ("float", rf"{_NUMBER}([eE][+-]?\d+)?|[+-]?INF|NaN", "1.5"),
        ("gYear", rf"-?\d{{4,}}{_ZONE}", "1925"),
        ("date", _DAY + _ZONE, "1925-06-30"),
        ("dateTime", rf"{_DAY}T([01]\d|2[0-4]):[0-5]\d:[0-5]\d(\.\d+)?{_ZONE}", "1925-06-30T00:00:00"),
    )
}
_TAKE_A_TERM = (TYPE, rdfs.subClassOf)
_BATCH = 5000


class RdfInput:
    def __init__(self, files: Sequence[Path]) -> None:
        self.files = files
        self.observations: list[Observation] = []
        self.renames_erlangen = True
        self._renamed: set[Node] = set()

    def blocks(self) -> Iterator[Block]:
        """All graphs of all files as one. Raises InputError at the end, with every file's syntax error."""
        problems: list[Finding] = []
        for path in self.files:
            quads = iter(tracked(read_quads(path, self._undefined), f"Reading {path.name}", unit="triples"))
            try:
                while batch := list(islice(quads, _BATCH)):
                    # A statement about a statement is none of CRM's.
                    block = [
                        (str(quad.subject), str(quad.predicate), str(value))
                        for quad in batch
                        if type(value := quad.object) is not pyoxigraph.Triple
                    ]
                    if block:
                        yield self._repaired(block)
            except InputError as error:
                problems += error.findings
        if problems:
            raise InputError(problems)

    def _undefined(self, found: UndefinedKey) -> None:
        text = (
            f"The key {quoted(found.key)} is not defined in the JSON-LD context, so it is left out with all that it "
            "holds. Correct its spelling, or define it in the context."
        )
        focus, key = self._node(found.subject, None, ""), str(pyoxigraph.Literal(found.key))
        cause = "A key is not defined in the context"
        self.observations.append(Observation("undefined-key", "warning", cause, focus, text, key))

    def _repaired(self, block: list[Triple]) -> Block:
        """Terms repeat, and few are at fault, so each is looked at once and most blocks pass as they are."""
        subjects, predicates, values = map(set, zip(*block, strict=True))
        classes = {value for _, predicate, value in block if predicate in _TAKE_A_TERM}
        if rdfs.subClassOf in predicates:
            classes |= {subject for subject, predicate, _ in block if predicate == rdfs.subClassOf}
        suspect = {term for term in subjects | predicates | values if term[-1] != '"' and not _is_sound(term)}
        suspect |= {term for term in predicates | classes if term[0] == "<" and current_term(term) != term}
        if not suspect:
            return block
        return [t if suspect.isdisjoint(t) else self._well_formed(*t) for t in block]

    def _well_formed(self, subject: Node, predicate: Node, value: Node) -> Triple:
        subject = self._node(subject, None, "")
        predicate = self._term(self._node(predicate, subject, ""), subject)
        if predicate == rdfs.subClassOf:
            subject = self._term(subject, subject)
        if value[0] == '"':
            return subject, predicate, value if value[-1] == '"' else self._literal(value, subject, predicate)
        value = self._node(value, subject, predicate)
        return subject, predicate, self._term(value, subject) if predicate in _TAKE_A_TERM else value

    def _node(self, node: Node, subject: Node | None, predicate: Node) -> Node:
        if node[0] == "_" or is_iri(node[1:-1]):
            return node
        encoded = quote(node[1:-1], safe="/:@!$&'()*+,;=?")
        well_formed = f"<{encoded}>" if is_iri(encoded) else f"<urn:ill-formed:{quote(node[1:-1], safe='')}>"
        if node not in self._renamed:
            self._renamed.add(node)
            text = f"{quoted(node[1:-1], 300)} is not an IRI. Percent-encode its spaces and other special characters."
            self._note("iri", "An IRI is ill-formed", subject or well_formed, text, well_formed, predicate)
        return well_formed

    def _term(self, term: Node, subject: Node) -> Node:
        current = current_term(term) if self.renames_erlangen else term
        if current != term and term not in self._renamed:
            self._renamed.add(term)
            text = (
                f"{term[1:-1]} is checked as {short(current)}, its name in CIDOC CRM 7.1.3. "
                "Other tools will not treat the two as the same."
            )
            cause = "A term is from the Erlangen CRM"
            self.observations.append(Observation("erlangen", "warning", cause, subject, text, term))
        return current

    def _literal(self, term: Node, subject: Node, predicate: Node) -> Node:
        text, language, datatype = split_literal(term)
        plain = term[: term.rindex('"') + 1]
        if language and not _is_language(language):
            advice = f"{quoted(language)} is not a language tag. Write one such as en or fr-CA."
            self._note("literal", "A literal is ill-formed", subject, advice, plain, predicate)
            return plain
        if datatype in _FORMS:
            form, example = _FORMS[datatype]
            if not form.fullmatch(text.strip()):
                advice = f"{quoted(text)} is not an {short(f'<{datatype}>')}. Write it like {example}."
                self._note("literal", "A literal is ill-formed", subject, advice, term, predicate)
        return f"{plain}^^{self._node(f'<{datatype}>', subject, predicate)}" if datatype else term

    def _note(self, kind: str, cause: str, focus: Node, text: str, value: Node, path: Node) -> None:
        self.observations.append(Observation(kind, "violation", cause, focus, text, value, path))


def _is_sound(term: Node) -> bool:
    if term[0] == "<":
        return is_iri(term[1:-1])
    return term[0] == "_" or _is_sound_literal(term)


@lru_cache(maxsize=1 << 14)
def _is_sound_literal(term: Node) -> bool:
    text, language, datatype = split_literal(term)
    if language:
        return _is_language(language)
    return bool(_FORMS[datatype][0].fullmatch(text.strip())) if datatype in _FORMS else is_iri(datatype)


@lru_cache(maxsize=256)
def _is_language(tag: str) -> bool:
    try:
        pyoxigraph.Literal("", language=tag.partition("--")[0])
    except ValueError:
        return False
    return True
