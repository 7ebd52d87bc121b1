"""Warnings about implausible dates in people's lives.

These are not shapes: SHACL Core cannot compare the dates of two nodes while allowing for "circa" or for BCE.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import product
from typing import NamedTuple

from crmweave.archive.kinship_roles import not_by_birth
from crmweave.dates import Day
from crmweave.mapping.time_spans import moment
from crmweave.rdf.ontology import INVERSES, crm
from crmweave.rdf.terms import Node, cw, split_literal
from crmweave.validation.crm.own_datatypes import has_own_datatype
from crmweave.validation.cycles import cycles
from crmweave.validation.graph_file import GraphFile
from crmweave.validation.observations import Observation

FAMILY = "Lives and ancestries"
_SLACK = 25  # years, to either side of a date that has a qualifier
_DATE = re.compile(r'"(-?\d{4,9})(?:-(\d\d)(?:-(\d\d))?)?(?![\d:])')
_TIME_IN_THE_ERA = re.compile(r'"(?!0000)\d{4}-\d\d-\d\dT')

_BOTH_WAYS = (
    *(crm.P152_has_parent, crm.P96_by_mother, crm.P97_from_father, crm.P98_brought_into_life, crm.P100_was_death_of),
    *(crm.P4_has_time_span, crm.P01_has_domain, crm.P02_has_range),
)
_BEGIN, _END = crm.P82a_begin_of_the_begin, crm.P82b_end_of_the_end
_QUALIFIERS = (crm.P79_beginning_is_qualified_by, crm.P80_end_is_qualified_by)
_AS_TYPED = ((cw.begin, cw.beginQualifier), (cw.end, cw.endQualifier))
_INVERSE = {predicate: INVERSES[predicate] for predicate in _BOTH_WAYS}
WATCHED = (
    *(*_INVERSE, *_INVERSE.values(), _BEGIN, _END, *_QUALIFIERS, crm.P2_has_type),
    *(cw.source, cw.target, cw.relationshipType, cw.sourceRole, cw.targetRole, *_AS_TYPED[0], *_AS_TYPED[1]),
)


class When(NamedTuple):
    """The bounds within which something certainly happened, and the statements that they rest on."""

    earliest: Day | None
    latest: Day | None
    text: str
    evidence: tuple[tuple[Node, Node], ...]

    def before(self, other: "When") -> bool:
        return self.latest is not None and other.earliest is not None and self.latest < other.earliest


def _when(
    earliest: Day | None, latest: Day | None, sure: bool, text: str, evidence: Iterable[tuple[Node, Node]]
) -> When:
    slack = 0 if sure else _SLACK
    earliest = earliest and (earliest[0] - slack, earliest[1], earliest[2])
    return When(earliest, latest and (latest[0] + slack, latest[1], latest[2]), text, tuple(evidence))


def _day(term: Node, month: int, day: int) -> Day | None:
    match = _DATE.match(term)
    return (
        (int(match[1]), int(match[2] or month), int(match[3] or day)) if match and not has_own_datatype(term) else None
    )


def _in_words(earliest: Day | None, latest: Day | None) -> str:
    if earliest and earliest == latest and earliest[0] > 0:
        return "{:04}-{:02}-{:02}".format(*earliest)
    first, last = (day and (str(day[0]) if day[0] > 0 else f"{1 - day[0]} BCE") for day in (earliest, latest))
    if first and last:
        return first if first == last else f"{first} to {last}"
    return f"{first} or later" if first else f"{last} or earlier"


class _Values(dict[Node, dict[Node, list[Node]]]):
    """By predicate, the values of each subject. A predicate is indexed when it is first asked for."""

    def __init__(self, graph: GraphFile) -> None:
        self._links = graph.links

    def __missing__(self, predicate: Node) -> dict[Node, list[Node]]:
        inverse = [(b, a) for a, b in self._links[_INVERSE[predicate]]] if predicate in _INVERSE else []
        values = self[predicate] = defaultdict(list)
        for subject, value in dict.fromkeys(self._links[predicate] + inverse):
            values[subject].append(value)
        return values


class Lives:
    def __init__(self, graph: GraphFile) -> None:
        self._values = _Values(graph)
        self._births, self._deaths = self._dated(crm.P98_brought_into_life), self._dated(crm.P100_was_death_of)
        self._parents: dict[Node, set[Node]] = defaultdict(set)
        for child, parents in self._values[crm.P152_has_parent].items():
            self._parents[child].update(parents)
        for child, parent in self._on_births():
            self._parents[child].add(parent)
        self.count = len({*self._births, *self._deaths, *self._parents})

    def observations(self, lifelong_types: Collection[Node]) -> Iterator[Observation]:
        """`lifelong_types` are the properties of those relationships that only the living can have."""
        yield from self._families()
        for person, death in self._deaths.items():
            if (birth := self._births.get(person)) and death.before(birth):
                text = f"This person died in {death.text}, but was born in {birth.text}. Correct one of the dates."
                yield _warning("lifetime", "Someone dies before birth", person, text, None, birth, death)
        if self._births or self._deaths:
            for node, people, dates in (*self._recorded(lifelong_types), *self._activities()):
                for person in people:
                    yield from self._outside_life(node, person, dates)
        yield from self._reversed()

    def _of(self, node: Node, predicate: Node) -> list[Node]:
        return self._values[predicate].get(node, [])

    def _span_of(self, events: Iterable[Node]) -> When | None:
        spans = [span for event in events for span in self._of(event, crm.P4_has_time_span)]
        begins, ends = ([(span, term) for span in spans for term in self._of(span, p)] for p in (_BEGIN, _END))
        earliest = min(filter(None, (_day(term, 1, 1) for _, term in begins)), default=None)
        latest = max(filter(None, (_day(term, 12, 31) for _, term in ends)), default=None)
        if not (earliest or latest) or (earliest and latest and latest < earliest):
            return None
        sure = not any(self._of(span, qualifier) for span in spans for qualifier in _QUALIFIERS)
        return _when(earliest, latest, sure, _in_words(earliest, latest), begins + ends)

    def _dated(self, link: Node) -> dict[Node, When]:
        events: dict[Node, list[Node]] = defaultdict(list)
        for event, people in self._values[link].items():
            for person in people:
                events[person].append(event)
        return {person: when for person, own in events.items() if (when := self._span_of(own))}

    def _families(self) -> Iterator[Observation]:
        for cycle in cycles(self._parents):
            yield cycle_warning(cycle, self._parents)
        others = self._not_by_birth()
        for child, parents in self._parents.items():
            by_birth = sorted(parent for parent in parents if frozenset((child, parent)) not in others)
            if len(by_birth) > 2:
                text = (
                    f"This person has {len(by_birth)} parents by birth. Remove the one that is wrong. "
                    'For an adoption, use another relationship type, such as "adoptive mother of".'
                )
                seen = Observation("parents", "warning", "Someone has more than two parents", child, text)
                yield seen._replace(path=crm.P152_has_parent, named=tuple(by_birth))
            for parent in sorted(parents):
                born, parent_born = self._births.get(child), self._births.get(parent)
                if born and parent_born and born.before(parent_born):
                    text = (
                        f"This person was born in {born.text}, but one of their parents was born in "
                        f"{parent_born.text}. Correct a date, or the direction of the relationship."
                    )
                    yield _warning(
                        "lifetime", "Someone is born before a parent", child, text, parent, born, parent_born
                    )

    def _not_by_birth(self) -> set[frozenset[Node]]:
        """The pairs whose relationship has a role such as Adoptive parent, unless a birth joins them too."""
        pairs = {
            frozenset(self._of(record, cw.source) + self._of(record, cw.target))
            for predicate in (cw.sourceRole, cw.targetRole)
            for record, roles in self._values[predicate].items()
            if any(not_by_birth(split_literal(role)[0]) for role in roles)
        }
        return pairs - {frozenset(pair) for pair in self._on_births()} if pairs else pairs

    def _on_births(self) -> Iterator[tuple[Node, Node]]:
        """Each child, with a mother or father whom the birth names."""
        for predicate in (crm.P96_by_mother, crm.P97_from_father):
            for birth, parents in self._values[predicate].items():
                yield from product(self._of(birth, crm.P98_brought_into_life), parents)

    def _recorded(self, types: Collection[Node]) -> Iterator[tuple[Node, list[Node], list[When]]]:
        """The relationships of these types in a graph that crmweave built, with their dates.

        Such a graph keeps Begin and End as typed, which says more than a time-span's outer bounds.
        """
        for record, kinds in self._values[cw.relationshipType].items():
            if kinds[0] not in types:
                continue
            dates = []
            for date, qualifier in _AS_TYPED:
                for term in self._of(record, date):
                    words = " ".join(split_literal(word)[0] for word in self._of(record, qualifier))
                    if span := moment(split_literal(term)[0], words, None):
                        sure = not (span.begin_qualifier or span.end_qualifier)
                        dates.append(_when(span.begin, span.end, sure, span.text, [(record, term)]))
            yield record, self._of(record, cw.source) + self._of(record, cw.target), dates

    def _activities(self) -> Iterator[tuple[Node, list[Node], list[When]]]:
        """CHIN relationships, known by a type that has a type of its own."""
        actors: dict[Node, list[Node]] = defaultdict(list)
        dated = self._values[crm.P4_has_time_span]
        for part, activities in self._values[crm.P01_has_domain].items():
            for activity in filter(dated.__contains__, activities):
                kinds = self._of(activity, crm.P2_has_type)
                if any(self._of(kind, crm.P2_has_type) for kind in kinds) and not self._of(
                    f"{activity[:-1]}/record>", cw.relationshipType
                ):
                    actors[activity] += self._of(part, crm.P02_has_range)
        for activity, people in actors.items():
            if when := self._span_of([activity]):
                yield activity, people, [when]

    def _outside_life(self, node: Node, person: Node, dates: list[When]) -> Iterator[Observation]:
        birth, death = self._births.get(person), self._deaths.get(person)
        for date in dates:
            if birth and date.before(birth):
                life, said = birth, f"before one of the people in it was born in {birth.text}"
            elif death and death.before(date):
                life, said = death, f"after one of the people in it died in {death.text}"
            else:
                continue
            text = f"This is dated {date.text}, {said}. Correct one of the dates."
            yield _warning("lifetime", "A relationship lies outside a lifetime", node, text, person, date, life)
            return

    def _reversed(self) -> Iterator[Observation]:
        """Warns of time-spans that begin after they end, where no shape compares the two bounds.

        The shapes leave out years before 1 CE, bare years and mixed types, because engines disagree on those.
        """
        for span, (first, *_) in self._values[_BEGIN].items():
            for last in self._of(span, _END)[:1]:
                if _TIME_IN_THE_ERA.match(first) and _TIME_IN_THE_ERA.match(last):
                    continue
                begin, end = _day(first, 1, 1), _day(last, 12, 31)
                if begin and end and end < begin:
                    text = f"It begins in {_in_words(begin, begin)}, but ends in {_in_words(end, end)}. Swap the two."
                    seen = Observation("date-order", "warning", "A time-span begins after its end", span, text, first)
                    yield seen._replace(path=_BEGIN, quoted=((span, last),))


def cycle_warning(cycle: set[Node], parents: dict[Node, set[Node]]) -> Observation:
    first = min(cycle)
    text = (
        "This is recorded as its own ancestor. Remove one of the relationships in the circle, or reverse its direction."
    )
    cause = "An ancestry runs in a circle"
    return Observation("cycle", "warning", cause, first, text, min(parents[first] & cycle), named=tuple(sorted(cycle)))


def _warning(kind: str, cause: str, focus: Node, text: str, other: Node | None, *dates: When) -> Observation:
    evidence = tuple(statement for date in dates for statement in date.evidence)
    return Observation(kind, "warning", cause, focus, text, other, quoted=evidence, named=(other,) if other else ())
