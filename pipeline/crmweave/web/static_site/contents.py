"""What a static site consists of, cut into tasks that any process can do."""

import re
from collections.abc import Container, Iterable, Iterator
from functools import cache, cached_property
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from urllib.parse import quote, unquote

from crmweave.export.json_ld import json_ld
from crmweave.export.turtle import turtle
from crmweave.mapping.iris import Iris, segment
from crmweave.querying.cache.fingerprint import digest
from crmweave.querying.catalogue import Catalogue, ItemName
from crmweave.querying.templates import iri, sparql
from crmweave.rdf.terms import LABEL, Block, cw, split_literal
from crmweave.web import description
from crmweave.web.downloads import DOWNLOADS, SHAPES
from crmweave.web.pages import Pages
from crmweave.web.pages.browse import INDEX
from crmweave.web.pages.prepared import Prepared
from crmweave.web.resources import describe
from crmweave.web.static_site.folder import File, Part
from crmweave.web.static_site.graph import item_block
from crmweave.web.static_site.installation import installation
from crmweave.web.static_site.links import VOID, StaticLinks, page_path
from crmweave.web.static_site.names import folder_names, term_folders

Items = list[tuple[ItemName, bytes]]
Task = Path | Items | None  # the search index of the site there, some items with the lines around each, or the rest

_ASSETS = Path(__file__).parent.with_name("static")
_NEEDS_A_SERVER = "sparql"
_IMAGE_FILES = re.compile(rf'{re.escape(cw.address)} (".*) \.\n')


