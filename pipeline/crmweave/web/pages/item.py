"""An item's page, and the pages of its large groups of related items."""

from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING

from markupsafe import Markup

from crmweave.querying.catalogue import ItemName
from crmweave.querying.indirect import IndirectItems
from crmweave.querying.kinship import Kinship
from crmweave.querying.related import iris_in, related_to
from crmweave.querying.related_in_bulk import BulkAnswers
from crmweave.querying.related_items import Group, Related, RelatedItem
from crmweave.querying.templates import iri, sparql
from crmweave.rdf.terms import Block
from crmweave.web import diagram
from crmweave.web.images import image_url, whole_image_url
from crmweave.web.links import Links
from crmweave.web.pages import groups, record
from crmweave.web.pages.cards import Card
from crmweave.web.pages.entry import entry
from crmweave.web.pages.facets import Query, Slice, paged
from crmweave.web.pages.groups import Listed

if TYPE_CHECKING:
    from crmweave.web.pages import Pages

_REMEMBERED = 4  # items, so that paging through a group does not find all of it again
_MOST_CARDS = 120


class ItemPages:
    def __init__(self, pages: "Pages") -> None:
        self._pages, self._catalogue = pages, pages.catalogue
        self._indirect = IndirectItems(self._catalogue)
        self._related = lru_cache(_REMEMBERED)(self._find_related)
        self._bulk: BulkAnswers | None = None

    def read_in_bulk(self) -> None:
        """For a caller that makes every page, so that none asks the store for its nearest related items."""
        if self._bulk is None:
            self._bulk = BulkAnswers(self._catalogue)
            self._indirect = IndirectItems(self._catalogue, self._bulk)

    @cached_property
    def _kinship(self) -> Kinship:
        return Kinship(self._catalogue)

    def _find_related(self, item: ItemName) -> tuple[Related, list[Listed], list[Listed]]:
        """With its groups, and the group of the close relatives whom those leave out."""
        related = related_to(self._catalogue, item, abridged=self._indirect, bulk=self._bulk)
        near = {other.iri for group in related.groups if group.generation <= 2 for other in group.items}
        others = self._named(self._kinship.close_relatives(item.iri) - near)
        relatives = [Group("Other close relatives", others, "direct")] if others else []
        listed = groups.listed(related, [*related.groups, *relatives])
        return related, listed[: len(related.groups)], listed[len(related.groups) :]

    def _named(self, items: set[str]) -> tuple[RelatedItem, ...]:
        rows = self._catalogue.store.rows(sparql("names", items=" ".join(map(iri, sorted(items))))) if items else []
        named = {row[2]: RelatedItem(row[0], row[1], row[2]) for row in rows}
        return tuple(sorted(named.values(), key=lambda other: (other.title.casefold(), other.identifier)))

    def inputs(self, item: ItemName) -> tuple[object, set[str]]:
        """What its pages show besides its triples and the cards of some items, and the IRIs of those items.

        A publish skips pages whose inputs are as before, so whatever else they come to show must be added here.
        """
        related, listed, relatives = self._related(item)
        found = [each.group for each in (*listed, *relatives)]
        near = {other.iri for group in found if group.generation <= 2 for other in group.items}
        kinship = sorted(self._kinship.words(near, item.iri).items())
        others = {item.iri, *iris_in(found), *(whole.iri for whole in related.trail)}
        return (found, sorted(related.family), related.trail, kinship), others

    def page(self, item: ItemName, links: Links, block: Block, json_ld: str = "") -> str:
        """`json_ld` is that of the block, if the caller has it."""
        pages, node = self._pages, iri(item.iri)
        related, listed, relatives = self._related(item)
        shown = [each for each in (*listed, *relatives) if not each.distant]
        pictured = [other.iri for each in shown for other in each.first]
        pictured += (other.iri for each in shown for other in each.folded)
        cards = pages.cards.of([item.iri, *pictured[:_MOST_CARDS]])
        card = cards.get(item.iri) or Card(*item)
        near = {other.iri for each in shown if each.group.generation <= 2 for other in (*each.first, *each.folded)}
        thumbnails = partial(self._thumbnails, links, cards)
        drawing = diagram.svg(related, lambda o: links.item(o.identifier), False, thumbnails) if related.groups else ""
        arranged = entry(self._catalogue, card, block, pages.fields(node, block, links), links)
        number = arranged.number or (item.identifier if item.identifier != item.iri else "")
        makers, site = "; ".join(maker.name for maker in card.makers if not maker.attributed), pages.theme.site
        holders = (site.institution, site.title if site.title.lower() != site.institution.lower() else "")
        return pages.render(
            "item.html",
            links,
            item=item,
            card=card,
            entry=arranged,
            number=number,
            credit=", ".join(filter(None, (makers, card.date))),
            holding=", ".join(filter(None, (*holders, number))),
            language=record.label(node, block)[1],
            same_as=record.same_as(node, block),
            address=item.iri if self._catalogue.base else "",
            shared_image=whole_image_url(next(iter(arranged.images), ""), self._catalogue.base, links),
            trail=related.trail,
            groups=listed,
            open_groups=[each for each in listed if not each.distant],
            relatives=relatives,
            cards=cards,
            kinship=self._kinship.words(near, item.iri),
            diagram=Markup(drawing),
            **pages.linked_data(item.iri, block, json_ld),
        )

    def _thumbnails(self, links: Links, known: dict[str, Card], iris: set[str]) -> dict[str, str]:
        cards = known | self._pages.cards.of(iris - known.keys()) if iris - known.keys() else known
        return {address: image_url(card.image, "thumbnail", links) for address, card in cards.items()}

    def group_page(self, item: ItemName, links: Links, anchor: str, number: int) -> str:
        """Raises LookupError if the item has no such group or page."""
        _, listed, relatives = self._related(item)
        group = {each.anchor: each.group for each in (*listed, *relatives)}[anchor]
        part = Slice(group.items, number)
        if not 1 <= number <= part.last:
            raise LookupError(number)
        shown = [other.iri for other in part.items]
        return self._pages.render(
            "related.html",
            links,
            item=item,
            label=group.label,
            anchor=anchor,
            part=part,
            cards=self._pages.cards.of(shown),
            kinship=self._kinship.words(set(shown), item.iri) if group.generation <= 2 else {},
        )

    def static_pages(self, item: ItemName) -> Iterator[tuple[str, Query, Callable[[Links], str]]]:
        """The pages of its large groups, as `Pages.static_pages` gives those of the site."""
        _, listed, relatives = self._related(item)
        for each in (*listed, *relatives):
            for number in range(1, Slice(each.group.items, 1).last + 1) if each.has_pages else ():
                query = paged({"id": item.identifier, "list": each.anchor}, number)
                yield "related", query, partial(self.group_page, item, anchor=each.anchor, number=number)
