"""Arranges an item's fields as a catalogue entry. The graph tells what a field means: it holds the same text."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from crmweave.querying.catalogue import Catalogue
from crmweave.rdf.terms import LABEL, Block, Node, by_subject, cw, expand, split_literal
from crmweave.shipped import shipped_toml
from crmweave.web.images import image_url
from crmweave.web.links import Links
from crmweave.web.pages.cards import BEGAN, CONTENT, ENDED, MADE, Card, Maker, crm
from crmweave.web.pages.facets import folded
from crmweave.web.pages.record import Fields, Value
from crmweave.web.resources import labels

_NOTE, _WORDS, _TYPE, _SPAN = crm("P3_has_note", "P190_has_symbolic_content", "P2_has_type", "P4_has_time-span")
_STATED, _NAMED, _RIGHT = crm("P67i_is_referred_to_by", "P1_is_identified_by", "P104_is_subject_to")
_AFTER, _CLAIM, _CLAIMED = crm("P15_was_influenced_by", "P140i_was_attributed_by", "P141_assigned")
_IMAGE = expand("crm:P138i_has_representation")
_MOST_IMAGES = 60
_WORD = re.compile(r"\w+")
_UNCLAIMED = re.compile(r"(?:DC|EAC|EAD|LIDO|MODS) [a-z@]\S*")  # as sources.xml.unclaimed names its fields


class Entry(NamedTuple):
    images: list[str]  # those that the site can show, as the graph states them
    description: list[Value]
    leading: Fields  # maker, date, medium, dimensions, credit line, rights and numbers
    others: Fields
    unclaimed: Fields  # text of an XML file that no line of its crosswalk took
    citation: str  # the archive's own, if it gives one
    number: str  # by which the institution knows the item, such as an accession number


def entry(catalogue: Catalogue, card: Card, block: Block, fields: Fields, links: Links) -> Entry:
    item, arrangement = _Item(f"<{card.iri}>", block), _arrangement()
    unclaimed = {name: values for name, values in fields.items() if _UNCLAIMED.fullmatch(name)}
    rest = {name: values for name, values in fields.items() if name not in unclaimed}

    def take(texts: set[str], hint: str) -> Fields:
        """The fields that hold the texts. Of several that hold the same, the one whose name is most like `hint`."""
        taken = {}
        for name in sorted(rest, key=lambda name: (hint not in name.casefold(), len(name))) if texts else ():
            if held := texts & {_plain(value.text) for value in rest[name]}:
                taken[name], texts = rest.pop(name), texts - held
        return taken

    def stated(kinds: list[str]) -> Fields:
        made = (kind for kind in kinds if item.has_statement(kind))
        return {name: values for kind in made for name, values in take(item.statements(kind), kind[:5]).items()}

    stated_images = dict.fromkeys([card.image, *item.images()])
    images = [image for image in stated_images if image_url(image, "display", links)][:_MOST_IMAGES]
    for name, values in list(rest.items()):
        repeated = [card.identifier] if name.casefold() == "id" else images
        if all(value.text in repeated for value in values):
            del rest[name]
    notes = take(item.texts(item.selves, _NOTE), "descr")
    description = notes.pop(next(iter(notes))) if notes else rest.pop("Description", [])
    statements = stated(arrangement["leading"]) | take(item.rights(), "right")
    citation = next((values[0].text for values in stated(arrangement["citation"]).values()), "")
    dates = take(item.dates(MADE) | item.texts(item.reached(item.selves, [_SPAN]), LABEL), "date")
    if not dates and card.date and not item.reached(item.selves, BEGAN + ENDED):
        dates = {"Date" if "Date" not in rest else "Dated": [Value(card.date)]}
    dates |= take(item.dates(BEGAN), "birth") | take(item.dates(ENDED), "death")
    numbers = take((its_numbers := item.numbers()) - {card.identifier}, "number")
    makers = [*card.makers, *item.other_hands(catalogue)]
    leading = _makers(makers, rest, item.prose(), links) | dates | statements | numbers
    return Entry(images, description, leading, notes | rest, unclaimed, citation, min(its_numbers, default=""))


class _Item:
    def __init__(self, node: Node, block: Block) -> None:
        self._subjects = by_subject(block)
        self.selves = [node, *self.reached([node], CONTENT)]
        self._statements, self._names = self.reached(self.selves, [_STATED]), self.reached(self.selves, [_NAMED])
        self._kinds = "".join(self.reached(self._statements, [_TYPE]))

    def reached(self, nodes: Sequence[Node], links: Sequence[Node]) -> list[Node]:
        found: list[Node] = []
        for node in nodes:
            if facts := self._subjects.get(node):
                for link in links:
                    found += facts.get(link, ())
        return found

    def texts(self, nodes: Sequence[Node], link: Node) -> set[str]:
        if not nodes:
            return set()
        return {_plain(split_literal(term)[0]) for term in self.reached(nodes, [link]) if term[0] == '"'}

    def _of_type(self, nodes: Sequence[Node], path: str) -> list[Node]:
        return [node for node in nodes for kind in self._subjects.get(node, {}).get(_TYPE, ()) if path in kind]

    def has_statement(self, kind: str) -> bool:
        return f"/type/statement/{kind}>" in self._kinds

    def statements(self, kind: str) -> set[str]:
        return self.texts(self._of_type(self._statements, f"/type/statement/{kind}>"), _WORDS)

    def prose(self) -> set[str]:
        return self.texts([*self._statements, *self._names], _WORDS)

    def numbers(self) -> set[str]:
        names, kinds = self._names, _arrangement()["numbers"]
        return self.texts([name for kind in kinds for name in self._of_type(names, f"/identifier/{kind}>")], _WORDS)

    def images(self) -> list[str]:
        ranked = sorted(
            (min(self.texts([image], cw.order), default="").zfill(9), address)
            for image in self.reached(self.selves[:1], [_IMAGE])
            for address in self.reached([image], [cw.address])
        )
        return [term[1:-1] if term[0] == "<" else split_literal(term)[0] for _, term in ranked]

    def rights(self) -> set[str]:
        return {_plain(kind[1:-1]) for kind in self.reached(self.reached(self.selves, [_RIGHT]), [_TYPE])}

    def dates(self, events: Sequence[Node]) -> set[str]:
        return self.texts(self.reached(self.reached(self.selves, events), [_SPAN]), LABEL)

    def other_hands(self, catalogue: Catalogue) -> Iterator[Maker]:
        """Whom the work is after, or was once attributed to. They lead only in the words of their field."""
        makings = self.reached(self.selves, MADE)
        actors = [*self.reached(makings, [_AFTER]), *self.reached(self.reached(makings, [_CLAIM]), [_CLAIMED])]
        return (Maker(name, "") for name in labels(catalogue, actors).values())


def _makers(makers: Sequence[Maker], rest: Fields, prose: set[str], links: Links) -> Fields:
    """Takes from `rest` the fields that name the makers. They stay as typed, so that no qualifier is lost."""
    cells = [
        (name, position, _words(value.text))
        for name, values in (rest.items() if makers else ())
        for position, value in enumerate(values)
        if name != "See also" and not value.is_term and _plain(value.text) not in prose
    ]
    named: dict[tuple[str, int], list[Maker]] = {}
    found: Fields = {}
    for maker in makers:
        words = _words(maker.name)
        fitting = [(not _names_makers(name), len(its), name, at) for name, at, its in cells if words and words <= its]
        if fitting:
            named.setdefault(min(fitting)[2:], []).append(maker)
        elif maker.iri:
            value = Value(maker.name, href=links.resource(maker.iri), note="attributed" if maker.attributed else "")
            found.setdefault(", ".join(maker.roles) or "Maker", []).append(value)
    typed = {name: list(values) for name, values in rest.items() if any(name == cell[0] for cell in named)}
    for (name, position), its in named.items():
        value, its = typed[name][position], [maker for maker in its if maker.iri]
        said = _words(f"{name} {value.text}")
        roles = [(maker, ", ".join(role for role in maker.roles if not _words(role) <= said)) for maker in its]
        note = "; ".join(f"{maker.name}: {role}" if len(its) > 1 else role for maker, role in roles if role)
        href = value.href or (links.resource(its[0].iri) if len(its) == 1 else None)
        typed[name][position] = value._replace(
            href=href, note=note, pieces=() if href else _pieces(value.text, its, links)
        )
    for name in list(rest):
        if name in typed or name in found:
            found[name] = [*typed.get(name, rest[name]), *found.get(name, ())]
            del rest[name]
    shown = [value for values in found.values() for value in values]
    linked = {value.href for value in shown} | {href for value in shown for _, href in value.pieces}
    if see_also := [value for value in rest.pop("See also", ()) if value.href not in linked]:
        rest["See also"] = see_also
    return found


def _pieces(text: str, makers: Sequence[Maker], links: Links) -> tuple[tuple[str, str | None], ...]:
    """A text that names several makers, cut so that each name can be a link."""
    pages = {maker.name: links.resource(maker.iri) for maker in makers}
    names = "|".join(map(re.escape, sorted(pages, key=len, reverse=True)))
    return tuple((piece, pages.get(piece)) for piece in re.split(rf"(?<!\w)({names})(?!\w)", text)) if pages else ()


def _plain(text: str) -> str:
    """An address is the same with either scheme, and with or without its last slash."""
    return " ".join(text.split()).removeprefix("https://").removeprefix("http://").removesuffix("/")


@lru_cache(maxsize=1024)
def _words(text: str) -> frozenset[str]:
    return frozenset(_WORD.findall(folded(text)))


@cache
def _names_makers(name: str) -> bool:
    """Decides only between fields that hold the same name, as the Artist and the Sitter of a self-portrait do."""
    line = shipped_toml("mappings/fields.toml")["fields"].get(name.title(), "")
    return bool((line if isinstance(line, str) else line.get("pattern")) == "maker")


def _arrangement() -> dict[str, list[str]]:
    return shipped_toml("mappings/entry.toml")
