"""Replaces a named graph: fills a staging graph in batches, checks it, and swaps it in."""

import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import NamedTuple, cast
from urllib.parse import urlencode

from httpx import URL
from pyoxigraph import QueryTriples, Triple

from crmweave.findings import InputError, Place, unusable
from crmweave.http import parse_url, shown
from crmweave.progress import tracked
from crmweave.querying.catalogue import Catalogue
from crmweave.querying.query_text import Query
from crmweave.querying.store import Store, StoreError
from crmweave.querying.templates import iri, sparql
from crmweave.rdf.terms import is_iri
from crmweave.remote.connection import FORM, GRAPH_PARAMETER, Connection
from crmweave.remote.graphs import archive_graphs, is_abandoned, is_staging, new_staging_graph
from crmweave.remote.paging import Pager
from crmweave.remote.services import services_at
from crmweave.remote.virtuoso import is_virtuoso
from crmweave.words import quoted

BATCH_BYTES = 4 << 20
SWAP_SECONDS = 6 * 3600  # one request moves the whole graph
LOOKS, LOOK_SECONDS = 12, 5.0  # at a swap whose answer was lost

_TURTLE = {"Content-Type": "text/turtle"}  # N-Triples is Turtle, and more stores know it by that name


class Upload(NamedTuple):
    graph: str
    triples: int
    altered_dates: tuple[str, ...]


def upload(catalogue: Catalogue, address: str) -> Upload:
    """Raises InputError, which says what became of the old graph."""
    url = parse_url(address)
    graph = url.params.get("graph") or url.params.get(GRAPH_PARAMETER) or f"{catalogue.base}dataset"
    if is_staging(graph) or not is_iri(graph):
        message = f"{quoted(graph, 200)} cannot name the graph. Give a whole IRI, such as {catalogue.base}dataset."
        raise InputError(message, Place(shown(url)))
    target = _Target(url.copy_remove_param("graph").copy_remove_param(GRAPH_PARAMETER))
    target.prepare_for(graph)
    staging = new_staging_graph()
    try:
        triples = catalogue.store.mended(lambda: target.fill(staging, catalogue.store))
        if (found := target.count(staging)) != triples:
            raise StoreError(f"{triples:,} triples were sent, but the store counts {found:,}.", target.place)
        dates = {date for (date,) in catalogue.store.rows(sparql("remote-early-dates"))}
        altered = dates and dates - set(target.column(sparql("remote-early-dates"), staging))
    except InputError as error:
        raise _failed(error, f"The graph {graph} is as it was.{target.discard(staging)}") from None
    except BaseException:
        target.discard(staging)
        raise
    target.swap(staging, graph, triples)
    return Upload(graph, triples, tuple(sorted(altered)))


