"""Parses the relationship types and rules, and finds a type by either of its names."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from difflib import get_close_matches
from typing import TypeVar

from crmweave.archive.class_words import classes_in, other_end_classes
from crmweave.archive.known_names import common_name, headings, inverse_name, known_name
from crmweave.archive.model import RelationshipType, Rule
from crmweave.archive.name_forms import other_end, with_word_starts
from crmweave.archive.notation import (
    Condition,
    Label,
    NotationError,
    parse_ancestry,
    parse_directives,
    parse_label,
    parse_rule,
)
from crmweave.findings import Finding, Place, Severity
from crmweave.sources.assembly.class_rules import Choices, with_class_rules
from crmweave.sources.assembly.starter import starter_for
from crmweave.sources.draft import Draft, RuleRow, TypeRow
from crmweave.sources.field_names import field_name
from crmweave.words import key, listed, quoted, suggestion

T = TypeVar("T")
Directed = tuple[RelationshipType, bool]  # and whether the name is its inverse one

_LAST = 1_000_000  # the order of a type that has none


def _capitalised(name: str) -> Label:
    return Label(name[:1].upper() + name[1:], name[:1].upper() + name[1:])


class Types:
    def __init__(self, draft: Draft, fields: set[str], choices: Choices | None = None) -> None:
        self._choices = choices or {}
        self._findings, self._fields = draft.findings, fields
        self._open = draft.types is None  # a new name makes a new type
        rule_rows, type_rows = draft.rules or [], draft.types or []
        if self._open and draft.relationships:
            type_rows, rule_rows = starter_for(draft.items, rule_rows, self._choices)
        self._rule_ids = {row.id for row in rule_rows}
        self.rules = {rule.id: rule for rule in self._rules(rule_rows)}
        self._by_id: dict[str, RelationshipType] = {}
        self._by_row = {row: type_ for row in type_rows if (type_ := self._type(row, type_rows))}
        self._by_name: dict[str, list[Directed]] = defaultdict(list)
        for type_ in self.in_order().values():
            self._index(type_)

    def in_order(self) -> dict[str, RelationshipType]:
        types = sorted(self._by_id.values(), key=lambda type_: (type_.order, len(type_.id), type_.id))
        return {type_.id: type_ for type_ in types}

    def named(self, name: str) -> list[Directed]:
        """The types that a name may mean, the likeliest first. `depicts #12` picks among types of one name."""
        found = self._by_name.get(key(name), [])
        if not found and " #" in name:
            stem, _, type_id = name.rpartition(" #")
            found = [match for match in self._by_name.get(key(stem), ()) if match[0].id == type_id]
        return found

    def find(self, name: str | TypeRow, place: Place) -> Directed | None:
        """The type that a row means, or None and a finding."""
        if isinstance(name, TypeRow):
            if name not in self._by_row:
                self._say("unknown-type", "This relationship is left out until its type is corrected.", place)
                return None
            return self._by_row[name], False
        found = self.named(name)
        if not found and self._open:
            return self.add_undeclared(name)
        if not found:
            self._undeclared(name, place)
            return None
        if len(found) > 1 and found[0][1] == found[1][1]:
            choices = listed((quoted(f"{name} #{type_.id}") for type_, _ in found), "or")
            message = f"Several types have this name, so the first was used. To choose one, write {choices}."
            self._say("ambiguous-name", message, place, "warning")
        return found[0]

    def _undeclared(self, name: str, place: Place) -> None:
        names = [n for type_ in self._by_id.values() for n in (type_.source_name, type_.target_name)]
        # Only a slip of the hand is corrected: "mother of" is no misspelt "brother of".
        slips = [other for other in names if get_close_matches(key(name), [key(other)], cutoff=0.8)]
        if known := known_name(name):
            slips = [other for other in slips if (alike := known_name(other)) and alike.meaning == known.meaning]
        advice = suggestion(name, slips) or " Correct the name, or add it to the relationship types."
        self._say(
            "unknown-type",
            f"{quoted(name)} is not a relationship type, so this row is left out.{advice}",
            place,
        )

    def add_undeclared(self, typed: str) -> Directed:
        # Made from the key, so that it does not matter which spelling comes first.
        name = with_word_starts(typed)
        source_label, target_label = map(_capitalised, headings(name))
        type_ = RelationshipType(key(typed), _LAST, name, inverse_name(name), source_label, target_label)
        self._by_id[type_.id] = type_ = with_class_rules(replace(type_, declared=False), self.rules, self._choices)
        self._by_name[key(typed)].append((type_, False))
        return type_, False

    def _index(self, type_: RelationshipType) -> None:
        self._by_name[key(type_.source_name)].append((type_, False))
        self._by_name[key(type_.source_name)].sort(key=lambda match: match[1])
        if not type_.bidirectional:
            self._by_name[key(type_.target_name)].append((type_, True))

    def _rules(self, rows: list[RuleRow]) -> Iterator[Rule]:
        seen = set()
        for row in rows:
            if row.id in seen or row.id in ("", "0"):
                problem = f"The rule id {quoted(row.id)} is used twice" if row.id in seen else "This rule has no id"
                self._say("bad-rule", f"{problem}, so this row is left out. Give it an id of its own.", row.place)
            elif conditions := self._parsed(conditions_of, row.rule, f"Rule {row.id}", "bad-rule", row.place):
                yield Rule(row.id, row.description or row.rule, row.rule, conditions, row.place)
                tested = {c.field for c in conditions if row.place and not c.tests_class}
                for name in {name for name in tested if key(name) not in map(key, self._fields)}:
                    message = f"Rule {row.id} tests the field {quoted(name)}, which no item has, so no item passes."
                    self._say("bad-rule", message + suggestion(name, self._fields), row.place, "warning")
            seen.add(row.id)

    def _type(self, row: TypeRow, rows: list[TypeRow]) -> RelationshipType | None:
        name = row.source_name or row.target_name
        type_id, called = row.id or key(name), f"The type {quoted(name)}"
        if not name or type_id in self._by_id:
            problem = f"{called} has the id of another type, {quoted(type_id)}" if name else "This type has no name"
            self._say("bad-type", f"{problem}, so it is left out. Give it one of its own.", row.place)
            return None
        name, inverse = self._names(row, called)
        ordered = row.order.isascii() and row.order.isdigit() and len(row.order) < 10
        if row.order and not ordered:
            self._say("bad-type", f"{called} has the order {quoted(row.order)}. Write a whole number.", row.place)
        ids = {other.id or key(other.source_name or other.target_name) for other in rows}
        directives = self._parsed(parse_directives, row.directives, called, "bad-directive", row.place) or ()
        for unknown in (directive.type_id for directive in directives if directive.type_id not in ids):
            advice = suggestion(unknown, ids) or f" The ids are {listed(sorted(ids, key=lambda i: (len(i), i)))}."
            message = f"{called} has the directive {quoted(unknown)}, but no type has that id.{advice}"
            self._say("bad-directive", message, row.place)
        self._by_id[type_id] = RelationshipType(
            type_id,
            int(row.order) if ordered else _LAST,
            name,
            inverse,
            parse_label(row.source_label) if row.source_label else _capitalised(name),
            parse_label(row.target_label) if row.target_label else _capitalised(inverse),
            self._rule_for(row.source_rule_id, called, row.place),
            self._rule_for(row.target_rule_id, called, row.place),
            tuple(directive for directive in directives if directive.type_id in ids),
            self._parsed(parse_ancestry, row.ancestry, called, "bad-ancestry", row.place),
            row.place,
            declared=key(row.shown) in ("", "always"),
        )
        return self._by_id[type_id]

    def _names(self, row: TypeRow, called: str) -> tuple[str, str]:
        """One name reads the same both ways, unless the row shows that the type has a direction."""
        source, target = row.source_name, row.target_name
        if source and target and key(source) != key(target):
            return source, target
        name, known = source or target, common_name(source or target)
        opposite = known.inverse if known and known.name != known.inverse else ""
        labels = {key(label) for label in (row.source_label, row.target_label) if label}
        if source and target:
            if row.ancestry:
                message = (
                    f"{called} has an ancestry, but its target_name is the same as its source_name, so it reads the "
                    'same both ways. Give it a target_name of its own, as "child of" has "parent of".'
                )
                self._say("bad-type", message, row.place, "warning")
            return source, target
        if not (row.ancestry or opposite or len(labels) > 1):
            return name, name
        label = row.target_label if source else row.source_label
        other = opposite or (f"has {parse_label(label).singular.lower()}" if label else other_end(name))
        message = (
            f"{called} has no {'target_name' if source else 'source_name'}, but it runs one way, so its other name "
            f"is taken to be {quoted(other)}. Fill that in, or repeat the name if it does read the same both ways."
        )
        self._say("bad-type", message, row.place, "warning")
        return (name, other) if source else (other, name)

    def _rule_for(self, rule_id: str, called: str, place: Place | None) -> Rule | None:
        if rule_id not in ("", "0") and rule_id not in self._rule_ids:
            advice = suggestion(rule_id, self._rule_ids) or " Add the rule, or write 0 for no rule."
            self._say("bad-type", f"{called} uses the rule {quoted(rule_id)}, which does not exist.{advice}", place)
        return self.rules.get(rule_id)

    def _parsed(self, parse: Callable[[str], T], text: str, called: str, kind: str, place: Place | None) -> T | None:
        try:
            return parse(text)
        except NotationError as error:
            self._say(kind, f"{called}: {error}\nUntil it is corrected, it has no effect.", place)
            return None

    def _say(self, kind: str, message: str, place: Place | None, severity: Severity = "violation") -> None:
        self._findings.append(Finding(kind, severity, message, place))


def conditions_of(rule: str) -> tuple[Condition, ...]:
    """Parses a rule, and makes sure that each of its patterns can become a shape."""
    conditions = parse_rule(rule)
    for condition in conditions:
        if condition.tests_class:
            classes_in(condition.pattern)
            if other_end_classes(condition.pattern) and len(conditions) > 1:
                raise NotationError('A condition with "if other is" must be the whole rule. Remove the others.')
        else:
            from crmweave.archive.mysql_regex import translate  # here, since most archives test no field

            translate(condition.pattern)
    return tuple(c if c.tests_class else Condition(field_name(c.field), c.pattern) for c in conditions)
