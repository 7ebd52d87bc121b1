"""Runs the rule shapes on one example of each case, and gives each result to every relationship of that case.

The shapes read an item's classes and some fields of its record. Items that agree in these are of one kind, and the
relationships of one type between two kinds are one case.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, count, repeat

from crmweave.rdf.ontology import crm
from crmweave.rdf.terms import TYPE, Block, Node, cw
from crmweave.rule_shapes.shapes import RuleShapes
from crmweave.validation.engines import Result, Run
from crmweave.validation.graph_index import GraphIndex

_RECORD = crm.P70i_is_documented_in
_ITSELF = -1  # in the place of the target's kind


def watched(rules: RuleShapes) -> set[Node]:
    return {*rules.relations, *rules.fields, *((_RECORD, cw.possibleClass) if rules.rules else ())}


def rule_results(graph: GraphIndex, rules: RuleShapes, run: Run) -> list[Result]:
    """The same results as the engine gives on the whole graph."""
    kinds = _Kinds(graph, rules)
    examples: Block = []
    cases: dict[tuple[Node, Node], tuple[int, int]] = {}
    for relation in rules.relations:
        for case in {kinds.of_link(*link) for link in graph.links[relation]}:
            # Each end has its own copy of a kind, or a link between two items of one kind would be a loop.
            source = kinds.example("source" if case[1] != _ITSELF else "both", case[0], examples)
            target = kinds.example("target", case[1], examples) if case[1] != _ITSELF else source
            examples.append((source, relation, target))
            cases[source, target] = cases[target, source] = case
    failed: dict[Node, dict[tuple[int, int], list[Result]]] = defaultdict(lambda: defaultdict(list))
    for result in run([examples], rules.turtle()) if examples else ():
        failed[rules.relation_of(result.shape)][cases[result.focus, result.value or result.focus]].append(result)
    return [
        _moved(result, *link, from_target=rules.checks[result.shape].end == "source")
        for relation, results in failed.items()
        for link in dict.fromkeys(link for link in graph.links[relation] if kinds.of_link(*link) in results)
        for result in results[kinds.of_link(*link)]
    ]


def _moved(result: Result, source: Node, target: Node, from_target: bool) -> Result:
    focus, value = (target, source) if from_target else (source, target)
    return result._replace(focus=focus, value=result.value and value)


class _Kinds:
    """Numbers the kinds. 0 is a node of which nothing is said, and any other is an earlier kind with one more fact."""

    def __init__(self, graph: GraphIndex, rules: RuleShapes) -> None:
        self._numbers: dict[tuple[int, Node, Node | int], int] = defaultdict(count(1).__next__)
        self._items: dict[Node, int] = {}
        self._described: set[Node] = set()
        if rules.rules:
            self._read(graph, rules)
        self._steps = list(self._numbers)

    def _read(self, graph: GraphIndex, rules: RuleShapes) -> None:
        ruled = {rules.relation_of(shape) for shape, check in rules.checks.items() if check.end}
        ends = set(chain.from_iterable(chain(graph.links[each].subjects, graph.links[each].values) for each in ruled))
        if rules.tests_classes:
            for crm_class, nodes in sorted(graph.instances.items()):
                self._add(self._items, TYPE, zip(ends.intersection(nodes), repeat(crm_class)))
            self._add(self._items, cw.possibleClass, graph.links[cw.possibleClass].of(ends))
        records: dict[Node, int] = {}
        for field in rules.fields:
            self._add(records, field, graph.links[field])
        if records:
            documented = graph.links[_RECORD].of(ends)
            self._add(self._items, _RECORD, ((item, records.get(record, 0)) for item, record in documented))

    def _add(self, kinds: dict[Node, int], predicate: Node, facts: Iterable[tuple[Node, Node | int]]) -> None:
        numbers, kind_of = self._numbers, kinds.get
        for node, value in facts:
            kinds[node] = numbers[kind_of(node, 0), predicate, value]

    def of_link(self, source: Node, target: Node) -> tuple[int, int]:
        return self._items.get(source, 0), _ITSELF if source == target else self._items.get(target, 0)

    def example(self, use: str, kind: int, triples: Block) -> Node:
        """A node of this kind. Its facts are added to `triples` the first time that it is asked for."""
        node = f"<urn:case:{use}:{kind}>"
        if node not in self._described:
            self._described.add(node)
            for predicate, value in self._facts(kind):
                triples.append(
                    (node, predicate, value if isinstance(value, str) else self.example("record", value, triples))
                )
        return node

    def _facts(self, kind: int) -> Iterator[tuple[Node, Node | int]]:
        while kind:
            kind, predicate, value = self._steps[kind - 1]
            yield predicate, value
