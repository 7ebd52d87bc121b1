"""Streams the elements of a document. Nothing is ever loaded from another file or address."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain
from operator import attrgetter
from typing import Any, TypeAlias, cast

from lxml import etree

from crmweave.findings import Finding, InputError, Place
from crmweave.sources.xml import limits
from crmweave.sources.xml.decoding import Document, chunks, encoding_of
from crmweave.sources.xml.entities import self_contained, uses
from crmweave.sources.xml.recognition import start_tag
from crmweave.sources.xml.syntax_errors import malformed

Element: TypeAlias = etree._Element

_TAG = attrgetter("tag")
_LAST_COUNTED = 65_535  # libxml2 has 16 bits for the line of an element
_LINE = "crmweave-line"  # the attribute that holds a later one
_INCLUDES = ("{http://www.w3.org/2001/XInclude}include", "{http://www.w3.org/2003/XInclude}include")
# Faults after which libxml2 reads on, and that do not matter where namespaces are dropped.
_HARMLESS = ("WAR_NS_URI", "DTD_XMLID_VALUE", "DTD_ID_REDEFINED")
_INCLUDED = "This XInclude was left out, since crmweave loads no other file. Put that file's content in its place."


def elements(document: Document, names: Collection[str], findings: list[Finding]) -> Iterator[tuple[str, Element]]:
    """A "start" and an "end" for each element with one of these local names. The tree holds no comments."""
    try:
        for event, element in _events(document, names, findings):
            if element.tag not in _INCLUDES:
                yield event, element
            elif event == "end":
                findings.append(Finding("xml", "warning", _INCLUDED, Place(document.name, line=line_of(element))))
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror}.", Place(document.name)) from None


def _events(document: Document, names: Collection[str], findings: list[Finding]) -> Iterator[tuple[str, Element]]:
    encoding, record_tag = encoding_of(document, findings), start_tag(*sorted(names))
    used = uses(chunks(document, encoding), document.name)
    text = self_contained(chunks(document, encoding), used, record_tag, document.name, findings)
    parser = etree.XMLPullParser(
        ("start", "end"),
        tag=[*(f"{{*}}{name}" for name in names), *_INCLUDES],
        encoding="utf-8",
        load_dtd=False,
        attribute_defaults=True,  # of the DOCTYPE, which by now names no other file
        no_network=True,
        resolve_entities="internal",  # type: ignore[arg-type]
        remove_comments=True,
        remove_pis=True,
    )
    events = cast("Iterator[tuple[str, Element]]", parser.read_events())  # gives more after each feed
    tags, last_line, ended = 0, 1, False
    try:
        for line, piece in _pieces(text, record_tag):
            if (tags := tags + piece.count("<")) > limits.TAGS_AT_ONCE:
                message = (
                    f"More than {limits.TAGS_AT_ONCE:,} tags follow each other here with no new record, which is the "
                    "limit. Check the file for damage, or split this record."
                )
                raise InputError(message, Place(document.name, line=line))
            parser.feed(piece.encode())
            if written := piece.rstrip():
                last_line = line + written.count("\n")
            for event, element in events:
                if line >= _LAST_COUNTED and event == "start" and element.tag not in _INCLUDES:
                    element.set(_LINE, str(line))
                tags = 0
                yield event, element
        ended = True
        parser.close()
    except etree.XMLSyntaxError:
        faults = [each for each in parser.feed_error_log.filter_from_errors() if each.type_name not in _HARMLESS]
        if faults or not ended:
            said, line = (faults[0].message, faults[0].line) if faults else ("", last_line)
            raise malformed(said, Place(document.name, line=line or 1), last_line if ended else None) from None
    yield from events


def _pieces(text: Iterable[str], record_tag: re.Pattern[str]) -> Iterator[tuple[int, str]]:
    """Each with its first line. Where libxml2 stops counting, a record's start tag begins a piece of its own."""
    line, rest = 1, ""
    for chunk in text:
        chunk = rest + chunk
        end = cut if (cut := chunk.rfind("<")) > 0 else len(chunk)
        chunk, rest = chunk[:end], chunk[end:]
        late = line + chunk.count("\n") >= _LAST_COUNTED
        start = 0
        for end in [*(found.start() for found in (record_tag.finditer(chunk) if late else ())), len(chunk)]:
            if piece := chunk[start:end]:
                yield line, piece
                line, start = line + piece.count("\n"), end
    yield line, rest


def line_of(element: Element) -> int | None:
    if exact := element.get(_LINE):
        return int(exact)
    line = cast("int | None", element.sourceline)
    if line is None or line < _LAST_COUNTED:
        return line
    # Here libxml2 gives the line on which the nearest text ends.
    while element.text is None and len(element):
        element = element[0]
    if text := element.text or element.tail:
        return cast(int, element.sourceline) - text.count("\n")
    above = element.getparent()
    while above is not None and above.text is None and above.get(_LINE) is None:
        above = above.getparent()
    return line if above is None else max(line, line_of(above) or line)


def empty(element: Element) -> None:
    """Takes away its text, attributes and children, and leaves the text that follows it."""
    element.clear(keep_tail=True)  # type: ignore[call-arg]  # the stubs lack the option


@lru_cache(maxsize=1024)
def local_name(name: str) -> str:
    return name.rpartition("}")[2]


def drop_namespaces(tree: Sequence[Element]) -> frozenset[str]:
    """So that one path fits a format with any namespace or none: `xlink:href` becomes `href`.

    Returns the names of the elements, and those of their attributes with an @.
    """
    tags = tuple(map(_TAG, tree))
    attributes = frozenset(chain.from_iterable(map(Element.keys, tree)))
    names, local_tags, has_prefixes = _without_namespaces(frozenset(tags), attributes)
    if local_tags:
        for element, tag in zip(tree, tags, strict=True):
            element.tag = local_tags[tag]
    for element in tree if has_prefixes else ():
        for name in cast("list[str]", element.keys()):
            if name[0] == "{":
                element.set(local_name(name), element.get(name, ""))
    return names


@lru_cache(maxsize=1024)
def _without_namespaces(
    tags: frozenset[str], attributes: frozenset[Any]
) -> tuple[frozenset[str], dict[str, str], bool]:
    """The names; each tag's local name if any has a namespace; and whether any attribute has one."""
    local_tags = {tag: local_name(tag) for tag in tags}
    names = frozenset((*local_tags.values(), *(f"@{local_name(name)}" for name in attributes)))
    return names, {} if tags <= names else local_tags, any(name[0] == "{" for name in attributes)
