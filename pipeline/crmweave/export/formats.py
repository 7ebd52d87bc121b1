"""The RDF formats, by name and by file extension."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import PurePath
from typing import NamedTuple

from crmweave.export.json_ld import further_nodes, json_ld
from crmweave.export.lines import n_quads, n_triples
from crmweave.export.rdf_xml import rdf_xml
from crmweave.export.turtle import paragraphs, trig, turtle
from crmweave.findings import InputError, Place
from crmweave.rdf.terms import Block
from crmweave.words import listed, quoted, suggestion

Writer = Callable[[Iterable[Block], str], Iterator[str]]  # given the blocks and the base IRI


class Format(NamedTuple):
    name: str
    extensions: tuple[str, ...]
    media_type: str
    write: Writer
    # Writes text that may be put in after any block's, which `write` gives before it asks for the next block.
    middle: Writer | None = None


TURTLE = Format("turtle", ("ttl",), "text/turtle", turtle, paragraphs)
N_TRIPLES = Format("ntriples", ("nt",), "application/n-triples", n_triples, n_triples)
FORMATS = (
    TURTLE,
    N_TRIPLES,
    Format("nquads", ("nq",), "application/n-quads", n_quads, n_quads),
    Format("trig", ("trig",), "application/trig", trig, paragraphs),
    Format("jsonld", ("jsonld", "json"), "application/ld+json", json_ld, further_nodes),
    Format("rdfxml", ("rdf", "xml", "owl"), "application/rdf+xml", rdf_xml),
)
_BY_NAME = {name: format_ for format_ in FORMATS for name in (format_.name, *format_.extensions)}


def format_suffix(file: str | PurePath) -> str:
    """The ending that names a graph's format: `.ttl` for `Archive.TTL.gz`."""
    return PurePath(str(file).lower().removesuffix(".gz")).suffix


def format_of(file: str) -> Format | None:
    return _BY_NAME.get(format_suffix(file)[1:])


def choose_format(output: str, name: str | None) -> Format:
    """The format that is asked for, else the one that the file's name says; Turtle for standard output."""
    if name is not None:
        if found := _BY_NAME.get(name.lower().replace("-", "").replace("/", "")):
            return found
        names = [format_.name for format_ in FORMATS]
        raise InputError(f"{quoted(name)} is not a format.{suggestion(name, names)} Choose {listed(names, 'or')}.")
    if found := TURTLE if output == "-" else format_of(output):
        return found
    endings = listed((f".{format_.extensions[0]}" for format_ in FORMATS), "or")
    raise InputError(
        f"The name does not say which format to write. End it in {endings}, or give --format.", Place(output)
    )
