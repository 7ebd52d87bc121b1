"""Runs every check on a graph, and gathers the report."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial

from crmweave.archive.ancestries import joined_types
from crmweave.archive.known_names import meaning_of
from crmweave.archive.model import Archive
from crmweave.export.temporary_files import private_folder
from crmweave.export.turtle import prefix_lines
from crmweave.findings import Finding, InputError
from crmweave.forks import meanwhile
from crmweave.mapping.iris import Iris
from crmweave.mapping.mapper import Mapper
from crmweave.rdf.terms import PREFIXES, Block, Node
from crmweave.rule_shapes.shapes import RuleShapes
from crmweave.validation import crm, plausibility, rule_summary
from crmweave.validation.archive_findings import archive_findings
from crmweave.validation.cycles import cycles
from crmweave.validation.engines import ENGINES, Engine, Result, Run, ShapesError
from crmweave.validation.graph_file import GraphFile, graph_file
from crmweave.validation.graph_index import GraphIndex
from crmweave.validation.locator import Locator
from crmweave.validation.observations import Observation
from crmweave.validation.rdf_input import RdfInput
from crmweave.validation.redaction import findings_from
from crmweave.validation.report import Report, report_of
from crmweave.validation.rule_findings import rule_findings
from crmweave.validation.user_shapes import Outcome, UserShapes
from crmweave.words import listed, quoted

_ITEMS_FOR_A_FORK = 3000
_WATCHED = {*crm.WATCHED, *plausibility.WATCHED}
_RULES = "Relationship rules"
_OF_THE_LIVING = {"chin", "residence", "membership", "ownership", "use", "participation"}
_Counts = dict[str, int]


def graph_to_check() -> AbstractContextManager[GraphFile]:
    return graph_file(_WATCHED)


def all_shapes(archive: Archive | None, graph: GraphFile | None = None) -> str:
    """As Turtle, for any SHACL engine."""
    rules = RuleShapes(archive.types.values(), archive.settings.base).turtle() if archive else ""
    return f"{prefix_lines()}{rules}\n{crm.standard_shapes()}{crm.term_shapes(graph) if graph else ''}"


@dataclass
class Checking:
    """How to check. `reveal` lets messages show private titles and values."""

    engine: Engine = "fast"
    reveal: bool = False
    user_shapes: UserShapes | None = None

    def __post_init__(self) -> None:
        if self.engine not in ENGINES:
            raise InputError(f"{quoted(self.engine)} is not an engine. Choose {listed(ENGINES, 'or')}.")

    @contextmanager
    def started(self, archive: Archive) -> Iterator[tuple[GraphIndex, Callable[[], Report]]]:
        """Gives a graph to fill with the archive's blocks, and a function that then gives the report.

        The report is the one that `report` would give, but the whole graph is kept only if it is needed.
        """
        if self.user_shapes or self.engine != "fast":
            with graph_to_check() as whole:
                yield whole, lambda: self.report(whole, archive)
            return
        rules = _rules_of(archive)
        with private_folder() as folder, self._archive_findings(archive) as of_archive:
            summary = crm.GraphSummary(folder, {*_WATCHED, *rule_summary.watched(rules)})
            yield summary, lambda: self._report_on_summary(summary, archive, rules, of_archive)

    def _report_on_summary(
        self, summary: crm.GraphSummary, archive: Archive, rules: RuleShapes, of_archive: Callable[[], list[Finding]]
    ) -> Report:
        def broken_rules() -> list[Finding]:
            results = rule_summary.rule_results(summary, rules, self.run_on(rules))
            return list(rule_findings(archive, rules, results, self.run_on(rules), self.reveal))

        findings, seen = of_archive(), []
        with meanwhile(broken_rules, _is_large(archive)) as of_rules:
            if (part := summary.part_to_check(partial(_run_on_blocks, self.engine))) != []:
                with graph_to_check() as graph:
                    graph.fill([part] if part else Mapper(archive).blocks(label="Checking"))
                    results = _run(self.engine, graph, crm.standard_shapes() + crm.term_shapes(graph))
                    seen = crm.observations(results, graph)
            outcome = _with_lives(Outcome(seen, findings, {}), summary, archive, ())
            outcome.findings.extend(of_rules())
        return self._gathered(outcome, summary, archive, None, {})

    def report(self, graph: GraphFile, archive: Archive | None, files: RdfInput | None = None) -> Report:
        """`archive` is what the graph was built from, if crmweave built it; `files` is where it was read from."""
        if self.user_shapes and self.user_shapes.alone:
            seen, findings, checked = self.user_shapes.check(graph, self.engine)
            findings += findings_from(seen, graph, archive, Locator(files.files, seen) if files else None, self.reveal)
            return report_of(findings, checked)
        rules, forks = _rules_of(archive), bool(files) and _is_large(archive)
        # These checks need nothing from the engine, so another core can do them meanwhile.
        with (
            self._archive_findings(archive) as of_archive,
            meanwhile(lambda: crm.beyond_shapes(graph) if files else ([], [], {}), forks) as rest,
        ):
            results = self._results(graph, rules)
            findings, (misfits, beyond, unchecked) = of_archive(), rest()
        of_crm = [result for result in results if result.shape not in rules.checks]
        if archive:
            broken = [result for result in results if result.shape in rules.checks]
            findings += rule_findings(archive, rules, broken, self.run_on(rules), self.reveal)
        outcome = Outcome([*crm.observations([*of_crm, *misfits], graph), *beyond], findings, {})
        outcome = _with_lives(outcome, graph, archive, files.observations if files else ())
        if self.user_shapes:
            own = self.user_shapes.check(graph, self.engine)
            outcome = Outcome(outcome.seen + own.seen, findings + own.findings, outcome.checked | own.checked)
        return self._gathered(outcome, graph, archive, files, unchecked)

    def _archive_findings(self, archive: Archive | None) -> AbstractContextManager[Callable[[], list[Finding]]]:
        return meanwhile(lambda: list(archive_findings(archive, self.reveal)) if archive else [], _is_large(archive))

    def _gathered(
        self, outcome: Outcome, graph: GraphIndex, archive: Archive | None, files: RdfInput | None, unchecked: _Counts
    ) -> Report:
        seen, findings = outcome.seen, [*(archive.findings if archive else ()), *outcome.findings]
        if not any(outcome.checked.values()) or (archive and not archive.items):
            findings.append(_nothing_checked(graph, archive))
        findings += findings_from(seen, graph, archive, Locator(files.files, seen) if files else None, self.reveal)
        return report_of(findings, outcome.checked, unchecked)

    def _results(self, graph: GraphFile, rules: RuleShapes) -> list[Result]:
        standard = crm.standard_shapes() + crm.term_shapes(graph)
        if rules.needs_backtracking and self.engine != "pyshacl":
            return _run("pyshacl", graph, rules.turtle()) + _run(self.engine, graph, standard)
        return _run(self.engine, graph, rules.turtle() + standard)

    def run_on(self, rules: RuleShapes) -> Run:
        return partial(_run_on_blocks, "pyshacl" if rules.needs_backtracking else self.engine)


def _is_large(archive: Archive | None) -> bool:
    return archive is not None and len(archive.items) >= _ITEMS_FOR_A_FORK


def _rules_of(archive: Archive | None) -> RuleShapes:
    return RuleShapes(archive.types.values() if archive else (), archive.settings.base if archive else "")


def _with_lives(outcome: Outcome, graph: GraphIndex, archive: Archive | None, more: Iterable[Observation]) -> Outcome:
    """Adds the warnings that are not from shapes, and the counts of what was checked."""
    lives = plausibility.Lives(graph)
    # A bound that a shape has already reported is not reported again.
    faulty = {observation.focus for observation in outcome.seen if observation.kind.startswith("date-")}
    others = [*more, *lives.observations(_lifelong_types(archive))]
    seen = outcome.seen + [o for o in others if not (o.focus in faulty and o.kind in ("literal", "date-order"))]
    checked = crm.checked(graph) | {plausibility.FAMILY: lives.count}
    if archive:
        seen += list(_hierarchy_cycles(archive, seen))
        ruled = (r for r in archive.relationships if r.type.source_rule or r.type.target_rule)
        checked = {_RULES: len({end for r in ruled for end in (r.source, r.target)})} | checked
    return Outcome(seen, outcome.findings, checked)


def _run_on_blocks(engine: Engine, blocks: Iterable[Block], shapes: str) -> list[Result]:
    with graph_file() as graph:
        return _run(engine, graph.fill(blocks), shapes)


def _run(engine: Engine, graph: GraphFile, shapes: str) -> list[Result]:
    try:
        return ENGINES[engine](graph, prefix_lines() + shapes)
    except ShapesError as error:
        other = "pyshacl" if engine == "fast" else "fast"
        raise InputError(f"The SHACL engine cannot check this graph: {error}. Try --engine {other}.") from None


def _lifelong_types(archive: Archive | None) -> set[Node]:
    if archive is None:
        return set()
    iris, choices = Iris(archive.settings.base), archive.settings.relationships
    types = archive.types.values()
    return {iris.relation(t.id) for t in types if _OF_THE_LIVING.intersection(meaning_of(t, choices).patterns)}


def _hierarchy_cycles(archive: Archive, seen: Sequence[Observation]) -> Iterator[Observation]:
    """A type with an ancestry need not be about parents: a town cannot lie within itself either."""
    iris, known = (
        Iris(archive.settings.base),
        {observation.named for observation in seen if observation.kind == "cycle"},
    )
    joining = joined_types(archive)
    for type_ in (type_ for type_ in archive.types.values() if type_.ancestry and not type_.bidirectional):
        forward = {type_.id: True} | {other.id: way for other, (family, way) in joining.items() if family is type_}
        links: dict[Node, set[Node]] = {}
        for source, kind, target, _, _ in archive.relationships:
            if kind.id in forward and source != target:
                lower, upper = (source, target) if forward[kind.id] else (target, source)
                links.setdefault(iris.item(lower), set()).add(iris.item(upper))
        warnings = (plausibility.cycle_warning(cycle, links) for cycle in cycles(links))
        yield from (warning for warning in warnings if warning.named not in known)


def _nothing_checked(graph: GraphIndex, archive: Archive | None) -> Finding:
    if archive or not graph.predicates:
        reason = "the archive has no items" if archive else "the graph is empty"
    else:
        terms = [*graph.instances, *graph.predicates]
        namespaces = Counter(re.sub(r"[^/#:]*$", "", term[1:-1]) for term in terms if term[0] == "<")
        reason = (
            f"the graph has no node with a class of CIDOC CRM ({PREFIXES['crm']}). "
            f"Its terms are from {listed(name for name, _ in namespaces.most_common(4))}"
        )
    return Finding("nothing-checked", "violation", f"Nothing was checked: {reason}.")
