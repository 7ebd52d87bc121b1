"""Which items a rule accepts, as its shape judges them."""

from collections.abc import Collection, Sequence

from crmweave.archive.model import Archive, Item, Rule
from crmweave.archive.settings import Settings
from crmweave.mapping.mapper import Mapper
from crmweave.rule_shapes.shapes import RuleShapes
from crmweave.validation.checking import Checking
from crmweave.validation.rule_findings import identifier_of
from crmweave.words import key


def accepted(rules: Collection[Rule], items: Sequence[Item], settings: Settings) -> dict[Rule, list[Item]]:
    # Items that agree in every tested field share their verdict, so the engine sees one of each.
    tested = {key(condition.field) for rule in rules for condition in rule.conditions}
    headings = [h for h in {heading for item in items for heading in item.fields} if key(h.name) in tested]
    looks = [tuple(map(item.fields.get, headings)) for item in items]
    samples = {look: str(number) for number, look in enumerate(dict.fromkeys(looks))}
    if not (rules and items):
        return {rule: [] for rule in rules}
    records = {
        name: Item(name, {h: values for h, values in zip(headings, look, strict=True) if values}, True, items[0].place)
        for look, name in samples.items()
    }
    shapes = RuleShapes((), settings.base, rules)
    blocks = Mapper(Archive(records, [], {}, {}, settings)).blocks()
    results = Checking().run_on(shapes)(blocks, shapes.every_item_turtle())
    failed = {(result.shape, identifier_of(result.focus)) for result in results}
    verdicts = {}
    for rule in rules:
        parts = [shapes.condition_shape(rule, index) for index in range(len(rule.conditions))]
        passing = {look for look, name in samples.items() if not any((part, name) in failed for part in parts)}
        verdicts[rule] = [item for item, look in zip(items, looks, strict=True) if look in passing]
    return verdicts
