"""Lists of items: all of them, those that have some facet values, and those that refer to a term."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property, lru_cache, partial
from operator import sub
from secrets import token_hex
from typing import Any, NamedTuple, cast
from urllib.parse import quote

from markupsafe import Markup

from crmweave.web.images import image_url
from crmweave.web.links import Links
from crmweave.web.pages.cards import Card
from crmweave.web.pages.facets import (
    MOST_VALUES,
    PAGE_SIZE,
    FacetIndex,
    FacetValue,
    Query,
    Selection,
    Slice,
    folded,
    initials,
    paged,
    query_of,
    steady_starts,
    with_value,
)
from crmweave.web.pages.prepared import Prepared
from crmweave.web.pages.static_lists import StaticLists
from crmweave.web.pages.terms import Terms

INDEX = "browse/index.json"  # of a static site, for its script
_SHOWN = 8  # values of a facet, before the visitor unfolds the rest
_VALUES_IN_A_PAGE = 500
_REMEMBERED = 32  # lists, so that turning the page counts nothing again
_ROOT = token_hex()  # stands for the way to the top of the site, in a card that pages at several depths share
_GAP = token_hex()  # between cards that are rendered together

Offers = dict[str, list[tuple[FacetValue, int]]]


class Choice(NamedTuple):
    name: str
    items: int
    href: str


class Browse:
    """`render` is that of `Pages`."""

    def __init__(self, index: FacetIndex, terms: Terms, base: str, render: Callable[..., str]) -> None:
        self._index, self._terms, self._base, self._render = index, terms, base, render
        self._list = lru_cache(_REMEMBERED)(self._make_list)
        self._offers = lru_cache(_REMEMBERED)(self._make_offers)
        self._initials = lru_cache(_REMEMBERED)(self._make_initials)
        self._kind = cache(lambda address: index.kind(index.cards[index.positions[address]]))
        self._static_cards: dict[str, str] = {}

    @cached_property
    def _static(self) -> StaticLists:
        return StaticLists(self._index)

    @cached_property
    def _by_iri(self) -> dict[str, FacetValue]:
        return {value.iri: value for values in self._index.values.values() for value in values if value.iri}

    def page(self, links: Links, asked: Mapping[str, str], number: int = 1) -> str:
        """Raises LookupError if there is no such facet, value or page."""
        chosen = [self._index.find(facet, asked[facet]) for facet in self._index.values if facet in asked]
        if "term" in asked:
            chosen.append(self._term(self._base + asked["term"]))
        if None in chosen:
            raise LookupError(asked)
        selection = cast(Selection, frozenset(chosen))
        if "list" in asked:
            return self._values_page(links, selection, asked["list"], number)
        return self._items_page(links, selection, number).make()

    def _term(self, address: str) -> FacetValue | None:
        if address not in self._terms:
            return None
        positions = self._index.positions
        items = sorted(positions[item] for item in self._terms.uses(address).items if item in positions)
        return FacetValue("term", address.removeprefix(self._base), items, address)

    def _make_list(self, selection: Selection, static: bool) -> Slice:
        cards = list(map(self._index.cards.__getitem__, self._index.matching(selection)))
        if static and not self._static.holds_whole(selection, len(cards)):
            return Slice(cards, 1, [0, PAGE_SIZE])
        return Slice(cards, 1, steady_starts(cards) if static else ())

    def _make_initials(self, selection: Selection, static: bool) -> list[tuple[str, int, Card]]:
        part = self._list(selection, static)
        return initials(part.whole, part.starts)

    def _make_offers(self, selection: Selection) -> Offers:
        return self._index.narrowing(selection, self._index.matching(selection))

    def _href(self, links: Links, selection: Selection) -> str:
        if links.static and not self._static.holds(selection):
            return _by_script(links, selection)
        return links.page("browse", **query_of(selection))

    def _words(self, value: FacetValue) -> str:
        return self._terms.names[value.iri] if value.facet == "term" else value.name

    def _items_page(self, links: Links, selection: Selection, number: int) -> Prepared[str]:
        part = self._list(selection, links.static)._replace(number=number)
        if not 1 <= number <= part.last:
            raise LookupError(number)
        whole = not links.static or self._static.holds_whole(selection, len(part.whole))
        counted = number == 1 or not links.static  # a count would make each change rewrite every page of the list
        letters = self._initials(selection, links.static) if whole and part.last > 1 else []
        chosen = sorted(selection, key=lambda value: [*self._index.values, "term"].index(value.facet))
        context = {
            "title": " · ".join(map(self._words, chosen)) or "All items",
            "chosen": [(v.facet, self._words(v), self._href(links, selection - {v})) for v in chosen],
            "about": links.resource(chosen[0].iri) if len(chosen) == 1 and chosen[0].iri else None,
            "query": query_of(selection),
            "counted": counted,
            "has_terms": not selection and bool(self._terms.names),
            "letters": letters if counted else [],
            "rest": "" if whole else _by_script(links, selection),
            "facets": list(self._facets(links, selection)) if counted else [],
        }
        iris, anchors = [card.iri for card in part.items], {card.iri: letter for letter, _, card in letters}

        def render() -> str:
            listing = self._listing(links, part.items, anchors)
            return self._render("browse.html", links, part=part, listing=listing, **context)

        entries = "\n".join(map(self._kind, iris)), list(map(anchors.get, iris)) if anchors else None
        return Prepared((context, number, part.last, counted and len(part.whole), entries), iris, render)

    def _facets(self, links: Links, selection: Selection) -> Iterator[tuple[str, list[Choice], list[Choice], str]]:
        """Each facet, its first values, its further ones, and the address of all."""
        most = _SHOWN if links.static and len(selection) > 1 else MOST_VALUES
        for facet, offered in self._offers(selection).items():
            shown = sorted(offered[:most], key=lambda pair: pair[0].year or 0)
            choices = [Choice(v.name, count, self._href(links, with_value(selection, v))) for v, count in shown]
            if len(offered) <= most:
                everything = ""
            elif links.static and selection:
                everything = _by_script(links, selection)
            else:
                everything = links.page("browse", **query_of(selection), list=facet)
            cut = _SHOWN if len(choices) > _SHOWN + 2 and facet != "period" else len(choices)
            yield facet, choices[:cut], choices[cut:], everything

    def _listing(self, links: Links, cards: Sequence[Card], anchors: Mapping[str, str]) -> Markup:
        """A gallery, if at least half of the items have an image."""
        pictured = sum(bool(card.image and image_url(card.image, "thumbnail", links)) for card in cards)
        rootless = replace(cast(Any, links), root=_ROOT)
        made = self._static_cards if links.static else {}
        if new := [card for card in cards if card.iri not in made]:
            text = self._render("card-rows.html", rootless, cards=new, kind=self._index.kind, gap=_GAP)
            made.update(zip((card.iri for card in new), text.split(_GAP), strict=False))
        rows = []
        for card in cards:
            anchor = f' id="{anchors[card.iri]}"' if card.iri in anchors else ""
            rows.append(f"<li{anchor}>{made[card.iri]}</li>\n")
        body = "".join(rows).replace(_ROOT, Markup.escape(links.root))
        return Markup(f'<ul class="{"gallery" if pictured * 2 >= len(cards) else "card-list"}">\n{body}</ul>')

    def _values(self, selection: Selection, facet: str) -> Slice:
        """All values of a facet, or all terms: the name of each, its count, and its IRI or value."""
        rows: list[tuple[str, int, str, FacetValue | None]]
        if facet == "term":
            rows = [(name, 0, address, None) for address, name in self._terms.names.items()]
        else:
            rows = [(value.name, count, value.iri, value) for value, count in self._offers(selection)[facet]]
        rows.sort(key=lambda row: ((row[3] and row[3].year) or 0, folded(row[0]), row[0], row[2]))
        return Slice(rows, 1, range(0, len(rows), _VALUES_IN_A_PAGE))

    def _values_page(self, links: Links, selection: Selection, facet: str, number: int) -> str:
        part = self._values(selection, facet)._replace(number=number)
        if not 1 <= number <= part.last:
            raise LookupError(number)

        def row(name: str, count: int, address: str, value: FacetValue | None) -> tuple[str, str, str | None]:
            if not value:
                return name, self._terms.kind(address), links.resource(address)
            narrowed = with_value(selection, value)
            own_page = links.static and not self._static.holds(narrowed) and address and links.resource(address)
            return name, f"{count:,}", own_page or self._href(links, narrowed)

        return self._render(
            "values.html",
            links,
            section="browse",
            facet=facet,
            within=" · ".join(sorted(map(self._words, selection))),
            part=part,
            query=query_of(selection) | {"list": facet},
            rows=[row(*each) for each in part.items],
        )

    def of_term(self, links: Links, address: str) -> dict[str, object]:
        """What the page of a collection, a type, an actor or a place shows of the items that refer to it."""
        term, value = cast(FacetValue, self._term(address)), self._by_iri.get(address)
        cards = [self._index.cards[position] for position in term.items[:PAGE_SIZE]]
        if value and value.items == term.items:
            everything = self._href(links, frozenset([value]))
        elif links.static:
            everything = f"{links.page('browse', list='script')}#term={quote(term.name, safe='')}"
        else:
            everything = links.page("browse", term=term.name)
        names = self._terms.names
        others = sorted(self._terms.uses(address).terms, key=lambda other: (folded(names[other]), other))
        return {
            "title": names[address],
            "kind": self._terms.kind(address),
            "count": len(term.items),
            "listing": self._listing(links, cards, {}) if cards else "",
            "everything": everything if len(term.items) > PAGE_SIZE or (cards[1:] and not links.static) else "",
            "others": [(other, names[other]) for other in others[:_VALUES_IN_A_PAGE]],
            "more_others": len(others) > _VALUES_IN_A_PAGE,
        }

    def static_pages(self) -> Iterator[tuple[str, Query, Callable[[Links], str | Prepared[str]]]]:
        """The lists that a visitor can reach from that of all items, and that the site holds."""
        yield "browse", {"list": "script"}, partial(self._render, "browse-script.html", section="browse")
        everything: Selection = frozenset()
        offers = self._offers(everything)
        long = [facet for facet, offered in offers.items() if len(offered) > MOST_VALUES]
        for facet in [*long, "term"] if self._terms.names else long:
            for number in range(1, self._values(everything, facet).last + 1):
                page = partial(self._values_page, selection=everything, facet=facet, number=number)
                yield "browse", paged({"list": facet}, number), page
        singles = (frozenset([value]) for offered in offers.values() for value, _ in offered)
        waiting = [everything, *filter(self._static.holds, singles)]
        seen = set(waiting)
        for selection in waiting:
            for number in range(1, self._pages_of(selection) + 1):
                listed = partial(self._items_page, selection=selection, number=number)
                yield "browse", paged(query_of(selection), number), listed
            most = MOST_VALUES if len(selection) < 2 else _SHOWN
            shown = (value for offered in self._offers(selection).values() for value, _ in offered[:most])
            for linked in (*(with_value(selection, value) for value in shown), *(selection - {v} for v in selection)):
                if linked not in seen and self._static.holds(linked):
                    seen.add(linked)
                    waiting.append(linked)

    def _pages_of(self, selection: Selection) -> int:
        part = self._list(selection, True)
        return part.last if self._static.holds_whole(selection, len(part.whole)) else 1

    def index(self, links: Links) -> str:
        """What browse.js reads. `links` lead from the top of the site. A list of items is the steps between them."""

        def steps(value: FacetValue) -> list[int]:
            return list(map(sub, value.items, [0, *value.items]))

        def row(card: Card) -> list[str]:
            makers = "; ".join("Attributed to " * maker.attributed + maker.name for maker in card.makers)
            image = image_url(card.image, "thumbnail", links) if card.image else ""
            return [links.item(card.identifier), card.title, makers, card.date, image]

        facets = {
            facet: [[value.name, steps(value), sorted(value.within), value.year or 0] for value in values]
            for facet, values in self._index.values.items()
        }
        terms = (cast(FacetValue, self._term(address)) for address in sorted(self._terms.names))
        long = {term.name: [self._words(term), steps(term)] for term in terms if len(term.items) > PAGE_SIZE}
        content = {"items": list(map(row, self._index.cards)), "facets": facets, "terms": long}
        return json.dumps(content, ensure_ascii=False, separators=(",", ":"))


_quoted = lru_cache(4096)(partial(quote, safe=""))


def _by_script(links: Links, selection: Selection) -> str:
    asked = "&".join(f"{facet}={_quoted(name)}" for facet, name in query_of(selection).items())
    return f"{links.page('browse', list='script')}#{asked}"
