"""Finds where the text of an RDF file describes a node, as opposed to where it only mentions the node."""

import re
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import urljoin

_PREFIX = re.compile(r"(?:@prefix|PREFIX)\s+([\w.-]*):\s*<([^>]*)>", re.IGNORECASE)
_DIRECTIVE = re.compile(r"@?(?:prefix|base)\s", re.IGNORECASE)
_COMMENT = re.compile(r"""(<[^<>\s]*>|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')|#.*""")
_SUBJECT = re.compile(r"<([^<>\s]*)>|([\w.-]*):([^\s\[(<]*)")
_ABOUT = re.compile(r"""\b(?:about|rdf:ID)\s*=\s*["']([^"']*)""")
_ID = re.compile(r"""([{,]?)\s*"@?id"\s*:\s*"([^"]*)"\s*(,?)""")
_BASE = re.compile(r"(?:@base|BASE)\s+<([^>]*)>", re.IGNORECASE)
_CLASS = re.compile(r"\s(?:a|rdf:type|<[^<>\s]*-ns#type>)\s")


class Description(NamedTuple):
    subject: str  # an IRI, which may be relative, or abbreviated with a prefix that is not known
    is_turtle: bool = False  # if so, it lasts until the next description
    has_class: bool = False


class DescriptionFinder:
    """Takes the lines of one file in order. N-Triples, N-Quads and TriG are read as Turtle."""

    def __init__(self) -> None:
        self._syntax = ""
        self._prefixes: dict[str, str] = {}
        self._base = ""
        self._before = "."  # the last character of the line before
        self._in_long_text = False

    def begun_by(self, line: str) -> Description | None:
        text = line.strip(" \t\r\n\ufeff")
        if not text:
            return None
        self._syntax = self._syntax or _syntax_of(text)
        if self._syntax == "xml":
            return Description(about[1]) if (about := _ABOUT.search(text)) else None
        return self._json(text) if self._syntax == "json" else self._turtle(text)

    def _json(self, text: str) -> Description | None:
        """An object with no key but its id only mentions a node."""
        found, before, self._before = _ID.search(text), self._before, text[-1]
        return Description(found[2]) if found and "," in (found[1] or before, found[3]) else None

    def _turtle(self, text: str) -> Description | None:
        continues_text = self._in_long_text
        self._in_long_text ^= (text.count('"""') + text.count("'''")) % 2 == 1
        if continues_text and self._in_long_text:
            return None
        may_have_comment = text[0] == "#" or " #" in text or "\t#" in text
        if may_have_comment and not continues_text and not (text := _COMMENT.sub(r"\1", text).rstrip()):
            return None
        before, self._before = self._before, '"' if self._in_long_text else text[-1]
        if before not in ".{}":
            return None
        if _DIRECTIVE.match(text):
            self._prefixes.update(_PREFIX.findall(text))
            self._base = next(iter(_BASE.findall(text)), self._base)
            self._before = "."
            return None
        if text[-1] == "{" or not (found := _SUBJECT.match(text)):  # a graph's name, or a blank node
            return Description("", is_turtle=True)
        subject = found[1] if found[1] is not None else self._prefixes.get(found[2], "") + found[3].replace("\\", "")
        if ":" not in subject:  # urljoin raises an error for a host that is ill-formed
            with suppress(ValueError):
                subject = urljoin(self._base, subject)
        return Description(subject, is_turtle=True, has_class=bool(_CLASS.match(text, found.end())))


def _syntax_of(first_line: str) -> str:
    if re.match(r"<[?!]|<[\w.-]*:?RDF\b", first_line):
        return "xml"
    return "json" if re.match(r"""\[?\s*\{\s*(?:"|$)|\[$""", first_line) else "turtle"
