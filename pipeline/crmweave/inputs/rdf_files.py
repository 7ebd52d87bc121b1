"""Reads RDF files. Nothing is ever fetched: no owl:imports, no remote JSON-LD context."""

import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from pyoxigraph import NamedNode, Quad, RdfFormat, parse

from crmweave.export.formats import format_of, format_suffix
from crmweave.export.rdf_xml import xml_stand_in
from crmweave.findings import InputError, Place
from crmweave.inputs.contexts import supplied_contexts
from crmweave.inputs.file_start import is_json_ld, is_rdf_xml, start_of
from crmweave.inputs.json_ld import UndefinedKey, json_ld_quads
from crmweave.rdf.terms import owl
from crmweave.sources.omeka_api import is_api_pages
from crmweave.sources.tables.file_names import SUFFIXES, plain_name
from crmweave.sources.unpacking import unpacked

_DOCUMENT_BYTES = 16 << 20  # in which to look for @context, which may be a document's last key
_CONTEXT_KEY = re.compile(r'"@context"\s*:')
_ABOUT_CRM = ("cidoc-crm.org", "erlangen-crm.org", "linked.art")
# JSON-LD that describes the folder itself: CodeMeta, RO-Crate and CSV on the Web.
_ABOUT_FOLDER = ("codemeta.json", "-metadata.json")


def _syntax_of(path: Path) -> RdfFormat | None:
    """What is published as .n3 is nearly always Turtle."""
    if format_suffix(path) == ".n3":
        return RdfFormat.TURTLE
    format_ = format_of(path.name)
    return RdfFormat.from_media_type(format_.media_type) if format_ else None


def is_rdf(path: Path) -> bool:
    """Pages of Omeka S are JSON-LD, but they are records to map, with private parts to take out."""
    if _syntax_of(path) is None or not path.is_file() or is_api_pages(path):
        return False
    # Any program may write these two, so only the content tells.
    if format_suffix(path) == ".json":
        return is_json_ld(start_of(path)) or is_json_ld(start_of(path, _DOCUMENT_BYTES))
    return format_suffix(path) != ".xml" or is_rdf_xml(start_of(path))


def holds_only_rdf(path: Path) -> bool:
    """An RDF file, or a folder that has RDF files and no table."""
    if not path.is_dir():
        return is_rdf(path)
    return not _tables_in(path) and bool(rdf_files_in(path))


def rdf_files_in(path: Path) -> list[Path]:
    """The file itself, or those at any depth of a folder."""
    if not path.is_dir():
        return [path]
    files = _visible_files(path)
    graphs = _plainly_rdf(files)
    alone = not graphs and not any(format_suffix(file) == ".xml" for file in files)
    return sorted([*graphs, *(file for file in files if _is_document(file, alone))])


def _visible_files(folder: Path) -> list[Path]:
    return [file for file in sorted(folder.rglob("*")) if not any(p[0] == "." for p in file.relative_to(folder).parts)]


def _plainly_rdf(files: Iterable[Path]) -> list[Path]:
    """Any program may leave .json and .xml files about."""
    return [file for file in files if format_suffix(file) not in (".json", ".xml") and is_rdf(file)]


def _is_document(file: Path, alone: bool) -> bool:
    """A .json file with a context. Beside data of another kind, it must also show that it belongs to the graph."""
    if format_suffix(file) != ".json" or file.name.lower().endswith(_ABOUT_FOLDER) or not file.is_file():
        return False
    text = start_of(file)
    if not _CONTEXT_KEY.search(text) and not _CONTEXT_KEY.search(text := start_of(file, _DOCUMENT_BYTES)):
        return False
    belongs = alone or any(sign in text.replace("\\/", "/") for sign in (*_ABOUT_CRM, *supplied_contexts()))
    return belongs and "json-schema.org" not in text and not is_api_pages(file)


def no_rdf_beside_tables(folder: Path) -> list[Path]:
    """Refuses a folder that could mean either. A folder with `items` or several tables may hold its own exports."""
    tables = _tables_in(folder)
    if len(tables) == 1 and not _is_items(tables[0]) and (graphs := _plainly_rdf(_visible_files(folder))):
        raise InputError(
            f"The folder holds both a table, {tables[0].name}, and RDF, {graphs[0].name}. "
            f"Name the files that you mean, or call the table items{tables[0].suffix}.",
            Place(str(folder)),
        )
    return []


def _tables_in(folder: Path) -> list[Path]:
    """A .txt file is a table only if it is named as the items."""
    files = (file for file in folder.iterdir() if plain_name(file).suffix.lower() in SUFFIXES)
    return sorted(file for file in files if plain_name(file).suffix.lower() != ".txt" or _is_items(file))


def _is_items(file: Path) -> bool:
    return plain_name(file).stem.lower() == "items"


def read_quads(path: Path, undefined: Callable[[UndefinedKey], object] | None = None) -> Iterator[Quad]:
    """A syntax error is an InputError with its line. An ill-formed IRI or literal is let through.

    `undefined` is told of each JSON-LD key that is left out because no context defines it.
    """
    syntax = _syntax_of(path)
    try:
        if syntax == RdfFormat.JSON_LD:
            yield from json_ld_quads(path, undefined)
            return
        with unpacked(path, ()) as stream:
            if stream.peek(3).startswith(b"\xef\xbb\xbf"):
                stream.read(3)
            quads = parse(stream, syntax, base_iri=path.resolve().as_uri(), rename_blank_nodes=True, lenient=True)
            yield from _without_stand_ins(quads) if syntax == RdfFormat.RDF_XML else quads
    except SyntaxError as error:
        reason = re.sub(r"^Parser error [^:]*: ", "", error.msg).rstrip(".")
        if format_suffix(path) == ".n3":
            reason += ". Of Notation3, only the part that is Turtle is read"
        raise InputError(f"This is not valid {syntax}: {reason}.", Place(str(path), line=error.lineno)) from None


def _without_stand_ins(parsed: Iterable[Quad]) -> Iterator[Quad]:
    """Gives back the properties that RDF/XML could not name."""
    quads, equivalent = list(parsed), NamedNode(owl.equivalentProperty[1:-1])
    real = {
        quad.subject: quad.object
        for quad in quads
        if quad.predicate == equivalent
        and isinstance(quad.object, NamedNode)
        and str(quad.subject) == xml_stand_in(str(quad.object))
    }
    for quad in quads:
        if quad.subject not in real:
            yield Quad(quad.subject, real[quad.predicate], quad.object) if quad.predicate in real else quad
