"""Where each file of a static site lies, and the links between them."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from urllib.parse import quote, unquote

from crmweave.web.static_site.names import stand_in

VOID = "void.ttl"

_quoted = lru_cache(1 << 15)(quote)


def page_path(name: str, query: Mapping[str, str | int]) -> str:
    """A static host ignores a query, so it becomes folders: browse/subject/people~…/2/index.html."""
    number = str(query.get("page", 1))
    folder = _folder(name, *[step for step in query.items() if step[0] != "page"])
    return f"{folder}index.html" if number == "1" else f"{folder}{number}/index.html"


@lru_cache(4096)
def _folder(name: str, *query: tuple[str, str | int]) -> str:
    steps = "".join(f"{key}/{stand_in(str(value))}/" for key, value in sorted(query))
    return steps if name == "home" else f"{name}/{steps}"


@dataclass(frozen=True, eq=False)
class StaticLinks:
    """`root` leads from the page to the top of the site. Links name index.html, so they also work from a disk."""

    base: str
    folders: Mapping[str, str]
    root: str
    images: Container[str] = ()
    terms: Mapping[str, str] = field(default_factory=dict)  # the folders of other IRIs that have a page
    static = True

    def item(self, identifier: str) -> str:
        return f"{self.root}item/{_quoted(self.folders[identifier])}/index.html"

    def resource(self, iri: str) -> str | None:
        if iri in self.terms:
            return f"{self.root}{_quoted(self.terms[iri])}/index.html"
        identifier = self._identifier(iri)
        return None if identifier is None else self.item(identifier)

    def page(self, name: str, **query: str | int) -> str:
        return self.root + page_path(name, query)

    def data(self, iri: str, extension: str) -> str:
        page = self.resource(iri)
        return page.removesuffix("html") + extension if page else self.root + VOID

    def download(self, filename: str) -> str:
        return f"{self.root}downloads/{quote(filename)}"

    def asset(self, filename: str) -> str:
        return f"{self.root}static/{quote(filename)}"

    def _identifier(self, iri: str) -> str | None:
        start, _, segment = iri.rpartition("/")
        return name if start == f"{self.base}item" and (name := unquote(segment)) in self.folders else None
