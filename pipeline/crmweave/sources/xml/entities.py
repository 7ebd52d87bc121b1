"""Gives a document a DOCTYPE that names no other file, and declares the entities that those files would have.

Every line keeps its number.
"""

import re
from collections.abc import Iterable, Iterator
from html.entities import html5
from itertools import chain
from typing import NamedTuple

from crmweave.findings import Finding, InputError, Place
from crmweave.sources.xml import limits
from crmweave.words import quoted

_LITERAL = r"""(?:"[^"]*+"|'[^']*+')"""
_REMARK = r"<!--(?>.*?-->)|<\?(?>.*?\?>)"
_DECLARATION = rf"""<![A-Z](?:[^"'>]++|{_LITERAL})*+>"""
PROLOG = re.compile(
    rf"""(?P<before>(?:[\s\ufeff]++|{_REMARK})*+)
    (?P<doctype>(?P<head><!(?i:DOCTYPE)(?:[^"'\[>]++|{_LITERAL})*+)
        (?:\[(?P<subset>(?:[^<\]]++|{_REMARK}|{_DECLARATION})*+)\](?P<tail>\s*+))?>)?
    (?P<after>(?:\s++|{_REMARK})*+)(?=<(?P<root>[^\W\d][\w.:-]*+)[\s/>])""",
    re.DOTALL | re.VERBOSE,
)
_XML_DECLARATION = re.compile(r"\A[\s\ufeff]*(?:<\?xml\s[^>]*>)?")
_IN_SUBSET = re.compile(rf"{_REMARK}|{_DECLARATION}|%[\w.:-]+;", re.DOTALL)
_ENTITY = re.compile(r"<!ENTITY\s+(?P<name>[^\s%]+)\s+(?P<outside>SYSTEM|PUBLIC)?")
_INTERNAL_BY_DEFAULT = re.compile(r"""\s(?:["']|&\#?\w+;)internal(?:["']|&\#?\w+;)""", re.IGNORECASE)
_NDATA = re.compile(r"\sNDATA\s+[^\s\"']+\s*>$")
_REFERENCE = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)([^\W\d][\w.-]{0,99});")
_REFERENCE_OR_OPENER = re.compile(rf"{_REFERENCE.pattern}|<!--|<!\[CDATA\[|<\?")
_CLOSERS = {"<!--": "-->", "<![CDATA[": "]]>", "<?": "?>"}
_LONGEST_REFERENCE = 102
_PREFIX = re.compile(r"<((?!xml)[A-Za-z][\w.-]{0,30}+):", re.ASCII)
_MOST_PREFIXES = 100
# A DTD may have declared a prefix, or the response that a record was cut out of. Only these namespaces matter.
_NAMESPACES = {
    "xlink": "http://www.w3.org/1999/xlink",
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xi": "http://www.w3.org/2001/XInclude",
}


class Uses(NamedTuple):
    entities: dict[str, int]  # each with the first line that uses it
    prefixes: set[str]


def uses(chunks: Iterable[str], file: str) -> Uses:
    prefixes = {"xlink", "xsi"}  # of attributes
    used: dict[str, int] = {}
    line, text, closer = 1, "", ""
    for chunk in chunks:
        text, at, counted = text + chunk, 0, 0
        if len(prefixes) < _MOST_PREFIXES:
            prefixes.update(_PREFIX.findall(text))
        # A search for one first character is many times as quick, and most chunks have no opener.
        wanted = _REFERENCE_OR_OPENER if "<!" in text or "<?" in text else _REFERENCE
        while True:
            if closer and (end := text.find(closer, at)) >= 0:
                at, closer = end + len(closer), ""
            if closer or not (found := wanted.search(text, at)):
                break
            at, closer = found.end(), _CLOSERS.get(found[0], "")
            if found[1] and found[1] not in used:
                line, counted = line + text.count("\n", counted, at), at
                used[found[1]] = line
        if len(used) > limits.ENTITY_NAMES:
            message = f"The file uses more than {limits.ENTITY_NAMES:,} entities, the limit. Export it without them."
            raise InputError(message, Place(file, line=line))
        kept = max(at, len(text) - _LONGEST_REFERENCE)
        line, text = line + text.count("\n", counted, kept), text[kept:]
    return Uses(used, prefixes)


