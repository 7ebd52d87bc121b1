"""`validate` and `shapes`."""

from collections.abc import Sequence
from dataclasses import replace
from os import fspath
from pathlib import Path
from typing import TYPE_CHECKING

import pyoxigraph

from crmweave.api.parallel_build import ParallelBuild
from crmweave.archive.privacy import public_view
from crmweave.archive.settings import DEFAULT_BASE
from crmweave.export.formats import TURTLE, choose_format
from crmweave.export.output import spare_sources, whole_file, write_text
from crmweave.findings import SEVERITIES, InputError, Severity
from crmweave.inputs.reading import read_archive
from crmweave.inputs.source import Source
from crmweave.sources.location import Location
from crmweave.validation.checking import Checking, all_shapes, graph_to_check
from crmweave.validation.engines import Engine
from crmweave.validation.rdf_sources import exported_archive, rdf_input_of
from crmweave.validation.report import Report, skipping
from crmweave.validation.skipped_checks import checks_named, checks_set_off
from crmweave.validation.user_shapes import UserShapes
from crmweave.words import listed, quoted

if TYPE_CHECKING:
    import rdflib


def validate(
    source: Location,
    *more_sources: Location,
    shapes: Location | Sequence[Location] = (),
    shapes_only: bool = False,
    fail_on: Severity = "violation",
    skip: str | Sequence[str] = (),
    baseline: Location | None = None,
    write_baseline: Location | None = None,
    base: str | None = None,
    config: Location | None = None,
    include_private: bool = False,
    engine: Engine = "fast",
) -> Report:
    """Check an archive, or RDF files and folders of them taken as one graph.

    `shapes` are files or folders of your own shapes. `shapes_only` runs them alone, on the graph as it is written.
    Private items are always checked; their titles and values are shown only with `include_private`.
    `skip` names checks to switch off, besides those in the setting `skip_checks`.
    Findings that are in `baseline` are accepted, and left out. `write_baseline` accepts all of today's.
    """
    if fail_on not in SEVERITIES:
        raise InputError(f"{quoted(fail_on)} is not a severity. Choose {listed(SEVERITIES, 'or')}.")
    off = checks_named(skip)
    own = [
        Path(file) for file in (shapes if isinstance(shapes, Sequence) and not isinstance(shapes, str) else [shapes])
    ]
    user_shapes = UserShapes(own, shapes_only) if own else None
    checking = Checking(engine, include_private, user_shapes)
    if shapes_only and not own:
        raise InputError("--shapes-only has no shapes to run. Name them with --shapes.")
    given = Source(source)
    files = rdf_input_of([given, *map(Source, more_sources)], user_shapes.files if user_shapes else ())
    if files:
        off += checks_set_off(config)
        files.renames_erlangen = not shapes_only
        with graph_to_check() as graph:
            report = checking.report(graph.fill(files.blocks()), exported_archive(graph, files), files)
    else:
        archive = read_archive(given, base, config)
        off += archive.settings.skip_checks
        with checking.started(archive) as (checked, finish):
            ParallelBuild(archive, checked=checked).run(label="Checking")
            report = finish()
    report = skipping(report, off)
    if accepted := write_baseline or baseline:
        from crmweave.validation import baseline as baselines

        if write_baseline:
            baselines.write_baseline(report, Path(write_baseline))
        report = baselines.without_accepted(report, Path(accepted))
    return replace(report, fail_on=fail_on)


def shapes(
    source: Location,
    output: Location | None = None,
    *,
    format: str | None = None,
    base: str | None = None,
    config: Location | None = None,
    include_private: bool = False,
) -> "rdflib.Graph":
    """All SHACL shapes that `validate` uses, also written to `output` if that is given ("-" is standard output)."""
    from crmweave.export.rdflib_graph import rdflib_graph

    given = Source(source)
    if files := rdf_input_of([given], ()):
        with graph_to_check() as graph:
            archive = exported_archive(graph.fill(files.blocks()), files)
            text = all_shapes(archive, graph)
    else:
        archive = read_archive(given, base, config)
        text = all_shapes(archive if include_private else public_view(archive))
    quads = pyoxigraph.parse(text, pyoxigraph.RdfFormat.TURTLE)
    block = [(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads]
    if output is not None:
        writer = choose_format(fspath(output), format)
        spare_sources(fspath(output), source)
        with whole_file(fspath(output)) as file:
            base = archive.settings.base if archive else DEFAULT_BASE
            write_text(file, [text] if writer is TURTLE else writer.write([block], base))
    return rdflib_graph([block])
