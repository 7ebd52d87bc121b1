"""The archive's graph at a SPARQL endpoint, asked as the embedded store is."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import pyoxigraph
from pyoxigraph import BlankNode, NamedNode, Quad, QueryResultsFormat, QuerySolutions

from crmweave.findings import InputError
from crmweave.http import parse_url
from crmweave.querying.graph_terms import terms_of
from crmweave.querying.query_text import Query, Tokens, is_iri_token, is_variable, written
from crmweave.querying.store import Answer, Opener, Row, StoreError
from crmweave.querying.templates import sparql
from crmweave.rdf.terms import is_iri
from crmweave.remote.connection import GRAPH_PARAMETER, Connection, Page
from crmweave.remote.extract import answer_from_extract, starts_of
from crmweave.remote.graph_scope import check_scope
from crmweave.remote.graphs import archive_graphs, is_staging
from crmweave.remote.paging import Pager
from crmweave.remote.recognition import Endpoint
from crmweave.words import listed, quoted

T = TypeVar("T")

_BATCH = 1000  # IRIs in one VALUES; Virtuoso takes about 4,000


def open_endpoint(endpoint: Endpoint) -> "RemoteStore":
    """With the graph that the address names, else the only one that crmweave built, else the default graph."""
    url = parse_url(endpoint.address)
    connection = Connection(url)
    if named := tuple(filter(None, url.params.get_list(GRAPH_PARAMETER))):
        if wrong := [graph for graph in named if is_staging(graph) or not is_iri(graph)]:
            raise InputError(f"{quoted(wrong[0], 200)} is not the IRI of a finished graph.", connection.place)
        return RemoteStore(endpoint, named, True, connection)
    found = archive_graphs(Pager(connection, (), endpoint.is_virtuoso, endpoint.rows_seen))
    finished = tuple(graph for graph in found if graph and not is_staging(graph))
    if len(finished) > 1:
        choices = listed((f"?{GRAPH_PARAMETER}={_as_parameter(graph)}" for graph in finished[:20]), "or")
        message = f"The store holds {len(finished):,} archives. Choose one: end the address with {choices}"
        raise InputError(message, connection.place)
    if not finished and any(found):
        raise InputError("The archive is still being loaded, or its load failed. Try again later.", connection.place)
    return RemoteStore(endpoint, finished, bool(found), connection)


class RemoteStore:
    """Only SELECT and ASK are sent, since those answers can be counted and paged. Graphs are put together here."""

    is_remote = True

    def __init__(
        self, endpoint: Endpoint, graphs: tuple[str, ...], scoped: bool, connection: Connection | None = None
    ) -> None:
        connection = connection or Connection(parse_url(endpoint.address))
        self._pager = Pager(connection, graphs, endpoint.is_virtuoso, endpoint.rows_seen)
        self.needs_extracts = endpoint.is_virtuoso
        self._scoped, self._place = scoped, connection.place
        self.opener: Opener = partial(RemoteStore, endpoint, graphs, scoped)

    def query(self, sparql: str) -> Answer:
        query = Query.parse(sparql)
        from_extract = self.needs_extracts and starts_of(query)
        if self._scoped:
            check_scope(query._replace(dataset=[]) if from_extract else query)
        if from_extract:
            return answer_from_extract(query, self._triples, terms_of(self))
        if query.form == "CONSTRUCT":
            return self._construct(query)
        if query.form == "DESCRIBE":
            return self._describe(query)
        return self._answer(self._pager.ask(query) if query.form == "ASK" else self._pager.select(query))

    def rows(self, sparql: str) -> list[Row]:
        variables, solutions, *_ = self._pager.select(Query.parse(sparql))
        return [tuple([row[name]["value"] if name in row else "" for name in variables]) for row in solutions]

    def read_with_repair(self, read: Callable[[], T]) -> T:
        return read()

    def _answer(self, page: Page) -> Answer:
        document: dict[str, Any] = {"head": {"vars": page.variables}, "results": {"bindings": page.solutions}}
        text = json.dumps(document if page.boolean is None else {"head": {}, "boolean": page.boolean})
        try:
            if page.solutions:  # Terms are checked only as they are read.
                list(cast(QuerySolutions, pyoxigraph.parse_query_results(text, QueryResultsFormat.JSON)))
            return pyoxigraph.parse_query_results(text, QueryResultsFormat.JSON)
        except SyntaxError as error:
            raise StoreError(f"The answer holds an ill-formed term: {error.msg}.", self._place) from None

    def _solutions(self, query: Query) -> QuerySolutions:
        return cast(QuerySolutions, self._answer(self._pager.select(query)))

    def _triples(self, query: Query) -> QuerySolutions:
        if self._scoped:
            check_scope(query)
        return cast(QuerySolutions, self._answer(self._pager.select(query, with_blank_nodes=True)))

    def _construct(self, query: Query) -> Answer:
        """Each solution becomes a node with a property for each variable, and the template is run over those."""
        variables = _variables(query.head)
        table, is_row = pyoxigraph.Store(), NamedNode("urn:row")
        columns = {name[1:]: NamedNode(f"urn:column:{number}") for number, name in enumerate(variables)}
        for solution in self._solutions(query.selecting(variables)):
            row = BlankNode()
            cells = (
                Quad(row, column, term) for name, column in columns.items() if (term := solution[name]) is not None
            )
            table.extend([Quad(row, is_row, is_row), *cells])
        cells_read = " ".join(f"OPTIONAL {{ ?_row {column} ?{name} }}" for name, column in columns.items())
        return table.query(f"CONSTRUCT {written(query.head)} WHERE {{ ?_row {is_row} {is_row} {cells_read} }}")

    def _describe(self, query: Query) -> Answer:
        nodes = set(filter(is_iri_token, query.head))
        if variables := _variables(query.body if query.head == ["*"] else query.head):
            solutions = self._solutions(query.selecting(["*"] if query.head == ["*"] else variables))
            nodes.update(str(term) for solution in solutions for term in solution if isinstance(term, NamedNode))
        graph, ordered = pyoxigraph.Store(), sorted(nodes)
        for start in range(0, len(ordered), _BATCH):
            about = Query.parse(sparql("remote-about", nodes=" ".join(ordered[start : start + _BATCH])))
            graph.extend(Quad(*solution) for solution in self._solutions(about._replace(dataset=query.dataset)))
        return graph.query("CONSTRUCT WHERE { ?s ?p ?o }")


def _variables(tokens: Tokens) -> Tokens:
    return list(dict.fromkeys(filter(is_variable, tokens)))


def _as_parameter(graph: str) -> str:
    return graph.translate({ord(sign): f"%{ord(sign):X}" for sign in "%&#+"})
