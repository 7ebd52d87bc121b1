"""Tells from a file's content whether it holds records that a crosswalk reads, and what it is otherwise."""

import json
import re
from functools import cache
from typing import IO, NamedTuple

from crmweave.shipped import shipped, shipped_toml
from crmweave.sources.xml.entities import PROLOG
from crmweave.words import quoted

_FIRST_BYTES, _MOST_BYTES = 1 << 12, 16 << 20  # a METS file may embed much before its description
_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_MARC = re.compile(r"<(?:[\w.-]+:)?(?:controlfield|datafield)\s")
# Formats that may quote or embed a record without being one, by their first element.
_OTHER_FORMATS = {
    "RDF": "RDF/XML",
    "html": "a web page",
    "TEI": "TEI",
    "TEI.2": "TEI",
    "teiCorpus": "TEI",
    "stylesheet": "an XSLT stylesheet",
    "transform": "an XSLT stylesheet",
    "schema": "a schema",
    "grammar": "a schema",
}


class Content(NamedTuple):
    has_records: bool = False
    other: str = ""  # what it is, if it is XML of another format


@cache
def start_tag(*names: str) -> re.Pattern[str]:
    return re.compile(rf"<(?!/)(?:[\w.-]++:)?(?:{'|'.join(map(re.escape, names))})(?![^\s/>])")


@cache
def _record_tag() -> re.Pattern[str]:
    files = sorted(shipped("mappings/xml").glob("*.toml"))
    return start_tag(*(root for file in files for root in shipped_toml(f"mappings/xml/{file.name}")["roots"]))


def content_of(stream: IO[bytes]) -> Content:
    data = stream.read(_FIRST_BYTES)
    encoding = json.detect_encoding(data)
    if not (text := data.decode(encoding, "replace")).lstrip("\ufeff \t\r\n").startswith("<"):
        return Content()
    while True:
        prolog = PROLOG.match(text)
        root = prolog["root"].rpartition(":")[2] if prolog else ""
        if root in _OTHER_FORMATS:
            return Content(other=_OTHER_FORMATS[root])
        body = _COMMENT.sub("", text[prolog.end() :] if prolog else text)
        if prolog and re.match(r"<[^>]*\srdf:(?:about|ID|nodeID)\b", body) and not _record_tag().match(body):
            return Content(other="RDF/XML")
        more = len(data) < _MOST_BYTES
        if root == "OAI-PMH" or (prolog and _record_tag().search(body)):
            return Content(has_records=True)
        if _MARC.search(body):
            return Content(other="MARCXML")
        if not (more and (following := stream.read(3 * len(data)))):
            break
        text = (data := data + following).decode(encoding, "replace")
    if not prolog:  # damaged at its start, which the parser will say
        return Content(has_records=_record_tag().search(text) is not None)
    return Content(other=f"XML with the root element {quoted(prolog['root'])}")
