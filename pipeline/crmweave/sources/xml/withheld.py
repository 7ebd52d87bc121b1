"""Finds the elements that are not published unasked, by [xml] in mappings/privacy.toml."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import chain

from lxml import etree

from crmweave.shipped import shipped_toml
from crmweave.sources.tables.privacy_words import is_marked_private, withheld_fields
from crmweave.sources.xml.parsing import Element

_LONGEST_LABEL = 60  # a longer text is no name for what the element holds


def withheld_elements(elements: Sequence[Element], names: frozenset[str]) -> list[tuple[Element, str]]:
    """Each with the name of a field that is withheld, or with no name if its label calls it private.

    `names` includes those of all the elements.
    """
    attributes, notes, fixed = _rules()
    if names.isdisjoint(notes) and names.isdisjoint(fixed):
        for attribute, text in chain.from_iterable(map(Element.items, elements)):
            if attribute in attributes and withheld_field(text):
                break
        else:
            return []
    return list(_each_withheld(elements))


def _each_withheld(elements: Iterable[Element]) -> Iterator[tuple[Element, str]]:
    attributes, notes, fixed = _rules()
    for element in elements:
        name = element.tag
        pairs = element.items()
        if not (pairs or name in fixed or name in notes):
            continue
        labels = [text for attribute, text in pairs if attribute in attributes]
        if name in fixed and fixed[name][1](element):
            yield element, fixed[name][0]
            continue
        if name in notes:
            labels += ("".join(map(str, head.itertext())) for head in element.iterchildren("head"))
            if any(map(_marks, labels)):
                yield element, ""
                continue
        for label in labels:
            if field := withheld_field(label):
                yield element, field
                break


@cache
def _rules() -> tuple[frozenset[str], frozenset[str], dict[str, tuple[str, etree.XPath]]]:
    """The attributes that label an element, the notes, and the elements that are withheld whatever their labels."""
    rules = shipped_toml("mappings/privacy.toml")["xml"]
    lines = rules["elements"].items()
    fixed = {name: (line["field"], etree.XPath(f"boolean({line['when']})")) for name, line in lines}
    return frozenset(rules["labels"]), frozenset(rules["notes"]), fixed


@lru_cache(maxsize=4096)
def withheld_field(label: str) -> str:
    """The name for a field that holds what this label or element names, if such a field is withheld."""
    name = " ".join(label.replace("_", " ").split()).strip(" :.")
    return name[:1].upper() + name[1:] if len(name) <= _LONGEST_LABEL and withheld_fields([name]) else ""


@lru_cache(maxsize=4096)
def _marks(label: str) -> bool:
    return len(label) <= _LONGEST_LABEL and is_marked_private(label)
