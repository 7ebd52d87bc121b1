"""Finds the materials and techniques in a medium, such as "Etching on paper". The words are in mappings/media.toml."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from crmweave.shipped import shipped_toml
from crmweave.values.lists import parts
from crmweave.values.phrases import WORD, Phrase, entries, folded, phrase, singulars

MATERIAL, TECHNIQUE = "material", "technique"
_SENTENCES = re.compile(r"[;|\n]|\.\s|(?=[(\[](?!\?))|(?<=[^?][)\]])")
_COMMAS = re.compile(r"[,:+]")
_LIST_COMMAS = re.compile(r",(?![^(]*\))")


class Term(NamedTuple):
    kind: str  # MATERIAL or TECHNIQUE
    label: str


class _Token(NamedTuple):
    """A phrase of the text. `lists` are those of media.toml that have it."""

    term: Term | None
    lists: frozenset[str]
    in_doubt: bool = False
    before_space: bool = False  # only a space parts it from the next


def materials(text: str, column: str = "medium") -> tuple[str, ...]:
    """`column` is its pattern. In a column of "material" or "technique", an unknown word is one of those."""
    return _labels(text, column, MATERIAL)


def techniques(text: str, column: str = "medium") -> tuple[str, ...]:
    return _labels(text, column, TECHNIQUE)


@lru_cache(maxsize=1 << 14)
def is_prose(text: str) -> bool:
    """Whether it says more than a list of terms does."""
    return not all(_is_one_name(_tokens(member)) for part in parts(text) for member in _LIST_COMMAS.split(part))


@lru_cache(maxsize=1 << 15)
def _labels(text: str, column: str, kind: str) -> tuple[str, ...]:
    return tuple(term.label for term in _terms(text, column) if term.kind == kind)


@lru_cache(maxsize=1 << 14)
def _terms(text: str, column: str) -> tuple[Term, ...]:
    found: dict[Phrase, Term] = {}
    for part in parts(unicodedata.normalize("NFC", str(text))):
        for term in (*_members(part, column), *_known_terms(part)):
            spellings = list(singulars(phrase(term.label)))
            found.setdefault(next(filter(_vocabulary().__contains__, spellings), spellings[0]), term)
    return tuple(found.values())


def _members(part: str, column: str) -> Iterator[Term]:
    """The names that are kept as typed: one known term alone, and in a column of terms "Red granite" or "Tagua" too."""
    members = [member.strip(" .") for member in _LIST_COMMAS.split(part)]
    for member in members:
        tokens = _tokens(member)
        if not _is_one_name(tokens):
            return
        kinds = [term.kind for term in _known_terms(member)]
        if len(members) == len(tokens) == len(kinds) == 1:
            yield Term(kinds[0], member)
        elif column != "medium" and not any(token.lists & {"no_terms", "false_friends"} for token in tokens[-1:]):
            unknown = not any(token.term for token in tokens)
            is_noun = len(tokens) == 1 and not member.endswith(("ed", "é", "ée"))  # not "Wood, turned"
            if (unknown or kinds == [column]) if len(members) == 1 else (unknown and is_noun):
                yield Term(column, member)


def _is_one_name(tokens: tuple[_Token, ...]) -> bool:
    grammar = {"conjunctions", "alternatives", "prepositions", "ends_reading", "denies_next", "holders", "number"}
    return 0 < len(tokens) <= 3 and not any(token.in_doubt or token.lists & grammar for token in tokens)


def _known_terms(part: str) -> Iterator[Term]:
    is_print = False
    for sentence in _SENTENCES.split(part):
        if sentence.startswith("(") and "qualifiers" in _lists().get(phrase(sentence), ()):
            continue
        for clause in _clauses(sentence):
            is_print = is_print or any("prints" in token.lists for token in clause)
            yield from _clause_terms(clause, is_print)


def _clauses(sentence: str) -> Iterator[list[_Token]]:
    """Each ends at a comma or before a preposition."""
    for between_commas in _COMMAS.split(sentence):
        clause: list[_Token] = []
        for token in _tokens(between_commas):
            if "ends_reading" in token.lists:
                yield clause
                return
            if "holders" in token.lists:  # "in an oak frame with a glass front"
                clause = []
                break
            if "prepositions" in token.lists:
                yield clause
                clause = []
            clause.append(token)
        yield clause


def _clause_terms(clause: list[_Token], is_print: bool) -> Iterator[Term]:
    if any("alternatives" in token.lists for token in clause):
        return
    for position, token in enumerate(clause):
        if "denies_next" in token.lists:
            return
        if token.term and not (token.in_doubt or _is_only_a_purpose(token, clause[position + 1 :])):
            is_plate = is_print and "plates" in token.lists
            if token.term.kind == TECHNIQUE or not (is_plate or _is_only_a_look(token, clause[position + 1 :])):
                yield token.term


def _is_only_a_purpose(token: _Token, rest: list[_Token]) -> bool:
    """As in "pastel paper" or "drawing pencil". A "watercolor pencil" does leave watercolor."""
    if not (rest and token.term and token.before_space and "purposes" in token.lists):
        return False
    return "supports" in rest[0].lists or (token.term.kind == TECHNIQUE and "tools" in rest[0].lists)


def _is_only_a_look(material: _Token, rest: list[_Token]) -> bool:
    """As in "gold-toned", or "ivory heavy wove paper"."""
    if rest and "denies_last" in rest[0].lists:
        return True
    described = next((token for token in rest if token.term or token.lists), None)
    return "colours" in material.lists and described is not None and "coloured" in described.lists


@lru_cache(maxsize=1 << 12)
def _tokens(text: str) -> tuple[_Token, ...]:
    """Takes the longest known phrase at each place, or else one word."""
    matches = list(WORD.finditer(text))
    words = tuple(folded(match[0]) for match in matches)
    tokens, start = [], 0
    while start < len(words):
        length, known = _longest(words[start : start + _reach().get(words[start], 1)])
        end = start + length
        lists, term = _lists().get(known, frozenset()), _vocabulary().get(known)
        if "only_alone" in lists:
            term, lists = (term, frozenset()) if len(words) == 1 else (None, lists)
        written = text[matches[start].start() : matches[end - 1].end()]
        if term and not written.casefold().replace("-", " ").startswith(term.label.casefold().replace("-", " ")):
            term = Term(term.kind, written.lower())
        in_doubt = text[matches[end - 1].end() :][:4].lstrip(" ([").startswith("?")
        before_space = end < len(words) and text[matches[end - 1].end() : matches[end].start()].isspace()
        tokens.append(_Token(term, lists | {"number"} if written[0].isdigit() else lists, in_doubt, before_space))
        start = end
    return tuple(tokens)


@lru_cache(maxsize=1 << 14)
def _longest(words: Phrase) -> tuple[int, Phrase]:
    """The length of the longest known phrase that the words start with, and that phrase."""
    vocabulary, lists = _vocabulary(), _lists()
    for length in range(len(words), 0, -1):
        for candidate in singulars(words[:length]):
            if candidate in vocabulary or candidate in lists:
                return length, candidate
    return 1, ()


@cache
def _reach() -> dict[str, int]:
    """The length of the longest phrase that starts with each word."""
    return {words[0]: len(words) for words in sorted([*_vocabulary(), *_lists()], key=len)}


@cache
def _vocabulary() -> dict[Phrase, Term]:
    terms: dict[Phrase, Term] = {}
    for kind in (MATERIAL, TECHNIQUE):
        file = shipped_toml(f"mappings/links/{kind}s.toml")
        for label in entries(",".join([*file["aat"].values(), file["unlinked"]])):
            terms.setdefault(phrase(label), Term(kind, label))
    return terms


@cache
def _lists() -> dict[Phrase, frozenset[str]]:
    lists: dict[Phrase, frozenset[str]] = {}
    for name, text in shipped_toml("mappings/media.toml").items():
        for words in map(phrase, entries(text)):
            lists[words] = lists.get(words, frozenset()) | {name}
    for words in _vocabulary():  # "wove paper" is a paper, and a "color lithograph" is a print
        if inherited := lists.get(words[-1:], frozenset()) & {"coloured", "prints", "supports"}:
            lists[words] = lists.get(words, frozenset()) | inherited
    return lists
