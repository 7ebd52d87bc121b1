"""Keeps on an item's record the details of its values, and its class, parent and position."""

from itertools import chain
from operator import attrgetter

from crmweave.archive.model import Archive, Item, Value, details_of
from crmweave.mapping.iris import Iris
from crmweave.rdf.terms import Node, Triple, below, cw, expand, integer, is_iri, literal, quoted_text, rdf
from crmweave.words import digest

CLASS = expand("cw:class")
DETAIL_PROPERTIES = (cw.role, cw.qualifier, cw.authority)


def has_annotations(archive: Archive) -> bool:
    """False if no record would get an annotation. It takes one quick pass."""
    records = (*archive.items.values(), *archive.collections.values())
    if any(record.crm_class or record.parent or record.order is not None for record in records):
        return True
    cells = chain.from_iterable(map(dict.values, map(attrgetter("fields"), records)))
    return Value in map(type, chain.from_iterable(cells))


def own_annotations(item: Item, record_node: Node, position: int | None) -> list[Triple]:
    triples = [(record_node, CLASS, quoted_text(item.crm_class))] if item.crm_class else []
    if item.parent:
        triples.append((record_node, cw.parent, quoted_text(item.parent)))
    if position is not None:
        triples.append((record_node, cw.order, integer(position)))
    return triples


def value_annotations(item: Item, record_node: Node, iris: Iris) -> list[Triple]:
    triples: list[Triple] = []
    entries = dict.fromkeys(
        (iris.field(heading.name), literal(value, heading.language), details_of(value))
        for heading, values in item.fields.items()
        for value in values
    )
    # A text that occurs both with and without details gets an empty annotation too, or the plain one would be lost.
    annotated = {(field, text) for field, text, details in entries if any(details)}
    for field, text, details in entries:
        if (field, text) in annotated:
            node = below(record_node, f"annotation/{digest(field.removeprefix(f'<{iris.base}'), text, *details)}")
            triples += (record_node, cw.annotation, node), (node, cw.field, field), (node, rdf.value, text)
            triples += (
                (node, predicate, f"<{detail}>" if predicate == cw.authority and is_iri(detail) else literal(detail))
                for predicate, detail in zip(DETAIL_PROPERTIES, details, strict=True)
                if detail
            )
    return triples
