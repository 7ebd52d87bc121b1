"""`validate` and `shapes`."""

from os import fspath
from typing import TYPE_CHECKING

import pyoxigraph

from crmweave.archive.privacy import public_view
from crmweave.export.formats import TURTLE, choose_format
from crmweave.export.output import whole_file, write_text
from crmweave.mapping.mapper import Mapper
from crmweave.sources.location import Location
from crmweave.sources.reading import read_archive
from crmweave.validation.checking import all_shapes, check_archive
from crmweave.validation.engines import Engine
from crmweave.validation.report import Report
from crmweave.validation.scratch import fill, scratch_file

if TYPE_CHECKING:
    import rdflib


def validate(
    source: Location,
    *,
    base: str | None = None,
    config: Location | None = None,
    include_private: bool = False,
    engine: Engine = "fast",
) -> Report:
    """Check `source` against its rules.

    Private items are always checked; their titles and values are shown only with `include_private`.
    """
    archive = read_archive(source, base, config)
    with scratch_file() as path:
        return check_archive(archive, fill(path, Mapper(archive).blocks(label="Checking")), engine, include_private)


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

    archive = read_archive(source, base, config)
    text = all_shapes(archive if include_private else public_view(archive))
    quads = pyoxigraph.parse(text, pyoxigraph.RdfFormat.TURTLE)
    block = [(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads]
    if output is not None:
        writer = choose_format(fspath(output), format)
        with whole_file(fspath(output)) as file:
            write_text(file, [text] if writer is TURTLE else writer.write([block], archive.settings.base))
    return rdflib_graph([block])
