"""Warnings about implausible dates in people's lives.

These are not shapes: SHACL Core cannot compare the dates of two nodes while allowing for "circa" or for BCE.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import chain, product
from typing import NamedTuple

from crmweave.archive.kinship_roles import not_by_birth
from crmweave.dates import Day
from crmweave.mapping.time_spans import moment
from crmweave.rdf.ontology import INVERSES, crm
from crmweave.rdf.terms import Node, cw, split_literal
from crmweave.validation.crm.own_datatypes import has_own_datatype
from crmweave.validation.cycles import cycles
from crmweave.validation.graph_index import GraphIndex
from crmweave.validation.observations import Observation

FAMILY = "Lives and ancestries"
_SLACK = 25  # years, to either side of a date that has a qualifier
_DATE = re.compile(r'"(-?\d{4,9})(?:-(\d\d)(?:-(\d\d))?)?(?![\d:])')
_TIME_IN_THE_ERA = re.compile(r'"(?!0000)\d{4}-\d\d-\d\dT')

_BOTH_WAYS = (
    *(crm.P152_has_parent, crm.P96_by_mother, crm.P97_from_father, crm.P98_brought_into_life, crm.P100_was_death_of),
    *(crm.P4_has_time_span, crm.P01_has_domain, crm.P02_has_range, crm.P2_has_type),
)
_BEGIN, _END = crm.P82a_begin_of_the_begin, crm.P82b_end_of_the_end
_QUALIFIERS = (crm.P79_beginning_is_qualified_by, crm.P80_end_is_qualified_by)
_AS_TYPED = ((cw.begin, cw.beginQualifier), (cw.end, cw.endQualifier))
WATCHED = (
    *(*_BOTH_WAYS, *map(INVERSES.__getitem__, _BOTH_WAYS), _BEGIN, _END, *_QUALIFIERS),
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


class _Spans:
    """The time-spans of some events."""

    def __init__(self, graph: GraphIndex, events: Collection[Node]) -> None:
        self._spans = graph.values(crm.P4_has_time_span, events)
        spans = {span for own in self._spans.values() for span in own}
        self._bounds = [graph.values(bound, spans) for bound in (_BEGIN, _END)]
        self._qualified = {span for qualifier in _QUALIFIERS for span, _ in graph.links[qualifier].of(spans)}

    def of(self, events: Iterable[Node]) -> When | None:
        spans = [span for event in events for span in self._spans.get(event, ())]
        begins, ends = ([(span, term) for span in spans for term in each.get(span, ())] for each in self._bounds)
        earliest = min(filter(None, (_day(term, 1, 1) for _, term in begins)), default=None)
        latest = max(filter(None, (_day(term, 12, 31) for _, term in ends)), default=None)
        if not (earliest or latest) or (earliest and latest and latest < earliest):
            return None
        return _when(earliest, latest, self._qualified.isdisjoint(spans), _in_words(earliest, latest), begins + ends)


def _dated(people: dict[Node, list[Node]], spans: _Spans) -> dict[Node, When]:
    """`people` are those of each birth, or of each death."""
    events: dict[Node, list[Node]] = defaultdict(list)
    for event, own in people.items():
        for person in own:
            events[person].append(event)
    return {person: when for person, own in events.items() if (when := spans.of(own))}


class Lives:
    """Reads from the graph only what is said of the nodes that have dates to compare."""

    def __init__(self, graph: GraphIndex) -> None:
        self._graph = graph
        self._born = graph.values(crm.P98_brought_into_life)
        died = graph.values(crm.P100_was_death_of)
        spans = _Spans(graph, {*self._born, *died})
        self._births, self._deaths = _dated(self._born, spans), _dated(died, spans)
        self._parents: dict[Node, set[Node]] = defaultdict(set)
        for child, parent in chain(graph.both_ways(crm.P152_has_parent), self._on_births()):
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

    def _families(self) -> Iterator[Observation]:
        for cycle in cycles(self._parents):
            yield cycle_warning(cycle, self._parents)
        others = self._not_by_birth() if self._parents else set()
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
        columns = [self._graph.links[predicate] for predicate in (cw.sourceRole, cw.targetRole)]
        roles = {role for column in columns for role in set(column.values) if not_by_birth(split_literal(role)[0])}
        records = {record for column in columns for _, record in column.inverse().of(roles)}
        pairs = set(map(frozenset, self._ends(records).values()))
        return pairs - {frozenset(pair) for pair in self._on_births()} if pairs else pairs

    def _ends(self, records: Collection[Node]) -> dict[Node, list[Node]]:
        sources, targets = self._graph.values(cw.source, records), self._graph.values(cw.target, records)
        return {record: sources.get(record, []) + targets.get(record, []) for record in records}

    def _on_births(self) -> Iterator[tuple[Node, Node]]:
        """Each child, with a mother or father whom the birth names."""
        for predicate in (crm.P96_by_mother, crm.P97_from_father):
            for birth, parents in self._graph.values(predicate).items():
                yield from product(self._born.get(birth, ()), parents)

    def _recorded(self, types: Collection[Node]) -> Iterator[tuple[Node, list[Node], list[When]]]:
        """The relationships of these types in a graph that crmweave built, with their dates.

        Such a graph keeps Begin and End as typed, which says more than a time-span's outer bounds.
        """
        graph = self._graph
        dated = {record for date, _ in _AS_TYPED for record in graph.links[date].subjects}
        records = {record for record, kinds in graph.values(cw.relationshipType, dated).items() if kinds[0] in types}
        typed = [(graph.values(date, records), graph.values(qualifier, records)) for date, qualifier in _AS_TYPED]
        for record, people in self._ends(records).items():
            dates = []
            for terms, qualifiers in typed:
                for term in terms.get(record, ()):
                    words = " ".join(split_literal(word)[0] for word in qualifiers.get(record, ()))
                    if span := moment(split_literal(term)[0], words, None):
                        sure = not (span.begin_qualifier or span.end_qualifier)
                        dates.append(_when(span.begin, span.end, sure, span.text, [(record, term)]))
            yield record, people, dates

    def _activities(self) -> Iterator[tuple[Node, list[Node], list[When]]]:
        """CHIN relationships that have no record, known by a type that has a type of its own."""
        graph = self._graph
        by_record = {f"{each[:-1]}/record>": each for each in graph.both_ways(crm.P01_has_domain).values}
        for record, _ in graph.links[cw.relationshipType].of(by_record):
            by_record.pop(record, None)
        types = graph.values(crm.P2_has_type, set(by_record.values()))
        typed = graph.values(crm.P2_has_type, {kind for kinds in types.values() for kind in kinds})
        parts = graph.values(crm.P01i_is_domain_of, {each for each, kinds in types.items() if typed.keys() & kinds})
        actors = graph.values(crm.P02_has_range, {part for own in parts.values() for part in own})
        spans = _Spans(graph, parts)
        for activity, own in parts.items():
            if when := spans.of([activity]):
                yield activity, [actor for part in own for actor in actors.get(part, ())], [when]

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
        columns = [self._graph.links[bound].inverse() for bound in (_BEGIN, _END)]
        odd = {date for column in columns for date in set(column.subjects) if not _TIME_IN_THE_ERA.match(date)}
        spans = {span for column in columns for _, span in column.of(odd)}
        ends = self._graph.values(_END, spans)
        for span, (first, *_) in self._graph.values(_BEGIN, spans).items():
            for last in ends.get(span, [])[:1]:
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
