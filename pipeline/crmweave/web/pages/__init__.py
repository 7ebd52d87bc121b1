"""The pages, as HTML text. They know nothing of HTTP or of files."""

import json
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, partial
from pathlib import Path
from threading import Lock
from typing import Any

from crmweave.export.json_ld import json_ld
from crmweave.findings import InputError
from crmweave.querying.catalogue import Catalogue, ItemName
from crmweave.querying.store import StoreError
from crmweave.querying.templates import iri, sparql
from crmweave.rdf.terms import Block, Node
from crmweave.web import description
from crmweave.web.downloads import DUMPS, SHAPES
from crmweave.web.images import whole_image_url
from crmweave.web.links import Links
from crmweave.web.pages import record
from crmweave.web.pages.browse import Browse
from crmweave.web.pages.cards import Cards
from crmweave.web.pages.facets import FacetIndex, Query, Slice
from crmweave.web.pages.home import featured
from crmweave.web.pages.item import ItemPages
from crmweave.web.pages.prepared import Prepared
from crmweave.web.pages.rendering import script
from crmweave.web.pages.search import PARAMETERS, Search
from crmweave.web.pages.statements import Statements
from crmweave.web.pages.terms import Terms, facts
from crmweave.web.pages.theme import Theme
from crmweave.web.pages.types import types_in_words
from crmweave.web.pages.views import Views
from crmweave.web.resources import describe, item_at
from crmweave.web.search import pagefind
from crmweave.web.search.texts import text_reader

_MOST_QUERIED = 100_000  # rows that a link to the SPARQL page asks for


