"""A query as tokens, so that it can be rewritten, and so that every server reads it as the parser here did."""

import re
from collections.abc import Mapping
from itertools import accumulate, pairwise
from typing import NamedTuple, Self, cast

import pyoxigraph
from pyoxigraph import Literal, NamedNode, QuerySolutions

from crmweave.findings import InputError, Place

Tokens = list[str]

THE_QUERY = Place("The query")

_LETTER = r"\w\u00b7\u0300-\u036f\u203f\u2040"
_LOCAL = rf"(?:[{_LETTER}:-]|%[0-9A-Fa-f]{{2}}|\\[^\w\s]|\\_)"
_TOKEN = re.compile(
    rf"""(?P<comment> \#[^\r\n]* )
    | (?P<text> \"{{3}}(?:\\.|[^\\])*?\"{{3}} | '{{3}}(?:\\.|[^\\])*?'{{3}} | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])*' )
    | (?P<variable> [?$][{_LETTER}]+ )
    | _:[{_LETTER}](?:\.*[{_LETTER}-])*
    | (?P<name> <[^<>"{{}}|^`\x00-\x20]*> | (?:[^\W\d_](?:\.*[{_LETTER}-])*+)?:(?:{_LOCAL}(?:\.*{_LOCAL})*)? )
    | @[A-Za-z]+(?:--?[A-Za-z0-9]+)*
    | [+-]?(?:\d+\.\d*(?=[eE][+-]?\d)|\d*\.\d+|\d+)(?:[eE][+-]?\d+)?
    | (?P<word> [A-Za-z]\w* )
    | <<\( | \)>> | << | >> | \^\^ | && | \|\| | [<>!]= | \S""",
    re.VERBOSE | re.DOTALL,
)
_FORMS = ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")
_CLAUSES = ("GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES")
_NESTING = {"{": 1, "(": 1, "<<(": 1, "}": -1, ")": -1, ")>>": -1}


class Query(NamedTuple):
    """With no comments or prefixes. Each IRI is whole, each text in its plainest form, each keyword in capitals."""

    base: Tokens  # BASE and its IRI, which the function IRI() still needs
    form: str
    head: Tokens  # the projection, the template or what to describe
    dataset: Tokens
    body: Tokens  # with its braces
    clauses: dict[str, Tokens]  # by their first word

    @classmethod
    def parse(cls, sparql: str) -> Self:
        """`sparql` is known to be valid."""
        prologue, tokens = _tokens(sparql)
        form, *tokens = tokens
        if form not in _FORMS:
            raise _unreadable()
        start = closing(tokens, 0) + 1 if form == "CONSTRUCT" and tokens[0] == "{" else 0
        depths = [0, *accumulate(_NESTING.get(token, 0) for token in tokens)]
        outermost = [at for at in range(start, len(tokens)) if not depths[at]]

        def first(*words: str) -> int:
            return next((at for at in outermost if tokens[at] in words), len(tokens))

        head, where, opening = first("FROM", "WHERE", "{", *_CLAUSES), first("WHERE", "{", *_CLAUSES), first("{")
        end = closing(tokens, opening) + 1 if opening < first(*_CLAUSES) else where
        body = tokens[opening:end] or ["{", "}"]
        starts = [at for at in outermost if at >= end and tokens[at] in _CLAUSES]
        if starts[:1] != [end] and end < len(tokens):
            raise _unreadable()
        clauses = {tokens[a]: tokens[a:b] for a, b in zip(starts, [*starts[1:], len(tokens)], strict=False)}
        bases = [token for at, word in enumerate(prologue) if word == "BASE" for token in prologue[at : at + 2]]
        short = form == "CONSTRUCT" and not start
        return cls(bases, form, body if short else tokens[:head], tokens[head:where], body, clauses)

    @property
    def tokens(self) -> Tokens:
        clauses = (token for word in _CLAUSES for token in self.clauses.get(word, ()))
        return [*self.base, self.form, *self.head, *self.dataset, "WHERE", *self.body, *clauses]

    def __str__(self) -> str:
        return written(self.tokens)

    def number(self, clause: str) -> int | None:
        return int(self.clauses[clause][1]) if clause in self.clauses else None

    def without(self, *clauses: str) -> Self:
        return self._replace(clauses={word: tokens for word, tokens in self.clauses.items() if word not in clauses})

    def selecting(self, head: Tokens) -> Self:
        """The solutions that a CONSTRUCT or DESCRIBE works from."""
        return self._replace(form="SELECT", head=head or ["(1 AS ?_any)"])

    def within(self, head: Tokens) -> Self:
        """A SELECT that has this one as its subquery."""
        inner = self._replace(base=[], dataset=[]).tokens
        return self._replace(head=head, body=["{", "{", *inner, "}", "}"], clauses={})

    def bound(self, bindings: Mapping[str, NamedNode | Literal]) -> Self:
        """The protocol has no parameters, and Oxigraph's planner takes its own for unbound in BIND and BOUND.

        A path starts well only from a constant, so each term takes its variable's place. Where the grammar wants a
        variable, as after a subquery's SELECT, the term is given by VALUES instead.
        """
        terms = {f"?{name}": str(term) for name, term in bindings.items()}

        def filled(tokens: Tokens) -> Tokens:
            result: Tokens = []
            for token in tokens:
                if token in terms and result[-2:] == ["BOUND", "("]:
                    result[-2:] = ["(", "true"]
                else:
                    result.append(terms.get(token, token))
            return result

        binds = [f"BIND ({term} AS {variable})" for variable, term in terms.items()]
        clauses = {word: filled(tokens) if word == "HAVING" else tokens for word, tokens in self.clauses.items()}
        replaced = self._replace(body=["{", *filled(self.body), *binds, "}"], clauses=clauses)
        if parses(replaced.tokens):
            return replaced
        values = [f"VALUES {variable} {{ {term} }}" for variable, term in terms.items()]
        inside = self.body if self.body[1] == "SELECT" else self.body[1:-1]
        return self._replace(body=["{", *values, *inside, "}"], clauses=clauses)


