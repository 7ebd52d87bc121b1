"""Which classes satisfy a rule's `@class` condition, and what the graph must say for a shape to test it."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache

from crmweave.archive.class_words import classes_in, other_end_classes
from crmweave.archive.model import Archive, Rule
from crmweave.mapping.classes import Classification
from crmweave.mapping.cohorts import Cohort
from crmweave.rdf.ontology import CLASSES, crm, superclasses
from crmweave.rdf.terms import Node


@cache
def passing_classes(text: str) -> frozenset[Node]:
    """The classes named, those below them, and those that are too broad to rule any of these out."""
    named = {CLASSES[name] for name in classes_in(text)}
    return frozenset[Node]().union(*(above for c in CLASSES.values() if named & (above := superclasses(c))))


@cache
def other_ends(rule: Rule) -> frozenset[Node]:
    """The classes of which the other end must have one for the rule to apply. Empty if it always applies."""
    named = {CLASSES[name] for c in rule.conditions if c.tests_class for name in other_end_classes(c.pattern)}
    return frozenset(c for c in CLASSES.values() if named & superclasses(c))


def further_classes(kind: Classification) -> set[Node]:
    """The classes of the aspects that it can have, and the class that is certain if its own was guessed."""
    found = {other.crm_class for other in kind.others}
    if kind.site or any(other.site for other in kind.others):
        found.add(crm.E53_Place)
    if kind.carries:
        found.add(kind.carries)
    if not kind.known:
        found.add(crm.E1_CRM_Entity)
    elif kind.guessed_actor:
        found.add(crm.E39_Actor)
    return found


def satisfies(kind: Classification, text: str) -> bool:
    passing = passing_classes(text)
    return kind.crm_class in passing or not passing.isdisjoint(further_classes(kind))


def possible_classes(archive: Archive, cohorts: Mapping[str, Cohort]) -> dict[str, set[Node]]:
    """By identifier: the further classes by which an item satisfies a rule that its own class would break."""

    def tests(rule: Rule | None) -> list[frozenset[Node]]:
        return [passing_classes(c.pattern) for c in rule.conditions if c.tests_class] if rule else []

    by_type = {type_: (tests(type_.source_rule), tests(type_.target_rule)) for type_ in archive.types.values()}
    found: dict[str, set[Node]] = defaultdict(set)
    for source, type_, target, _, _ in archive.relationships if any(map(any, by_type.values())) else ():
        for identifier, conditions in zip((source, target), by_type[type_], strict=True):
            for passing in conditions:
                if (kind := cohorts[identifier].kind).crm_class not in passing:
                    found[identifier] |= passing & further_classes(kind)
    return found