class Pages:
    """`editor` is where the editor is, if there is one."""

    def __init__(self, catalogue: Catalogue, editor: str = "") -> None:
        self.catalogue, self._editor = catalogue, editor
        self.cards, self.terms = Cards(catalogue), Terms(catalogue)
        self.theme = Theme(catalogue)
        self.items = ItemPages(self)
        self.views = Views(catalogue, self.cards, self.render)
        self._lock = Lock()
        self._facet_index: FacetIndex | None = None
        self._statements: Statements | None = None
        self._search = Search(catalogue, self.cards, lambda: self.facet_index)

    @property
    def facet_index(self) -> FacetIndex:
        """Built once, and shared by concurrent requests. It reads every item, so an item's page never uses it."""
        with self._lock:
            self._facet_index = self._facet_index or FacetIndex(self.catalogue, self.cards, self._statements)
            return self._facet_index

    def read_in_bulk(self) -> Statements:
        """For a caller that makes every page. Gives what was read, and keeps it for the facets."""
        self.cards.all(statements := Statements(self.cards.graph))
        self._statements = statements
        self.items.read_in_bulk()
        return statements

    @cached_property
    def browse(self) -> Browse:
        return Browse(self.facet_index, self.terms, self.catalogue.base, self.render)

    def render(self, template: str, links: Links, /, **context: Any) -> str:
        frame = {"links": links, "section": template.removesuffix(".html"), "editor": self._editor}
        return self.theme.render(template, frame | context | {"views": self.views.offered})

    def home(self, links: Links) -> str:
        return self.render(
            "home.html",
            links,
            summary=description.summary(self.catalogue),
            facet_index=self.facet_index,
            dataset=f"{self.catalogue.base}dataset",
            dumps=DUMPS,
            **self.pictures(links),
            shapes=SHAPES,
            json_ld=script(json.dumps(description.schema_org(self.catalogue, not links.static), ensure_ascii=False)),
        )

    def pictures(self, links: Links) -> dict[str, object]:
        """Of the home page."""
        cards = featured(self.cards.all().values(), links)
        return {
            "featured": cards,
            "shared_image": whole_image_url(cards[0].image if cards else "", self.catalogue.base, links),
        }

    def about(self, links: Links) -> str:
        words = self.catalogue.store.rows(sparql("dataset-words", dataset=iri(f"{self.catalogue.base}dataset")))[0]
        return self.render("about.html", links, description=words[1])

    def triples(self, address: str) -> Block:
        return describe(self.catalogue, address)

    def fields(self, node: Node, block: Block, links: Links) -> record.Fields:
        return record.fields(self.catalogue, node, block, links)

    def item(self, item: ItemName, links: Links, block: Block | None = None) -> str:
        """`block` is its triples, if the caller has them."""
        return self.items.page(item, links, self.triples(item.iri) if block is None else block)

    def resource(self, address: str, block: Block, links: Links) -> str:
        """The page of an IRI that is no item: a type, a collection, a birth. `block` describes it."""
        catalogue, node = self.catalogue, iri(address)
        if address in self.terms:
            context = self.browse.of_term(links, address) | self.linked_data(address, block)
            return self.render("term.html", links, statements=facts(catalogue, node, block, links), **context)
        owner = record.owner(catalogue, address)
        referrers, complete = ([], True) if owner else record.referrers(catalogue, address)
        return self.render(
            "resource.html",
            links,
            title=record.heading(node, block) or address.removeprefix(catalogue.base),
            owner=owner and item_at(catalogue, owner),
            statements=record.statements(catalogue, node, block, links),
            referrers=referrers,
            complete=complete,
            referrers_query=sparql("site-referrers", node=node, most=str(_MOST_QUERIED)),
            **self.linked_data(address, block),
        )

    def linked_data(self, address: str, block: Block, text: str = "") -> dict[str, object]:
        """`text` is the whole block as JSON-LD, if the caller has it."""
        if (embedded := record.embedded(iri(address), block)) is not block or not text:
            text = "".join(json_ld([embedded], self.catalogue.base))
        return {
            "iri": address,
            "classes": record.classes(iri(address), block),
            "json_ld": script(text),
            "statements_query": sparql("site-statements", node=iri(address)),
        }

    def types(self, links: Links) -> str:
        types, rules = types_in_words(self.catalogue)
        return self.render("types.html", links, types=types, rules=rules)

    def search(self, links: Links, asked: Mapping[str, str], number: int = 1) -> tuple[str, bool]:
        """The page, and whether the search could be made."""
        query = {name: asked.get(name, "").strip() for name in PARAMETERS}
        found, problem = None, ""
        try:
            found = self._search.find(query) if any(query.values()) else None
        except StoreError:
            raise
        except InputError as error:
            problem = error.findings[0].message
        part = Slice(found or [], 1)
        part = part._replace(number=min(max(number, 1), part.last))
        results = None if found is None else self._search.results(part.items, query["q"])
        context = {"choices": self._search.choices(), "query": query, "part": part, "problem": problem}
        return self.render("search.html", links, results=results, **context), not problem

    def prepare_search(self, links: Links) -> None:
        """Opens or builds an index that is kept with the graph, so that no visitor waits for it."""
        if self._search.folder:
            self.search(links, {"q": "1"})

    def search_files(self, links: Links, site: Path) -> Iterator[tuple[str, Prepared[list[tuple[str, bytes]]]]]:
        """The index of a static site. `links` are those of its search page, and `site` may hold an earlier index."""
        card = partial(self.theme.call, "cards.html", "card", links=links)
        return pagefind.search_files(self.cards.all().values(), text_reader(self.catalogue), card, site)

    def _static_search(self, links: Links) -> str:
        return self.render("static-search.html", links, section="search")

    def static_pages(self) -> Iterator[tuple[str, Query, Callable[[Links], str | Prepared[str]]]]:
        """Every page of a static site but those of the items: its name and query, as `Links.page` gets them."""
        yield "home", {}, self.home
        yield from self.views.static_pages()
        yield "types", {}, self.types
        yield "about", {}, self.about
        yield "search", {}, self._static_search
        yield from self.browse.static_pages()
