"""The answer to a query, as rdflib terms or as text in a format."""

import csv
import io
import json
import re
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pyoxigraph
from pyoxigraph import QueryResultsFormat, QueryTriples, RdfFormat

from crmweave.export.formats import FORMATS, choose_format
from crmweave.export.rdf_xml import NOT_XML
from crmweave.findings import InputError
from crmweave.querying.store import Answer
from crmweave.querying.user_query import prefixes_for
from crmweave.rdf.terms import PREFIXES, Node, Triple, literal, split_literal
from crmweave.words import listed, quoted

if TYPE_CHECKING:
    import rdflib

_W3C = {"tsv": QueryResultsFormat.TSV, "json": QueryResultsFormat.JSON, "xml": QueryResultsFormat.XML}
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER_OR_DATE = re.compile(r"-(?:INF|[\d.]+(?:[eE][+-]?\d+)?|[\d-][\dT:.+-]*Z?|P[\d.YMDTHS]+)")


class QueryResult:
    """SELECT gives `variables` and `rows`, ASK gives `boolean`, and CONSTRUCT and DESCRIBE give `graph`."""

    def __init__(self, answer: Answer, base: str) -> None:
        self._base = base
        self.note = ""  # why a named query may have found nothing
        # An answer can be read only once, and only on its own thread.
        self._triples = list(answer) if isinstance(answer, QueryTriples) else None
        self._json = b"" if isinstance(answer, QueryTriples) else answer.serialize(format=_W3C["json"]) or b""

    @cached_property
    def _document(self) -> Any:
        return json.loads(self._json) if self._json else {"head": {"vars": ["subject", "predicate", "object"]}}

    @property
    def variables(self) -> list[str]:
        return list(self._document["head"].get("vars", ()))

    @property
    def boolean(self) -> bool | None:
        """None unless the query is an ASK."""
        answer: bool | None = self._document.get("boolean")
        return answer

    @cached_property
    def rows(self) -> "list[tuple[rdflib.term.Identifier | None, ...]]":
        """A term for each variable; None where it is unbound. The rows of a graph are its triples."""
        from crmweave.export.rdflib_graph import rdflib_term

        return [tuple(rdflib_term(node) if node else None for node in row) for row in self._nodes()]

    @cached_property
    def graph(self) -> "rdflib.Graph | None":
        """None unless the query is a CONSTRUCT or DESCRIBE."""
        from crmweave.export.rdflib_graph import rdflib_graph

        return None if self._triples is None else rdflib_graph([self._block()])

    def __iter__(self) -> "Iterator[tuple[rdflib.term.Identifier | None, ...]]":
        return iter(self.rows)

    def __bool__(self) -> bool:
        return bool(self.boolean or next(self._nodes(), None) is not None)

    def serialize(self, format: str) -> str:
        """As csv, tsv, json or xml; a graph as csv or in an RDF format."""
        name = format.lower()
        if name == "csv":
            return self._csv()
        if self._triples is not None:
            return self._rdf(name)
        if name not in _W3C:
            formats = listed(["csv", *_W3C], "or")
            raise InputError(f"{quoted(format)} is not a format for the answer to SELECT or ASK. Choose {formats}.")
        if name == "json":
            return self._json.decode() + "\n"
        try:
            written = pyoxigraph.parse_query_results(self._json, _W3C["json"]).serialize(format=_W3C[name]) or b""
        except SyntaxError as error:
            raise InputError(f"The answer holds an ill-formed term: {error.msg}. Choose csv or json.") from None
        text = written.decode().removesuffix("\n") + "\n"
        return NOT_XML.sub("\ufffd", text) if name == "xml" else text

    def _block(self) -> list[Triple]:
        return sorted({(str(t.subject), str(t.predicate), str(t.object)) for t in self._triples or ()})

    def _solutions(self) -> list[dict[str, Any]]:
        solutions: list[dict[str, Any]] = self._document.get("results", {}).get("bindings", [])
        return solutions

    def _nodes(self) -> Iterator[tuple[Node, ...]]:
        yield from self._block()
        variables = self.variables
        for solution in self._solutions():
            yield tuple(_node(solution[name]) if name in solution else "" for name in variables)

    def _csv(self) -> str:
        if self.boolean is not None:
            return f"{str(self.boolean).lower()}\r\n"
        text = io.StringIO()
        csv.writer(text).writerows([self.variables, *(map(_spreadsheet_cell, row) for row in self._nodes())])
        return text.getvalue()

    def _rdf(self, name: str) -> str:
        if name == "tsv":
            formats = listed(["csv", *(format_.name for format_ in FORMATS)], "or")
            raise InputError(f"tsv is not a format for the answer to CONSTRUCT or DESCRIBE. Choose {formats}.")
        format_ = choose_format("-", name)
        syntax = RdfFormat.from_media_type(format_.media_type)
        if syntax == RdfFormat.RDF_XML:  # Our own writer has a way to name `relation/7`.
            return "".join(format_.write([self._block()], self._base))
        triples = sorted(set(self._triples or ()), key=str)
        return (pyoxigraph.serialize(triples, format=syntax, prefixes=PREFIXES) or b"").decode()


def is_graph(result: QueryResult) -> bool:
    return result._triples is not None


def short_iri(iri: str, base: str, prefixes: dict[str, str]) -> str:
    """As short as a query may write it."""
    if base and iri.startswith(base):
        return f"<{iri.removeprefix(base)}>"
    short = (f"{name}:{iri.removeprefix(start)}" for name, start in prefixes.items() if iri.startswith(start))
    return next(short, f"<{iri}>")


def readable_rows(result: QueryResult) -> list[list[str]]:
    """For a person: a literal as its text, and an IRI as short as a query may write it."""
    prefixes, base = prefixes_for(result._base), result._base

    def cell(node: Node) -> str:
        if node.startswith('"'):
            return split_literal(node)[0]
        return short_iri(node[1:-1], base, prefixes) if node.startswith("<") else node

    if is_graph(result):
        return [[cell(node) for node in row] for row in result._nodes()]
    variables = result.variables
    rows = (map(solution.get, variables) for solution in result._solutions())
    return [["" if not t else t["value"] if t["type"] == "literal" else cell(_node(t)) for t in row] for row in rows]


def _node(term: dict[str, Any]) -> Node:
    value = term["value"]
    if term["type"] == "uri":
        return f"<{value}>"
    if term["type"] == "bnode":
        return f"_:{value}"
    if term["type"] == "triple":  # RDF 1.2, for which rdflib has no term
        return literal(f"<<( {' '.join(_node(value[part]) for part in ('subject', 'predicate', 'object'))} )>>")
    return literal(value, term.get("xml:lang", "")) + (f"^^<{term['datatype']}>" if "datatype" in term else "")


def _spreadsheet_cell(node: Node) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe. Negative numbers and years do not."""
    text, _, datatype = split_literal(node) if node.startswith('"') else (node.strip("<>"), "", "")
    return f"'{text}" if _FORMULA.match(text) and not (datatype and _NUMBER_OR_DATE.fullmatch(text)) else text