class Contents:
    def __init__(self, catalogue: Catalogue) -> None:
        self.images = frozenset[str]()  # the names of the image files that the site has copies of
        self.whole = ""  # a digest of everything: the key of the files that may show anything
        self.catalogue, self._pages = catalogue, Pages(catalogue)
        self._titles = {row[0]: row[1] for row in sorted(catalogue.store.rows(sparql("items")))}
        self._appearance = cache(self._find_appearance)
        self._links_at = cache(self._make_links)  # pages with the same links share what is alike in them
        self._our_nodes = re.compile(rf"<({re.escape(catalogue.base)}[^<>]*)>").findall

    @cached_property
    def folders(self) -> dict[str, str]:
        return folder_names(self._titles)

    @cached_property
    def _terms(self) -> dict[str, str]:
        return term_folders(self._pages.terms.names, self.catalogue.base)

    def items(self) -> list[ItemName]:
        iris = Iris(self.catalogue.base)
        return [ItemName(name, title, iris.item(name)[1:-1]) for name, title in self._titles.items()]

    @cached_property
    def frame(self) -> str:
        """A digest of what any page may depend on: the program, the look, the navigation and the dataset's settings."""
        catalogue, pages = self.catalogue, self._pages
        dataset = sorted(catalogue.store.rows(sparql("site-outgoing", nodes=iri(f"{catalogue.base}dataset"))))
        facets = {name: sorted(fields) for name, fields in catalogue.facets.items()}
        # An institution's template may link to any page by name.
        pages_named = (self.folders, sorted(self._terms.items())) if pages.theme.has_templates else None
        look = pages.theme.fingerprint, sorted(pages.theme.assets.items()), pages.views.offered
        return digest(installation(), catalogue.base, dataset, facets, look, pages_named)

    def parts(self, task: Task, earlier: Container[str] = ()) -> list[Part]:
        """The files of a part are not made if its key is among the `earlier` ones."""
        self.read_in_bulk()
        if isinstance(task, Path):
            index = self._pages.search_files(self._links("search/"), task)
            return [self._prepared(f"search/{name}", files, earlier) for name, files in index]
        if task is None:
            return list(self._lists(earlier))
        return [self._part(item, text, earlier) for item, text in task]

    def read_in_bulk(self) -> None:
        """So that no page asks the store for a label, a card or its nearest related items."""
        if self.catalogue.labels is None:
            statements, base = self._pages.read_in_bulk(), self.catalogue.base
            labels = statements.values(LABEL).items()
            self.catalogue.labels = {f"<{node}>": min(texts) for node, texts in labels if node.startswith(base)}

    def _part(self, item: ItemName, text: bytes, earlier: Container[str]) -> Part:
        shown, others = self._pages.items.inputs(item)
        lines, own, cards = text.decode(), f"{item.iri}/", self._pages.cards.all()
        # The lines hold all that is said of the item's own nodes, unless one of them has a card.
        others.update(node for node in set(self._our_nodes(lines)) if not node.startswith(own) or node in cards)
        images = [split_literal(term)[0] in self.images for term in _IMAGE_FILES.findall(lines)] if self.images else []
        key = self._key(sorted(others), item, sha256(text).hexdigest(), shown, images)
        if key in earlier:
            return Part(key, None)
        return Part(key, _encoded(self._item(item, item_block(self.catalogue.base, item.iri, text))))

    def _prepared(self, name: str, files: Prepared[list[File]], earlier: Container[str]) -> Part:
        # An institution's template may show more of a list than ours do.
        key = self._key(files.items, name, files.shown, self._pages.theme.has_templates and self.whole)
        return Part(key, None if key in earlier else files.make())

    def _key(self, mentioned: Iterable[str], *shown: object) -> str:
        return digest(self.frame, sha256(b"".join(map(self._appearance, mentioned))).hexdigest(), *shown)

    def _find_appearance(self, address: str) -> bytes:
        """A digest of all that a page can show of a node that it mentions."""
        links, label = self._links_at(0), (self.catalogue.labels or {}).get(f"<{address}>")
        card = self._pages.cards.all().get(address)
        pages = [links.resource(each) for each in (address, *(maker.iri for maker in (card.makers if card else ())))]
        return digest(label, card, pages, card and card.image in self.images).encode()

    def _links(self, path: str) -> StaticLinks:
        return self._links_at(path.count("/"))

    def _make_links(self, depth: int) -> StaticLinks:
        return StaticLinks(self.catalogue.base, self.folders, "../" * depth, self.images, self._terms)

    def _item(self, item: ItemName, block: Block) -> Iterator[tuple[str, str]]:
        stem = f"item/{self.folders[item.identifier]}/index"
        blocks = [block]
        yield f"{stem}.jsonld", (text := "".join(json_ld(blocks, self.catalogue.base)))
        yield f"{stem}.html", self._pages.items.page(item, self._links(stem), block, text)
        for name, query, render in self._pages.items.static_pages(item):
            yield (path := page_path(name, query)), render(self._links(path))
        yield f"{stem}.ttl", "".join(turtle(blocks, self.catalogue.base))

    def _term(self, address: str) -> Iterator[tuple[str, str]]:
        stem, block = f"{self._terms[address]}/index", describe(self.catalogue, address)
        yield f"{stem}.html", self._pages.resource(address, block, self._links(stem))
        yield f"{stem}.ttl", "".join(turtle([block], self.catalogue.base))
        yield f"{stem}.jsonld", "".join(json_ld([block], self.catalogue.base))

    def _lists(self, earlier: Container[str]) -> Iterator[Part]:
        DOWNLOADS[SHAPES](self.catalogue, shapes := BytesIO())
        rest = [*_assets(), *self._pages.views.static_files(), (f"downloads/{SHAPES}", shapes.getvalue())]
        rest += ((f"static/{name}", asset.content) for name, asset in self._pages.theme.assets.items())
        for name, query, render in self._pages.static_pages():
            path = page_path(name, query)
            if isinstance(page := render(self._links(path)), str):
                rest.append((path, page.encode()))
            else:
                yield self._prepared(path, _as_file(path, page), earlier)
        yield Part(f"rest-{self.whole}", rest + _encoded(self._rest()))

    def _rest(self) -> Iterator[tuple[str, str]]:
        base = self.catalogue.base
        yield INDEX, self._pages.browse.index(self._links(""))
        for address in self._terms:
            yield from self._term(address)
        yield "dataset/index.html", self._pages.home(self._links("dataset/"))
        yield VOID, "".join(turtle([description.void(self.catalogue, served=False)], base))
        # A host shows this page at any depth, so no relative link would do.
        yield "404.html", self._pages.render("not-found.html", StaticLinks(base, self.folders, base))
        renamed = (f"item/{segment(name)} item/{folder}/\n" for name, folder in self.folders.items() if folder != name)
        paths = ((address.removeprefix(base), folder) for address, folder in sorted(self._terms.items()))
        moved = (f"{path} {quote(folder)}/\n" for path, folder in paths if unquote(path) != folder)
        yield "redirects.txt", "".join([*renamed, *moved])
        sitemaps = description.sitemap_files(self.catalogue, lambda name: f"{base}item/{quote(self.folders[name])}/")
        yield from sitemaps.items()


def _encoded(texts: Iterable[tuple[str, str]]) -> list[File]:
    return [(path, text.encode()) for path, text in texts]


def _as_file(path: str, page: Prepared[str]) -> Prepared[list[File]]:
    return Prepared(page.shown, page.items, lambda: [(path, page.make().encode())])


def _assets() -> Iterator[File]:
    for path in sorted(_ASSETS.iterdir()):
        if path.is_file() and not path.name.startswith((".", _NEEDS_A_SERVER)):
            yield f"static/{path.name}", path.read_bytes()
