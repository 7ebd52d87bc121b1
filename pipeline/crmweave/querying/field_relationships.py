"""Finds the items that fields such as Creator and Birthplace name, from both ends, by their CRM paths."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache

from crmweave.archive.notation import Label, parse_label
from crmweave.querying.related_items import RelatedItem
from crmweave.querying.store import Row
from crmweave.querying.templates import iri
from crmweave.rdf.terms import Node
from crmweave.shipped import shipped_toml


def named_by_fields(
    me: Node, ask: Callable[..., list[Row]], shown: set[str]
) -> list[tuple[Label, dict[str, RelatedItem]]]:
    """Each group's label and its items by IRI, less those that are `shown`. `ask` runs a query by its name."""
    branches = (f"{{ {me} {path} ?item BIND ({number} AS ?group) }}" for number, (_, path) in enumerate(field_groups()))
    reached = [row for row in ask("named-by-fields", branches="\n  UNION ".join(branches)) if row[1] not in shown]
    # The names are asked for apart: Oxigraph would join a path of alternatives with the names of all items.
    nodes = " ".join(map(iri, dict.fromkeys(node for _, node in reached)))
    names = ask("names", items=nodes) if nodes else []
    items = {node: RelatedItem(identifier, title, node) for identifier, title, node in names}
    found: dict[int, dict[str, RelatedItem]] = defaultdict(dict)
    for number, node in reached:
        if node in items:
            found[int(number)][node] = items[node]
    return [(field_groups()[number][0], found[number]) for number in sorted(found)]


@cache
def field_groups() -> list[tuple[Label, str]]:
    """Each label with its property path, forward before inverse."""
    groups = []
    for entry in shipped_toml("mappings/field-relationships.toml")["relationship"]:
        direct = "|".join("/".join(map(_step, path.split())) for path in entry["paths"])
        # A field may name an item's group or its place, which stands for the item.
        path = f"({direct}|({direct})/cw:aspectOf)"
        groups += [(parse_label(entry["label"]), path), (parse_label(entry["inverse_label"]), f"^{path}")]
    return groups


def _step(name: str) -> str:
    return "^cw:aspectOf" if name == "aspect" else f"crm:{name}"