def self_contained(
    chunks: Iterator[str], used: Uses, record_tag: re.Pattern[str], file: str, findings: list[Finding]
) -> Iterator[str]:
    start = ""
    for chunk in chunks:
        if prolog := PROLOG.match(start := start + chunk):
            rewritten = _rewritten(prolog, used, record_tag, file, findings)
            return chain([rewritten + start[prolog.end() :]], chunks)
        if len(start) > limits.PROLOG_CHARACTERS:
            message = "No element begins in the first megabyte, which is the limit. Shorten or remove the DOCTYPE."
            raise InputError(message, Place(file, line=1))
    if not start.strip("\ufeff \t\n"):
        raise InputError("The file is empty. Export or copy it again, or remove it.", Place(file, line=1))
    if not start.lstrip("\ufeff \t\n").startswith("<"):
        raise InputError("This is not XML: it does not begin with an element. Export it again.", Place(file, line=1))
    message = "The file is cut off or damaged before its first element. Export it again, or correct its DOCTYPE."
    raise InputError(message, Place(file, line=start.rstrip().count("\n") + 1))


def _rewritten(
    prolog: re.Match[str], used: Uses, record_tag: re.Pattern[str], file: str, findings: list[Finding]
) -> str:
    declared: set[str] = set()
    elsewhere = bool(re.search(r"\s(?:SYSTEM|PUBLIC)\s", prolog["head"] or ""))

    def kept(found: re.Match[str]) -> str:
        nonlocal elsewhere
        text, entity = found[0], _ENTITY.match(found[0])
        if re.match(r"%|<!ENTITY\s+%", text) or (entity and entity["outside"] and not _NDATA.search(text)):
            if _INTERNAL_BY_DEFAULT.search(text):
                message = (
                    'A parameter entity here may make audience="internal" a default, and such entities are not read. '
                    "Write its <!ATTLIST> directly in the DOCTYPE."
                )
                line = prolog.string.count("\n", 0, prolog.start("subset") + found.start()) + 1
                raise InputError(message, Place(file, line=line))
            elsewhere = True
            return _line_ends(text)
        if entity:
            declared.add(entity["name"])
            if entity["name"] in used.entities and record_tag.search(text):
                message = "An entity here holds whole records, which cannot be read there. Put its text in its place."
                raise InputError(message, Place(file, line=used.entities[entity["name"]]))
        return text

    subset = _IN_SUBSET.sub(kept, prolog["subset"] or "")
    for name, line in used.entities.items():
        characters = html5.get(f"{name};", "")
        if name not in declared and (characters or elsewhere):
            subset += f'<!ENTITY {name} "{"".join(f"&#38;#{ord(each)};" for each in characters)}">'
            if not characters:
                message = (
                    f"The entity {quoted(f'&{name};')}, first used here, was left out: its text is in another file, "
                    "and crmweave loads none. Put the text in its place."
                )
                findings.append(Finding("xml", "warning", message, Place(file, line=line)))
    root = prolog["root"]
    for prefix in sorted(used.prefixes)[:_MOST_PREFIXES]:
        subset += f'<!ATTLIST {root} xmlns:{prefix} CDATA "{_NAMESPACES.get(prefix, f"urn:undeclared:{prefix}")}">'
    before = _XML_DECLARATION.sub(lambda found: _line_ends(found[0]), prolog["before"])
    head = _line_ends(prolog["head"] or "")
    tail = _line_ends(prolog["tail"] or "")
    return f"{before}<!DOCTYPE {root} {head}[{subset}]{tail}>{prolog['after']}"


def _line_ends(text: str) -> str:
    return "\n" * text.count("\n")
