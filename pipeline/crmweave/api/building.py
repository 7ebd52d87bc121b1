"""`build`."""

from contextlib import ExitStack
from functools import cached_property
from os import fspath
from typing import TYPE_CHECKING

from crmweave.api.parallel_build import Output, ParallelBuild
from crmweave.archive.model import Archive
from crmweave.archive.privacy import public_view
from crmweave.archive.settings import DEFAULT_BASE
from crmweave.export.formats import choose_format
from crmweave.export.output import spare_sources, whole_file
from crmweave.findings import Finding, InputError
from crmweave.inputs.reading import read_archive
from crmweave.mapping.inspection.unclassified import many_without_class
from crmweave.mapping.mapper import Mapper
from crmweave.rdf.inference import with_inferences
from crmweave.sources.location import Location
from crmweave.validation.engines import Engine
from crmweave.validation.report import Report, ValidationError, report_of, skipping

if TYPE_CHECKING:
    import rdflib

_DEFAULT_BASE_NOTICE = Finding(
    "base",
    "info",
    f"The IRIs (the web addresses of your items) start with {DEFAULT_BASE}, which is only a placeholder. Before you "
    'publish, give your own address with --base, or in crmweave.toml: base = "https://data.museum.example/"',
)


class Build:
    """What `build` made. The counts are those of the graph; `private_items` were left out of it."""

    def __init__(self, whole: Archive, shown: Archive, include_private: bool, infer: bool) -> None:
        self._archive, self._include_private, self._infer = shown, include_private, infer
        self.items: int = len(shown.items)
        self.relationships: int = len(shown.relationships)
        self.private_items: int = len(whole.items) - len(shown.items)
        self.triples: int = 0
        self.report: Report = report_of(whole.findings)

    def __repr__(self) -> str:
        return f"Build(items={self.items}, relationships={self.relationships}, triples={self.triples})"

    @cached_property
    def many_without_class(self) -> int:
        """How many items are only E1_CRM_Entity, if they are several and more than a tenth of all; else 0."""
        return many_without_class(self._archive)

    @cached_property
    def graph(self) -> "rdflib.Graph":
        """The graph, made when first asked for."""
        from crmweave.export.rdflib_graph import rdflib_graph

        blocks = Mapper(self._archive).blocks(self._include_private)
        return rdflib_graph(with_inferences(blocks) if self._infer else blocks)


def build(
    source: Location,
    output: Location | None = None,
    *,
    format: str | None = None,
    base: str | None = None,
    config: Location | None = None,
    include_private: bool = False,
    validate: bool = True,
    strict: bool = False,
    infer: bool = False,
    engine: Engine = "fast",
) -> Build:
    """Map `source` to CIDOC CRM, check it, and write it to `output` if that is given ("-" is standard output).

    `infer` adds superclasses, superproperties and inverses, which the checks do not see.
    Raises InputError if the source cannot be used and, with `strict`, ValidationError if it has violations.
    In both cases nothing is written.
    """
    if strict and not validate:
        raise InputError("A strict build must validate. Leave out --strict or --no-validate.")
    target = None if output is None else fspath(output)
    writer = choose_format(target or "-", format)
    spare_sources(target or "-", source)
    with ExitStack() as stack:
        file = stack.enter_context(whole_file(target)) if target is not None else None
        whole = read_archive(source, base, config)
        shown = whole if include_private else public_view(whole)
        if whole.settings.base == DEFAULT_BASE:
            whole.findings.append(_DEFAULT_BASE_NOTICE)
        result = Build(whole, shown, include_private, infer)
        checked = None
        if validate:
            from crmweave.validation.checking import Checking

            checked, finish = stack.enter_context(Checking(engine, include_private).started(whole))
        parallel_build = ParallelBuild(
            shown, Output(file, writer) if file else None, checked if shown is whole else None, infer
        )
        result.triples = parallel_build.run(include_private)
        if checked:
            if shown is not whole:
                ParallelBuild(whole, checked=checked).run(label="Checking")
            result.report = skipping(finish(), whole.settings.skip_checks)
        if strict and not result.report.conforms:
            raise ValidationError(result.report)
    return result
