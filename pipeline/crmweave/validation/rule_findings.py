"""Puts the engine's results on the rule shapes into words for an archivist."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from urllib.parse import unquote

from crmweave.archive.class_words import class_called, classes_called, classes_in
from crmweave.archive.model import Archive, Item, Relationship, RelationshipType, Rule
from crmweave.archive.notation import Condition
from crmweave.findings import Finding
from crmweave.mapping.class_conditions import satisfies
from crmweave.mapping.iris import Iris
from crmweave.mapping.mapper import Mapper
from crmweave.rdf.ontology import local_name
from crmweave.rdf.terms import Node
from crmweave.rule_shapes.shapes import ENDS, End, RuleShapes, rule_at
from crmweave.validation.engines import Result, Run
from crmweave.validation.observations import Observation
from crmweave.validation.redaction import details_of
from crmweave.validation.titles import Titles
from crmweave.words import listed, quoted


def identifier_of(item: Node) -> str:
    return unquote(item[item.rindex("/") + 1 : -1])


def rule_findings(
    archive: Archive, shapes: RuleShapes, results: Sequence[Result], run: Run, reveal: bool
) -> Iterator[Finding]:
    broken: dict[tuple[str, str, str], list[Result]] = defaultdict(list)
    for result in results:
        type_, end = shapes.checks[result.shape]
        near, far = identifier_of(result.focus), identifier_of(result.value or result.focus)
        broken[(far, type_.id, near) if end == "source" else (near, type_.id, far)].append(result)
    if not broken:
        return
    writer = _Writer(archive, shapes, {name for source, _, target in broken for name in (source, target)}, run, reveal)
    for relationship in archive.relationships:
        for result in broken.get((relationship.source, relationship.type.id, relationship.target), ()):
            yield writer.finding(relationship, result)


class _Writer:
    def __init__(self, archive: Archive, shapes: RuleShapes, involved: set[str], run: Run, reveal: bool) -> None:
        self._items, self._shapes, self._reveal = archive.items, shapes, reveal
        self._iris, self._titles = Iris(archive.settings.base), Titles(archive.settings, reveal)
        # The engine is asked again, about these items alone: which conditions of which rules does each fail?
        few = replace(archive, items={name: archive.items[name] for name in involved}, relationships=[])
        mapper = Mapper(few)
        self._kinds = {name: mapper.classification_of(item) for name, item in few.items.items()}
        results = run(mapper.blocks(label="Explaining"), shapes.every_item_turtle()) if shapes.fields else []
        self._failed = {(identifier_of(result.focus), result.shape) for result in results}

    def finding(self, relationship: Relationship, result: Result) -> Finding:
        end = self._shapes.checks[result.shape].end
        source, type_, target, _, place = relationship
        items = self._items[source], self._items[target]
        # With one private end the relationship is private, and is shown by its identifiers alone.
        may_show = self._reveal or all(item.public for item in items)
        heading = f"{self._called(items[0], may_show)} {type_.source_name} {self._called(items[1], may_show)}"
        details = {"source": source, "relationship": type_.source_name, "target": target}
        if not (end and (rule := rule_at(type_, end))):
            message = f"{heading}\nAn item cannot be related to itself. Correct one end, or remove the relationship."
            cause = "An item is related to itself"
            return Finding("self", "violation", message, place, details | self._traced(result, type_, end, cause))
        item = items[ENDS.index(end)]
        explained = self._failed_conditions(item.identifier, rule)
        # An exported graph has classes that came from settings, which it does not keep.
        failed = explained or [condition for condition in rule.conditions if condition.tests_class]
        fields = list(dict.fromkeys(condition.field for condition in failed))
        facts = (
            self._actual_class(item, rule, c, may_show) if c.tests_class else self._actual(item, c.field, may_show)
            for c in failed
        )
        problem = f"{item.identifier} must be {_with_article(rule.description)}, but "
        problem += listed(dict.fromkeys(facts))
        if explained and self._swap_would_do(relationship):
            advice = f"The ends look swapped: {target} {type_.source_name} {source} would satisfy the rules."
        else:
            to_correct = listed(dict.fromkeys("Type" if c.tests_class else c.field for c in failed))
            advice = f"Choose another item or relationship, or correct the {to_correct} of {item.identifier}."
        cause = f"The {end} of {quoted(type_.source_name)} must be {_with_article(rule.description)}"
        details |= {"end": end, "rule": rule.id, "field": ", ".join(fields)} | self._traced(result, type_, end, cause)
        return Finding("rule", "violation", f"{heading}\n{problem}.\n{advice}", place, details)

    def _traced(self, result: Result, type_: RelationshipType, end: End | None, cause: str) -> dict[str, str]:
        path = ("^" if end == "source" else "") + self._iris.relation(type_.id)
        seen = Observation("", "violation", cause, result.focus, "", result.value, path, result.shape, result.component)
        return details_of(seen)

    def _failed_conditions(self, identifier: str, rule: Rule | None) -> list[Condition]:
        if rule is None:
            return []

        def fails(index: int, condition: Condition) -> bool:
            if condition.tests_class:
                return not satisfies(self._kinds[identifier], condition.pattern)
            return (identifier, self._shapes.condition_shape(rule, index)) in self._failed

        return [condition for index, condition in enumerate(rule.conditions) if fails(index, condition)]

    def _swap_would_do(self, relationship: Relationship) -> bool:
        source, type_, target, _, _ = relationship
        swapped = (target, type_.source_rule), (source, type_.target_rule)
        return not any(self._failed_conditions(identifier, rule) for identifier, rule in swapped)

    def _shown(self, item: Item, field: str, may_show: bool) -> list[str] | None:
        """The field's values, or None if they may not be shown."""
        entries = list(item.entries(field))
        if not may_show or (not self._reveal and any(heading.private for heading, _ in entries)):
            return None
        return [text for _, text in entries]

    def _called(self, item: Item, may_show: bool) -> str:
        return self._titles.called(item) if may_show else item.identifier

    def _actual_class(self, item: Item, rule: Rule, condition: Condition, may_show: bool) -> str:
        kind, wanted = self._kinds[item.identifier], classes_called(classes_in(condition.pattern))
        types = self._shown(item, "Type", may_show)
        if types is None or self._shown(item, "Subject", may_show) is None:
            return "its class does not fit (not shown without --include-private)"
        if satisfies(kind, condition.pattern):
            return f"the graph gives it a class other than {wanted}"
        actual = f"it is {_with_article(class_called(local_name(kind.crm_class)))}"
        if types:
            actual += f" (its Type is {listed(map(quoted, types[:5]))})"
        return actual if rule.description.casefold().startswith(wanted) else f"{actual}, not {_with_article(wanted)}"

    def _actual(self, item: Item, field: str, may_show: bool) -> str:
        values = self._shown(item, field, may_show)
        if values is None:
            return f"its {field} does not fit (not shown without --include-private)"
        return f"its {field} is {listed(map(quoted, values[:5]))}" if values else f"it has no {field}"


def _with_article(description: str) -> str:
    if description.lower().startswith(("a ", "an ", "any ", "the ")):
        return description
    return f"{'an' if description[0].lower() in 'aeio' else 'a'} {description}"
