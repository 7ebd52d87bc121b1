"""Where pages point. The same templates make a served site and a static one; only their links differ."""

from collections.abc import Container
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol
from urllib.parse import quote, urlencode

from crmweave.mapping.iris import segment
from crmweave.querying.generations import shortened
from crmweave.words import key


@lru_cache(maxsize=256)
def group_anchor(label: str) -> str:
    """Where an item's page lists a group in full."""
    return f"group-{key(shortened(label))}"


class Links(Protocol):
    @property
    def static(self) -> bool:
        """Whether the pages are files, with no server to search or to negotiate."""

    @property
    def root(self) -> str:
        """Leads from the page to the top of the site."""

    @property
    def images(self) -> Container[str]:
        """The names of the image files that the site has copies of."""

    def item(self, identifier: str) -> str: ...

    def resource(self, iri: str) -> str | None:
        """None for an IRI that is not ours or has no page."""

    def page(self, name: str, **query: str | int) -> str:
        """home, browse, timeline, map, search, types or sparql."""

    def data(self, iri: str, extension: str) -> str:
        """The RDF about one IRI: ttl, jsonld or nt."""

    def download(self, filename: str) -> str: ...

    def asset(self, filename: str) -> str: ...


@dataclass(frozen=True)
class ServedLinks:
    """`root` leads from the page to the top of the site. A relative one works behind any proxy."""

    base: str
    root: str = "/"
    images: Container[str] = ()
    static = False

    def item(self, identifier: str) -> str:
        return self._href(f"item/{segment(identifier)}")

    def resource(self, iri: str) -> str | None:
        return self._href(iri.removeprefix(self.base)) if iri.startswith(self.base) else None

    def page(self, name: str, **query: str | int) -> str:
        given = urlencode({name: value for name, value in query.items() if value != ""})
        return self.root + ("" if name == "home" else name) + (f"?{given}" if given else "")

    def data(self, iri: str, extension: str) -> str:
        # A parameter, not an ending, because an identifier may itself end in ".ttl".
        href = self._href(iri.removeprefix(self.base))
        return f"{href}{'&' if '?' in href else '?'}format={extension}"

    def download(self, filename: str) -> str:
        return f"{self.root}downloads/{quote(filename)}"

    def asset(self, filename: str) -> str:
        return f"{self.root}static/{quote(filename)}"

    def _href(self, path: str) -> str:
        # A browser resolves "." and ".." away even when they are percent-encoded.
        if "%2E" in path:
            return self.page("resource", iri=self.base + path)
        return self.root + path
