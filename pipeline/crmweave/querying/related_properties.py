"""The properties that `related` can read in an archive's graph. It gives the same answers without all the others.

Those that state a role are kept too, so that an archive with no roles need not be loaded whole to say so.
"""

import re
from collections.abc import Iterable

from crmweave.querying.field_relationships import field_groups
from crmweave.querying.graph_patterns import graph_patterns
from crmweave.querying.graph_terms import iri_of
from crmweave.querying.templates import template_text
from crmweave.rdf.terms import TYPE, Node, Triple, cw, expand

# All that `related_to` and `Catalogue.items_named` ask.
QUERIES = (
    "dataset", "types", "title-types", "any-field-relationships", "any-particulars", "any-parts", "item", "items",
    "direct", "onward", "particulars", "whole", "part-order", "titled", "named-by-fields", "names",
)  # fmt: skip
_PREFIXED_NAME = re.compile(r"\b[a-z]+:\w[\w-]*(?:\.\w+)?")


def related_properties(definitions: Iterable[Triple]) -> frozenset[Node]:
    """Those that the queries name, and those that the graph's `definitions` put in their places."""
    properties: set[Node] = set()
    texts = [template_text(name) for name in QUERIES]
    needs = (pattern.needs[0] for pattern in graph_patterns() if pattern.gives == "roles" and not pattern.is_foreign)
    properties.update(f"<{iri_of(term)}>" for needed in needs for term in needed.split("|"))
    for subject, predicate, value in definitions:
        if (predicate, value) == (TYPE, cw.RelationshipType):
            properties.add(subject)
        elif predicate == cw.field:
            properties.add(value)
        elif predicate == cw.relatesByFields:
            texts += (path for _, path in field_groups())
    return frozenset({*properties, *map(expand, _PREFIXED_NAME.findall("\n".join(texts)))})
