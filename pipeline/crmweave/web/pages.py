"""The pages, as HTML text. They know nothing of HTTP or of files."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from crmweave.export.json_ld import json_ld
from crmweave.findings import InputError
from crmweave.querying.catalogue import Catalogue, ItemName
from crmweave.querying.generations import shortened
from crmweave.querying.related import related_to
from crmweave.querying.search import Criteria, search_items
from crmweave.querying.templates import iri, sparql
from crmweave.rdf.terms import LABEL, Block, is_web_address, split_literal
from crmweave.web import description, pages_record, picture
from crmweave.web.downloads import DUMPS, SHAPES
from crmweave.web.links import Links
from crmweave.web.pages_shelves import Shelves, Slice, by_title
from crmweave.web.pages_types import types_in_words
from crmweave.web.resources import describe, item_at
from crmweave.words import counted, listed

Query = dict[str, str | int]

_MOST_FILTERED = 5000  # titles on the search page of a static site
_MOST_WORDS, _LONGEST_SEARCH = 12, 200
_IN_A_SCRIPT = {ord(character): f"\\u{ord(character):04x}" for character in "<>&"}


class SiteFacts(NamedTuple):
    title: str
    licence: str
    private: bool


class Pages:
    """`editor` is where the editor is, if there is one."""

    def __init__(self, catalogue: Catalogue, editor: str = "") -> None:
        self.catalogue, self._editor = catalogue, editor
        title, _, licence = catalogue.store.rows(sparql("dataset-words", dataset=iri(f"{catalogue.base}dataset")))[0]
        self._site = SiteFacts(title or "Archive", licence, catalogue.includes_private)

    @cached_property
    def shelves(self) -> Shelves:
        """This reads every item, so an item's page never asks for it."""
        return Shelves(self.catalogue)

    def render(self, template: str, links: Links, /, **context: Any) -> str:
        frame = {"site": self._site, "links": links, "section": template.removesuffix(".html"), "editor": self._editor}
        return _environment().get_template(template).render(frame | context)

    def home(self, links: Links) -> str:
        return self.render(
            "home.html",
            links,
            summary=description.summary(self.catalogue),
            shelves=self.shelves,
            dataset=f"{self.catalogue.base}dataset",
            dumps=DUMPS,
            shapes=SHAPES,
            json_ld=_script(json.dumps(description.schema_org(self.catalogue, not links.static), ensure_ascii=False)),
        )

    def item(self, item: ItemName, links: Links) -> str:
        related, node = related_to(self.catalogue, item), iri(item.iri)
        block = describe(self.catalogue, item.iri)
        drawing = picture.svg(related, lambda other: links.item(other.identifier)) if related.groups else ""
        return self.render(
            "item.html",
            links,
            item=item,
            language=_label(node, block)[1],
            fields=pages_record.fields(self.catalogue, node, block, links),
            groups=related.groups,
            picture=Markup(drawing),
            **self._linked_data(item.iri, block),
        )

    def resource(self, address: str, block: Block, links: Links) -> str:
        """The page of an IRI that is no item: a type, a collection, a birth. `block` describes it."""
        catalogue, node = self.catalogue, iri(address)
        owner = pages_record.owner(catalogue, address)
        referrers, complete = ([], True) if owner else pages_record.referrers(catalogue, address)
        return self.render(
            "resource.html",
            links,
            title=_label(node, block)[0] or address.removeprefix(catalogue.base),
            owner=owner and item_at(catalogue, owner),
            statements=pages_record.statements(catalogue, node, block, links),
            referrers=referrers,
            complete=complete,
            **self._linked_data(address, block),
        )

    def _linked_data(self, address: str, block: Block) -> dict[str, object]:
        text = "".join(json_ld([block], self.catalogue.base))
        return {"iri": address, "classes": pages_record.classes(iri(address), block), "json_ld": _script(text)}

    def types(self, links: Links) -> str:
        types, rules = types_in_words(self.catalogue)
        return self.render("types.html", links, types=types, rules=rules)

    def browse(self, links: Links, facet: str = "", name: str = "", number: int = 1) -> str:
        """Raises LookupError if there is no such shelf or page."""
        shelf = self.shelves.find(facet, name) if facet else None
        part = Slice(shelf.items if shelf else self.shelves.items, number)
        if (facet and not shelf) or not 1 <= number <= part.last:
            raise LookupError(name)
        query = {facet: shelf.name} if shelf else {}
        return self.render("browse.html", links, shelves=self.shelves, shelf=shelf, part=part, query=query)

    def search(self, links: Links, asked: Mapping[str, str], number: int = 1) -> tuple[str, bool]:
        """The page, and whether the search could be made."""
        query = {name: asked.get(name, "").strip() for name in ("q", "type", "subject", "has", "has_not")}
        part, problem = None, ""
        if any(query.values()):
            try:
                part = Slice(self._found(query), 1)
                part = part._replace(number=min(max(number, 1), part.last))
            except InputError as error:
                problem = error.findings[0].message
        relations = self.catalogue.relations.values()
        names = sorted({relation.name(way) for relation in relations for way in (True, False)}, key=str.casefold)
        context = {"shelves": self.shelves, "query": query, "names": names, "part": part, "problem": problem}
        return self.render("search.html", links, **context), not problem

    def _found(self, query: Mapping[str, str]) -> list[ItemName]:
        words, has, has_not = query["q"], query["has"], query["has_not"]
        if len(words.split()) > _MOST_WORDS or any(len(text) > _LONGEST_SEARCH for text in query.values()):
            raise InputError(f"Search for at most {_MOST_WORDS} words and {_LONGEST_SEARCH} characters.")
        criteria = Criteria(
            has=[has] if has not in ("", "*") else [],
            has_not=[has_not] if has_not not in ("", "*") else [],
            any=has == "*",
            none=has_not == "*",
            type=query["type"],
            subject=query["subject"],
            title=words,
        )
        if criteria.none and has:
            return []
        found = sorted(search_items(self.catalogue, criteria), key=by_title)
        if words and sum(map(bool, query.values())) == 1 and (identified := self.catalogue.find(words)):
            return [identified, *(item for item in found if item.iri != identified.iri)]
        return found

    def _static_search(self, links: Links) -> str:
        filtered = len(self.shelves.items) <= _MOST_FILTERED
        return self.render("filter.html", links, section="search", shelves=self.shelves, filtered=filtered)

    def static_pages(self) -> Iterator[tuple[str, Query, Callable[[Links], str]]]:
        """Every page of a static site but those of the items: its name and query, as `Links.page` gets them."""
        yield "home", {}, self.home
        yield "types", {}, self.types
        yield "search", {}, self._static_search
        lists = [(facet, *shelf) for facet, shelves in self.shelves.facets.items() for shelf in shelves]
        for facet, name, items in [("", "", self.shelves.items), *lists]:
            for number in range(1, Slice(items, 1).last + 1):
                query = _paged({facet: name} if facet else {}, number)
                yield "browse", query, partial(self.browse, facet=facet, name=name, number=number)


def _paged(query: Query, number: int) -> Query:
    return query | {"page": number} if number > 1 else query


def _label(node: str, block: Block) -> tuple[str, str]:
    """Its text and language."""
    return next((split_literal(value)[:2] for s, p, value in block if (s, p) == (node, LABEL)), ("", ""))


def _script(json_text: str) -> Markup:
    """JSON that no title can break out of."""
    return Markup(json_text.translate(_IN_A_SCRIPT))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters |= {
        "bare": partial(re.compile(r"^https?://(www\.)?|/$").sub, ""),
        "counted": counted,
        "listed": listed,
        "number": "{:,}".format,
        "paged": _paged,
        "shortened": shortened,
    }
    environment.tests["web_address"] = is_web_address
    return environment
