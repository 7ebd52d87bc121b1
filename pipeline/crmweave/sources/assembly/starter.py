"""The relationship types and rules of an archive that declares none."""

from collections.abc import Iterable

from crmweave.archive.model import Item
from crmweave.shipped import shipped_toml
from crmweave.sources.draft import RuleRow, TypeRow
from crmweave.words import key


def starter_rules() -> list[RuleRow]:
    return [RuleRow(None, name, *rule) for name, rule in shipped_toml("mappings/starter.toml")["rules"].items()]


def starter_types() -> list[TypeRow]:
    types = shipped_toml("mappings/starter.toml")["type"]
    return [TypeRow(None, key(line["source_name"]), str(order), **line) for order, line in enumerate(types, 1)]


def is_reference(item: Item) -> bool:
    entries = item.entries("Type") if item.public else ()
    return any(text.casefold().startswith("reference") and not heading.private for heading, text in entries)


def starter_for(items: Iterable[Item], own_rules: list[RuleRow]) -> tuple[list[TypeRow], list[RuleRow]]:
    """The rules test for the Type "Reference", so an archive that never uses it would break them all."""
    if not any(map(is_reference, items)):
        return [row._replace(source_rule_id="", target_rule_id="") for row in starter_types()], own_rules
    own = {row.id for row in own_rules}
    return starter_types(), [*own_rules, *(row for row in starter_rules() if row.id not in own)]