def written(tokens: Tokens) -> str:
    """With a space before each, but where some parser allows none: Oxigraph's, between COALESCE and its bracket."""
    text = []
    for before, token in pairwise(["", *tokens]):
        glued = "^^" in (before, token) or token[0] == "@" or (token == "(" and before.isalpha())
        text.append(token if glued else f" {token}")
    return "".join(text)


def parses(tokens: Tokens) -> bool:
    """Only for tokens without SERVICE."""
    try:
        pyoxigraph.Store().query(written(tokens))
    except SyntaxError:
        return False
    except RuntimeError:
        pass  # a function that only another store knows
    return True


def closing(tokens: Tokens, opening: int) -> int:
    depth = 0
    for at in range(opening, len(tokens)):
        if not (depth := depth + _NESTING.get(tokens[at], 0)):
            return at
    raise _unreadable()


def is_variable(token: str) -> bool:
    return len(token) > 1 and token[0] == "?"


def is_iri_token(token: str) -> bool:
    return token[0] == "<" and token[-1] == ">"


def _tokens(sparql: str) -> tuple[Tokens, Tokens]:
    """Those of the prologue, and the rest."""
    tokens: Tokens = []
    terms = {}  # by their place
    for match in _TOKEN.finditer(sparql):
        token, kind = match[0], match.lastgroup
        if kind == "variable":
            token = f"?{token[1:]}"
        elif kind == "word" and token not in ("a", "true", "false"):
            if "SERVICE" in (token := token.upper()):
                raise InputError("SERVICE is refused, because a query must not reach other servers.", THE_QUERY)
        elif kind in ("name", "text"):
            terms[len(tokens)] = token
        if kind != "comment":
            tokens.append(token)
    start = next((at for at, token in enumerate(tokens) if token in _FORMS), 0)
    # The parser here expands the names and reads the escapes, so that no server has to agree with it.
    rows = " ".join(f"({at} {term})" for at, term in terms.items() if at > start)
    try:
        found = pyoxigraph.Store().query(f"{written(tokens[:start])} SELECT ?n ?x {{ VALUES (?n ?x) {{ {rows} }} }}")
    except SyntaxError:
        raise _unreadable() from None
    for at, term in cast(QuerySolutions, found):
        tokens[int(at.value)] = str(term)
    return tokens[:start], tokens[start:]


def _unreadable() -> InputError:
    return InputError('Stores would read this in different ways. Put spaces around "<" and each keyword.', THE_QUERY)
