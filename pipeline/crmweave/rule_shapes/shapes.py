"""Compiles an archive's rules and relationship types to SHACL Core, as Turtle."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from crmweave.archive.class_words import classes_called, classes_in
from crmweave.archive.model import RelationshipType, Rule
from crmweave.archive.mysql_regex import translate
from crmweave.export.turtle import statement
from crmweave.mapping.class_conditions import other_ends, passing_classes
from crmweave.mapping.iris import Iris, segment
from crmweave.rdf.terms import Node, literal, prefixed

End = Literal["source", "target"]
ENDS: tuple[End, End] = ("source", "target")


class Check(NamedTuple):
    """What one of the compiled shapes tests."""

    type: RelationshipType
    end: End | None  # None: that no item relates to itself


def rule_at(type_: RelationshipType, end: End) -> Rule | None:
    return type_.source_rule if end == "source" else type_.target_rule


class RuleShapes:
    def __init__(self, types: Iterable[RelationshipType], base: str, more_rules: Iterable[Rule] = ()) -> None:
        self._iris, self._types = Iris(base), list(types)
        used = (rule_at(type_, end) for type_ in self._types for end in ENDS)
        self.rules = list(dict.fromkeys([*filter(None, used), *more_rules]))
        self.checks = {
            self._type_shape(type_, end or "itself"): Check(type_, end)
            for type_ in self._types
            for end in (*ENDS, None)
            if end is None or rule_at(type_, end)
        }

    @property
    def relations(self) -> list[Node]:
        """The property of each relationship type."""
        return list(dict.fromkeys(self._iris.relation(type_.id) for type_ in self._types))

    @property
    def fields(self) -> list[Node]:
        """The properties of a record that the rules read."""
        names = (c.field for rule in self.rules for c in rule.conditions if not c.tests_class)
        return list(dict.fromkeys(map(self._iris.field, names)))

    @property
    def tests_classes(self) -> bool:
        return any(other_ends(rule) or any(c.tests_class for c in rule.conditions) for rule in self.rules)

    def relation_of(self, shape: Node) -> Node:
        return self._iris.relation(self.checks[shape].type.id)

    @property
    def needs_backtracking(self) -> bool:
        patterns = (c.pattern for rule in self.rules for c in rule.conditions if not c.tests_class)
        return any(translate(pattern).needs_backtracking for pattern in patterns)

    def turtle(self) -> str:
        """To follow the usual prefixes."""
        checks = (self._check(shape, check) for shape, check in self.checks.items())
        return "".join([*self._rule_shapes(), *checks])

    def every_item_turtle(self) -> str:
        """Each rule aimed at every item, to learn which conditions an item fails."""
        targets = (f"{self._rule_shape(rule)} sh:targetSubjectsOf cw:identifier .\n" for rule in self.rules)
        return "".join([*self._rule_shapes(), *targets])

    def condition_shape(self, rule: Rule, index: int) -> Node:
        return f"{self._rule_shape(rule)[:-1]}/{index + 1}>"

    def _rule_shape(self, rule: Rule) -> Node:
        return f"<{self._iris.base}shape/rule/{segment(rule.id)}>"

    def _type_shape(self, type_: RelationshipType, part: str) -> Node:
        return f"<{self._iris.base}shape/relation/{segment(type_.id)}/{part}>"

    def _rule_shapes(self) -> Iterator[str]:
        for rule in self.rules:
            shapes = [self.condition_shape(rule, index) for index in range(len(rule.conditions))]
            yield statement(
                self._rule_shape(rule),
                "a sh:NodeShape",
                f"rdfs:label {literal(rule.description)}",
                f"rdfs:comment {literal(rule.text)}",
                *(f"sh:property {shape}" for shape in shapes),
            )
            for shape, condition in zip(shapes, rule.conditions, strict=True):
                if condition.tests_class:
                    yield _class_shape(shape, condition.pattern)
                    continue
                field, translation = self._iris.field(condition.field), translate(condition.pattern)
                flags = f" ; sh:flags {literal(translation.flags)}" if translation.flags else ""
                yield statement(
                    shape,
                    "a sh:PropertyShape",
                    f"sh:path ( crm:P70i_is_documented_in {prefixed(field) or field} )",
                    f"sh:qualifiedValueShape [ sh:pattern {literal(translation.pattern)}{flags} ]",
                    "sh:qualifiedMinCount 1",
                    _message(f"No {condition.field} matches {condition.pattern}"),
                )

    def _check(self, shape: Node, check: Check) -> str:
        type_, end = check
        relation, name = self._iris.relation(type_.id), type_.source_name
        if not (end and (rule := rule_at(type_, end))):
            return statement(
                shape,
                "a sh:NodeShape",
                f"sh:targetSubjectsOf {relation}",
                f"sh:disjoint {relation}",
                _message(f'An item cannot have the relationship "{name}" with itself.'),
            )
        # Reached from the opposite end, so that there is a result for each relationship, not for each item.
        from_source = end == "target"
        targets = [f"sh:targetClass {prefixed(term) or term}" for term in sorted(other_ends(rule))]
        return statement(
            shape,
            "a sh:PropertyShape",
            *targets or [f"sh:targetSubjectsOf {relation}" if from_source else f"sh:targetObjectsOf {relation}"],
            f"sh:path {relation}" if from_source else f"sh:path [ sh:inversePath {relation} ]",
            f"sh:node {self._rule_shape(rule)}",
            _message(f'The {end} of "{name}" must be: {rule.description}.'),
        )


def _class_shape(shape: Node, classes: str) -> str:
    """The classes are listed, since `sh:class` would need the ontology in the data, and would fail a broader class."""
    passing = " ".join(prefixed(term) or term for term in sorted(passing_classes(classes)))
    return statement(
        shape,
        "a sh:PropertyShape",
        "sh:path [ sh:alternativePath ( rdf:type cw:possibleClass ) ]",
        f"sh:qualifiedValueShape [ sh:in ( {passing} ) ]",
        "sh:qualifiedMinCount 1",
        _message(f"Its class is not {classes_called(classes_in(classes))}"),
    )


def _message(text: str) -> str:
    # Engines fill in {$name} and {?name}; a user's text must stay text.
    return f"sh:message {literal(text.replace('{$', '{ $').replace('{?', '{ ?'))}"
