"""The pages that show the whole archive in time and in space."""

import json
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from importlib.resources import files
from urllib.parse import urlsplit

from crmweave.querying.catalogue import Catalogue
from crmweave.querying.store import Row
from crmweave.querying.templates import iri, sparql
from crmweave.rdf.terms import Node, cw, is_web_address
from crmweave.web.images import image_url
from crmweave.web.links import Links
from crmweave.web.pages.cards import Cards, crm
from crmweave.web.pages.facets import Query, Slice, paged
from crmweave.web.pages.positions import POINT, Position, item_above, point_in, positions
from crmweave.web.pages.prepared import Prepared
from crmweave.web.pages.rendering import script
from crmweave.web.pages.statements import SomeStatements, Statements
from crmweave.web.pages.timeline import Timeline, by_year, year_of

LEAFLET = {  # by package, the files of its folder `data` that the map loads
    "xstatic.pkg.leaflet": ("leaflet.js", "leaflet.css"),
    "xstatic.pkg.leaflet_markercluster": ("leaflet.markercluster.js", "MarkerCluster.css"),
}
_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_CREDIT = "© OpenStreetMap contributors, https://www.openstreetmap.org/copyright"
_SPAN, *_BOUNDS = crm("P4_has_time-span", "P82a_begin_of_the_begin", "P82b_end_of_the_end")


class Views:
    """A page raises LookupError if it has nothing to show, or if its list has no page of that number."""

    def __init__(self, catalogue: Catalogue, cards: Cards, render: Callable[..., str]) -> None:
        self._catalogue, self._cards, self._render = catalogue, cards, render

    @cached_property
    def offered(self) -> list[str]:
        """The pages that have something to show. Every page asks, so all items are read only if a sample fails."""
        return [name for name, shown in (("timeline", self._has_dates()), ("map", self._has_points())) if shown]

    def _sample(self, link: Node) -> list[Row]:
        return self._cards.graph.rows(sparql("site-property-sample", property=link))

    def _has_dates(self) -> bool:
        if not any(map(self._sample, _BOUNDS)):
            return False
        some = self._cards.of(item_above(node, self._catalogue.base) for node, _ in self._sample(_SPAN))
        return any(year_of(card) for card in some.values()) or bool(self._timeline.cards)

    def _has_points(self) -> bool:
        if not (rows := self._sample(POINT)):
            return False
        some = self._cards.of(item_above(place, self._catalogue.base) for place, text in rows if point_in(text))
        return bool(some or self._positions)

    @cached_property
    def _timeline(self) -> Timeline:
        return Timeline(self._cards.all().values())

    @cached_property
    def _positions(self) -> list[Position]:
        return positions(self._cards.all(), Statements(self._cards.graph), self._catalogue.base)

    @cached_property
    def _tiles(self) -> dict[str, str]:
        """The address is empty if the settings allow no tiles."""
        said, dataset = SomeStatements(self._catalogue.store), iri(f"{self._catalogue.base}dataset")[1:-1]
        said.fetch(([dataset], [cw.mapTiles, cw.mapCredit]))
        address = min(said.values(cw.mapTiles).get(dataset, [_TILES]))
        credit = _CREDIT if address == _TILES else min(said.values(cw.mapCredit).get(dataset, [""]))
        plain = address.replace("{s}.", "").replace("{", "").replace("}", "")
        if not is_web_address(plain):
            return {"address": ""}
        return {"address": address, "credit": credit, "host": urlsplit(plain).hostname or ""}

    def timeline(self, links: Links, number: int = 1) -> str:
        return self._timeline_page(links, number).make()

    def _timeline_page(self, links: Links, number: int) -> Prepared[str]:
        timeline = self._timeline
        part = Slice(timeline.cards, number)
        if not (part.whole and 1 <= number <= part.last):
            raise LookupError(number)
        size = len(Slice(timeline.cards, 1).items)
        # A link to a full period leads to the page where it begins, and so ends that page.
        periods = timeline.periods(min(number * size, len(part.whole)) - 1)
        context = {"size": size, "periods": periods, "undated": timeline.undated}
        return Prepared(
            (context, number, len(part.whole)),
            [card.iri for card in part.items],
            lambda: self._render("timeline.html", links, part=part, years=by_year(part.items), **context),
        )

    def map(self, links: Links, number: int = 1) -> str:
        """The first page has the map, with every point. The others only continue the list."""
        part = Slice(self._positions, number)
        if not (part.whole and 1 <= number <= part.last):
            raise LookupError(number)
        points = [_marker(position, links) for position in self._positions] if number == 1 else []
        return self._render(
            "map.html",
            links,
            part=part,
            items=len({position.card.iri for position in self._positions}),
            points=points and script(json.dumps(points, ensure_ascii=False, separators=(",", ":"))),
            tiles=self._tiles,
        )

    def static_pages(self) -> Iterator[tuple[str, Query, Callable[[Links], str | Prepared[str]]]]:
        for name in self.offered:
            last = Slice(self._timeline.cards, 1).last if name == "timeline" else Slice(self._positions, 1).last
            page: Callable[..., str | Prepared[str]] = self._timeline_page if name == "timeline" else self.map
            for number in range(1, last + 1):
                yield name, paged({}, number), partial(page, number=number)

    def static_files(self) -> Iterator[tuple[str, bytes]]:
        for package, names in LEAFLET.items() if "map" in self.offered else ():
            for name in names:
                yield f"static/{name}", (files(package) / "data" / name).read_bytes()


def _marker(position: Position, links: Links) -> list[object]:
    """As map.js reads it."""
    card = position.card
    words = " · ".join(filter(None, (card.date, position.note)))
    image = image_url(card.image, "thumbnail", links)
    return [position.latitude, position.longitude, card.title, links.item(card.identifier), words, image]
