"""Finds the part of a graph that can fail the shipped shapes, by running them on one example of each case in it.

A shape gives the same verdict on any two nodes that look alike to it. A million productions with the same class and
the same links are thus one case. Dates are what an archive's data can make wrong, so the time-spans of a failed case
are picked out. If any other example fails, the whole graph must be checked.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import chain, compress, repeat
from operator import itemgetter
from pathlib import Path
from typing import IO, Self
from urllib.parse import quote

from crmweave.rdf.ontology import CLASSES, FACTS, crm
from crmweave.rdf.terms import LABEL, TYPE, Block, Node, Triple, rdfs
from crmweave.validation.columns import repeated_nodes
from crmweave.validation.crm.domains_and_ranges import BEGIN, BOUNDS, END, takes_literal
from crmweave.validation.crm.shapes import misuses, shipped_shapes, standard_shapes
from crmweave.validation.engines import Run
from crmweave.validation.graph_index import SUBJECT, VALUE, Classes, GraphIndex

WATCHED = (crm.P14_carried_out_by, crm.P14i_performed, crm.P14_1_in_the_role_of)

_ALONE: dict[Node, Classes] = {crm_class: (crm_class,) for crm_class in CLASSES.values()}
_TEXT = '"2000"'  # stands for any literal; as a date it is well formed
_NODE = "<urn:case:node>"  # has no class, and so fits anywhere
_FIRST = itemgetter(0)
_Values = dict[Node, list[Node]]  # by subject


class GraphSummary(GraphIndex):
    """Keeps no whole triples. It records which classes of node stand at each end of each CRM property."""

    def __init__(self, folder: Path, watched: Collection[Node]) -> None:
        super().__init__(folder, watched)
        # By property and end, 0 or 2. A node that its batch gives one CRM class is recorded as that class, in a tuple.
        self._ends: dict[tuple[Node, int], set[Node | Classes]] = defaultdict(set)

    def _record(self, batch: Block, file: IO[bytes]) -> dict[Node, list[Triple]]:
        by_predicate = super()._record(batch, file)
        known = _single_classes(by_predicate.get(TYPE, [])).get
        for predicate in by_predicate.keys() & FACTS.keys():
            subjects, values = list(map(SUBJECT, by_predicate[predicate])), list(map(VALUE, by_predicate[predicate]))
            if '"' in (starts := set(map(_FIRST, values))):
                values = [_TEXT, *(value for value in values if value[0] != '"')] if len(starts) > 1 else [_TEXT]
            self._ends[predicate, 0].update(map(known, subjects, subjects))
            self._ends[predicate, 2].update(map(known, values, values))
        return by_predicate

    def absorb(self, part: Self) -> None:
        super().absorb(part)
        for end, nodes in part._ends.items():
            self._ends[end] |= nodes

    def part_to_check(self, run: Run) -> Block | None:
        """Triples on which the shipped shapes give the same results as on the whole graph. None if that takes all."""
        if self.links[rdfs.subClassOf] or misuses(self):
            return None
        if run([list(self._class_cases())], shipped_shapes("crm.ttl")):
            return None
        if (roles := _role_cases(self)) and run([roles], standard_shapes()):
            return None
        spans = _doubtful_spans(self, run)
        return [(span, bound, date) for bound in BOUNDS for span, date in self.links[bound].of(spans)]

    def _class_cases(self) -> Iterator[Triple]:
        """For domains, ranges and disjoint classes.

        A node that fits by one of its CRM classes still fits when a later batch gives it more. So only disjointness
        needs all the classes of such a node.
        """
        pending = {node for nodes in self._ends.values() for node in nodes if isinstance(node, str)}
        classes = self.classes_of(pending.union(repeated_nodes(self.instances.values())))
        for each in {*classes.values(), *((crm_class,) for crm_class in self.instances)}:
            yield from _typed(_example(each), each)
        for (predicate, end), nodes in self._ends.items():
            if _TEXT in nodes:
                yield _NODE, predicate, _TEXT
            other = _TEXT if takes_literal(predicate) else _NODE
            for each in {classes.get(node, ()) if isinstance(node, str) else node for node in nodes - {_TEXT}}:
                yield (_NODE, predicate, _example(each)) if end else (_example(each), predicate, other)


def _single_classes(typings: list[Triple]) -> dict[Node, Classes]:
    found = {node: _ALONE[crm_class] for node, _, crm_class in typings if crm_class in _ALONE}
    if len(found) < len(typings):
        for node, count in Counter(map(SUBJECT, typings)).items():
            if count > 1:
                found.pop(node, None)
    return found


def _example(classes: Classes, number: int = 0) -> Node:
    """A node that stands for all which have just these classes."""
    return f"<urn:case:{number}:{quote(''.join(classes), safe='')}>"


def _typed(node: Node, classes: Classes) -> Iterator[Triple]:
    return ((node, TYPE, crm_class) for crm_class in classes)


def _doubtful_spans(graph: GraphIndex, run: Run) -> set[Node]:
    """Those with two begins, or with a date or a pair of a begin and an end whose example fails."""
    begins, ends = dict(graph.links[BEGIN]), graph.links[END]

    def pairs() -> Iterator[tuple[Node | None, Node]]:
        return zip(map(begins.get, ends.subjects), ends.values, strict=True)

    cases: list[dict[Node, Node]] = [{bound: date} for bound in BOUNDS for date in set(graph.links[bound].values)]
    cases += ({BEGIN: begin, END: end} for begin, end in set(pairs()) if begin)
    examples = {f"<urn:case:{number}>": case for number, case in enumerate(cases)}
    triples = [(span, *fact) for span, case in examples.items() for fact in case.items()]
    failed = [examples[result.focus] for result in run([triples], shipped_shapes("crm.ttl"))] if triples else []
    dates = {date for case in failed if len(case) == 1 for date in case.values()}
    spans = {span for bound in BOUNDS for _, span in graph.links[bound].inverse().of(dates)}
    if misordered := {(case[BEGIN], case[END]) for case in failed if len(case) == 2}:
        spans.update(compress(ends.subjects, map(misordered.__contains__, pairs())))
    if len(begins) < len(graph.links[BEGIN]):
        spans.update(span for span, date in graph.links[BEGIN] if begins[span] != date)
    return spans


def _role_cases(graph: GraphIndex) -> Block:
    domains, ranges = graph.values(crm.P01_has_domain), graph.values(crm.P02_has_range)
    return [*_part_cases(graph, domains, ranges), *_activity_cases(graph, domains, ranges)]


def _part_cases(graph: GraphIndex, domains: _Values, ranges: _Values) -> Iterator[Triple]:
    """A PC14 is known by the classes of its activities and of its actors, and by whether it has a role."""
    parts = graph.instances.get(crm.PC14_carried_out_by, ())
    roleless = set(parts).difference(graph.links[crm.P14_1_in_the_role_of].subjects)
    classes = _classes_among(graph, domains, ranges)
    cases = {(part in roleless, classes(domains.get(part, ())), classes(ranges.get(part, ()))) for part in parts}
    for number, (has_no_role, of_activities, of_actors) in enumerate(cases):
        part = f"<urn:case:part:{number}>"
        yield part, TYPE, crm.PC14_carried_out_by
        if not has_no_role:
            yield part, crm.P14_1_in_the_role_of, _NODE
        yield from _linked(part, crm.P01_has_domain, of_activities)
        yield from _linked(part, crm.P02_has_range, of_actors)


def _activity_cases(graph: GraphIndex, domains: _Values, ranges: _Values) -> Iterator[Triple]:
    """An E7 is known by its types, and by the classes of its actors. Types keep their own types and their labels."""
    activities = set(graph.instances.get(crm.E7_Activity, ()))
    types = graph.values(crm.P2_has_type, activities)  # one with no type is no relationship, and passes
    actors = graph.values(crm.P14_carried_out_by, types)
    for part, own in domains.items():
        for activity in own:
            actors.setdefault(activity, []).extend(ranges.get(part, ()))
    classes_of = _classes_among(graph, actors)
    cases = {(tuple(own), classes_of(dict.fromkeys(actors.get(each, ())))) for each, own in types.items()}
    for number, (own_types, classes) in enumerate(cases):
        activity, part = f"<urn:case:activity:{number}>", f"<urn:case:activity:{number}:part>"
        yield activity, TYPE, crm.E7_Activity
        yield from ((activity, crm.P2_has_type, type_) for type_ in own_types)
        yield activity, crm.P01i_is_domain_of, part
        yield from _linked(part, crm.P02_has_range, classes)
    used = {type_ for own in types.values() for type_ in own}
    for type_, kinds in graph.values(crm.P2_has_type, used).items():
        yield from ((type_, crm.P2_has_type, kind) for kind in kinds)
        used.update(kinds)
    yield from ((type_, LABEL, label) for type_, label in graph.links[LABEL].of(used))


def _classes_among(graph: GraphIndex, *tables: _Values) -> Callable[[Iterable[Node]], tuple[Classes, ...]]:
    """A function that gives the classes of each of some nodes, which must be values in these tables."""
    classes = graph.classes_of(set(chain.from_iterable(own for table in tables for own in table.values())))
    return lambda nodes: tuple(map(classes.get, nodes, repeat(())))


def _linked(node: Node, link: Node, values: Iterable[Classes]) -> Iterator[Triple]:
    for number, classes in enumerate(values):
        yield node, link, _example(classes, number)
        yield from _typed(_example(classes, number), classes)
