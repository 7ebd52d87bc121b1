"""Validates an archive's graph against all its shapes."""

from collections.abc import Iterable
from pathlib import Path

from crmweave.archive.model import Archive
from crmweave.export.turtle import prefix_lines
from crmweave.findings import Finding, InputError
from crmweave.rdf.terms import Block
from crmweave.rules.shapes import RuleShapes
from crmweave.shipped import shipped
from crmweave.validation.archive_findings import archive_findings
from crmweave.validation.engines import ENGINES, Engine, Result
from crmweave.validation.report import Report, report_of
from crmweave.validation.rule_findings import rule_findings
from crmweave.validation.scratch import fill, scratch_file
from crmweave.words import listed, quoted


def all_shapes(archive: Archive) -> str:
    """As Turtle, for any SHACL engine."""
    return _with_shipped(RuleShapes(archive.types.values(), archive.settings.base))


def _with_shipped(rules: RuleShapes) -> str:
    lines = shipped("shapes/relationship-pattern.ttl").read_text(encoding="utf-8").splitlines(keepends=True)
    return prefix_lines() + rules.turtle() + "\n" + "".join(line for line in lines if not line.startswith("@prefix"))


def check_archive(archive: Archive, graph: Path, engine: Engine, reveal: bool) -> Report:
    """`graph` holds the whole archive as N-Triples. `reveal` lets messages show private titles and values."""
    if engine not in ENGINES:
        raise InputError(f"{quoted(engine)} is not an engine. Choose {listed(ENGINES, 'or')}.")
    rules = RuleShapes(archive.types.values(), archive.settings.base)
    validate = ENGINES["pyshacl" if rules.needs_backtracking else engine]

    def run(blocks: Iterable[Block], shapes: str) -> list[Result]:
        with scratch_file() as path:
            return validate(fill(path, blocks), prefix_lines() + shapes)

    results = validate(graph, _with_shipped(rules))
    return report_of(
        [
            *archive.findings,
            *archive_findings(archive, reveal),
            *rule_findings(archive, rules, [r for r in results if r.shape in rules.checks], run, reveal),
            *(
                Finding("pattern", r.severity, f"{r.focus}: {r.message}", None, {"focus": r.focus[1:-1]})
                for r in results
                if r.shape not in rules.checks
            ),
        ]
    )
