"""Which RDF files a call means, and the archive that they hold if crmweave built them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from crmweave.archive.model import Archive
from crmweave.archive.privacy import headings_in
from crmweave.findings import Finding, InputError, Place
from crmweave.inputs.source import Source
from crmweave.rdf.terms import cw
from crmweave.sources.location import missing_file
from crmweave.validation.graph_file import GraphFile
from crmweave.validation.rdf_input import RdfInput
from crmweave.words import key


def rdf_input_of(sources: Sequence[Source], own_shapes: Sequence[Path]) -> RdfInput | None:
    """None for one source that is not RDF."""
    found = [source.rdf_files() for source in sources]
    if found == [[]]:
        return None
    for source, files in zip(sources, found, strict=True):
        if not (files or source.is_address or source.path.exists()):
            raise missing_file(source.path)
        if not files:
            raise InputError(
                "Only RDF files can be checked together with other sources. Check this source by itself.", source.place
            )
    # Shapes that lie in a folder of data are not data, unless they are named as such.
    passed_over = {path.resolve() for path in own_shapes} - {source.path.resolve() for source in sources}
    unique = {path.resolve(): path for files in found for path in files}
    return RdfInput([path for real, path in unique.items() if real not in passed_over])


def exported_archive(graph: GraphFile, files: RdfInput) -> Archive | None:
    """A graph that crmweave built describes its own rules."""
    if cw.format not in graph.predicates:
        return None
    from crmweave.inputs.exported import archive_of

    archive = archive_of(graph.triples(), Place(str(files.files[0])))
    return archive and _without_untestable_rules(archive)


def _without_untestable_rules(archive: Archive) -> Archive:
    """A rule may test a private field, which the graph lacks. Every item would fail it, wrongly."""
    fields = {key(heading.name) for heading in headings_in(archive)}
    lost = [
        rule
        for rule in archive.rules.values()
        if any(not c.tests_class and key(c.field) not in fields for c in rule.conditions)
    ]
    if not lost:
        return archive
    types = {
        type_: replace(
            type_,
            source_rule=None if type_.source_rule in lost else type_.source_rule,
            target_rule=None if type_.target_rule in lost else type_.target_rule,
        )
        for type_ in archive.types.values()
    }
    message = "Rule {} is not checked: it tests a field that this graph lacks, perhaps a private one. Check the source."
    return replace(
        archive,
        types={type_.id: type_ for type_ in types.values()},
        relationships=[r._replace(type=types[r.type]) for r in archive.relationships],
        findings=archive.findings + [Finding("rule-not-checked", "warning", message.format(r.id)) for r in lost],
    )
