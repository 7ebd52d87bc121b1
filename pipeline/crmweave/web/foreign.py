"""The site of a graph that crmweave did not build. Each thing's page is at /resource?iri=…"""

from dataclasses import dataclass
from typing import cast

from pyoxigraph import QuerySolutions
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response

from crmweave.export.json_ld import json_ld
from crmweave.querying.catalogue import Catalogue
from crmweave.querying.foreign import browsable
from crmweave.querying.foreign.view import View
from crmweave.querying.foreign.vocabulary import last_part, number
from crmweave.querying.templates import iri, sparql
from crmweave.rdf.terms import LABEL, TYPE, Block, Node, by_subject, is_iri, split_literal
from crmweave.web import description
from crmweave.web.links import Links, ServedLinks
from crmweave.web.negotiation import HTML
from crmweave.web.pages import Pages, record
from crmweave.web.pages.rendering import script
from crmweave.web.routes import Site

_MOST_REFERRERS = 200
_DEPTH = 4  # blank nodes in a row


@dataclass(frozen=True)
class ForeignLinks(ServedLinks):
    def item(self, identifier: str) -> str:
        return self.page("resource", iri=identifier)

    def resource(self, iri: str) -> str | None:
        return self.item(iri)

    def data(self, iri: str, extension: str) -> str:
        return self.page("resource", iri=iri, format=extension)


class ForeignPages(Pages):
    """Lists and related items come from the view. Whatever is shown as a triple comes from the user's graph."""

    catalogue: View

    def home(self, links: Links) -> str:
        triples = int(self.catalogue.graph.rows("SELECT (COUNT(*) AS ?triples) { ?s ?p ?o }")[0][0])
        summary = description.summary(self.catalogue)._replace(triples=triples)
        return self.render(
            "home.html", links, summary=summary, facet_index=self.facet_index, dataset=None, **self.pictures(links)
        )

    def triples(self, address: str) -> Block:
        """Its own, and those of the blank nodes below it. One query, because a store names blank nodes anew in each."""
        node = iri(address)
        ways, chain, last = [f"{{ {node} ?p ?o BIND ({node} AS ?s) }}"], "", node
        for depth in range(_DEPTH):
            ways.append(f"{{ {chain} {last} ?p{depth} ?s FILTER (isBlank(?s)) ?s ?p ?o }}")
            chain, last = f"{chain} {last} ?p{depth} ?b{depth} FILTER (isBlank(?b{depth}))", f"?b{depth}"
        query, graph = f"SELECT DISTINCT ?s ?p ?o {{ {' UNION '.join(ways)} }}", self.catalogue.graph
        block = graph.read_with_repair(
            lambda: [(str(s), str(p), str(o)) for s, p, o in cast(QuerySolutions, graph.query(query))]
        )
        return sorted(block, key=lambda triple: (triple[0] != node, triple))

    def referrers(self, address: str) -> list[str]:
        query = sparql("site-referrers", node=iri(address), most=str(_MOST_REFERRERS + 1))
        return [other for (other,) in self.catalogue.graph.rows(query)]

    def fields(self, node: Node, block: Block, links: Links) -> record.Fields:
        subjects = by_subject(block)

        def values(term: Node, seen: tuple[Node, ...] = ()) -> list[record.Value]:
            """A blank node, such as a name or a birth, stands for what it holds."""
            if term.startswith('"'):
                return [record.Value(*split_literal(term)[:2])]
            if term.startswith("<"):
                return [record.Value(self.catalogue.name_of(term[1:-1]), href=links.resource(term[1:-1]))]
            return [] if term in seen else held(term, (*seen, term))

        def held(blank: Node, seen: tuple[Node, ...]) -> list[record.Value]:
            parts = (
                f"{_in_words(link).lower()}: {value.text}" if link != LABEL else value.text
                for link, terms in subjects.get(blank, {}).items()
                for term in terms
                if link != TYPE and term != node
                for value in values(term, seen)
            )
            text = "; ".join(parts)
            return [record.Value(f"({text})" if len(seen) > 1 else text)] if text else []

        found: record.Fields = {}
        for link, terms in subjects.get(node, {}).items():
            if link != TYPE and (link, len(terms)) != (LABEL, 1):
                found.setdefault(_in_words(link), []).extend(value for term in terms for value in values(term))
        return {name: shown for name, shown in found.items() if shown}

    def resource(self, address: str, block: Block, links: Links) -> str:
        others = self.referrers(address)
        named = sorted((self.catalogue.name_of(other), other) for other in others[:_MOST_REFERRERS])
        return self.render(
            "resource.html",
            links,
            title=self.catalogue.name_of(address),
            owner=None,
            statements=self.fields(iri(address), block, links),
            referrers=[(other, name) for name, other in named],
            complete=len(others) <= _MOST_REFERRERS,
            referrers_query=f"SELECT DISTINCT ?other WHERE {{ ?other ?property {iri(address)} }}",
            **self.linked_data(address, block),
        )

    def linked_data(self, address: str, block: Block, text: str = "") -> dict[str, object]:
        text = "".join(json_ld([record.embedded(iri(address), block)], ""))
        return super().linked_data(address, block) | {"json_ld": script(text)}


def _in_words(link: Node) -> str:
    """`crm:P98i_was_born` is "Was born"."""
    name = last_part(link[1:-1])
    words = (name.partition("_")[2] if number(link[1:-1]) else name).replace("_", " ")
    return words[:1].upper() + words[1:]


class ForeignSite(Site):
    """It has no downloads, sitemap or VoID description, since the graph's IRIs are not this site's to describe."""

    pages: ForeignPages

    def __init__(self, catalogue: Catalogue, editor: str) -> None:
        super().__init__(catalogue, editor, ForeignPages(browsable(catalogue), editor))

    def links(self, raw_path: str) -> ServedLinks:
        return ForeignLinks("", super().links(raw_path).root)

    def home(self, request: Request) -> Response:
        return HTMLResponse(self.pages.home(self._links_for(request)))

    def by_iri(self, request: Request) -> Response:
        address = request.query_params.get("iri", "")
        if not is_iri(address):
            return self.missing(request)
        form, links = self._form(request), self._links_for(request)
        if form == HTML and (item := self.pages.catalogue.find(address)):
            return self._page(self.pages.item(item, links))
        if not ((block := self.pages.triples(address)) or self.pages.referrers(address)):
            return self.missing(request)
        return self._described(address, block, form, links)

    def robots(self, request: Request) -> Response:
        return Response("User-agent: *\nDisallow: /search?\nDisallow: /sparql?\n", media_type="text/plain")

    def download(self, request: Request) -> Response:
        return self.missing(request)

    sitemap = void = by_path = download