class _Target:
    def __init__(self, url: URL) -> None:
        services = services_at(url)
        self._graphs, self._query, self._update = map(Connection, services[:3])
        self.place = self._graphs.place

    def prepare_for(self, graph: str) -> None:
        """Finds out what would fail only after the whole load, and clears away what a killed load left."""
        try:
            probe = self._query.post_query(sparql("remote-probe"))
            self._is_virtuoso, self._rows_seen = is_virtuoso(probe), len(self._query.page(probe).solutions)
            trial = sparql("remote-drop", graph=iri(new_staging_graph()))
            self._update.require_success(self._update.send("POST", {}, FORM, _form(trial)))
        except StoreError as error:
            advice = (
                "Nothing was sent. If this store takes queries and updates at other addresses, name them in "
                "CRMWEAVE_STORE_QUERY_URL and CRMWEAVE_STORE_UPDATE_URL."
            )
            raise _failed(error, advice) from None
        ours = archive_graphs(self._pager())
        if graph not in ours and self.count(graph):
            message = (
                f"The graph {graph} holds data that crmweave did not build. Delete it, or name another: ?graph=IRI"
            )
            raise InputError(message, self.place)
        for abandoned in filter(is_abandoned, ours):
            self.discard(abandoned)

    def fill(self, graph: str, store: Store) -> int:
        """The dataset's description goes first, so that even a graph that is left half full can be found again."""
        description = cast(QueryTriples, store.query(sparql("remote-description")))
        first = list(description)
        rest = (triple for triple in cast(QueryTriples, store.query(sparql("remote-all"))) if triple not in first)
        sent = 0
        for lines, repeatable in _batches(tracked(chain(first, rest), "Sending", unit="triples")):
            answer = self._graphs.send("POST", {"graph": graph}, _TURTLE, b"".join(lines), once=not repeatable)
            self._graphs.require_success(answer)
            sent += len(lines)
        return sent

    def _pager(self, *graphs: str) -> Pager:
        return Pager(self._query, graphs, self._is_virtuoso, self._rows_seen)

    def column(self, query: str, graph: str) -> list[str]:
        page = self._pager(graph).select(Query.parse(query))
        return [term["value"] for solution in page.solutions for term in solution.values()]

    def count(self, graph: str) -> int:
        found = self.column(sparql("remote-count"), graph)
        if len(found) != 1 or not found[0].isdecimal():
            raise StoreError("The store does not count its triples.", self.place)
        return int(found[0])

    def discard(self, staging: str) -> str:
        """What the user has to know if that fails."""
        with suppress(StoreError):
            if (status := self._graphs.send("DELETE", {"graph": staging}).status) < 300 or status == 404:
                return ""
        return f" The staging graph {staging} may be left. Any publish after a day removes it."

    def swap(self, staging: str, graph: str, triples: int) -> None:
        """A swap without its staging graph can empty the target. That is why it is never repeated, and why the
        staging graph is kept while the swap may still be waiting.
        """
        # The size of the staging graph afterwards is the sign that the swap has run.
        name, sign = ("remote-align", triples + 1) if self._is_virtuoso else ("remote-move", 0)
        update = _form(sparql(name, staging=iri(staging), graph=iri(graph)))
        try:
            answer = self._update.send("POST", {}, FORM, update, once=True, patience=SWAP_SECONDS)
        except StoreError as error:
            if not self._comes_to(staging, sign):
                outcome = (
                    f"The new graph is whole in {staging}, but the store did not confirm moving it to {graph}. "
                    "Publish again. Any publish after a day removes what is left."
                )
                raise _failed(error, outcome) from None
        else:
            try:
                self._update.require_success(answer)
            except StoreError as error:
                raise _failed(error, f"The store did not replace {graph}.{self.discard(staging)}") from None
            if self.count(staging) != sign:
                message = f"The store accepted the swap, but did not replace {graph}. Check CRMWEAVE_STORE_UPDATE_URL."
                raise StoreError(message + self.discard(staging), self._update.place)
        if sign and (left := self.discard(staging)):
            raise StoreError(f"The graph {graph} is replaced, but the store stopped answering.{left}", self.place)
        if (found := self.count(graph)) != triples:
            message = f"After the swap, {graph} has {found:,} triples in place of {triples:,}. Publish again."
            raise StoreError(message, self.place)

    def _comes_to(self, graph: str, triples: int) -> bool:
        with suppress(StoreError):
            for _ in range(LOOKS):
                if self.count(graph) == triples:
                    return True
                time.sleep(LOOK_SECONDS)
        return False


def _batches(triples: Iterable[Triple]) -> Iterator[tuple[list[bytes], bool]]:
    """Each with whether it can be sent twice. Blank nodes are new in each request, so they all go in the last."""
    batch: list[bytes] = []
    blank: list[bytes] = []
    size = 0
    for triple in triples:
        line = f"{triple} .\n".encode()
        if line.startswith(b"_:") or line.split(b" ", 2)[2].startswith(b"_:"):
            blank.append(line)
            continue
        if batch and size + len(line) > BATCH_BYTES:
            yield batch, True
            batch, size = [], 0
        batch.append(line)
        size += len(line)
    if batch:
        yield batch, True
    if blank:
        yield blank, False


def _form(update: str) -> bytes:
    return urlencode({"update": update}).encode()


def _failed(error: InputError, outcome: str) -> InputError:
    *others, last = error.findings
    return InputError([*others, unusable(f"{last.message}\n{outcome}", last.place)])
